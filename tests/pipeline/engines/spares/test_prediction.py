import numpy as np
from pytest import approx
from scipy import stats

from pipeline.engines.spares.counts import Count
from pipeline.engines.spares.prediction import burstiness, dispersion, dispersion_over, interval, predicted_shape


def test_intervals_are_the_negative_binomials_quantiles():
    mean, shape = np.array([0.02, 2.1, 40, 1e5]), np.array([0.5, 3.5, 2, 4e5])
    law = stats.nbinom(shape, shape / (shape + mean))
    lower, upper, chance = interval(mean, shape, 0.9)
    assert (lower.tolist(), upper.tolist()) == (law.ppf(0.05).tolist(), law.ppf(0.95).tolist())
    assert chance == approx(law.cdf(upper) - law.cdf(lower - 1))


def test_the_back_test_widens_as_the_stock_does():
    assert predicted_shape(np.array(6.0), np.array(12.0), np.array(3.0)) == approx(Count(6, 12).widened(3).shape)


def test_a_constant_rate_is_seldom_called_clustered_however_sparse():
    rng = np.random.default_rng(0)
    exposure = np.tile(np.linspace(0, 2, 60), (5000, 1))
    for monthly in (0.02, 0.15, 0.5, 2.5, 50):
        flagged = dispersion(rng.poisson(monthly * exposure).astype(float), exposure) > 1
        assert flagged.mean() < 0.018


def test_failures_that_come_in_fours_have_four_times_the_variance():
    failures = 4.0 * np.random.default_rng(1).poisson(1.0, (400, 60))
    found = dispersion(failures, np.ones_like(failures))
    assert found.min() > 1
    assert np.median(found) == approx(4, 0.2)


def test_a_rate_that_changes_from_year_to_year_matters_less_over_a_short_lead_time():
    rng = np.random.default_rng(2)
    failures = rng.poisson(np.repeat(rng.gamma(10, 2, (1, 400)), 12, axis=1)).astype(float)
    exposure = np.ones_like(failures)
    [monthly], [yearly] = burstiness(failures, exposure), dispersion(failures, exposure)
    halves = failures.reshape(-1, 6).sum(axis=1)
    assert dispersion_over(0.5, monthly, yearly) == approx(halves.var() / halves.mean(), 0.12)
