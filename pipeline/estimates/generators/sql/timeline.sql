CREATE TEMP TABLE unit_spells AS
SELECT
    asset_id, event_type, lost_share, end_kind,
    start >= observed_from AS counted,
    greatest(start, observed_from) AS start,
    if("end" > observed_to, observed_to, "end") AS "end"
FROM spells JOIN logged_units USING (asset_id)
WHERE (event_type IN ('start', 'start_failure', 'running') OR lost_share < 1) AND spells.start < observed_to;

-- Each unit's time, cut wherever anything changes. `forced_share` is its deepest forced derating and `planned_share`
-- its deepest planned one. Time that is not out or in reserve is service.
CREATE TEMP TABLE unit_timeline AS
WITH spans AS (
    SELECT asset_id, kind, NULL AS lost_share, start, "end" FROM downtime SEMI JOIN logged_units USING (asset_id)
    UNION ALL
    SELECT asset_id, event_type, lost_share, start, "end" FROM unit_spells WHERE lost_share < 1 AND "end" > start
    UNION ALL
    SELECT asset_id, NULL, NULL, observed_from, observed_to FROM logged_units
), edges AS (
    SELECT asset_id, instant, lead(instant) OVER in_order AS following, row_number() OVER in_order AS position
    FROM (SELECT DISTINCT asset_id, unnest([start, "end"]) AS instant FROM spans)
    WINDOW in_order AS (PARTITION BY asset_id ORDER BY instant)
), covered AS (
    SELECT spans.asset_id, kind, lost_share, unnest(range(opening.position, closing.position)) AS position
    FROM spans
    JOIN edges AS opening ON opening.asset_id = spans.asset_id AND opening.instant = spans.start
    JOIN edges AS closing ON closing.asset_id = spans.asset_id AND closing.instant = spans."end"
    WHERE kind NOTNULL
), states AS (
    SELECT
        asset_id,
        position,
        max(kind) FILTER (lost_share ISNULL) AS idle,
        max(lost_share) FILTER (kind = 'failure') AS forced_share,
        max(lost_share) FILTER (kind = 'planned') AS planned_share
    FROM covered
    GROUP BY ALL
), pieces AS (
    SELECT
        asset_id,
        instant AS start,
        following AS "end",
        coalesce(idle, 'service') AS state,
        if(idle IN ('forced', 'planned'), 0, coalesce(forced_share, 0)) AS forced_share,
        if(idle IN ('forced', 'planned'), 0, coalesce(planned_share, 0)) AS planned_share
    FROM edges LEFT JOIN states USING (asset_id, position)
    WHERE following NOTNULL
)
SELECT
    *,
    state = 'service' AND lag(state) OVER (PARTITION BY asset_id ORDER BY start) <> 'service' AS returns,
    -- An hour counts once, for the deepest derating, and for the forced one where they are as deep.
    if(forced_share >= planned_share, forced_share, 0) AS forced_counted,
    if(forced_share >= planned_share, 0, planned_share) AS planned_counted
FROM pieces;

-- Hours are summed in whole microseconds, so that the order of the rows cannot change a figure.
CREATE TEMP MACRO share_hours(share, earlier, later) AS
    coalesce(sum(round(share::DOUBLE * (epoch_us(later) - epoch_us(earlier)))::BIGINT), 0) / 3.6e9;
