-- Most rows of a log touch no other. Finding those that do keeps the sorting below to a few.
CREATE TEMP TABLE crowded AS
SELECT row_id
FROM (
    SELECT
        row_id, asset_id, epoch_us(start) AS begins,
        epoch_us(coalesce("end", start)) + if(kind = 'forced', $gap_us, 0) AS reach
    FROM spells WHERE kind NOTNULL
)
WINDOW in_order AS (PARTITION BY asset_id ORDER BY begins ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
QUALIFY begins <= max(reach) OVER in_order OR lead(begins) OVER in_order <= reach;

-- Rows of one asset and kind that overlap or touch are one span. A row of unknown length is an instant.
-- The gap joins failures only: between two spells of reserve, or of planned work, the asset did run.
CREATE TEMP TABLE merged AS
WITH placed AS (
    SELECT
        *,
        row_number() OVER in_order AS position,
        coalesce(
            epoch_us(start) > max(epoch_us(coalesce("end", start))) OVER in_order + if(kind = 'forced', $gap_us, 0), true
        ) AS opens
    FROM spells SEMI JOIN crowded USING (row_id)
    WHERE kind NOTNULL
    WINDOW in_order AS (
        PARTITION BY asset_id, kind ORDER BY start, file, sheet, source_row
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
), numbered AS (
    SELECT *, sum(opens::INTEGER) OVER (PARTITION BY asset_id, kind ORDER BY position) AS span FROM placed
)
SELECT
    asset_id,
    kind,
    min(start) AS start,
    max("end") AS "end",
    bool_or(unfinished) AS unfinished,
    arg_min(event_type, position) AS event_type,
    arg_min(failure_mode, position) AS failure_mode,
    arg_min(cause, position) AS cause,
    max(customers) AS customers,
    bool_and(repairable_on_site) AS repairable_on_site,
    count(*) AS rows,
    arg_min(file, position) AS file,
    arg_min(sheet, position) AS sheet,
    arg_min(source_row, position) AS source_row,
    list_transform(
        list_sort(list((position, origin_of(file, sheet, source_row))) FILTER (NOT opens)),
        lambda later: later[2]
    ) AS other_rows
FROM numbered
GROUP BY asset_id, kind, span;

CREATE TEMP VIEW lone AS
SELECT
    asset_id, kind, start, "end", unfinished, event_type, failure_mode, cause, customers, repairable_on_site,
    1 AS rows, file, sheet, source_row
FROM spells ANTI JOIN crowded USING (row_id)
WHERE kind NOTNULL;
