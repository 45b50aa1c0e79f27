"""The step that ranks the actions."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pipeline.run import Run, loader
from pipeline.studies.actions.action import Action, total
from pipeline.studies.actions.improvements import improvements
from schemas.messages import join_messages

_KINDS = ("purchase", "improvement", "renewal", "task", "repair", "surplus")


@dataclass(frozen=True)
class ActionRow:
    rank: int
    kind: str
    action: str
    scenario: str | None
    family: str | None
    quantity: int | None
    investment: float | None
    benefit_per_year: float | None
    cost_per_year: float | None
    net_per_year: float | None
    holding_cost_per_year: float | None
    benefit_per_month_sooner: float | None
    undecided: bool
    note: str | None
    component: str | None
    long_run_per_year: float | None
    benefit_lower: float | None = None
    benefit_upper: float | None = None
    payback_years: float | None = None
    chance_pays: float | None = None
    rests_on: str | None = None
    break_even: float | None = None
    pays_if: str | None = None
    find_out: str | None = None


def run(run: Run) -> None:
    rows = [_row(rank, action, run.settings.confidence) for rank, action in enumerate(ranked(run), 1)]
    run.warehouse.write("actions", pd.DataFrame(rows))


@loader()
def ranked(run: Run) -> list[Action]:
    """Every action, in the order of the view `actions`."""
    actions = list(improvements(run))
    if run.warehouse.has("spare_recommendations"):
        from pipeline.studies.actions.stocks import stock_actions

        actions += stock_actions(run)
    if run.warehouse.has("task_advice"):
        from pipeline.studies.actions.tasks import task_actions

        actions += task_actions(run)
    return sorted(actions, key=_sort_key)


def _sort_key(action: Action) -> tuple[bool, int, float, str, str]:
    """Decided actions before undecided ones. Within each, by net benefit, and then those without one by kind."""
    if (net := action.net_per_year) is not None:
        return action.undecided, -1, -net, action.name, action.kind
    return action.undecided, _KINDS.index(action.kind), -action.urgency, action.name, action.kind


def _row(rank: int, action: Action, confidence: float) -> ActionRow:
    row = ActionRow(
        rank,
        action.kind,
        action.action,
        action.scenario,
        action.family,
        action.quantity,
        action.investment,
        action.benefit_per_year,
        action.cost_per_year,
        action.net_per_year,
        action.holding_cost_per_year,
        action.benefit_per_month_sooner,
        action.undecided,
        note=join_messages(action.notes) or None,
        component=action.component,
        long_run_per_year=action.long_run_per_year,
    )
    if action.assumption:
        row = replace(row, **vars(action.assumption))
    if action.undecided:
        return row
    benefit = total(action.savings.values())
    if benefit.expected > 0 and action.investment is not None:
        row = replace(row, payback_years=action.investment / benefit.expected)
    if (draws := benefit.spread) is not None:
        lower, upper = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2])
        chance = None if action.cost_per_year is None else float(np.mean(draws > action.cost_per_year))
        row = replace(row, benefit_lower=lower, benefit_upper=upper, chance_pays=chance)
    return row
