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

LOG = "log"  # no section, but the page's tables of outages and of the log's rows

# The parts that keep another core busy, each with the steps after which it can be made.
EARLY = {
    LOG: ("rates",),
    "life_fits": ("component_life_fits", "life_factors"),
    "recurrence": ("recurrence", "components"),
    "spares": ("budget", "spare_details"),
    "rates": ("rates",),
    "pareto": ("modes", "components"),
    "coverage": ("coverage",),
    "indicators": ("indicators",),
    "month": ("month", "indicators"),
}
