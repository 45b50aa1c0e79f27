"""The model on synthetic histories whose truth is known."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from benchmarks.processes import PROCESSES, Process, history_of, steady
from pipeline.engines.failures.history import History
from pipeline.engines.failures.model import fit
from pipeline.engines.failures.prediction import backtest
from pipeline.engines.failures.spread import fit_spread

YEARS, FAMILIES = 8, 150
NO_PRIOR = np.nan, np.nan


def drawn(process, rate, seed=1):
    rng = np.random.default_rng(seed)
    return [process.draw(rng, rate, YEARS)[0] for _ in range(FAMILIES)]


def fitted(process, rate):
    return fit(history_of(drawn(process, rate), YEARS))


@pytest.mark.parametrize("rate", [0.3, 5, 200])
def test_a_constant_rate_nearly_always_gets_exactly_the_plain_posterior(rate):
    model = fitted(Process(), rate)
    shape, years = model.posterior()
    assert np.mean(np.isclose(shape, model.failures + 0.5) & np.isclose(years, YEARS)) > 0.85


@pytest.mark.parametrize(
    ("course", "kind"),
    [(lambda rng, years: 1.15**years, 0), (lambda rng, years: np.where(years < -3, 4.0, 1.0), 1)],
    ids=["trend", "step"],
)
def test_next_years_rate_follows_a_change_which_is_not_taken_for_clusters(course, kind):
    model = fitted(Process(course), 30)
    shape, years = model.posterior()
    assert np.median(shape / years) == approx(30, 0.06)
    assert np.mean(model.change.weights.argmax(axis=1) == kind) > 0.9
    assert np.mean(model.dispersion > 1) < 0.1


def test_groups_are_found_with_their_sizes_and_count_once_as_evidence():
    model = fitted(Process(sizes=lambda rng, count: np.full(count, 4)), 6)
    assert model.clustered.mean() > 0.97
    assert np.median(model.dispersion) == approx(4, 0.02)
    assert np.argmax(model.pattern(0).sizes) + 1 == 4
    shape, years = model.posterior()
    assert np.mean(np.abs(stats.gamma.cdf(6, shape, scale=1 / years) - 0.5) < 0.45) > 0.85


def test_repeats_over_weeks_get_most_of_their_true_dispersion_of_three():
    assert fitted(PROCESSES["repeats over weeks"], 20).dispersion.mean() == approx(3, 0.15)


def test_the_large_steps_of_some_families_are_not_put_on_the_steady_or_the_rising_ones():
    courses = steady, lambda rng, years: 1.15**years, lambda rng, years: np.where(years < -3, 4.0, 1.0)
    model = fit(history_of([own for course in courses for own in drawn(Process(course), 15)], YEARS))
    shape, years = model.posterior()
    assert (shape / years).reshape(3, -1).mean(axis=1) == approx([15, 15, 15], 0.08)
    constant, rising, fixed = model.change.shown.reshape(3, -1).mean(axis=1)
    assert constant < 0.1 and rising > 0.6 and fixed == 1


def test_the_last_weeks_orders_not_yet_entered_are_no_fall_in_the_rate():
    shape, years = fit(history_of([own[own < YEARS - 0.12] for own in drawn(Process(), 60)], YEARS)).posterior()
    assert np.mean(shape / years) == approx(60, 0.05)


def test_stocks_on_a_site_where_wear_has_set_in_are_seldom_short():
    shape, years = fitted(PROCESSES["wear sets in"], 10).posterior()
    stock = stats.nbinom.ppf(0.995, shape, years / (years + 1))
    assert stats.poisson.sf(stock, 10).mean() < 0.01


@pytest.mark.parametrize("dates_a_year", [12, 52])
def test_orders_dated_by_the_week_or_month_are_not_clusters(dates_a_year):
    times = [np.floor(own * dates_a_year) / dates_a_year + 1e-6 for own in drawn(Process(), 60)]
    assert fit(history_of(times, YEARS)).clustered.mean() < 0.05


def test_a_season_is_found_in_its_own_months_and_is_no_change():
    model = fitted(Process(lambda rng, years: 1 + 0.6 * np.cos(2 * np.pi * years)), 60)
    assert model.season.mean(axis=0) == approx(1 + 0.6 * np.cos(2 * np.pi * (np.arange(12) + 0.5) / 12), abs=0.06)
    assert np.mean(model.change.weights.any(axis=1)) < 0.1


def test_a_growing_fleet_and_missing_months_are_no_change():
    rng = np.random.default_rng(2)
    exposure = np.tile(np.linspace(1, 20, 96), (FAMILIES, 1)) * (rng.random((FAMILIES, 96)) > 0.2)
    model = fit(History(rng.poisson(exposure) * 1.0, exposure, np.empty(0, int), np.empty(0)))
    assert np.mean(model.patterned | model.change.weights.any(axis=1)) < 0.12


def test_any_history_gives_finite_figures():
    rng = np.random.default_rng(3)
    for months in (12, 24, 240):
        exposure = rng.lognormal(0, 3, (300, months)) * (rng.random((300, months)) < rng.random((300, 1)) ** 2)
        failures = np.floor(rng.pareto(0.7, (300, months)).clip(0, 1e6) * rng.random((300, 1)) ** 8) * (exposure > 0)
        shape, years = fit(History(failures, exposure, np.empty(0, int), np.empty(0))).posterior()
        watched = exposure.any(axis=1)
        assert ((shape > 0) & (years > 0) & np.isfinite(shape / years))[watched].all()


def test_the_back_test_does_not_look_ahead():
    times = drawn(PROCESSES["storms on a trend"], 20)[:20]
    other = [np.append(own[own < 5], np.linspace(5, 7.9, 500)) for own in times]
    first, second = (list(backtest(history_of(each, YEARS), 0.9, *NO_PRIOR)) for each in (times, other))
    for one, two in zip(first, second, strict=True):
        same = np.array_equal([one.model.mean, one.model.upper], [two.model.mean, two.model.upper])
        assert same == (one.first_month <= 60)


@pytest.mark.parametrize(("name", "least_gain"), [("constant", -0.05), ("step", 0.3), ("storms", 0.3)])
def test_the_back_test_scores_better_than_a_constant_rate_unless_the_rate_is_constant(name, least_gain):
    years = list(backtest(history_of(drawn(PROCESSES[name], 30)[:60], YEARS), 0.9, *NO_PRIOR))
    assert np.mean([year.constant.log_score - year.model.log_score for year in years]) > least_gain
    assert np.mean([(year.model.lower <= year.failures) & (year.failures <= year.model.upper) for year in years]) > 0.78


@pytest.mark.parametrize(("shape", "mean"), [(1e6, 0.15), (1e6, 20), (1, 2), (4, 10), (0.5, 0.5)])
def test_shrunk_rates_add_up_and_the_worst_asset_is_not_overrated(shape, mean):
    rng = np.random.default_rng(4)
    true, exposure = rng.gamma(shape, mean / shape, (80, 100)), rng.uniform(0.5, 1.5, (80, 100))
    failures = rng.poisson(true * exposure) * 1.0
    spread = fit_spread(np.repeat(np.arange(80), 100), failures.ravel(), exposure.ravel(), 80)
    rates = spread.relative_rate.reshape(80, 100) * (failures.sum(axis=1) / exposure.sum(axis=1))[:, None]
    worst = np.arange(80), failures.argmax(axis=1)
    assert rates.sum() == approx(true.sum(), 0.05)
    assert rates[worst].sum() == approx(true[worst].sum(), 0.2)
