-- name: decisions
-- A purchase that a stock's target or minimum calls for does not rest on money, unless a budget makes it compete.
WITH stocks AS (
    SELECT stock.*, by_reliability,
        (SELECT max(min_stock) FROM spare_families AS typed WHERE list_contains(families, typed.family)) AS min_stock
    FROM spare_recommendations AS stock LEFT JOIN spare_advice USING (scenario, family, model)
    WHERE scenario = 'base'
),
offered AS (
    SELECT
        actions.* REPLACE (
            if(chosen, choice.action, actions.action) AS action,
            if(chosen, choice.quantity, actions.quantity) AS quantity,
            if(chosen, choice.investment, actions.investment) AS investment,
            if(chosen, choice.benefit_per_year, actions.benefit_per_year) AS benefit_per_year,
            if(chosen, choice.cost_per_year, actions.cost_per_year) AS cost_per_year,
            if(chosen, choice.net_per_year, actions.net_per_year) AS net_per_year,
            -- The chance was worked out for a whole purchase, and does not hold for the part that a budget takes.
            if(chosen AND choice.quantity < actions.quantity, NULL, chance_pays) AS chance_pays
        ),
        actions.quantity AS whole_quantity,
        coalesce(chosen, false) AS chosen,
        EXISTS (FROM budget_curve WHERE is_set) AS budgeted,
        actions.kind = 'purchase' AND (criterion <> 'cost' OR held < greatest(by_reliability, min_stock)) AS required,
        if(chosen AND choice.quantity < actions.quantity, NULL, reliability_now) AS reliability_now,
        reliability, counted, held, needed
    FROM actions
    LEFT JOIN budget_choice AS choice USING (rank)
    LEFT JOIN stocks ON stocks.family = actions.family
),
-- Actions that the budget takes because they save more together than apart cannot be judged alone.
partners AS (
    SELECT unnest([rank, other_rank]) AS rank FROM budget_overlaps
    WHERE overlap_per_year < 0
        AND rank IN (SELECT rank FROM offered WHERE chosen) AND other_rank IN (SELECT rank FROM offered WHERE chosen)
)
SELECT *, net_per_year < cost_per_year * if(chance_pays < 0.5, $margin_if_unlikely, $margin) AS barely_pays,
    coalesce(component || ' (' || family || ')', family) AS subject, CASE
    WHEN undecided THEN 'undecided'
    WHEN kind IN ('repair', 'surplus') THEN 'advised'
    WHEN kind = 'task' AND contains(note, $for_target) THEN 'advised'
    WHEN NOT budgeted AND kind = 'purchase' AND (required OR net_per_year ISNULL) THEN 'advised'
    WHEN net_per_year ISNULL THEN 'unpriced'
    WHEN chosen AND (net_per_year <= 0 OR rank IN (FROM partners)) THEN 'advised'
    WHEN net_per_year <= 0 AND kind <> 'purchase' THEN 'loss'
    WHEN budgeted AND NOT chosen THEN 'budget'
    WHEN barely_pays THEN 'marginal'
    ELSE 'advised'
END AS verdict
FROM offered ORDER BY rank;
