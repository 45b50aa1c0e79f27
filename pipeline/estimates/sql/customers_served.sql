-- Counts that may hold a customer twice are no answer: those of two families, or of load points that repeat.
WITH registered AS (
    SELECT family, entry.value AS customers
    FROM (SELECT family, unnest(map_entries(strata)) AS entry FROM fleet WHERE coalesce(retired >= $period_end, true))
    WHERE counts_customers(entry.key) AND entry.value <> ''
)
SELECT 'register', sum(TRY_CAST(customers AS BIGINT)) FROM registered
HAVING count(DISTINCT family) = 1 AND bool_and(regexp_full_match(customers, '\d{1,12}(\.0)?'))
UNION ALL
SELECT 'load_points', sum(customers) FROM load_points
HAVING count(DISTINCT load_point) = count(*) AND count(customers) = count(*) AND count(*) > 0
ORDER BY 1 DESC
