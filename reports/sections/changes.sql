-- name: inputs
FROM changed_inputs ORDER BY change = 'new', change DESC, name;

-- name: results
SELECT *, subject IN (
    SELECT coalesce(scenario, family) FROM history.actions
    WHERE run_id = $earlier AND kind IN ('improvement', 'purchase')
        AND net_per_year >= cost_per_year * if(chance_pays < 0.5, $margin_if_unlikely, $margin)
) AS clearly_paid
FROM (SELECT *, row_number() OVER () AS place FROM changed_results) ORDER BY place;

-- name: families
FROM family_changes WHERE "new" + late + entered + removed + "left" + corrected + abs(moved) > 0
ORDER BY "new" + late + removed + corrected DESC, family;

-- name: amended_failures
FROM changed_failures WHERE change IN ('late', 'corrected', 'removed')
ORDER BY abs(duration_h - coalesce(previous_duration_h, 0)) DESC, start, asset_id;
