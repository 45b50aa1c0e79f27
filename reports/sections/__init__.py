"""The report's sections. Each module has `section(run, t)`, which gives a Section, or None when it has no data."""

# In reading order. The opening comes before them all, and is written last, from their headlines.
ORDER = (
    "changes",
    "month",
    "actions",
    "budget",
    "scenario_figures",
    "costs",
    "components",
    "bad_actors",
    "spares",
    "tasks",
    "renewals",
    "generation",
    "networks",
    "composite",
    "continuity",
    "protection",
    "coverage",
    "rates",
    "forecasts",
    "indicators",
    "strata",
    "pareto",
    "repair_times",
    "life_fits",
    "recurrence",
    "backtest",
    "coding",
    "data_quality",
    "assumptions",
)

# Sections with many charts, which rest on the estimates alone. They can be made once EARLY_NEEDS have been taken, so
# that their charts are drawn during the studies.
EARLY = ("life_fits", "recurrence", "pareto", "indicators", "coverage", "month", "rates")
EARLY_NEEDS = ("component_life_fits", "life_factors", "recurrence", "modes", "indicators", "coverage", "month")
