-- Only the outages stored or withdrawn since the last report can differ from its own.
CREATE TEMP VIEW restored AS
SELECT
    * EXCLUDE (other_rows),
    last_run ISNULL AS standing,
    hash(asset_id, start, "end", unfinished, family, failure_mode, cause, customers, repairable_on_site) AS content
FROM stored.outages, (SELECT compared_run FROM last_report)
WHERE kind = 'forced' AND counted
    AND if(last_run ISNULL, first_run > compared_run, compared_run BETWEEN first_run AND last_run);

-- An export with its newest rows on top moves every row each month, and changes few.
CREATE TEMP TABLE differing AS
FROM restored SEMI JOIN (SELECT content FROM restored GROUP BY content HAVING count(*) = 1) USING (content);

-- A failure is known by its asset and start. One whose start was mended is known by its row.
CREATE TEMP TABLE unmatched AS
FROM differing QUALIFY count(*) OVER (PARTITION BY asset_id, start) = 1;

CREATE TEMP TABLE restarted AS
SELECT asset_id, any_value(start) FILTER (NOT standing) AS start, any_value(start) FILTER (standing) AS mended
FROM unmatched
WHERE start < $earlier_end::TIMESTAMP AND start >= (SELECT start FROM period)
GROUP BY asset_id, file, sheet, source_row
HAVING count(*) FILTER (standing) = 1 AND count(*) = 2;

CREATE TEMP TABLE failure_changes AS
WITH old AS (
    SELECT differing.*, coalesce(mended, start) AS known_by FROM differing LEFT JOIN restarted USING (asset_id, start)
    WHERE NOT standing
), outside AS (
    SELECT asset_id, start, true AS on_record
    FROM old SEMI JOIN events USING (asset_id, start)
    WHERE start < (SELECT start FROM period) OR start >= (SELECT "end" FROM period)
)
SELECT
    CASE
        WHEN new.start ISNULL THEN if(on_record, 'left', 'removed')
        WHEN old.start ISNULL THEN CASE
            WHEN new.start < $earlier_start::TIMESTAMP THEN 'entered'
            WHEN new.start < $earlier_end::TIMESTAMP THEN 'late'
            ELSE 'new'
        END
        WHEN (old.start, old.family, old.failure_mode, old.cause, old.customers, old.repairable_on_site)
            IS DISTINCT FROM (new.start, new.family, new.failure_mode, new.cause, new.customers, new.repairable_on_site)
            THEN 'corrected'
        -- A repair that runs past the end of either period is no correction, whatever its hours come to.
        WHEN old."end" IS DISTINCT FROM new."end"
            AND NOT (old.unfinished AND coalesce(new."end" >= $earlier_end::TIMESTAMP, true))
            AND NOT (new.unfinished AND old."end" >= (SELECT "end" FROM period)) IS TRUE
            THEN 'corrected'
    END AS change,
    coalesce(new.asset_id, old.asset_id) AS asset_id,
    coalesce(new.family, old.family) AS family,
    old.family AS previous_family,
    coalesce(new.start, old.start) AS start,
    if(new.start ISNULL, old.duration_h, new.duration_h) AS duration_h,
    if(new.start <> old.start, old.start, NULL) AS previous_start,
    if(new.start NOTNULL, nullif(old.duration_h, new.duration_h), NULL) AS previous_duration_h,
    coalesce(new.file, old.file) AS file,
    coalesce(new.sheet, old.sheet) AS sheet,
    coalesce(new.source_row, old.source_row) AS source_row
FROM (FROM old LEFT JOIN outside USING (asset_id, start)) AS old
FULL JOIN (FROM differing WHERE standing) AS new ON new.asset_id = old.asset_id AND new.start = old.known_by
WHERE change NOTNULL;

DROP TABLE differing;
DROP TABLE unmatched;
