"""Which failures take a spare, what a stock's advice rests on, and storms across stocks. The log is synthetic."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

START, YEARS, UNITS = pd.Timestamp("2016-04-01"), 8, 40
PRICED = {"lead_time_years": 1, "unit_cost": 100_000, "life_years": 10, "outage_cost_per_h": 50}
SETTINGS = "[period]\nstart = 2016-04-01\nend = 2024-03-31\n[economics]\ninterest_rate = 0\nbudget = 1e9\n"


@pytest.fixture(scope="module")
def sized(new_site):
    rng, log, families = np.random.default_rng(5), [], ["never failed", "referenced"]

    def fail(family, years, marks=None):
        families.append(family)
        starts = (START + pd.to_timedelta(years * 365.25, unit="D")).floor("min")
        for place, start in enumerate(starts):
            mark = None if marks is None else marks[place]
            row = {"asset_id": f"{family}/{place % UNITS}", "event_type": "failure", "start": start, "duration_h": 0.1}
            log.append(row | {"repairable_on_site": mark})

    even = (np.arange(240) + 0.5) / 30
    marks = np.where(np.arange(240) % 10 == 3, "no", "yes")
    fail("marked", even, marks)
    fail("lately", even, np.where(even > 5, marks, None))
    fail("one mark", even, np.where(np.arange(240) == 239, "yes", None))
    fail("only those that took one", even, np.where(marks == "no", "no", None))
    fail("unmarked", even)
    fail("typed share", even)
    fail("fixed", np.append(rng.uniform(0, 5, 300), rng.uniform(5, 8, 45)), ["no"] * 345)
    fail("january", (rng.integers(YEARS, size=200) + rng.normal(9.5, 1.2, 200) / 12) % YEARS, ["no"] * 200)
    storms = rng.uniform(0, YEARS, 24)
    for name in ("pool a", "pool b", "pool c", "pool d", "lender", "borrower", "could a", "could b"):
        fail(name, storms + rng.uniform(0, 0.0005, 24), ["no"] * 24)
    for name in ("calm a", "calm b"):
        fail(name, rng.uniform(0, YEARS, 24), ["no"] * 24)

    rows = {name: {"family": name, "in_stock": 6} | PRICED for name in families}
    rows["never failed"] |= {"in_stock": 0, "unit_cost": 1e6, "outage_cost_per_h": 2000}
    rows["typed share"]["spare_share"] = 0.1
    rows["borrower"]["stand_in"] = "lender"
    for name, row in rows.items():
        row |= {"pool": name[:4]} if name[:4] in ("pool", "calm") else {}
        row |= {"compatible_group": "could"} if name.startswith("could") else {}
    typed = {"units": 10, "in_stock": 1} | PRICED
    rows["zero"] = {"family": "zero", "failures_per_year": 0} | typed
    rows["observed"] = {"family": "observed", "observed_failures": 6, "observed_unit_years": 30} | typed
    rows["stored"] = rows["observed"] | {"family": "stored", "holding_cost_per_year": 40_000}
    rows["half a record"] = {"family": "half a record", "observed_failures": 6} | typed
    rows["ample"] = {"family": "ample", "observed_failures": 0, "observed_unit_years": 50} | typed | {"in_stock": 9}

    site = new_site().settings(SETTINGS)
    site.put(
        "assets.csv", [{"asset_id": f"{name}/{unit}", "family": name} for name in families for unit in range(UNITS)]
    )
    site.put("events.csv", log)
    site.put("spares.csv", list(rows.values()))
    site.put("references.csv", "family,failures_per_year\nreferenced,0.0001")
    site.run(steps=["budget"])
    site.advice = site.frame("FROM spare_recommendations").set_index("family")
    site.actions = site.frame("FROM actions").set_index("family")
    return site


def demand(site, family):
    return site.advice.loc[family, "failures_per_year"] * site.advice.loc[family, "units"]


@pytest.mark.parametrize("family", ["marked", "lately", "typed share"])
def test_three_of_thirty_failures_a_year_take_a_spare(sized, family):
    assert demand(sized, family) == approx(3, 0.06)
    assert not sized.advice.loc[family, "presumed"]
    assert 0 < sized.actions.loc[family, "chance_pays"] <= 1


def test_a_share_from_fewer_marks_asks_for_more_spares(sized):
    needed = sized.advice["needed"]
    assert needed["typed share"] <= needed["marked"] < needed["lately"]
    bounds = sized.rows("SELECT share_lower, share_upper FROM spare_shares WHERE family = 'lately'")
    assert bounds == [approx(stats.beta(9.5, 81.5).interval(0.9))]


@pytest.mark.parametrize("family", ["unmarked", "one mark", "only those that took one", "never failed", "zero"])
def test_what_the_records_cannot_decide_gets_no_chance_and_no_money(sized, family):
    action = sized.actions.loc[family]
    assert family in action["rests_on"] and action["break_even"] > 0 and pd.isna(action["chance_pays"])
    assert sized.rows(f"FROM budget_choice WHERE chosen AND family = '{family}'") == []


def test_a_purchase_saves_just_its_cost_at_the_break_even_value(sized):
    def saving(law, held, bought):
        return law.sf(np.arange(held, held + bought)).sum()

    share, bought, cost = sized.actions.loc["unmarked", ["break_even", "quantity", "cost_per_year"]]
    mean = share * demand(sized, "unmarked")
    assert 50 * 8760 * saving(stats.nbinom(240.5, 240.5 / (240.5 + mean)), 6, bought) == approx(cost, 1e-3)
    rate, bought, cost = sized.actions.loc["never failed", ["break_even", "quantity", "cost_per_year"]]
    assert 2000 * 8760 * saving(stats.poisson(UNITS * rate), 0, bought) == approx(cost, 1e-3)


def test_a_release_says_what_it_rests_on(sized):
    referenced, ample = sized.actions.loc["referenced"], sized.actions.loc["ample"]
    assert (referenced["kind"], referenced["undecided"]) == ("surplus", False) and "reference" in referenced["rests_on"]
    assert (ample["kind"], ample["undecided"]) == ("surplus", True)
    assert ample["break_even"] > 0.5 / 50


def test_a_typed_record_is_as_uncertain_as_its_length_and_zero_is_a_short_one(sized):
    needed = dict(sized.rows("SELECT family, by_reliability FROM spare_advice WHERE model = 'predictive'"))
    assert needed["observed"] == stats.nbinom.ppf(0.995, 6.5, 30 / 40)
    assert needed["zero"] == stats.nbinom.ppf(0.995, 0.5, 50 / 60)
    assert "observed_unit_years" in sized.value("SELECT reason FROM refusals WHERE subject = 'half a record'")


def test_the_holding_cost_adds_to_a_spares_yearly_cost(sized):
    each = sized.advice["cost_per_year"] / sized.advice["to_buy"]
    assert [each["observed"], each["stored"]] == approx([10_000, 50_000])


def test_a_stock_follows_a_fix_and_a_season(sized):
    forecasts = sized.frame("FROM family_forecasts").set_index("family")
    assert (forecasts.loc["fixed", "change"], forecasts.loc["fixed", "step_month"].year) == ("step", 2021)
    assert demand(sized, "fixed") == approx(15, 0.1) and "changing" in sized.advice.loc["fixed", "explanation"]
    assert np.argmax(forecasts.loc["january", "season"]) == 0


def test_a_pool_is_sized_for_the_storms_that_none_of_its_families_shows(sized):
    assert sized.value("SELECT max(dispersion) FROM family_forecasts WHERE family LIKE 'pool%'") == 1
    assert stats.poisson.sf(sized.advice.loc["pool", "needed"] // 4, 3) < 0.005
    assert "fail together" in sized.advice.loc["pool", "explanation"]
    assert sized.advice.loc["calm", "model"] == "predictive"


def test_sharing_is_not_credited_to_stocks_that_fail_together(sized):
    saved = dict(sized.rows("SELECT name, separate_spares - shared_spares FROM spare_sharing"))
    assert saved["calm"] >= 2 and saved.get("could", 0) <= 1 and "lender" not in saved
    assert "same storms" in sized.value("SELECT message FROM warnings WHERE topic = 'stand_in'")
