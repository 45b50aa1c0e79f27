"""Seeded simulations of fleets and their stores, which share no formula with the models."""

from dataclasses import replace

import numpy as np
from pytest import approx

from pipeline.engines.spares import ageing, purchase, sharing, sizing
from pipeline.engines.spares.sizing import Policy, curve, recommend
from pipeline.engines.spares.stock import Family, Stock


def run_store(failures, lead_time, spares, years):
    """Follow the shelf through each failure and delivery: share of time short, shortages begun, hours waited."""
    times = np.concatenate([failures, failures + lead_time])
    order = np.argsort(times)
    moves = np.repeat([-1, 1], failures.size)[order]
    shelf = spares + np.cumsum(moves)
    times = np.clip(times[order], 0, years)
    lasting = np.diff(times, append=years)
    begun = (shelf == -1) & (moves == -1) & (times > 0) & (times < years)
    return lasting[shelf < 0].sum() / years, begun.sum() / years, lasting @ np.maximum(-shelf, 0) / years


def test_the_predictive_stock_is_as_reliable_as_it_claims_and_the_poisson_one_is_not():
    """The truth is a rate drawn from the posterior of 3 failures in 2.5 unit-years."""
    stock = Stock("s", (Family("s", 3, 1.2, 0.5, posterior_shape=3.5, posterior_mean=1.4),))
    advised, naive = (recommend(stock, Policy(model=model))[0].needed for model in ("auto", "poisson"))
    rng, years = np.random.default_rng(7), 60
    fleets = [rng.uniform(-1, years, rng.poisson(3 * rate * (years + 1))) for rate in rng.gamma(3.5, 1 / 2.5, 6000)]
    runs = np.array([run_store(failures, 0.5, advised, years) for failures in fleets])
    claimed = curve(stock, "predictive")(np.array([advised]))

    error = runs.std(axis=0) / np.sqrt(len(runs))
    assert (abs(runs.mean(axis=0) - np.hstack([claimed.risk, claimed.frequency, claimed.shortage])) < 3 * error).all()
    assert runs[:, 0].mean() < 0.005
    assert np.mean([run_store(failures, 0.5, naive, years)[0] for failures in fleets]) > 0.015

    failures_a_year = np.mean([failures.size for failures in fleets]) / (years + 1)
    waited_h = 8760 * runs[:, 2].mean() / failures_a_year
    assert sizing.wait_h(stock, "predictive", claimed.shortage)[0] == approx(waited_h, 0.2)


def wear_out(rng, ages, shape, scale, years, fleets):
    """The failure times of many fleets, each failed unit being replaced by a new one: (fleet, time)."""
    fleet, age = np.repeat(np.arange(fleets), ages.size), np.tile(ages, fleets)
    time = scale * ((age / scale) ** shape + rng.exponential(size=age.size)) ** (1 / shape) - age
    found = []
    while (alive := time < years).any():
        fleet, time = fleet[alive], time[alive]
        found.append((fleet, time))
        time = time + scale * rng.weibull(shape, time.size)
    return map(np.concatenate, zip(*found, strict=True))


def test_the_ageing_stock_meets_its_target_in_every_year_and_todays_stock_does_not():
    rng, fleets = np.random.default_rng(3), 12_000
    ages = rng.uniform(10, 32, 120)
    forecast = ageing.renewals(5.0, 46.0, ages, np.ones(120), 10)
    stock = Stock("s", (Family("s", 120, 0.0, 1.0),))
    yearly = [ageing.stock_in_year(stock, {"s": forecast}, year) for year in range(1, 11)]
    needed = [recommend(one, Policy(model="poisson"))[0].needed for one in yearly]
    fleet, time = wear_out(rng, ages, 5.0, 46.0, 10, fleets)

    for year, (one, spares) in enumerate(zip(yearly, needed, strict=True), 1):
        away = np.bincount(fleet[(time > year - 1) & (time <= year)], minlength=fleets)
        claimed = curve(one, "poisson")(np.array([spares])).risk[0]
        noise = 3 * np.sqrt(claimed / fleets)
        assert away.mean() == approx(120 * forecast.between(year - 1, year), 0.035)
        assert 0.7 * claimed - noise < (away > spares).mean() < min(claimed + noise, 0.005)
    assert (away > needed[0]).mean() > 0.05


def test_short_lives_are_renewed_many_times():
    ages = np.array([0.1, 0.5, 1.4, 30.0])
    _, time = wear_out(np.random.default_rng(4), ages, 3.0, 1.5, 10, 5000)
    forecast = ageing.renewals(3.0, 1.5, ages, np.ones(4), 10)
    yearly = np.histogram(time, np.arange(11))[0] / 20_000
    assert forecast.between(np.arange(10.0), np.arange(1.0, 11)) == approx(yearly, 0.02)


def test_the_worth_of_hurrying_is_the_shortage_between_two_simulated_stores():
    stock = Stock("s", (Family("s", 128, 0.01, 1.5, held=3, in_repair=2),))
    rng, runs = np.random.default_rng(5), 200_000
    moment = rng.uniform(0, 1.5, runs)
    failed = rng.poisson(1.28 * moment)
    back = (rng.uniform(0, 1.5, (2, runs)) < moment).sum(axis=0)
    avoided = 1.5 * (np.maximum(failed - 1 - back, 0) - np.maximum(failed - 3, 0)).mean()
    assert purchase.shortage_avoided_by_hurrying(stock, False) == approx(avoided, 0.025)


def test_the_chance_that_a_first_spare_pays_is_that_of_a_high_enough_rate():
    """With none held, one spare saves 1 - exp(-m) unit-years a year; m is exponential with mean 0.5 here."""
    stock = Stock("s", (Family("s", 100, 0.005, 1.0, posterior_shape=1.0),))
    none, one = purchase.shortage_draws(stock, np.array([0, 1]), 1000, 0)
    assert (none - one > 0.3).mean() == approx(0.7**2, abs=0.001)


LARGE = Family("large", 128, 0.01, 1.0, unit_cost=10.0, annuity=1.0)
SMALL = Family("small", 56, 0.01, 1.0, unit_cost=4.0, annuity=0.4)


def test_a_stand_in_covers_what_the_other_stock_cannot_and_never_the_reverse():
    group = sharing.stand_in([Stock("large", (LARGE,)), Stock("small", (SMALL,))], Policy())
    large, small = np.random.default_rng(6).poisson([[1.28], [0.56]], (2, 400_000))
    large_short = np.maximum(large - 2, 0)
    small_short = np.maximum(small - 1 - np.maximum(2 - large, 0), 0)
    assert group.shortages([2, 1]) == approx([large_short.mean(), small_short.mean()], 0.025)
    for member, own in enumerate([2, 1]):
        risk = group.curve(member, [2, 1])(np.array([own])).risk[0]
        assert risk == approx((large_short + small_short > 0).mean(), 0.015)


def test_a_stand_in_group_is_sized_as_cheaply_as_any_pair_of_counts():
    for held in range(3):
        stocks = [Stock("large", (LARGE,)), Stock("small", (replace(SMALL, held=held),))]
        group = sharing.stand_in(stocks, Policy())
        (large, small), _ = sharing.size_together(group, [5, 3], Policy())
        costs = [
            first + 0.4 * max(second - held, 0)
            for first in range(9)
            for second in range(4)
            if group.lender_curve([first, second])(np.array([first])).risk[0] <= 0.005
        ]
        assert large + 0.4 * max(small - held, 0) == approx(min(costs))


def test_lending_changes_nothing_for_a_family_that_holds_enough():
    group = sharing.stand_in([Stock("large", (LARGE,)), Stock("small", (replace(SMALL, held=3),))], Policy())
    assert sharing.size_together(group, [5, 3], Policy()) is None


def test_a_pool_is_suggested_only_where_it_saves():
    def priced(name, units, annuity):
        return Stock(name, (Family(name, units, 0.01, 1.0, unit_cost=annuity, annuity=annuity, shortage_cost=50.0),))

    found = sharing.pools_worth_forming(
        [priced("a", 128, 1.0), priced("b", 56, 1.0), priced("dear", 5, 40.0)], Policy()
    )
    assert [[stock.name for stock in pool.stocks] for pool in found] == [["a", "b"]]
    assert (found[0].separate_spares, found[0].pooled_spares) == (8, 6)


def test_the_chance_of_a_spare_is_the_share_of_simulated_failures_that_find_one():
    rng, levels = np.random.default_rng(8), np.arange(4)
    # Failures come at each fleet's own rate, and each sees that fleet's count of units away.
    means = rng.gamma(2.0, 0.6, 400_000)
    away = rng.poisson(means)
    stock = Stock("s", (Family("s", 120, 0.01, 1.0, posterior_shape=2.0),))
    found = [np.average(away < level, weights=means) for level in levels]
    assert sizing.chance_of_a_spare(stock, "predictive", levels) == approx(found, abs=0.004)

    # One unit and one spare, at L t = 1: states 0, 1, 2 weigh 1, 1, 1/2, and the unit runs in the first two.
    assert sizing.chance_of_a_spare(Stock("s", (Family("s", 1, 1.0, 1.0),)), "markov", levels[:2]) == approx([0, 0.5])

    group = sharing.stand_in([Stock("large", (LARGE,)), Stock("small", (SMALL,))], Policy())
    large, small = rng.poisson([[1.28], [0.56]], (2, 400_000))
    lendable = large + np.maximum(small - 1, 0) < 2
    found = [lendable.mean(), (lendable | (small < 1)).mean()]
    assert [group.chance_of_a_spare(member, [2, 1]) for member in (0, 1)] == approx(found, abs=0.004)
