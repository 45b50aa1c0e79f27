"""The steps that rank the actions and fit them to a budget."""

from flows.graph import Step
from flows.steps.inputs import NETWORK_SETTINGS, NETWORKS, SYSTEM_SETTINGS, SYSTEMS

# pipeline.studies.actions.step.ranked
_RANKING = (
    *NETWORKS,
    "scenario_status",
    "scenario_losses",
    "loss_sensitivity",
    "stock_losses",
    "network_components",
    "task_advice",
    "renewals_due",
    "family_rates",
)

DECISIONS = (
    Step("actions", "pipeline.studies.actions.step", reads=_RANKING, writes=("actions",), settings=NETWORK_SETTINGS),
    Step(
        "budget",
        "pipeline.studies.budget.step",
        reads=(*_RANKING, *SYSTEMS, "actions"),
        writes=(
            "budget_choice",
            "budget_overlaps",
            "budget_curve",
        ),
        settings=(*NETWORK_SETTINGS, *SYSTEM_SETTINGS),
        first=True,
    ),
)
