-- name: has_fits
SELECT EXISTS (FROM life_fits WHERE chosen OR basis = 'lifetimes') OR EXISTS (FROM component_life_fits WHERE chosen);

-- name: best_fits
WITH fits AS (FROM life_fits UNION ALL BY NAME SELECT *, 'end_of_life' AS basis FROM component_life_fits)
SELECT
    * REPLACE (if(chosen, distribution, NULL) AS distribution, wear_out IS true AS wear_out),
    -- Odds of twenty to one against a constant hazard. On its interval alone, one family in twenty wears out by chance.
    (max(aicc) FILTER (fits.distribution = 'exponential') OVER (PARTITION BY family, component) - aicc > 6) IS true AS clear,
    coalesce(component || ' (' || family || ')', family) AS subject
FROM fits
QUALIFY row_number() OVER (PARTITION BY family, component ORDER BY chosen DESC, fits.distribution) = 1
ORDER BY wear_out DESC, wear_out AND clear DESC, chosen DESC, basis = 'first_failure', failures DESC, subject;

-- name: all_fits
WITH fits AS (FROM life_fits UNION ALL BY NAME SELECT *, 'end_of_life' AS basis FROM component_life_fits)
SELECT *, coalesce(component || ' (' || family || ')', family) AS subject FROM fits ORDER BY subject, aicc NULLS LAST, distribution;

-- name: curve
FROM life_curves WHERE family = $family ORDER BY age_years;

-- name: plot
FROM probability_plots WHERE family = $family AND component IS NOT DISTINCT FROM $component ORDER BY age_years;

-- name: factors
FROM life_factors ORDER BY p_value, family, factor, level;
