"""The steps that lead from lives and tests to the best intervals and the renewals."""

from flows.graph import Step
from flows.steps.inputs import LIVES, PERIOD, SCENARIO_RECORDS

TASKS = (
    Step(
        "life_factors",
        "pipeline.estimates.life_factors",
        reads=(*LIVES, "life_fits"),
        writes=("life_factors", "unit_life_laws"),
        settings=("confidence", "estimates"),
    ),
    Step(
        "component_life_fits",
        "pipeline.estimates.component_life_fits",
        reads=("component_lives",),
        writes=("component_life_fits", "probability_plots"),
        settings=("confidence",),
    ),
    Step(
        "hidden_failures",
        "pipeline.estimates.hidden_failures",
        reads=(*PERIOD, "events", "spells", "outages", "observation_windows", "work_orders", "maintenance_tasks"),
        writes=("hidden_failure_rates",),
        settings=("confidence",),
    ),
    Step(
        "tasks",
        "pipeline.studies.tasks.step",
        reads=(
            *LIVES,
            *("maintenance_tasks", "scenarios", "spare_families", "observation_windows"),
            *("life_fits", "component_life_fits", "unit_life_laws", "hidden_failure_rates"),
            *(
                "work_orders",
                "component_rates",
                "component_lives",
                "job_costs",
                "recurrence_fits",
                "meter_usage",
                "usage_rates",
            ),
        ),
        writes=(
            "task_advice",
            "task_cost_curves",
            "units_at_risk",
            "renewals_due",
            "renewal_plan",
            "scenario_losses",
            *SCENARIO_RECORDS,
        ),
        settings=("confidence", "estimates", "economics", "tasks", "timezone"),
    ),
)
