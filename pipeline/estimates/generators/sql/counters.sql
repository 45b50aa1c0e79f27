-- The counters of `generator_totals`, and a few more, from the log.
CREATE TABLE work.unit_counters AS
WITH hours AS (
    SELECT
        asset_id,
        count(*) FILTER (returns) AS returns,
        share_hours(1, start, "end") AS observed_h,
        share_hours(state = 'service', start, "end") AS service_h,
        share_hours(state IN ('service', 'reserve'), start, "end") AS available_h,
        share_hours(state = 'forced', start, "end") AS forced_outage_h,
        share_hours(state = 'planned', start, "end") AS planned_outage_h,
        share_hours(forced_counted + planned_counted, start, "end") AS equivalent_derated_h,
        share_hours(if(state = 'service', forced_counted, 0), start, "end") AS service_derated_h
    FROM unit_timeline
    GROUP BY asset_id
), failed AS (
    SELECT
        asset_id,
        count(*) FILTER (event_type <> 'start_failure') AS running_failures,
        count(*) FILTER (event_type = 'start_failure') AS outages_at_start,
        count(*) FILTER (event_type = 'start_failure' AND NOT after_outage) AS failed_starts_from_rest,
        count(*) - count(duration_h) AS unknown_durations,
        list(duration_h ORDER BY duration_h) FILTER (duration_h > 0) AS lengths
    FROM (
        SELECT *, coalesce(start < lag("end") OVER (PARTITION BY asset_id ORDER BY start) + INTERVAL 1 DAY, false)
            AS after_outage
        FROM outages SEMI JOIN logged_units USING (asset_id)
    )
    WHERE kind = 'forced' AND counted
    GROUP BY asset_id
), attempts AS (
    -- A log of state changes may repeat a state, as at the turn of a month, and that is no new attempt.
    SELECT asset_id, start, bool_or(event_type = 'start_failure') AS failed
    FROM unit_spells AS spell
    WHERE event_type IN ('start', 'start_failure') AND counted AND NOT EXISTS (
        FROM unit_spells AS earlier
        WHERE (earlier.asset_id, earlier.event_type, earlier."end") = (spell.asset_id, spell.event_type, spell.start)
            AND earlier.end_kind = 'next' AND earlier.start < spell.start
    )
    GROUP BY ALL
), started AS (
    SELECT asset_id, count(*) FILTER (failed) AS failed_starts, count(*) FILTER (NOT failed) AS logged_starts
    FROM attempts GROUP BY asset_id
), running AS (
    SELECT asset_id, share_hours(1, start, "end") AS logged_running_h
    FROM unit_spells WHERE event_type = 'running' AND end_kind = 'given' AND "end" > start GROUP BY asset_id
), unmeasured AS (
    SELECT asset_id, count(*) AS unmeasured_deratings
    FROM unit_spells
    WHERE event_type IN ('failure', 'planned')
        AND if(lost_share ISNULL, counted OR "end" > start, lost_share > 0 AND counted AND "end" ISNULL)
    GROUP BY asset_id
)
SELECT
    hours.* EXCLUDE (returns),
    coalesce(running_failures, 0) AS running_failures,
    greatest(failed_starts, outages_at_start, 0) AS start_failures,
    greatest(returns, logged_starts) + start_failures AS starts,
    start_failures - coalesce(outages_at_start, 0) AS failed_restarts,
    coalesce(unknown_durations, 0) AS unknown_durations,
    coalesce(len(lengths), 0) AS timed_repairs,
    list_var_samp(lengths) / list_avg(lengths) ** 2 AS squared_variation,
    list_var_samp(list_transform(lengths, lambda length: ln(length))) AS log_variance,
    coalesce(failed_starts_from_rest, 0) AS failed_starts_from_rest,
    logged_running_h,
    unmeasured_deratings,
    unit_calls.* EXCLUDE (asset_id)
FROM hours LEFT JOIN failed USING (asset_id) LEFT JOIN started USING (asset_id) LEFT JOIN running USING (asset_id)
LEFT JOIN unmeasured USING (asset_id) LEFT JOIN unit_calls USING (asset_id)
ORDER BY asset_id
