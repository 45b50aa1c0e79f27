SELECT
    asset_id,
    any_value(observed_us) / 3.6e9 AS relay_h,
    count(*) FILTER (event_type = 'false_trip') AS false_trips,
    count(*) FILTER (event_type = 'refusal') AS refusals,
    count(*) FILTER (event_type NOT IN ('false_trip', 'refusal')) AS other_failures,
    count(outage."end") FILTER (event_type IN ('false_trip', 'refusal')) AS repairs,
    coalesce(sum((duration_h * 3.6e9)::BIGINT) FILTER (event_type IN ('false_trip', 'refusal')), 0) / 3.6e9 AS repair_total_h
FROM asset_totals LEFT JOIN (FROM outages WHERE kind = 'forced' AND counted) AS outage USING (asset_id)
WHERE observed_us > 0 AND list_contains($families, asset_totals.family)
GROUP BY asset_id
ORDER BY asset_id
