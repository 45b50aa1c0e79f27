-- name: families
-- Failures of unknown length did not take zero hours.
SELECT * REPLACE (nullif(forced_outage_h, if(failures > 0 AND mean_repair_h ISNULL, 0, NULL)) AS forced_outage_h)
FROM family_rates ORDER BY failures_per_year DESC NULLS LAST, family;

-- name: assets
SELECT * REPLACE (nullif(forced_outage_h, if(failures > 0 AND mean_repair_h ISNULL, 0, NULL)) AS forced_outage_h)
FROM asset_rates WHERE failures > 0 ORDER BY failures DESC, forced_outage_h DESC, asset_id;

-- name: outages
FROM outages WHERE kind = 'forced' AND counted ORDER BY start DESC, asset_id;

-- name: totals
SELECT sum(failures), sum(assets) FROM family_rates;

-- name: most_failures
FROM family_rates ORDER BY failures DESC, family LIMIT 1;

-- name: clearly_higher
FROM family_rates WHERE rate_lower > $above ORDER BY rate_lower DESC, family LIMIT 1;
