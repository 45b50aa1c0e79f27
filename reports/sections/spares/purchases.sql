-- name: stocks
SELECT
    * REPLACE (
        if(families = [family], NULL, array_to_string(families, ', ')) AS families,
        join_messages([note, if(to_buy > 0, missing, NULL)]) AS note
    ),
    coalesce(to_buy > 0, false) AS short,
    coalesce(($fewer::BIGINT[])[list_position($held_back::VARCHAR[], family)], to_buy) AS buy_now
FROM spare_recommendations
WHERE scenario = 'base'
ORDER BY needed NOTNULL, to_buy = 0, outage_cost_now - outage_cost - cost_per_year DESC NULLS LAST,
    reliability_now, family;

-- name: totals
-- A stock whose purchase is undecided is short only on an assumption, so it is left out.
WITH stocks AS (
    SELECT *, list_contains($undecided::VARCHAR[], family) AS undecided, to_buy > 0 AND NOT undecided AS short
    FROM spare_recommendations WHERE scenario = 'base'
)
SELECT
    count(*) - count(needed),
    count(needed) FILTER (NOT undecided),
    count(*) FILTER (short),
    count(*) FILTER (short AND NOT counted),
    sum(to_buy) FILTER (short),
    if(bool_and(investment NOTNULL) FILTER (short), sum(investment) FILTER (short), NULL),
    arg_min(family, (reliability_now, family)) FILTER (short),
    min(reliability_now) FILTER (short)
FROM stocks;
