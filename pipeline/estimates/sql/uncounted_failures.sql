-- The failures of the period that may be each family's and are in no rate: rejected, or outside their asset's dates.
WITH rejected AS (
    SELECT
        coalesce(fleet.family, rejected_rows.family) AS family,
        upper(regexp_extract(subject, '^[' || letters() || ']*')) AS letters,
        count(*) AS failures
    FROM rejected_rows LEFT JOIN fleet ON asset_id = subject CROSS JOIN period
    WHERE table_name = 'events'
        AND coalesce(event_type IN ('failure', 'start_failure', 'false_trip', 'refusal'), true)
        AND coalesce(rejected_rows.start >= period.start AND rejected_rows.start < period."end", true)
    GROUP BY ALL
), tags AS (
    SELECT DISTINCT family, upper(regexp_extract(asset_id, '^[' || letters() || ']*')) AS letters
    FROM fleet WHERE EXISTS (FROM rejected WHERE family ISNULL)
), lost AS (
    SELECT family, failures FROM rejected WHERE family NOTNULL
    UNION ALL
    -- A row of no known family may belong to any whose tags begin with the same letters; failing that, to any at all.
    SELECT tags.family, failures FROM rejected JOIN tags USING (letters) WHERE rejected.family ISNULL
    UNION ALL
    SELECT family, failures
    FROM (SELECT DISTINCT family FROM tags),
        (SELECT sum(failures) AS failures FROM rejected ANTI JOIN tags USING (letters) WHERE family ISNULL)
    UNION ALL
    SELECT outages.family, 1 FROM outages JOIN fleet USING (asset_id) CROSS JOIN period
    WHERE kind = 'forced' AND NOT counted AND outages.start >= period.start
        AND (outages.start < commissioned OR outages.start > retired)
)
SELECT family, sum(failures)::BIGINT AS uncounted_failures FROM lost GROUP BY family
