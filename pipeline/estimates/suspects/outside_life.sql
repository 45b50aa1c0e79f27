SELECT
    asset_id,
    fill(if(start < commissioned, $early, $late), {
        'asset': asset_id,
        'day': start::DATE::VARCHAR,
        'limit': if(start < commissioned, commissioned, retired)::DATE::VARCHAR
    }),
    events.file, events.sheet, events.source_row
FROM events JOIN assets USING (asset_id)
WHERE (start < commissioned OR start::DATE > retired::DATE) AND start < (SELECT "end" FROM period)
ORDER BY event_type <> 'failure', events.file, events.sheet, events.source_row
