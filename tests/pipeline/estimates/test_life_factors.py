"""Factors from the headers of a lifetimes sheet, and from the register's columns."""

import numpy as np
import pandas as pd
import pytest

SETTINGS = """
    confidence = 0.99
    [period]
    start = 2015-01-01
    end = 2024-12-31
    [[source]]
    files = "lives.csv"
    factors = ["Salinidade", "Cor"]
"""


@pytest.fixture(scope="module")
def studied(new_site):
    rng = np.random.default_rng(0)
    salt = rng.normal(5, 1, 800).round(2)
    life = 30 * (rng.exponential(size=800) / np.exp(0.5 * (salt - 5))) ** (1 / 3)
    lives = pd.DataFrame({"family": "insulator", "age_years": np.minimum(life, 30).round(3), "failed": life < 30})
    lives = lives.assign(
        Salinidade=salt, Cor=rng.choice(["grey", "brown"], 800), Causa=np.where(life < 30, "crack", "-")
    )
    weak, born = np.arange(300) % 3 == 0, pd.Timestamp("2015-01-01")
    end = born + pd.to_timedelta((365 * 14 * (rng.exponential(size=300) / np.where(weak, 4, 1)) ** 0.5).round(), "D")
    lost = end < "2024-12-01"
    assets = pd.DataFrame({"asset_id": [f"P{n}" for n in range(300)], "family": "pump", "commissioned": born})
    assets = assets.assign(
        retired=end.where(lost), maker=np.where(weak, "Acme", "Best"), fate=np.where(lost, "scrap", "in use")
    )
    log = assets.loc[lost, ["asset_id"]].assign(event_type="failure", start=end[lost], duration_h=2)
    site = new_site().settings(SETTINGS)
    site.put("lives.csv", lives.to_csv(index=False, sep=";", decimal=","))
    site.put("assets.csv", assets.to_csv(index=False))
    site.put("events.csv", log.to_csv(index=False))
    site.put("tasks.csv", "family,task,task_cost,failure_cost\npump,replace,1,10\ninsulator,overhaul,1,10")
    site.month = site.run(steps=["tasks"], report=True).month
    return site


def test_only_the_factors_that_change_the_lives_are_reported(studied):
    """Neither the colour, nor a column that was not named, nor one that tells what became of the unit."""
    salt, maker = studied.rows("SELECT factor, level, reference, lower, upper FROM life_factors ORDER BY family")
    assert salt[:3] == ("Salinidade", None, None) and salt[3] < 0.5 < salt[4] < 0.8
    assert maker[:3] == ("maker", "Acme", "Best") and 0.7 < maker[3] < np.log(4) < maker[4]


def test_each_unit_in_service_gets_its_own_law(studied):
    scales = studied.rows(
        "SELECT DISTINCT maker, scale_years FROM unit_life_laws JOIN "
        "(SELECT asset_id, strata['maker'] AS maker FROM assets) USING (asset_id) ORDER BY 1"
    )
    assert scales == [("Acme", pytest.approx(7, rel=0.15)), ("Best", pytest.approx(14, rel=0.15))]


def test_a_unit_of_the_weak_maker_runs_more_risk_and_is_due_sooner(studied):
    """All are ten years old. With a shape of 2, four times the hazard is reached at a quarter of the age."""
    (risk, due_age), (other_risk, other_due_age) = studied.rows(
        "SELECT DISTINCT failure_chance, age_years + due_in_years FROM units_at_risk "
        "WHERE family = 'pump' ORDER BY 1 DESC"
    )
    assert (risk, other_risk) == pytest.approx(1 - np.exp(-21 / np.array([49, 196])), rel=0.3)
    assert other_due_age / due_age == pytest.approx(4, rel=0.4)


def test_an_overhaul_takes_its_hazard_from_the_lifetimes(studied):
    best = studied.value("SELECT best_interval_years FROM task_advice WHERE task = 'overhaul'")
    assert best == pytest.approx(30 * (1 / 20) ** (1 / 3), rel=0.25)


def test_the_report_has_the_factors_and_a_probability_plot(studied):
    page = (studied.site.reports / studied.month / "report.html").read_text(encoding="utf-8")
    assert "Acme against Best" in page and "Probability plot: insulator" in page
