-- One of unknown length, or not yet over, is taken as sustained.
SELECT
    asset_id,
    local_day(start, begins, ends) AS day,
    customers,
    (duration_h * 3.6e9)::BIGINT AS us,
    coalesce(customer_us, customers::HUGEINT * us) AS customer_us,
    "end" ISNULL OR us >= $least_sustained_us AS sustained
FROM outages JOIN days ON days.day = start::DATE LEFT JOIN stepped USING (asset_id, kind, start)
WHERE counted AND customers > 0 AND (kind = 'forced' OR $include_planned)
