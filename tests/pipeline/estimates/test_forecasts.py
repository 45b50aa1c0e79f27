"""Shrunk rates, widened intervals and long outages, through a run on a synthetic log."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pipeline.engines.failures.spread import shrunk_repair_times
from pipeline.estimates.figures import rate_factors

START, YEARS, UNITS = pd.Timestamp("2019-01-01"), 5, 60
REBUILD_SHARE, REBUILD_H, RESET_H, WORKSHOPS = 0.04, 300, 2, 60


@pytest.fixture(scope="module")
def studied(new_site):
    rng, assets, log = np.random.default_rng(3), [], []

    def add(family, rates, repeats=1, lengths=None, hours=lambda: 1):
        for unit, rate in enumerate(rates):
            asset = f"{family}/{unit}"
            assets.append(
                {"asset_id": asset, "family": family, "length_km": None if lengths is None else lengths[unit]}
            )
            for year in rng.uniform(0, YEARS - 0.1, rng.poisson(rate * YEARS)):
                for visit in range(repeats):
                    start = (START + pd.Timedelta(days=365.25 * year, hours=3 * visit)).floor("min")
                    row = {"asset_id": asset, "event_type": "failure", "start": start, "duration_h": hours()}
                    log.append(
                        row | {"repairable_on_site": "yes" if family == "ticked" and rng.random() < 0.7 else None}
                    )

    site = new_site().settings("[period]\nstart = 2019-01-01\nend = 2023-12-31\n[exposure]\ninfer = false")
    site.true = rng.exponential(1, UNITS)
    lengths = rng.uniform(1, 30, UNITS)
    add("alike", np.full(UNITS, 0.4))
    add("ticked", np.full(UNITS, 1.0))
    add("unlike", site.true)
    add("by length", lengths / 10, lengths=lengths)
    add("repeat visits", np.full(UNITS, 0.2), repeats=4)
    for number in range(WORKSHOPS):
        add(
            f"shop {number}",
            [1.5, 1.5],
            hours=lambda: rng.exponential(REBUILD_H if rng.random() < REBUILD_SHARE else RESET_H),
        )
    site.put("assets.csv", assets)
    site.put("events.csv", log)
    assert site.run(steps=["failure_model", "repair_times"]).status == 0
    return site


def test_luck_length_and_repeat_visits_do_not_make_assets_differ(studied):
    variation = dict(studied.rows("SELECT family, asset_variation FROM family_forecasts"))
    assert max(variation[name] for name in ("alike", "by length", "repeat visits")) < 0.3
    assert variation["unlike"] == approx(1, 0.25)


def test_shrunk_rates_are_nearer_the_truth_than_the_assets_own(studied):
    rows = studied.frame("FROM asset_forecasts WHERE family = 'unlike' ORDER BY split_part(asset_id, '/', 2)::INT")
    own = rows["failures"] / rows["exposure_years"]
    assert np.mean((rows["failures_per_year"] - studied.true) ** 2) < np.mean((own - studied.true) ** 2)
    assert np.mean((rows["rate_lower"] < studied.true) & (studied.true < rows["rate_upper"])) > 0.8


def test_failures_in_fours_double_the_width_of_the_rates_interval(studied):
    widths = dict(
        studied.rows("SELECT family, (rate_upper - rate_lower) * exposure_years / sqrt(failures) FROM family_rates")
    )
    assert widths["repeat visits"] / widths["alike"] == approx(2, 0.15)


def test_a_blank_in_a_tick_box_took_a_spare(studied):
    assert studied.rows("SELECT family, known, share FROM spare_shares") == [("ticked", True, approx(0.3, abs=0.06))]


def test_the_mean_repair_time_allows_for_rebuilds_that_a_family_has_not_had(studied):
    rows = studied.frame("FROM repair_times WHERE family LIKE 'shop%'")
    true = REBUILD_SHARE * REBUILD_H + (1 - REBUILD_SHARE) * RESET_H
    assert (rows["long_outages"] == 0).mean() > 0.4
    assert ((rows["mean_lower"] < true) & (true < rows["mean_upper"])).mean() > 0.85
    assert rows["short_mean_h"].mean() == approx(RESET_H, 0.1)
    assert rows["long_outages"].sum() / rows["repairs"].sum() == approx(REBUILD_SHARE, 0.35)


def test_an_asset_keeps_its_own_repair_time_only_where_assets_differ():
    rng, factors = np.random.default_rng(1), np.tile([0.5, 2.0], 10)
    logs = rng.normal(0, 0.7, (40, 30)) + np.log(np.append(np.ones(20), factors))[:, None]
    ratio, _ = shrunk_repair_times(np.repeat([0, 1], 20), np.full(40, 30.0), logs.sum(axis=1), (logs**2).sum(axis=1))
    assert np.isnan(ratio[:20]).all()
    assert ratio[20:].reshape(10, 2).mean(axis=0) == approx([0.4, 1.6], abs=0.1)


def test_draws_share_the_familys_doubt_and_depend_on_names_alone():
    rows = pd.DataFrame({"family": ["a", "a", "b"], "unit": ["A1", "A2", "B1"], "family_shape": 4.0, "own_shape": 4.0})
    rows = rows.assign(rate_shape=2.0, rate_years=2.0, failures_per_year=1.0, has_prior=False)
    draws = rate_factors(rows, 4000, 0)
    assert draws.var(axis=1) == approx(1.25**2 - 1, 0.1)
    assert np.corrcoef(draws)[0, 1:] == approx([0.25 / (1.25**2 - 1), 0], abs=0.05)
    assert (rate_factors(rows.iloc[[1]], 4000, 0) == draws[1]).all()
