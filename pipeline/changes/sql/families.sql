WITH counted AS (
    SELECT
        family,
        count(*) FILTER (change = 'new') AS "new",
        count(*) FILTER (change = 'late') AS late,
        count(*) FILTER (change = 'entered') AS entered,
        count(*) FILTER (change = 'removed') AS removed,
        count(*) FILTER (change = 'left') AS "left",
        count(*) FILTER (change = 'corrected') AS corrected,
        count(*) FILTER (previous_family <> family) AS gained
    FROM failure_changes GROUP BY family
), lost AS (
    SELECT previous_family AS family, count(*) AS lost FROM failure_changes WHERE previous_family <> family GROUP BY ALL
)
SELECT
    family,
    coalesce(earlier.failures, 0) AS failures_before,
    coalesce(COLUMNS('^(new|late|entered|removed|left|corrected)$'), 0) AS '\1',
    coalesce(gained, 0) - coalesce(lost, 0) AS moved,
    coalesce(this.failures, 0) AS failures_now,
    earlier.failures_per_year AS rate_before,
    this.failures_per_year AS rate_now
FROM (FROM history.family_rates WHERE run_id = $earlier) AS earlier
FULL JOIN family_rates AS this USING (family)
LEFT JOIN counted USING (family)
LEFT JOIN lost USING (family)
ORDER BY family
