"""The rows of the budget's views: what is chosen, why the rest is left out, the overlaps and the curve."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import fsum

import pandas as pd

from pipeline.engines.budget import Choice
from pipeline.run import Run
from pipeline.scenarios.changes import BASE
from pipeline.studies.actions.action import Action
from pipeline.studies.actions.stocks import purchase_wording
from pipeline.studies.budget.offers import MOST_PER_SUBJECT, Offer
from pipeline.studies.budget.problem import BudgetProblem, solve_budget
from pipeline.studies.spares.plans import plans
from schemas.messages import join_messages, say


@dataclass(frozen=True)
class CurveRow:
    budget: float
    is_set: bool
    actions: int
    investment: float
    benefit_per_year: float
    overlap_per_year: float
    cost_per_year: float
    net_per_year: float
    note: str | None


@dataclass(frozen=True)
class ChoiceRow:
    rank: int
    chosen: bool
    kind: str
    action: str
    scenario: str | None
    family: str | None
    quantity: int | None
    investment: float | None
    benefit_per_year: float | None
    cost_per_year: float | None
    net_per_year: float | None
    note: str | None = None


@dataclass(frozen=True)
class OverlapRow:
    rank: int
    other_rank: int
    scenario: str | None
    other_scenario: str | None
    family: str | None
    quantity: int | None
    exclusive: bool
    overlap_per_year: float | None
    note: str | None


def store(run: Run, actions: Sequence[Action], budget: float) -> None:
    problem, curve = solve_budget(run, actions, budget)
    points = [_curve_row(problem, curve[size], size, size == budget) for size in sorted(curve)]
    run.warehouse.write("budget_curve", pd.DataFrame(points))
    run.warehouse.write("budget_choice", pd.DataFrame(_choice_rows(run, problem, actions, curve[budget])))
    run.warehouse.write("budget_overlaps", pd.DataFrame(_overlap_rows(problem)))


def _curve_row(problem: BudgetProblem, choice: Choice, budget: float, is_set: bool) -> CurveRow:
    cost = fsum(problem.offers[place].cost_per_year for place in choice.taken)
    shared = [overlap for members, overlap in problem.overlaps.items() if set(members) <= set(choice.taken)]
    notes = []
    if not choice.proven:
        notes.append(say("The search stopped at its limit, so a slightly better set may exist."))
    if any(overlap.assumed for overlap in shared):
        notes.append(say("Some overlaps are assumed to be whole, so the benefit may be understated."))
    if not problem.combinations.is_exact(choice.taken):
        notes.append(say("Three or more actions overlap, and their joint benefit is estimated from their pairs."))
    return CurveRow(
        budget,
        is_set,
        actions=len(choice.taken),
        investment=choice.investment,
        benefit_per_year=choice.value + cost,
        overlap_per_year=fsum(overlap.per_year for overlap in shared),
        cost_per_year=cost,
        net_per_year=choice.value,
        note=join_messages(notes) or None,
    )


def _choice_rows(run: Run, problem: BudgetProblem, actions: Sequence[Action], choice: Choice) -> Iterator[ChoiceRow]:
    taken, by_rank = set(choice.taken), problem.by_rank
    for rank, action in enumerate(actions, 1):
        if action.kind in ("repair", "surplus"):
            continue
        places = by_rank.get(rank, [])
        offer = next((problem.offers[place] for place in places if place in taken), None)
        valued = offer or action
        row = ChoiceRow(
            rank,
            offer is not None,
            action.kind,
            action.action,
            action.scenario,
            action.family,
            valued.quantity,
            valued.investment,
            valued.benefit_per_year,
            valued.cost_per_year,
            valued.net_per_year,
        )
        if offer is None:
            yield replace(row, note=_why_not(problem, action, places, taken))
        elif offer.quantity != action.quantity:
            wording = purchase_wording(plans(run)[BASE][action.name], offer.quantity or 0)
            yield replace(row, action=wording, note=_why_in_part(offer, problem.offers[places[-1]]))
        elif offer.net_per_year < 0:
            yield replace(row, note=say("It pays only together with another action that is chosen."))
        else:
            yield row


def _why_in_part(offer: Offer, best: Offer) -> str:
    if offer is best:
        return say("This is part of the {n:,} that the stock lacks. The rest do not pay.", n=offer.action.quantity)
    return say(
        "This is part of the {n:,} that the stock lacks. For the rest, the money does more elsewhere or runs out.",
        n=offer.action.quantity,
    )


def _why_not(problem: BudgetProblem, action: Action, places: list[int], taken: set[int]) -> str:
    """Why the budget leaves an action out. `places` are the indexes of its offers."""
    if action.undecided:
        return say("The records cannot decide whether it pays.")
    if action.net_per_year is None:
        return say("It has no money figures to weigh.")
    if not places and action.kind == "purchase":
        return say("It does not pay, and without it the stock stays below the advised level.")
    if not places:
        return say("Only the best {n:,} improvements to one network, system or family are weighed.", n=MOST_PER_SUBJECT)
    for other in sorted(taken) if action.scenario else ():
        if (min(places[0], other), max(places[0], other)) in problem.excluded:
            return say("It excludes “{scenario}”, which is chosen.", scenario=problem.offers[other].action.name)
    if all(problem.offers[place].net_per_year <= 0 for place in places):
        return say("It costs more than it saves.")
    lost: dict[int, float] = defaultdict(float)
    for members, overlap in problem.overlaps.items():
        if len(left_out := set(members) - taken) == 1:
            lost[left_out.pop()] += overlap.per_year
    if all(problem.offers[place].net_per_year <= lost[place] for place in places):
        return say("The chosen actions already save so much of the same loss that it no longer pays.")
    return say("It pays, but does not fit in the budget.")


def _overlap_rows(problem: BudgetProblem) -> Iterator[OverlapRow]:
    """The pairs that overlap or exclude each other. A purchase appears only at its largest quantity."""
    largest = {places[-1] for places in problem.by_rank.values()}
    for pair in sorted(problem.excluded.keys() | {members for members in problem.overlaps if len(members) == 2}):
        first, second = (problem.offers[place] for place in pair)
        overlap, note = problem.overlaps.get(pair), problem.excluded.get(pair)
        if overlap and overlap.assumed:
            note = say("Their joint saving was not worked out, so the smaller is taken to lie within the larger.")
        if pair[1] in largest:
            yield OverlapRow(
                first.rank,
                second.rank,
                first.action.scenario,
                second.action.scenario,
                second.action.family if second.action.kind == "purchase" else None,
                second.quantity,
                exclusive=pair in problem.excluded,
                overlap_per_year=None if overlap is None else overlap.per_year,
                note=note,
            )
