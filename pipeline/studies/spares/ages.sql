-- The units in service by age, to the month, so that later work does not grow with the fleet.
WITH replaced AS (
    -- As in the life fits: where the log tells repairs from losses, a loss puts a new unit under the same tag.
    SELECT asset_id, max(coalesce("end", start)) FILTER (repairable_on_site IS NOT true) AS renewed
    FROM outages SEMI JOIN spare_families USING (family)
    WHERE kind = 'forced' AND counted
    GROUP BY family, asset_id
    QUALIFY sum(count(repairable_on_site)) OVER (PARTITION BY family) > 0
), registered AS (
    SELECT family, hours_between(greatest(commissioned, renewed), $today) / $hours_per_year AS age_years
    FROM fleet LEFT JOIN replaced USING (asset_id)
    WHERE commissioned < $today AND coalesce(retired >= $today, true)
)
SELECT family, round(age_years * 12) / 12 AS age_years, count(*)::DOUBLE AS units
FROM (
    FROM registered
    UNION ALL SELECT family, age_years FROM lifetimes ANTI JOIN registered USING (family) WHERE NOT failed
) SEMI JOIN spare_families USING (family)
GROUP BY ALL
ORDER BY ALL
