-- name: has_wear
-- Where nothing wears out, all of a family's units run the same risk, and a ranking says nothing.
SELECT EXISTS (SELECT family FROM units_at_risk GROUP BY family, component HAVING max(failure_chance) > 1.5 * min(failure_chance))
    OR EXISTS (FROM renewal_plan);

-- name: units
-- No fitted life can show a failure to be certain.
SELECT * REPLACE (least(failure_chance, 0.99) AS failure_chance), due_in_years <= 0 IS true AS overdue
FROM units_at_risk
ORDER BY rank;

-- name: due
SELECT count(*), (SELECT sum(units) FROM renewals_due) FROM units_at_risk WHERE renewal_year = 1;

-- name: spending
SELECT
    plan, year, sum(planned_spending) AS planned_spending,
    sum(sum(planned_spending + failure_spending)) OVER (PARTITION BY plan ORDER BY year) AS spent
FROM renewal_plan GROUP BY plan, year ORDER BY plan, year;

-- name: totals
SELECT
    plan, sum(renewals) AS renewals, sum(failures) AS failures, sum(planned_spending) AS planned_spending,
    sum(planned_spending + failure_spending) AS spending
FROM renewal_plan GROUP BY plan ORDER BY plan;

-- name: plan
FROM renewal_plan ORDER BY plan, family, component NULLS FIRST, year;
