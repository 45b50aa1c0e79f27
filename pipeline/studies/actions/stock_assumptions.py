"""What the advice on a stock assumes that its records do not show, and the value at which that advice would turn."""

import math
from collections.abc import Sequence

from pipeline.engines.economics import break_even
from pipeline.engines.spares.purchase import shortage_avoided
from pipeline.engines.spares.sensitivity import largest_factor
from pipeline.engines.spares.sizing import Policy
from pipeline.engines.spares.stock import Stock, with_exact_rate, with_rate
from pipeline.studies.actions.action import Assumption
from pipeline.studies.spares.plans import Plan
from pipeline.studies.spares.rates import Premise
from schemas.messages import name_list, say

# In a pool, families with less of the demand than this do not decide the advice.
LEAST_SHARE_OF_DEMAND = 0.2
_MOST_NAMED = 3


class _Assumed:
    """The families of a stock whose rates rest on one premise."""

    def __init__(self, plan: Plan, premise: Premise) -> None:
        self.premise = premise
        self.entries = [entry for entry in plan.store.entries if entry.rate.premise is premise]
        self.names = [entry.name for entry in self.entries]
        self.part = Stock("", tuple(family for family in plan.stock.families if family.name in self.names))
        self.share_of_demand = self.part.demand(True) / (plan.stock.demand(True) or math.inf)

    @property
    def value(self) -> float:
        """The assumed quantity: the share of failures that take a spare, or one unit's rate."""
        if self.premise is Premise.ALL_TAKE_A_SPARE:
            return max(entry.rate.share for entry in self.entries)
        return self.part.failures_per_year(True)

    def times(self, stock: Stock, factor: float) -> Stock:
        """The stock, were that quantity known to be `factor` times what is assumed."""
        part = with_rate(self.part, factor)
        part = part if self.premise is Premise.ALL_TAKE_A_SPARE else with_exact_rate(part)
        return Stock(stock.name, (*part.families, *(one for one in stock.families if one.name not in self.names)))


def _weightiest(plan: Plan, premises: Sequence[Premise]) -> _Assumed | None:
    """The first of these premises that bears on enough of the stock's demand."""
    present = {entry.rate.premise for entry in plan.store.entries}
    found = (_Assumed(plan, premise) for premise in premises if premise in present)
    return next((one for one in found if one.share_of_demand >= LEAST_SHARE_OF_DEMAND), None)


def stock_assumption(plan: Plan) -> Assumption | None:
    """What any figure of this stock rests on, with no break-even value."""
    assumed = _weightiest(plan, list(Premise))
    return _assumption(assumed, None, None) if assumed else None


def purchase_assumption(plan: Plan, rules: Policy, benefit: float | None, cost: float | None) -> Assumption | None:
    """The purchase breaks even where its benefit falls to its cost, or with no prices where none need be bought.

    The benefit moves with the shortage that the purchase avoids, whichever study priced that.
    """
    assumed = _weightiest(plan, list(Premise))
    if assumed is None:
        return None
    held, by_share = max(plan.stock.held, 0), assumed.premise is Premise.ALL_TAKE_A_SPARE
    highest = 1 / assumed.value if by_share else max((plan.needed + 1) / assumed.part.demand(True), 1.0)
    if benefit and cost and (avoided := shortage_avoided(plan.stock, held, plan.needed)):

        def net(factor: float) -> float:
            return benefit / avoided * shortage_avoided(assumed.times(plan.stock, factor), held, plan.needed) - cost

        if net(0.0) > 0:  # the pool's other families justify it
            return Assumption(_assumption(assumed, None, None).rests_on, undecided=False)
        if factor := break_even(net, 0.0, highest):
            value = factor * assumed.value
            return _assumption(assumed, value, _pays_if(value, by_share))
    factor = largest_factor(plan.stock, rules, assumed.times, held, 1.0)
    if not 0 < factor <= highest:
        return _assumption(assumed, None, None)
    return _assumption(assumed, factor * assumed.value, _needed_if(factor * assumed.value, by_share))


def release_assumption(plan: Plan, rules: Policy, kept: int) -> Assumption | None:
    """A release breaks even where the spares kept stop being enough. Counting every failure errs on its safe side."""
    assumed = _weightiest(plan, [premise for premise in Premise if premise is not Premise.ALL_TAKE_A_SPARE])
    if assumed is None:
        return None
    rate = largest_factor(plan.stock, rules, assumed.times, kept, 1.0) * assumed.value
    if not 0 < rate < math.inf:
        return _assumption(assumed, None, None)
    return _assumption(assumed, rate, say("It is safe if a unit fails less than {rate:.2g} times a year.", rate=rate))


def _pays_if(value: float, by_share: bool) -> str:
    if by_share:
        return say("It pays if more than {percent:.2g} % of failures take a spare.", percent=min(100 * value, 99))
    return say("It pays if a unit fails more than {rate:.2g} times a year.", rate=value)


def _needed_if(value: float, by_share: bool) -> str:
    if by_share:
        return say(
            "The spares held are too few if more than {percent:.2g} % of failures take one.",
            percent=min(100 * value, 99),
        )
    return say("The spares held are too few if a unit fails more than {rate:.2g} times a year.", rate=value)


def _assumption(assumed: _Assumed, value: float | None, pays_if: str | None) -> Assumption:
    family = name_list(assumed.names, _MOST_NAMED)
    if assumed.premise is Premise.REFERENCE_RATE:
        return Assumption(say("It rests on a reference rate for “{family}”.", family=family), False, value, pays_if)
    if assumed.premise is Premise.ALL_TAKE_A_SPARE:
        rests_on = say("The log does not say which failures of “{family}” took a spare.", family=family)
        find_out = say(
            "Give the share that take a spare in a column spare_share of the spares sheet, such as 20%, "
            "or mark recent failures in a column repairable_on_site of the log."
        )
    elif assumed.premise is Premise.SHORT_RECORD:
        rests_on = say("The rate of “{family}” is typed as zero, which only shows a short record.", family=family)
        find_out = say("Give a reference rate, or observed_failures and observed_unit_years from a longer record.")
    else:
        rests_on = say("No failure of “{family}” on record took a spare, and it has no reference rate.", family=family)
        find_out = say("Give a reference rate, or observed_failures and observed_unit_years from a longer record.")
    return Assumption(rests_on, True, value, pays_if, find_out)
