-- What the log holds on each asset, in figures that add up over assets. Sums are of whole numbers, so that the order
-- of the rows cannot change them.
WITH counted AS (
    SELECT
        asset_id,
        kind = 'forced' AS forced,
        "end" NOTNULL AS finished,
        duration_h,
        repairable_on_site,
        failure_mode,
        mode_class,
        if(forced AND finished AND duration_h > 0, duration_h, NULL) AS timed_h,
        ln(timed_h) AS log_h
    FROM outages LEFT JOIN mode_classes USING (family, failure_mode)
    WHERE counted
), sums AS (
    SELECT
        asset_id,
        count(*) FILTER (forced AND repairable_on_site) AS mended_on_site,
        count(*) FILTER (forced AND mode_class = 'active') AS active_failures,
        count(*) FILTER (forced AND mode_class = 'passive') AS passive_failures,
        count(failure_mode) FILTER (forced AND mode_class ISNULL) AS unlisted_failures,
        count(*) FILTER (NOT forced) AS maintenances,
        count(*) FILTER (NOT forced AND finished) AS maintenances_finished,
        sum((duration_h * 3.6e9)::BIGINT) FILTER (NOT forced) / 3.6e9 AS maintenance_total_h,
        count(timed_h) AS timed_repairs,
        sum((timed_h * 3.6e9)::BIGINT) / 3.6e9 AS timed_total_h,
        sum((timed_h * 3.6e6)::BIGINT::HUGEINT * (timed_h * 3.6e6)::BIGINT) / 3.6e6 ** 2 AS timed_squares,
        sum((log_h * 1e15)::BIGINT) / 1e15 AS log_total,
        sum((log_h * log_h * 1e15)::BIGINT) / 1e15 AS log_squares
    FROM counted
    GROUP BY asset_id
)
SELECT
    asset_id,
    asset_totals.family,
    (observed_us > 0)::INTEGER AS assets,
    failures,
    failures - coalesce(mended_on_site, 0) AS spare_failures,
    (observed_us - forced_us - planned_us - reserve_us) / $us_per_year AS exposure_years,
    forced_us / 3.6e9 AS forced_outage_h,
    repairs,
    unknown_durations,
    repair_us / 3.6e9 AS repair_total_h,
    if(observed_us > 0, nullif(length_km, 0), NULL) AS length_km,
    coalesce(COLUMNS([
        'active_failures', 'passive_failures', 'unlisted_failures', 'maintenances', 'maintenances_finished',
        'maintenance_total_h', 'timed_repairs', 'timed_total_h', 'timed_squares', 'log_total', 'log_squares'
    ]), 0)
FROM asset_totals JOIN (SELECT asset_id, length_km FROM fleet) USING (asset_id) LEFT JOIN sums USING (asset_id)
ORDER BY asset_id
