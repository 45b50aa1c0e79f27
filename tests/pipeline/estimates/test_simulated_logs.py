"""Intervals cover, and tests hold their level, on seeded logs whose truth is known. Each family is one trial."""

import numpy as np
import pandas as pd
import pytest

START, HOURS = pd.Timestamp("2015-01-01"), 5 * 8760
PERIOD = "[period]\nstart = 2015-01-01\nend = 2019-12-30\n"
TRIALS, MEDIAN_H, SIGMA = 600, 4.0, 1.0


def events(assets, starts_h, durations_h, **columns):
    start = START + pd.to_timedelta(np.round(np.asarray(starts_h) * 3600), unit="s")
    return pd.DataFrame(
        {"asset_id": assets, "event_type": "failure", "start": start, "duration_h": durations_h} | columns
    )


def poisson(rng, assets, per_year, growth=1.0):
    counts = rng.poisson(5 * np.broadcast_to(per_year, len(assets)))
    starts = HOURS * rng.random(counts.sum()) ** (1 / growth)
    return events(np.repeat(assets, counts), starts, np.round(rng.lognormal(np.log(MEDIAN_H), SIGMA, len(starts)), 3))


def studied(site, register, log, steps):
    site.settings(PERIOD).put("assets.csv", register.to_csv(index=False))
    site.put("events.csv", log.to_csv(index=False))
    site.run(steps=steps)
    return site


def fleet(families, size):
    names = np.repeat(families, size)
    return pd.DataFrame({"asset_id": [f"{name}-{n % size}" for n, name in enumerate(names)], "family": names})


@pytest.fixture(scope="module")
def alike(new_site):
    """Families of four like assets at 0.8 failures a year, three in ten of them active."""
    rng = np.random.default_rng(1)
    register = fleet([f"F{n}" for n in range(TRIALS)], 4).assign(length_km=5, region=["N", "S"] * 2 * TRIALS)
    log = poisson(rng, register["asset_id"], 0.8)
    log["failure_mode"] = rng.choice(["flashover", "oil leak", ""], len(log), p=[0.24, 0.56, 0.2])
    return studied(new_site(), register, log, ["strata", "monthly_rates", "modes", "repair_times", "trends"])


@pytest.mark.parametrize(
    ("view", "bounds", "truth"),
    [
        ("family_rates", "rate", 0.8),
        ("yearly_rates", "rate", 0.8),
        ("stratum_rates", "km_rate", 0.8 / 5),
        ("active_passive_rates", "active", 0.8 * 0.3),
        ("repair_times", "mean", MEDIAN_H * np.exp(SIGMA**2 / 2)),
        ("repair_times", "lognormal_median", MEDIAN_H),
        ("repair_times", "lognormal_sigma", SIGMA),
        ("repair_times", "lognormal_p90", MEDIAN_H * np.exp(1.28155 * SIGMA)),
        ("trends", "beta", 1),
    ],
)
def test_ninety_percent_intervals_cover_the_truth(alike, view, bounds, truth):
    covered = alike.value(f"SELECT avg(({truth} BETWEEN {bounds}_lower AND {bounds}_upper)::INTEGER) FROM {view}")
    assert 0.87 <= covered <= 0.98


@pytest.mark.parametrize(("column", "least"), [("laplace_p", 0.03), ("crow_amsaa_p", 0.03), ("p_value", 0.01)])
def test_trend_tests_hold_their_level(alike, column, least):
    assert least <= alike.value(f"SELECT avg(({column} < 0.05)::INTEGER) FROM trends") <= 0.065


def test_thousands_of_like_assets_raise_no_suspect(alike):
    assert alike.rows("FROM bad_actors") == []
    assert alike.rows("FROM trends WHERE verdict NOTNULL") == []
    assert alike.rows("FROM stratum_rates WHERE stands_out") == []


@pytest.fixture(scope="module")
def planted(new_site):
    rng = np.random.default_rng(2)
    register = fleet(["pump", "ageing", "mended", "line", "regional", "bursty", "idle"], 40)
    register["region"] = ["N", "S"] * 140
    register["length_km"] = np.where(register["family"] == "line", np.tile(np.geomspace(1, 200, 40), 7), np.nan)
    of = {family: rows["asset_id"].to_numpy() for family, rows in register.groupby("family")}
    visits = poisson(rng, of["bursty"], 1)
    idle = poisson(rng, of["idle"], 20)
    log = [
        poisson(rng, of["pump"], [12] + [1] * 39),
        poisson(rng, of["ageing"], 1, growth=2),
        poisson(rng, of["mended"], 1, growth=0.5),
        poisson(rng, of["line"], 1 + 0.05 * np.geomspace(1, 200, 40)),
        poisson(rng, of["regional"], [0.2, 0.7] * 20),
        *(visits.assign(start=visits["start"] + pd.Timedelta(days=2 * day), duration_h=1) for day in range(6)),
        idle[idle["start"] > START + pd.Timedelta(hours=HOURS / 2)],
        events(of["idle"], np.zeros(40), HOURS / 2, event_type="reserve"),
    ]
    return studied(new_site(), register, pd.concat(log), ["strata", "trends"])


def test_a_bad_actor_is_found_and_neither_long_lines_nor_repeat_visits_are_blamed(planted):
    assert planted.rows("SELECT asset_id FROM bad_actors WHERE family <> 'regional'") == [("pump-0",)]


def test_real_trends_are_found_and_neither_bursts_nor_years_in_reserve_pass_for_one(planted):
    found = planted.rows("SELECT family, asset_id, verdict FROM trends WHERE verdict NOTNULL ORDER BY ALL")
    assert found == [("ageing", None, "worsening"), ("mended", None, "improving")]
    beta = planted.value("SELECT crow_amsaa_beta FROM trends WHERE family = 'ageing' AND level = 'family'")
    assert beta == pytest.approx(2, rel=0.15)


def test_a_worse_region_stands_out_and_one_bad_asset_blames_none(planted):
    assert planted.rows("SELECT family, value FROM stratum_rates WHERE stands_out") == [("regional", "S")]


def test_with_no_register_an_asset_that_came_late_or_left_early_shows_no_trend_and_blames_no_other(site):
    log = poisson(np.random.default_rng(3), ["late", "early", "throughout"], 60)
    first_half = log["start"] < START + pd.Timedelta(hours=HOURS / 2)
    absent = ((log["asset_id"] == "late") & first_half) | ((log["asset_id"] == "early") & ~first_half)
    site.settings(PERIOD).put("events.csv", log[~absent].to_csv(index=False))
    site.run(steps=["trends"])
    assert site.rows("SELECT count(*), count(verdict) FROM trends WHERE level = 'asset'") == [(3, 0)]
    assert site.rows("FROM bad_actors") == []
