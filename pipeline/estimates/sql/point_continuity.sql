WITH marked AS (
    SELECT interruptions.*, major_days.day ISNULL AS ordinary FROM interruptions LEFT JOIN major_days USING (day)
), spans AS (
    SELECT *, 'year' AS span, date_trunc('year', day) AS start FROM marked
    UNION ALL
    SELECT *, 'month', date_trunc('month', day) FROM marked WHERE day >= $first_month
), points AS (
    SELECT
        asset_id, span, start,
        count(*) FILTER (sustained) AS fic,
        if(fic = 0, 0, sum(us) FILTER (sustained) / 3.6e9) AS dic_h,
        if(fic = 0, 0, max(us) FILTER (sustained) / 3.6e9) AS dmic_h,
        count(*) - fic AS momentary,
        count(*) FILTER (sustained AND ordinary) AS fic_without_major,
        if(fic_without_major = 0, 0, sum(us) FILTER (sustained AND ordinary) / 3.6e9) AS dic_without_major_h,
        if(fic_without_major = 0, 0, max(us) FILTER (sustained AND ordinary) / 3.6e9) AS dmic_without_major_h
    FROM spans
    GROUP BY asset_id, span, start
)
-- `greatest` passes over a null, so a limit that is not set has no say.
SELECT
    points.*,
    greatest(fic > most_fic, dic_h > most_dic_h, dmic_h > most_dmic_h) AS over_target,
    greatest(fic_without_major > most_fic, dic_without_major_h > most_dic_h, dmic_without_major_h > most_dmic_h)
        AS over_target_without_major
FROM points JOIN (
    VALUES
        ('month', $fic_target_month::DOUBLE, $dic_target_month_h::DOUBLE, $dmic_target_h::DOUBLE),
        ('year', $fic_target_year::DOUBLE, $dic_target_year_h::DOUBLE, $dmic_target_h::DOUBLE)
) AS limits (span, most_fic, most_dic_h, most_dmic_h) USING (span)
