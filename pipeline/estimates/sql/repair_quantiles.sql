-- Kaplan-Meier's median and 90th percentile. Where the curve rests on the level itself they lie midway along that step,
-- as a spreadsheet's median does. A large family's times are first gathered into bands half a percent wide.
WITH steps AS (
    SELECT family, max(duration_h) AS hours, count("end") AS finished, count(*) AS leaving
    FROM outages JOIN (SELECT family, repairs > $exact_repairs AS banded FROM family_rates) USING (family)
    WHERE kind = 'forced' AND counted AND duration_h NOTNULL
    GROUP BY family, if(banded, round(200 * ln(duration_h + 1e-9)), duration_h)
), risks AS (
    SELECT *, sum(leaving) OVER (PARTITION BY family ORDER BY hours DESC) AS at_risk FROM steps
), curve AS (
    SELECT family, hours, product(1 - finished / at_risk) OVER (PARTITION BY family ORDER BY hours) AS still_out FROM risks
)
SELECT
    family,
    min(hours) FILTER (still_out < 0.5 + 1e-9) AS half_done,
    (half_done + coalesce(min(hours) FILTER (still_out < 0.5 - 1e-9), half_done)) / 2 AS median_h,
    min(hours) FILTER (still_out < 0.1 + 1e-9) AS most_done,
    (most_done + coalesce(min(hours) FILTER (still_out < 0.1 - 1e-9), most_done)) / 2 AS p90_h
FROM curve
GROUP BY family
