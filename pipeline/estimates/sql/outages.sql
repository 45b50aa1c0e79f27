SELECT
    spans.* REPLACE (if(unfinished, NULL, spans."end") AS "end"),
    family,
    hours_between(spans.start, spans."end") AS duration_h,
    -- A retirement is usually typed as a date, and the failure that brought it about falls later that day.
    spans.start >= observed_from AND coalesce(spans.start < retired::DATE + INTERVAL 1 DAY, true) AS counted
FROM (FROM merged UNION ALL BY NAME FROM lone) AS spans
JOIN fleet USING (asset_id)
WHERE kind <> 'reserve' AND (spans.start >= (SELECT start FROM period) OR spans."end" > (SELECT start FROM period))
