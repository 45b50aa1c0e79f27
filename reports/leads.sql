-- name: bad_actors
-- An asset in service that stands out, by the most telling measure on which it does.
SELECT * FROM asset_rankings
WHERE stands_out AND in_service AND EXISTS (FROM work_totals)
QUALIFY list_position(['cost', 'hours', 'failures'], measure)
    = min(list_position(['cost', 'hours', 'failures'], measure)) OVER (PARTITION BY asset_id)
ORDER BY list_position(['cost', 'hours', 'failures'], measure), excess_per_year DESC, asset_id
LIMIT 2;

-- name: costliest
-- The dearest order is left out of the ranking, since one accident is no pattern to look into.
SELECT
    family, component, totals.failures, totals.corrective_cost, largest_order_cost, downtime_cost, forced_outage_h,
    commonest_mode, costliest_mode
FROM (SELECT *, label AS component FROM work_totals WHERE dimension = 'component') AS totals
JOIN component_rates USING (family, component)
WHERE totals.failures >= $fewest_failures AND family IN (SELECT family FROM family_rates WHERE in_service > 0)
ORDER BY coalesce(totals.corrective_cost - largest_order_cost, 0) + coalesce(downtime_cost, 0) DESC,
    forced_outage_h DESC NULLS LAST, totals.failures DESC, family, component
LIMIT 5;

-- name: name_pair
-- A name with several kinds, such as pump, is not one part. One that the site's own word list gives is meant as it stands.
WITH names AS (
    SELECT *, failures / nullif(sum(failures) OVER (PARTITION BY family), 0) AS share FROM component_rates
)
SELECT general.component AS name, min(kind.component) AS longer
FROM names AS general JOIN names AS kind ON kind.family = general.family AND kind.kind_of = general.component
WHERE general.inferred_share > 0
    AND NOT EXISTS (FROM word_list WHERE lower(word_list.component) = lower(general.component))
GROUP BY general.family, general.component
HAVING count(*) = 1 AND max(general.share + kind.share) >= $least_share
ORDER BY max(general.failures + kind.failures) DESC, general.family, name
LIMIT 1;

-- name: uncoded
SELECT uncoded, sum(rows) AS covered
FROM coding_summary JOIN uncoded_phrases USING (field)
WHERE field = 'component' AND rank <= 20
GROUP BY uncoded, orders
HAVING covered >= 0.05 * orders AND covered >= 20;

-- name: inferred
SELECT bool_or(inferred_share > 0) FROM component_rates;

-- name: has_costs
SELECT count(cost) > 0 FROM work_totals;
