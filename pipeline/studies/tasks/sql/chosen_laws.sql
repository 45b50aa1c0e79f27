SELECT family, NULL::VARCHAR AS component, distribution, shape, scale_years FROM life_fits WHERE chosen AND basis <> 'first_failure'
UNION ALL
SELECT family, component, distribution, shape, scale_years FROM component_life_fits WHERE chosen
ORDER BY ALL
