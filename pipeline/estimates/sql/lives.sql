-- The lives of the assets whose commissioning is known, as far as the period shows them.
WITH dated AS (
    SELECT asset_id, family, commissioned, retired, observed_from, observed_to
    FROM fleet ANTI JOIN typed USING (family)
    WHERE commissioned NOTNULL AND observed_from < observed_to
), by_asset AS (
    SELECT
        asset_id,
        min(start) AS first_failure,
        count(repairable_on_site) AS marked,
        max(start) AS last_failure,
        arg_max(coalesce("end", start + to_seconds(coalesce(duration_h, 0) * 3600)), start) AS last_return,
        arg_max_null(repairable_on_site, start) AS last_mended
    FROM outages SEMI JOIN dated USING (asset_id)
    WHERE kind = 'forced' AND counted
    GROUP BY asset_id
), units AS (
    SELECT
        *,
        coalesce(
            retired <= observed_to AND hours_between(last_return, retired) <= 24 * $scrapped_within_days
                AND last_mended IS NOT true,
            false
        ) AS scrapped,
        coalesce(sum(marked) OVER (PARTITION BY family), 0) > 0 AS says_repairable,
        CASE
            WHEN $ends_at <> 'auto' THEN $ends_at
            WHEN says_repairable OR bool_or(scrapped) OVER (PARTITION BY family) THEN 'end_of_life'
            ELSE 'first_failure'
        END AS basis
    FROM dated LEFT JOIN by_asset USING (asset_id)
), replaced AS (
    -- A unit that could not be mended is replaced under the same tag, and the new one starts from age zero.
    SELECT asset_id, min({'failed_at': start, 'back_at': if(unfinished, observed_to, coalesce("end", start))}, $most_lives) AS ends
    FROM outages JOIN (SELECT asset_id, observed_to FROM units WHERE basis = 'end_of_life' AND says_repairable) USING (asset_id)
    WHERE kind = 'forced' AND counted AND repairable_on_site IS NOT true
    GROUP BY asset_id
), histories AS (
    SELECT
        *,
        CASE
            WHEN basis = 'first_failure' AND first_failure NOTNULL THEN [{'failed_at': first_failure, 'back_at': observed_to}]
            WHEN ends NOTNULL THEN ends
            WHEN scrapped THEN [{'failed_at': last_failure, 'back_at': observed_to}]
            ELSE []
        END AS losses
    FROM units LEFT JOIN replaced USING (asset_id)
), numbered AS (
    SELECT *, unnest(range(1, least(len(losses) + 1, $most_lives) + 1)) AS life FROM histories
), spans AS (
    SELECT
        family, basis, asset_id, life,
        if(life = 1, commissioned, losses[life - 1].back_at) AS born,
        life <= len(losses) AS failed,
        hours_between(born, coalesce(losses[life].failed_at, observed_to)) / $hours_per_year AS age_years,
        greatest(hours_between(born, observed_from), 0) / $hours_per_year AS entry_age_years
    FROM numbered
    WHERE failed OR NOT scrapped
)
SELECT family, basis, age_years, failed, entry_age_years FROM spans WHERE failed OR age_years > entry_age_years
