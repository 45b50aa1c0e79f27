WITH mended AS (
    SELECT family, month, count(*) AS on_site
    FROM (SELECT family, start FROM outages WHERE kind = 'forced' AND counted AND repairable_on_site) AS failed
    ASOF JOIN months ON failed.start >= months.start
    GROUP BY ALL
)
SELECT family, month, failures, failures - coalesce(on_site, 0) AS spare_failures, exposure_years
FROM monthly_rates LEFT JOIN mended USING (family, month)
