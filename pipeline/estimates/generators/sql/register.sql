-- Every generator, with what is typed of it. One that no system lists has a null system.
WITH known AS (
    SELECT asset_id FROM generators
    UNION SELECT asset_id FROM generator_totals
    UNION SELECT asset_id FROM logged_units
)
SELECT
    asset_id,
    generators.* EXCLUDE (asset_id, capacity_mw, file, sheet, source_row),
    coalesce(generators.capacity_mw, nullif(fleet.capacity_mw, 0)) AS capacity_mw,
    nullif(fleet.family, 'unclassified') AS family,
    coalesce(system, fleet.family, 'unclassified') AS plant,
    nullif(origin_of(file, sheet, source_row), '') AS origin
FROM known LEFT JOIN generators USING (asset_id) LEFT JOIN fleet USING (asset_id)
ORDER BY plant, asset_id, system, file, sheet, source_row
