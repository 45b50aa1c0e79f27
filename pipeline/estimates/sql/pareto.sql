WITH spelt AS (
    SELECT
        if(grouping(cause) = 0, 'cause', 'failure_mode') AS dimension,
        family,
        coalesce(failure_mode, cause) AS spelling,
        count(*) AS failures,
        sum((duration_h * 3.6e9)::BIGINT) AS us
    FROM outages
    WHERE kind = 'forced' AND counted
    GROUP BY GROUPING SETS ((family, failure_mode), (family, cause))
), keyed AS (
    SELECT spelt.*, nullif(label_key(spelling), '') AS key, mode_class
    FROM spelt LEFT JOIN mode_classes
        ON dimension = 'failure_mode' AND spelt.family = mode_classes.family AND spelling = failure_mode
), summed AS (
    SELECT
        dimension, family, key,
        if(key NOTNULL, arg_max(spelling, (failures, spelling)), NULL) AS label,
        sum(failures)::BIGINT AS failures,
        sum(us) AS us,
        if(grouping(family) = 0, min(mode_class), NULL) AS mode_class
    FROM keyed
    GROUP BY GROUPING SETS ((dimension, family, key), (dimension, key))
), exposed AS (
    SELECT family, sum((exposure_years * 1e12)::HUGEINT) / 1e12 AS exposure_years FROM family_rates GROUP BY ROLLUP (family)
)
-- Failures with no label come last, so that they never lead the list.
SELECT
    dimension, summed.family, label, failures, exposure_years, mode_class,
    us / 3.6e9 AS outage_h,
    row_number() OVER by_count AS count_rank,
    failures / sum(failures) OVER whole AS count_share,
    sum(failures) OVER by_count / sum(failures) OVER whole AS count_cumulative,
    if(us NOTNULL, row_number() OVER by_hours, NULL) AS hours_rank,
    us / nullif(sum(us) OVER whole, 0) AS hours_share,
    if(us NOTNULL, sum(us) OVER by_hours / nullif(sum(us) OVER whole, 0), NULL) AS hours_cumulative
FROM summed JOIN exposed ON summed.family IS NOT DISTINCT FROM exposed.family
WINDOW
    whole AS (PARTITION BY dimension, summed.family),
    by_count AS (whole ORDER BY key ISNULL, failures DESC, us DESC, key),
    by_hours AS (whole ORDER BY us ISNULL, key ISNULL, us DESC, failures DESC, key)
QUALIFY count(key) OVER whole > 0 AND (least(count_rank, hours_rank) <= $most_labels OR key ISNULL)
ORDER BY dimension, summed.family NULLS FIRST, count_rank
