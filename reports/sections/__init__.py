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

# These are made first, so that their charts are being drawn while the others are written.
MOSTLY_CHARTS = ("life_fits", "pareto", "recurrence")
