SELECT
    asset_id,
    month,
    share_hours(1, start, "end") AS observed_h,
    share_hours(state = 'service', start, "end") AS service_h,
    share_hours(state = 'reserve', start, "end") AS reserve_h,
    share_hours(state = 'forced', start, "end") AS forced_outage_h,
    share_hours(state = 'planned', start, "end") AS planned_outage_h,
    share_hours(forced_counted, start, "end") AS forced_derated_h,
    share_hours(planned_counted, start, "end") AS planned_derated_h,
    (forced_outage_h + forced_derated_h) / nullif(observed_h - planned_outage_h - planned_derated_h, 0) AS teifa,
    (planned_outage_h + planned_derated_h) / observed_h AS teip
FROM unit_timeline
GROUP BY asset_id, month
ORDER BY asset_id, month
