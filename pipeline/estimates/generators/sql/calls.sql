-- For units with at least 20 whole calls and 20 whole rests in reserve: the mean length in each twentieth of them, over
-- the mean of those, and how long the unit had run when it failed. A spell is whole if no outage began or ended it.
CREATE TEMP TABLE unit_calls AS
WITH changes AS (
    SELECT asset_id, state, start
    FROM unit_timeline
    WHERE asset_id IN (SELECT asset_id FROM unit_timeline WHERE state = 'reserve')
    QUALIFY state IS DISTINCT FROM lag(state) OVER (PARTITION BY asset_id ORDER BY start)
), stays AS MATERIALIZED (
    SELECT
        asset_id, state,
        lag(state) OVER in_order AS previous,
        lead(state) OVER in_order AS next,
        epoch_us(lead(start) OVER in_order) - epoch_us(start) AS length
    FROM changes
    WINDOW in_order AS (PARTITION BY asset_id ORDER BY start)
), ranked AS (
    SELECT asset_id, state, length, ntile(20) OVER (PARTITION BY asset_id, state ORDER BY length) AS part
    FROM stays
    WHERE previous = next AND state IN ('service', 'reserve') AND next IN ('service', 'reserve')
), parts AS (
    SELECT asset_id, state, avg(length) AS length FROM ranked GROUP BY asset_id, state, part
), lengths AS (
    SELECT
        asset_id,
        list(length ORDER BY length) FILTER (state = 'service') AS calls,
        list(length ORDER BY length) FILTER (state = 'reserve') AS rests
    FROM parts GROUP BY asset_id
), failed AS (
    SELECT asset_id, avg(if(state = 'service', length, 0)) AS run FROM stays WHERE next = 'forced' GROUP BY asset_id
)
SELECT
    asset_id,
    list_transform(calls, lambda length: length / list_avg(calls)) AS call_lengths,
    list_transform(rests, lambda length: length / list_avg(rests)) AS rest_lengths,
    run / list_avg(calls) AS run_before_failure
FROM lengths LEFT JOIN failed USING (asset_id)
WHERE len(calls) = 20 AND len(rests) = 20;
