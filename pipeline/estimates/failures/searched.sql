-- The families that are searched for groups. A very busy one is not, since its failures are close whatever their cause.
SELECT family, row_number() OVER (ORDER BY family) - 1 AS number
FROM asset_totals
GROUP BY family
HAVING sum(failures) BETWEEN 1 AND $most_failures
ORDER BY family
