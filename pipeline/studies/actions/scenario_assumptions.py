"""What a scenario's benefit assumes that the records do not show, and whether the decision turns on it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from pipeline.engines.arrays import FloatArray
from pipeline.engines.economics import break_even
from pipeline.records import records
from pipeline.run import Run, loader
from pipeline.scenarios.changes import BASE
from pipeline.scenarios.sensitivity import FACTORS, Basis, Sensitivity
from pipeline.studies.actions.action import Action, Assumption, Subject
from pipeline.studies.actions.losses import losses
from schemas.messages import join_messages, name_list, say

NOTABLE_SHARE = 0.1  # of the benefit; an assumption that moves less is not named
# After no failure, the rate's posterior mean is a quarter of its 95th percentile.
_HIGHEST_FACTOR = 4.0
_MOST_NAMED = 3

Key = tuple[str, str]  # a basis, and the family or unit whose figure is assumed


@dataclass(frozen=True)
class Dependence:
    """How much the benefit changes when one assumed quantity is multiplied by each of FACTORS."""

    basis: str
    name: str
    failures_per_year: float | None
    change: FloatArray

    def at(self, factor: float) -> float:
        return float(np.interp(factor, FACTORS, self.change))


def scenario_assumption(run: Run, action: Action) -> Assumption | None:
    """What the improvement rests on. An assumption that leaves it undecided comes before any that does not."""
    benefit, net = action.benefit_per_year, action.net_per_year
    if benefit is None:
        return None
    moved = sorted(_dependences(run, action), key=lambda one: (-np.ptp(one.change[:-1]), one.name))
    found = [
        _per_km(run, action),
        _no_failure([one for one in moved if one.basis == Basis.NO_FAILURE], benefit, net),
        *_stocks(run, action, [one for one in moved if one.basis == Basis.STOCK]),
        _reference([one for one in moved if one.basis == Basis.REFERENCE], benefit, net),
    ]
    return combined(*found)


def combined(*assumptions: Assumption | None) -> Assumption | None:
    """The first assumption that leaves the action undecided, or else the first, naming all that it rests on."""
    found = sorted(filter(None, assumptions), key=lambda one: not one.undecided)
    if not found:
        return None
    return replace(found[0], rests_on=join_messages(dict.fromkeys(one.rests_on for one in found[:_MOST_NAMED])))


@loader()
def _sensitivities(run: Run) -> Mapping[tuple[str, Subject], dict[Key, Sensitivity]]:
    found: dict[tuple[str, Subject], dict[Key, Sensitivity]] = defaultdict(dict)
    for row in records(Sensitivity, run.warehouse.frame("FROM loss_sensitivity")):
        found[row.scenario, (row.study, row.subject)][row.basis, row.name or ""] = row
    return dict(found)


def _loss_changes(run: Run, scenario: str, subject: Subject) -> Iterator[tuple[Key, Sensitivity, FloatArray]]:
    """Each sensitivity of one loss, as its change from the loss that is expected."""
    for key, row in sorted(_sensitivities(run).get((scenario, subject), {}).items()):
        if loss := losses(run)[scenario][subject].amount:
            yield key, row, np.asarray(row.losses, float) - loss.expected


def _dependences(run: Run, action: Action) -> list[Dependence]:
    found: dict[Key, Dependence] = {}
    for subject in action.savings:
        for scenario, sign in ((BASE, 1), (action.name, -1)):
            for key, row, change in _loss_changes(run, scenario, subject):
                if row.basis != Basis.PER_KM:
                    known = found.get(key) or Dependence(*key, row.failures_per_year, np.zeros(len(FACTORS)))
                    found[key] = replace(known, change=known.change + sign * change)
    return list(found.values())


def _notable(moved: list[Dependence], benefit: float) -> list[Dependence]:
    return [one for one in moved if abs(one.at(0)) > NOTABLE_SHARE * max(abs(benefit), 1.0)]


def _turns(moved: list[Dependence], net: float | None, highest: float) -> bool:
    """Whether the net benefit changes sign as the assumed quantities go from nothing to `highest` times themselves."""
    ends = np.array([(one.at(0), one.at(highest), 0) for one in moved]).reshape(-1, 3)
    return net is not None and bool(net + ends.min(axis=1).sum() <= 0 < net + ends.max(axis=1).sum())


def _names(moved: list[Dependence]) -> str:
    return name_list([one.name for one in moved], _MOST_NAMED)


def _break_even(moved: Dependence, net: float | None) -> tuple[float | None, str | None]:
    """The failure rate at which the net benefit is zero, with the others as assumed, and the sentence for it."""
    factor = None if net is None else break_even(lambda factor: net + moved.at(factor), 0, FACTORS[-1])
    if not factor or not moved.failures_per_year:
        return None, None
    rate, name = factor * moved.failures_per_year, moved.name
    if moved.change[-1] > moved.change[0]:
        return rate, say("It pays if the rate of “{name}” is above {rate:.2g} failures a year.", name=name, rate=rate)
    return rate, say("It pays if the rate of “{name}” is below {rate:.2g} failures a year.", name=name, rate=rate)


def _no_failure(moved: list[Dependence], benefit: float, net: float | None) -> Assumption | None:
    undecided = _turns(moved, net, _HIGHEST_FACTOR)
    named = _notable(moved, benefit) or (moved[:1] if undecided else [])
    if not named:
        return None
    return Assumption(
        say("No failure of “{name}” is on record, and there is no reference rate.", name=_names(named)),
        undecided,
        *_break_even(named[0], net),
        find_out=say("Give a reference rate, or type a failure rate from a longer record."),
    )


def _reference(moved: list[Dependence], benefit: float, net: float | None) -> Assumption | None:
    if not (named := _notable(moved, benefit)):
        return None
    rests_on = say("It rests on a reference rate for “{family}”.", family=_names(named))
    return Assumption(rests_on, False, *_break_even(named[0], net))


def _stocks(run: Run, action: Action, moved: list[Dependence]) -> Iterator[Assumption | None]:
    """The assumptions of the stocks that the scenario changes, and of those whose waits are in its benefit."""
    changed = [name for study, name in losses(run)[action.name] if study == "spares"]
    if not (changed or moved):
        return
    from pipeline.studies.actions.stock_assumptions import stock_assumption
    from pipeline.studies.spares.supply import supplies

    supplied = supplies(run)[BASE]
    yield from (stock_assumption(supplied[name].plan) for name in changed if name in supplied)
    for one in moved:
        turns = _turns([one], action.net_per_year, 1.0)
        if (turns or _notable([one], action.benefit_per_year or 0.0)) and (
            assumption := stock_assumption(supplied[one.name].plan)
        ):
            yield replace(assumption, undecided=assumption.undecided and turns)


def _per_km(run: Run, action: Action) -> Assumption | None:
    changes = [
        float(change[0])
        for subject in action.savings
        for _, row, change in _loss_changes(run, action.name, subject)
        if row.basis == Basis.PER_KM
    ]
    if not changes:
        return None
    net = action.net_per_year
    turns = net is not None and (net > 0) != (net - sum(changes) > 0)
    pays_if = None
    if net is not None and turns:
        pays_if = say("It pays only on that reading.") if net > 0 else say("It pays if the rate is for each km.")
    return Assumption(
        say("Its failure rate is read for each whole section, and may be meant for each km."),
        turns,
        pays_if=pays_if,
        find_out=say("Type it as failures_per_km_year or as failures_per_unit_year."),
    )
