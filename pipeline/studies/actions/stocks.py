"""What to do about each stock: buy, hurry its repairs, or release a surplus."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pipeline.engines.spares.purchase import shortage_avoided_by_hurrying
from pipeline.engines.spares.sizing import Policy
from pipeline.records import records
from pipeline.run import Run
from pipeline.scenarios.changes import BASE
from pipeline.studies.actions.action import Action, Amount, Subject
from pipeline.studies.actions.stock_assumptions import purchase_assumption, release_assumption
from pipeline.studies.actions.stock_pricing import stock_pricing
from pipeline.studies.spares.losses import DRAWS
from pipeline.studies.spares.plans import Plan, plans, policy
from schemas.messages import say

_MONTHS = 12


@dataclass(frozen=True)
class Recommendation:
    """The columns of `spare_recommendations` that the actions use."""

    family: str
    surplus: int
    reliability_now: float
    investment: float | None
    cost_per_year: float | None
    missing: str | None


def stock_actions(run: Run) -> Iterator[Action]:
    advised = run.warehouse.frame(
        "FROM spare_recommendations WHERE scenario = 'base' AND needed NOTNULL ORDER BY family"
    )
    for row in records(Recommendation, advised):
        plan = plans(run)[BASE][row.family]
        if plan.to_buy:
            yield _purchase(run, plan, row)
        repairs = list(_repairs(run, plan, row))
        yield from repairs
        if row.surplus and not repairs:  # a surplus that is still in the workshop is none to give away
            yield _surplus(run, plan, int(row.surplus))


def purchase_wording(plan: Plan, quantity: int) -> str:
    name = plan.store.name
    if not plan.store.counted:
        return say("Bring the stock of “{family}” up to {n:,}, buying what is not in hand.", family=name, n=quantity)
    if quantity == 1:
        return say("Buy 1 spare for “{family}”.", family=name)
    return say("Buy {n:,} spares for “{family}”.", n=quantity, family=name)


def _purchase(run: Run, plan: Plan, row: Recommendation) -> Action:
    name, held, pricing = plan.store.name, max(plan.stock.held, 0), stock_pricing(run)
    savings: dict[Subject, Amount] = {
        ("networks", network): curve.saving(held, plan.needed)
        for network, curve in pricing.networks.get(name, {}).items()
    }
    notes: list[str | None] = []
    if savings:
        notes.append(say("Units that are components of a network are valued by what the network loses."))
    if outside := pricing.share_outside(name):
        if plan.stock.shortage_cost is not None:
            savings["spares", name] = _own_saving(plan, held, run.settings.seed).times(outside)
        elif savings:
            notes.append(say("The other units have no outage cost, so the benefit is understated."))
    if row.cost_per_year is None or not savings:
        notes.append(row.missing)
    elif sum(saving.expected for saving in savings.values()) < row.cost_per_year:
        notes.append(
            say("It costs more than it saves, and is advised on the stock's own figures and targets.")
            if name in pricing.networks
            else say("It costs more than it saves, but the stock's reliability target or minimum calls for it.")
        )
    if not plan.store.counted:
        notes.append(say("The spares in hand are not given, and are taken as none. Fill in in_stock."))
    action = Action(
        "purchase",
        purchase_wording(plan, plan.to_buy),
        family=name,
        quantity=plan.to_buy,
        investment=row.investment,
        cost_per_year=row.cost_per_year,
        savings=savings,
        notes=tuple(notes),
        urgency=1 - row.reliability_now,
    )
    assumption = purchase_assumption(plan, _rules(run, plan), action.benefit_per_year, action.cost_per_year)
    return replace(action, assumption=assumption)


def _rules(run: Run, plan: Plan) -> Policy:
    return replace(policy(run), model=plan.sizing.law)


def _own_saving(plan: Plan, held: int, seed: int) -> Amount:
    before, after = plan.outage_cost([held, plan.needed])
    draws = plan.outage_cost_draws([held, plan.needed], DRAWS, seed)
    return Amount(float(before - after), None if draws is None else draws[0] - draws[1])


def _surplus(run: Run, plan: Plan, surplus: int) -> Action:
    holding = None if plan.stock.annuity is None else surplus * plan.stock.annuity
    return Action(
        "surplus",
        say(
            "Review the stock of “{family}”, which holds {n:,} {n:spare|spares} more than it needs: lend, use "
            "or do not replace the excess.",
            family=plan.store.name,
            n=surplus,
        ),
        family=plan.store.name,
        quantity=surplus,
        holding_cost_per_year=holding,
        notes=(say("For money figures, give {column} in spare_families.", column="unit_cost, life_years"),)
        if holding is None
        else (),
        urgency=holding or 0.0,
        assumption=release_assumption(plan, _rules(run, plan), plan.stock.held - surplus),
    )


def _repairs(run: Run, plan: Plan, row: Recommendation) -> Iterator[Action]:
    """Worth hurrying where, until they are back, their absence alone uses up the risk that the target allows."""
    stock = plan.stock
    repair_years = sum(family.in_repair * family.lead_time_years for family in stock.families)
    avoided = shortage_avoided_by_hurrying(stock, plan.predictive)
    if not repair_years or avoided / (repair_years / stock.in_repair) <= 1 - stock.min_reliability:
        return
    # Each unit is due at any time within its lead time, so on average half of it is left.
    per_month = avoided / (_MONTHS * repair_years / 2)
    worth, note = None, row.missing
    if plan.lending or plan.store.name in stock_pricing(run).networks:
        note = say("Hurrying is not priced for a stock that serves a network or shares with a stand-in.")
    elif stock.shortage_cost is not None:
        worth, note = per_month * stock.shortage_cost, None
    yield Action(
        "repair",
        say(
            "Hurry the repair of {n:,} {n:unit|units} of “{family}”.",
            family=plan.store.name,
            n=stock.in_repair,
        ),
        family=plan.store.name,
        quantity=stock.in_repair,
        benefit_per_month_sooner=worth,
        notes=(note,),
        urgency=worth or 0.0,
    )
