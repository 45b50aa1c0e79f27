-- name: sheets
SELECT
    file, sheet, files.table_name, headers::JSON::MAP(VARCHAR, VARCHAR), rows_accepted, rows_rejected,
    rows_duplicate, files.rows_ignored, files.problem
FROM files JOIN sheets USING (file, sheet) ORDER BY file, position;

-- name: period
SELECT period_start::DATE, (period_end - INTERVAL 1 SECOND)::DATE FROM runs WHERE period_start NOTNULL;

-- name: totals
SELECT count(*), coalesce(sum(failures), 0)::BIGINT FROM asset_rates;

-- name: worst
SELECT asset_id, failures, forced_outage_h FROM asset_rates WHERE failures > 0
ORDER BY failures DESC, forced_outage_h DESC NULLS LAST, asset_id LIMIT 5;

-- name: lives
SELECT count(*), count(*) FILTER (failed), max(age_years) FROM lifetimes HAVING count(*) > 0;

-- name: alerts
SELECT file, message FROM warnings WHERE topic = $topic ORDER BY ALL;
