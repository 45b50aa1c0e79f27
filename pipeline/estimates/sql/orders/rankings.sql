-- `dispersion` is the variance over the mean of the family's total, were its jobs independent.
WITH jobs AS (
    SELECT asset_id, 'hours' AS measure, duration_h AS amount FROM outages WHERE kind = 'forced' AND counted
    UNION ALL
    SELECT asset_id, 'cost', coalesce(sum(cost), 0) + coalesce(sum(hours) * any_value(price_per_h), 0)
    FROM work_orders LEFT JOIN downtime_prices USING (family)
    WHERE corrective AND (cost NOTNULL OR hours * price_per_h NOTNULL)
    GROUP BY asset_id, job
), sums AS (
    SELECT asset_id, measure, sum(amount::DECIMAL(38, 6))::DOUBLE AS total,
        sum(least(amount * amount, 1e24)::DECIMAL(38, 6))::DOUBLE AS squares
    FROM jobs WHERE amount NOTNULL GROUP BY ALL
    UNION ALL
    SELECT asset_id, 'failures', failures, failures FROM asset_rates
), measured AS (
    -- An asset that failed and has no hours or cost on record is left out, and one that never failed has none.
    SELECT measure, asset_id, family, coalesce(total, 0) AS total, squares, observed_h / $hours_per_year AS years
    FROM asset_rates CROSS JOIN (SELECT DISTINCT measure FROM sums) LEFT JOIN sums USING (asset_id, measure)
    WHERE observed_h > 0 AND (total NOTNULL OR failures = 0)
)
SELECT
    measure, asset_id, measured.family, total, in_service,
    row_number() OVER (PARTITION BY measure ORDER BY total DESC, asset_id) AS rank,
    total / years AS per_year,
    sum(total) OVER kin AS family_total,
    years / sum(years) OVER kin AS share,
    if(count(*) OVER kin > 1, (family_total - total) / (sum(years) OVER kin - years), NULL) AS others_per_year,
    per_year - others_per_year AS excess_per_year,
    per_year / if(others_per_year > 0, others_per_year, NULL) AS ratio,
    -- Lines differ by their length, which this comparison does not allow for.
    if(length_km ISNULL, sum(squares) OVER kin / if(family_total > 0, family_total, NULL), NULL) AS dispersion
FROM measured JOIN (SELECT asset_id, in_service, length_km FROM fleet) USING (asset_id)
-- In a fixed order, so that the order of the rows cannot change a sum.
WINDOW kin AS (
    PARTITION BY measure, measured.family ORDER BY asset_id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
)
QUALIFY total > 0
ORDER BY measure, rank
