WITH totals AS (
    SELECT
        family,
        month,
        month < (SELECT max(month) FROM months) AS earlier,
        sum(failures) AS failures,
        sum(exposure_years ORDER BY family) AS exposure,
        sum(observed_h ORDER BY family) AS observed_h,
        -- Where failures have no recorded length, the hours lost are unknown rather than few.
        bool_and(availability NOTNULL) AS timed,
        sum(forced_outage_h ORDER BY family) AS forced_h,
        sum((forced_outage_h + planned_outage_h) ORDER BY family) AS out_h
    FROM monthly_rates
    WHERE month >= (SELECT max(month) FROM months) - INTERVAL 12 MONTH AND monthly_rates.observed_h > 0
    GROUP BY GROUPING SETS ((family, month), (month))
), year AS (
    SELECT
        family,
        count(*) AS months,
        sum(failures) AS failures,
        nullif(sum(exposure ORDER BY month), 0) AS exposure,
        sum(forced_h ORDER BY month) FILTER (timed) / sum(observed_h ORDER BY month) FILTER (timed) AS forced_share,
        1 - sum(out_h ORDER BY month) FILTER (timed) / sum(observed_h ORDER BY month) FILTER (timed) AS availability,
        sum(failures ^ 2 / nullif(exposure, 0) ORDER BY month) AS squares
    FROM totals WHERE earlier GROUP BY family
)
SELECT
    this.family,
    this.month,
    coalesce(year.months, 0) AS months_before,
    this.failures::BIGINT AS failures,
    year.failures AS failures_before,
    this.exposure / year.exposure AS share,
    year.failures * this.exposure / year.exposure AS expected_failures,
    -- Pearson's chi-square of the earlier months about one rate, over its degrees of freedom.
    (squares * year.exposure / nullif(year.failures, 0) - year.failures) / nullif(year.months - 1, 0) AS dispersion,
    if(this.timed, this.forced_h, NULL) AS forced_outage_h,
    year.forced_share * this.observed_h AS expected_forced_h,
    if(this.timed, 1 - this.out_h / this.observed_h, NULL) AS availability,
    year.availability AS availability_before
FROM totals AS this LEFT JOIN year ON year.family IS NOT DISTINCT FROM this.family
WHERE NOT this.earlier
ORDER BY this.family NULLS FIRST
