-- Units weigh by capacity, or alike where a plant has one of unknown capacity. Decimals add the same in any order.
WITH weighted AS (
    SELECT plant, asset_id, if(bool_and(capacity_mw NOTNULL) OVER (PARTITION BY plant), capacity_mw, 1) AS weight
    FROM plants SEMI JOIN logged_units USING (asset_id)
), monthly AS (
    SELECT
        plant,
        month,
        sum((weight * observed_h)::DECIMAL(30, 9)) AS observed,
        sum((weight * (forced_outage_h + forced_derated_h))::DECIMAL(30, 9)) AS forced,
        sum((weight * (planned_outage_h + planned_derated_h))::DECIMAL(30, 9)) AS planned
    FROM generator_months JOIN weighted USING (asset_id)
    GROUP BY plant, month
)
SELECT
    plant,
    month,
    forced / nullif(observed - planned, 0) AS teifa,
    planned / observed AS teip,
    sum(forced) OVER five_years / nullif(sum(observed - planned) OVER five_years, 0) AS teifa_60_months,
    sum(planned) OVER five_years / sum(observed) OVER five_years AS teip_60_months,
    count(*) OVER five_years AS months
FROM monthly
WINDOW five_years AS (PARTITION BY plant ORDER BY month RANGE INTERVAL 59 MONTH PRECEDING)
ORDER BY plant, month
