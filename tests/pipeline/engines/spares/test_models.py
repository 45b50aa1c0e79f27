"""The three models against published tables (CPFL report 16616, annexes II to IV) and against brute force."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, sparse, special, stats

from pipeline.engines.economics import annuity_factor
from pipeline.engines.spares import sensitivity, sizing
from pipeline.engines.spares.birth_death import Chain
from pipeline.engines.spares.demand import tabulate
from pipeline.engines.spares.sizing import Policy, advise, curve, level_figures
from pipeline.engines.spares.stock import Family, Stock, with_lead_time, with_rate, with_units

ONE_TO_TEN = np.arange(1, 11)


def stock(units, rate, lead_time=1.0, **rest):
    return Stock("s", (Family("s", units, rate, lead_time, **rest),))


ANNEX_II = stock(
    132, 0.011, annuity=350_000 * annuity_factor(0.15, 70), shortage_cost=16 * 0.87 * 0.5241 * 8760 * 10_822.5
)
ANNEX_III = stock(128, 0.01, annuity=800_000 * annuity_factor(0.15, 40), shortage_cost=137_970 * 20_060)


def figures(one, model, spares):
    return level_figures(one, model, curve(one, model)(spares), spares)


def advice(one, model, criterion="cost"):
    return advise(one, curve(one, model), Policy(criterion))


def transitions(units, rate, lead_time, n):
    away = np.arange(units + n)
    return rate * np.minimum(units, units + n - away), (away + 1) / lead_time


def long_run(births, deaths):
    return special.softmax(np.cumsum(np.log(np.append(1, births / deaths))))


def after_one_year(births, deaths):
    flows = sparse.diags([births, -np.append(births, 0) - np.append(0, deaths), deaths], [-1, 0, 1], format="csr")
    return sparse.linalg.expm_multiply(flows, np.eye(1, len(births) + 1)[0])


def test_poisson_matches_tables_i_and_iii():
    found = figures(ANNEX_II, "poisson", ONE_TO_TEN[:7])
    assert found["reliability"] == approx([0.574017, 0.820796, 0.940237, 0.983594, 0.996185, 0.999232, 0.999864], 2e-6)
    assert found["expected_shortage"][:6] == approx(
        [0.686102, 0.260119, 0.080915, 0.021151, 0.004745, 9.3e-4], abs=1e-6
    )


def test_markov_matches_tables_ii_and_v():
    found = figures(ANNEX_II, "markov", ONE_TO_TEN)
    days = [312.98, 181.72, 125.35, 94.86, 76.01, 63.27, 54.13, 47.26, 41.92, 37.65]
    assert found["duration_days"] == approx(days, abs=0.011)
    assert found["mtbf_years"][5:] == approx([226.03, 1089.7, 6003.7, 37213, 256290], 5e-5)
    costs = [3_529_325.61, 955_596.32, 478_814.18, 437_363.46, 474_973.73, 525_345.07]
    assert found["total_cost"][4:] == approx(costs, 1e-6)
    assert sizing.reliability_at_1_year(ANNEX_II, "markov", ONE_TO_TEN)[4] == approx(0.99962, abs=1e-6)


@pytest.mark.parametrize("case", [(1, 0.3, 2), (3, 40, 0.5), (7, 0.0072, 1), (60, 0.4, 0.1), (400, 1.5, 2.5)])
def test_the_closed_form_is_the_chain_solved_state_by_state(case):
    units, rate, _ = case
    chain = Chain(*case)
    levels = np.unique(np.array([0, 1, 3, chain.demand / 2, chain.demand, chain.demand * 1.1 + 6], dtype=int))
    service, after_a_year = chain(levels), chain.reliability_at(1.0, levels)
    for at, n in enumerate(levels):
        births, deaths = transitions(*case, n)
        p = long_run(births, deaths)
        assert service.risk[at] == approx(p[n + 1 :].sum(), 1e-8)
        assert service.frequency[at] == approx(p[n] * units * rate, rel=1e-8, abs=1e-200)
        assert service.shortage[at] == approx(p[n:] @ np.arange(units + 1), 1e-7)
        assert after_a_year[at] == approx(after_one_year(births, deaths)[: n + 1].sum(), abs=1e-7)


def test_the_interpolated_transient_of_a_large_fleet_matches_the_full_chain():
    case, levels = (2000, 0.5, 0.5), np.arange(340, 560)
    found = Chain(*case).reliability_at(1.0, levels)
    for at in (78, 121):
        exact = after_one_year(*transitions(*case, levels[at]))[: levels[at] + 1].sum()
        assert found[at] == approx(exact, abs=1e-6)


def test_a_million_units_stay_accurate():
    fleet = stock(1_000_000, 0.02, 0.5)
    assert advice(fleet, "poisson").needed == stats.poisson.ppf(0.995, 10_000)
    n = advice(fleet, "markov").needed
    p = long_run(*transitions(1_000_000, 0.02, 0.5, n))
    assert p[:n].sum() < 0.995 <= p[: n + 1].sum()
    assert curve(fleet, "markov")(np.array([n])).shortage[0] == approx(p[n:] @ np.arange(1_000_001), 1e-6)
    levels = sizing.listed_levels(curve(fleet, "markov"), advice(fleet, "markov"), [12])
    assert {12, n, n + 3} <= set(levels) and levels.size < 700


def test_predictive_is_poisson_averaged_over_the_posterior():
    posterior = stats.gamma(3.5, scale=1 / 2.5)
    found = curve(stock(3, 1.2, 0.5, posterior_shape=3.5, posterior_mean=1.4), "predictive")(np.array([4]))
    for name in ("risk", "frequency", "shortage"):

        def known(rate, name=name):
            return getattr(curve(stock(3, rate, 0.5), "poisson")(np.array([4])), name)[0] * posterior.pdf(rate)

        assert getattr(found, name)[0] == approx(integrate.quad(known, 0, 30)[0], 1e-7)


@pytest.mark.parametrize("mean", [2.0, 2000.0])
def test_a_pool_of_halves_is_the_whole(mean):
    half = Family("half", mean / 2, 1.0, 1.0, posterior_shape=4.0)
    levels = (mean * np.array([0, 0.5, 1, 3])).astype(int)
    pooled = tabulate(Stock("pool", (half, half)), True)(levels)
    whole = curve(stock(mean, 1.0, posterior_shape=8.0), "predictive")(levels)
    assert pooled.risk == approx(whole.risk, 1e-6)
    assert pooled.shortage == approx(whole.shortage, 1e-6)
    assert pooled.frequency == approx(whole.frequency, rel=1e-6, abs=1e-12)


def test_the_cheapest_stock_that_meets_the_targets_is_found_by_trying_all():
    rng = np.random.default_rng(1)
    levels = np.arange(4000)
    for _ in range(40):
        one = stock(
            int(rng.integers(1, 300)),
            10 ** rng.uniform(-3, -0.3),
            rng.uniform(0.1, 2),
            posterior_shape=rng.uniform(2, 30),
            min_reliability=rng.uniform(0.6, 0.9999),
            min_mtbf_years=rng.choice([0, 5, 400]),
            annuity=1.0,
            shortage_cost=10 ** rng.uniform(0, 6),
        )
        for model in sizing.MODELS:
            table, years = figures(one, model, levels), one.min_mtbf_years
            met = table["reliability"] >= one.min_reliability
            met &= (table["frequency_per_year"] * years <= 1) & (table["expected_shortage"] * years <= 1)
            found = advice(one, model)
            assert found.by_reliability == met.argmax()
            assert found.by_cost == np.where(met, table["total_cost"], np.inf).argmin()


def test_a_saidi_target_sets_the_reliability_of_annex_iv():
    assert stock(120, 0.01, saidi_target_h=0.5).min_reliability == approx(0.993151, abs=1e-6)
    assert stock(120, 0.01, saidi_target_h=0.5, min_reliability=0.999).min_reliability == 0.999


def test_a_vast_fleet_still_meets_its_saidi_target():
    fleet = stock(50_000, 0.01, saidi_target_h=0.5)
    n = advice(fleet, "poisson").needed
    saidi_h = curve(fleet, "poisson")(np.array([n - 1, n])).shortage * 8760 / 50_000
    assert saidi_h[1] <= 0.5 < saidi_h[0]


def test_a_critical_family_keeps_its_minimum_though_it_never_fails():
    found = advice(stock(4, 0.0, min_stock=1), "markov")
    assert (found.by_reliability, found.needed, found.criterion) == (0, 1, "minimum")


@pytest.mark.parametrize(
    ("one", "model", "fleet"), [(ANNEX_II, "markov", (122, 155)), (ANNEX_III, "poisson", (123, 159))]
)
def test_eight_spares_hold_over_the_published_fleet_sizes(one, model, fleet):
    """Annex III prints 146, yet also holds 8 at a rate of 0.012, which is the demand of 153 units."""
    low, high = sensitivity.holding_range(one, Policy(model=model), with_units, 8)
    assert (np.ceil(low * one.units), np.floor(high * one.units)) == fleet


@pytest.mark.parametrize("change", [with_rate, with_lead_time, with_units])
def test_the_advice_changes_just_outside_its_range(change):
    rng = np.random.default_rng(2)
    for trial in range(60):
        model = sizing.MODELS[trial % 3]
        one = stock(
            int(10 ** rng.uniform(0, 4)),
            10 ** rng.uniform(-4, 0),
            rng.uniform(0.1, 2),
            posterior_shape=rng.uniform(0.5, 30),
            min_mtbf_years=rng.choice([0, 0, 400]),
            min_stock=int(rng.choice([0, 0, 3])),
            annuity=1.0,
            shortage_cost=10 ** rng.uniform(0, 6),
        )
        n = advice(one, model).needed
        low, high = sensitivity.holding_range(one, Policy(model=model), change, n)
        assert low < 1 < high
        for edge, below in ((low, n - 1), (high, n)):
            if 0 < edge < np.inf:
                near = [advice(change(one, edge * factor), model).needed for factor in (0.9999, 1.0001)]
                assert near[0] <= below < near[1]
            else:
                assert advice(change(one, np.clip(edge, 0.001, 1000)), model).needed == n
