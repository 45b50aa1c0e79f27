"""The view `spare_recommendations`: one stock for each store, with the reasons."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipeline.estimates.failures.step import NOTABLE_CHANGE
from pipeline.estimates.figures import FAMILY, POSTERIOR
from pipeline.records import frame_of
from pipeline.run import Run
from pipeline.scenarios.changes import BASE
from pipeline.studies.spares.forecast import forecasts
from pipeline.studies.spares.plans import Plan, plans, stores, whole_levels
from pipeline.studies.spares.rates import SHORT_RECORD_YEARS, TYPED, Premise
from pipeline.studies.spares.results import RecommendationRow
from pipeline.studies.spares.stores import Store
from schemas.messages import join_messages, name_list, say

# Under this many failures a rate from the records is little more than a guess.
FEW_FAILURES = 3


def store(run: Run) -> None:
    peaks = {name: max(year.needed for year in years) for name, years in forecasts(run).items()}
    registered = run.warehouse.has("assets")
    rows = [
        _row(scenario, plan, peaks.get(name, 0), registered)
        for scenario, sized in plans(run).items()
        for name, plan in sized.items()
    ]
    rows += [_named(BASE, one) for one in stores(run)[BASE].values() if one.gap]
    run.warehouse.write("spare_recommendations", frame_of(rows))


def _named(scenario: str, one: Store) -> RecommendationRow:
    return RecommendationRow(scenario, one.name, [entry.name for entry in one.entries], note=one.gap)


def _row(scenario: str, plan: Plan, needed_later: int, registered: bool) -> RecommendationRow:
    stock, sizing, lending = plan.stock, plan.sizing, plan.lending
    model, criterion, target = sizing.model, sizing.advice.criterion, stock.min_reliability
    if lending and lending.saves:
        # Stores that lend are worked out from tables of demand, which the Markov chain does not have.
        model, criterion = "poisson" if model == "markov" else model, "stand_in"
        target = lending.group.whole.min_reliability
        both = (lending.held, lending.needed)
        risk = np.hstack([lending.group.lender_curve(counts)(whole_levels(counts[0])).risk for counts in both])
    else:
        risk = sizing.service_at(whole_levels([stock.held, plan.needed])).risk
    undercounted = any(entry.undercounted for entry in plan.store.entries)
    before, after = plan.outage_cost([stock.held, stock.held + plan.to_buy])
    return replace(
        _named(scenario, plan.store),
        model=model,
        units=stock.units,
        failures_per_year=sizing.failures_per_year,
        rate_source=plan.store.rate_source,
        lead_time_years=stock.lead_time_years,
        needed=plan.needed,
        criterion=criterion,
        held=stock.held,
        counted=plan.store.counted,
        presumed=any(entry.rate.premise is Premise.ALL_TAKE_A_SPARE for entry in plan.store.entries),
        in_repair=stock.in_repair,
        balance=stock.held - plan.needed,
        to_buy=plan.to_buy,
        surplus=0 if undercounted else max(stock.held - max(plan.needed, needed_later), 0),
        min_reliability=target,
        reliability_now=1 - risk[0],
        reliability=1 - risk[1],
        investment=None if stock.unit_cost is None else plan.to_buy * stock.unit_cost,
        cost_per_year=None if stock.annuity is None else plan.to_buy * stock.annuity,
        outage_cost_now=before,
        outage_cost=after,
        explanation=join_messages(_differences(plan)) or say("The models agree."),
        missing=missing_prices(plan),
        note=join_messages(_cautions(plan, registered)) or None,
    )


def missing_prices(plan: Plan) -> str | None:
    lacking = ", ".join({column: None for entry in plan.store.entries for column in entry.missing})
    return say("For money figures, give {column} in spare_families.", column=lacking) if lacking else None


def _differences(plan: Plan) -> Iterator[str]:
    needs = {model: sizing.advice.needed for model, sizing in plan.sizings.items()}
    poisson, markov = needs["poisson"], needs["markov"]
    predictive = needs.get("predictive", poisson)
    clustered = needs.get("clustered", predictive)
    yield from _change(plan)
    if predictive != poisson:
        yield _uncertainty(plan, poisson, predictive)
    if clustered != predictive:
        yield _pattern(plan, predictive, clustered)
    if needs.get("ageing", 0) > clustered:
        aged = plan.sizings["ageing"].stock
        yield say(
            "The units are wearing out, so failures should reach {coming:,.1f} a year against {past:,.1f} so far, "
            "which raises the stock from {steady:,} to {aged:,}.",
            coming=aged.draws_per_year(predictive=True),
            past=plan.store.stock.draws_per_year(),
            steady=clustered,
            aged=needs["ageing"],
        )
    if markov != poisson and (predictive == poisson or not plan.predictive):
        yield say(
            "The Markov model asks for {markov:,} and Poisson for {poisson:,}, because only Markov knows that a unit "
            "out of service cannot fail.",
            markov=markov,
            poisson=poisson,
        )
    if plan.lending and plan.lending.saves and plan.lending.member == 0:
        yield say(
            "It stands in for “{family}” with no extra spare; the chances of a shortage are those of the whole group."
            if plan.needed == plan.sizing.advice.needed
            else "It stands in for “{family}”, which makes its stock {together:,} where alone it would be {alone:,};"
            " the chances of a shortage are those of the whole group.",
            family=name_list([stock.name for stock in plan.lending.group.stocks[1:]]),
            together=plan.needed,
            alone=plan.sizing.advice.needed,
        )
    elif plan.lending and plan.lending.saves:
        yield say(
            "With “{family}” standing in, the stock is {together:,} where alone it would be {alone:,}; the "
            "chances of a shortage are those of the whole group.",
            family=plan.lending.group.stocks[0].name,
            together=plan.needed,
            alone=plan.sizing.advice.needed,
        )


def _change(plan: Plan) -> Iterator[str]:
    estimated = [(entry.family, entry.rate) for entry in plan.store.entries if entry.rate.source == FAMILY]
    coming = sum(family.draws_per_year() for family, _ in estimated if family)
    past = sum(family.draws_per_year() / rate.change_ratio for family, rate in estimated if family)
    if abs(coming - past) > NOTABLE_CHANGE * past:
        yield say(
            "The rate appears to be changing, so the stock is sized for {coming:,.1f} failures a year, against a "
            "mean of {past:,.1f} so far.",
            coming=coming,
            past=past,
        )


def _pattern(plan: Plan, steady: int, clustered: int) -> str:
    stock = plan.store.stock
    if stock.common_clusters:
        return say(
            "The pool's families fail together, as in storms, and allowing for that moves the stock from {steady:,} "
            "to {clustered:,}.",
            steady=steady,
            clustered=clustered,
        )
    if any((family.joint or family).pattern.clustered for family in stock.families):
        return say(
            "Failures come in clusters, and allowing for that moves the stock from {steady:,} to {clustered:,}.",
            steady=steady,
            clustered=clustered,
        )
    return say(
        "Failures follow a season, and allowing for that moves the stock from {steady:,} to {clustered:,}.",
        steady=steady,
        clustered=clustered,
    )


def _uncertainty(plan: Plan, poisson: int, predictive: int) -> str:
    if predictive < poisson:
        return say(
            "The predictive model asks for {predictive:,} and Poisson for {poisson:,}, because it also weighs the "
            "lower rates that the records or the reference allow.",
            predictive=predictive,
            poisson=poisson,
        )
    return say(
        "The true rate may be higher than the estimate (failures needing a spare: {failures:,.0f}), so the "
        "predictive model asks for {predictive:,} where Poisson, which takes the rate as exact, asks for {poisson:,}.",
        failures=sum(entry.rate.failures for entry in plan.store.entries),
        predictive=predictive,
        poisson=poisson,
    )


def _cautions(plan: Plan, registered: bool) -> Iterator[str]:
    members = plan.store.entries
    recorded = [entry.rate for entry in members if entry.rate.source in (FAMILY, POSTERIOR)]
    premises = {entry.rate.premise for entry in members}
    if not plan.store.counted:
        yield say("The spares in hand are not given, and are taken as none. Fill in in_stock.")
    if Premise.ALL_TAKE_A_SPARE in premises:
        yield say("Failures that the log does not mark as repairable_on_site are each taken to need a spare.")
    if any(entry.undercounted for entry in members):
        yield say(
            "A file was refused, or some failures were rejected or lie outside their assets' dates, so the rate may be "
            "too low and no spare is released. See uncounted_failures in family_rates."
        )
    if any(entry.row.from_orders for entry in members):
        yield say("The units are assets. Only replacements on failure draw on this stock, so order planned ones ahead.")
    if any(entry.row.from_texts for entry in members):
        yield say("The rate rests on components and activities that were read from the texts of the orders.")
    if since := max((entry.row.growing_since for entry in members if entry.row.growing_since), default=None):
        yield say("The component fails more often than it did, so only the records since {day} count.", day=since)
    if Premise.SHORT_RECORD in premises:
        yield say(
            "A rate of zero is taken as {years} years with no failure. Give the real record in observed_unit_years.",
            years=SHORT_RECORD_YEARS,
        )
    if not registered and any(entry.row.units is None or entry.rate.source == FAMILY for entry in members):
        yield say("With no asset register, the units and the rate count only the assets that are in the log.")
    unreferenced = recorded and not any(rate.has_prior for rate in recorded)
    if unreferenced and sum(rate.failures for rate in recorded) < FEW_FAILURES:
        yield say("Very few failures on record needed a spare. A reference rate would firm up the advice.")
    if any(entry.forecast and entry.rate.source == TYPED for entry in members):
        yield say("The typed rate is used, though the units are wearing out; see the forecast.")
