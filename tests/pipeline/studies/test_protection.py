"""The protection model, from published totals and from a simulated log."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from pipeline.engines import markov, protection

TOTALS = """
stratum,test_h,repair_h,false_trips_per_h,refusals_per_h,test_interval_h
500kV,48.692,5.7539,3.4176e-05,1.7617e-06,25920
Síncronos,39.778,10.53,0.00022549,0.0,25920
in years,48,5,0.3,0.01,3
"""
# Rates of leaving the normal state for a test, a false trip and a refusal, for each hour; and the mean stays there.
LEAVING, STAY_H = np.array([1 / 4000, 2e-4, 5e-5]), np.array([200.0, 100, 100])


def chain():
    rates = np.zeros((4, 4))
    rates[0, 1:], rates[1:, 0] = LEAVING, 1 / STAY_H
    probability = markov.stationary(rates)
    return SimpleNamespace(probability=probability, frequency=probability * rates.sum(axis=1))


def test_the_formulas_solve_the_four_state_chain():
    solved = chain()
    states = protection.states(solved.frequency[1], STAY_H[0], *solved.frequency[2:], STAY_H[1])
    assert [states.p_normal, states.p_test, states.p_false_trip, states.p_refusal] == pytest.approx(solved.probability)
    assert states.failures_per_h == pytest.approx(LEAVING[1:].sum())


@pytest.fixture(scope="module")
def studied(new_site):
    rng, relays, steps = np.random.default_rng(4), 200, 80
    kind = rng.choice(3, (relays, steps), p=LEAVING / LEAVING.sum())
    stay = np.round(rng.exponential(STAY_H[kind]), 2)
    start = np.cumsum(rng.exponential(1 / LEAVING.sum(), kind.shape) + stay, axis=1) - stay
    log = pd.DataFrame(
        {
            "asset_id": np.repeat([f"R{n}" for n in range(relays)], steps),
            "event_type": np.array(["planned", "false_trip", "refusal"])[kind.ravel()],
            "start": pd.Timestamp("2005-01-01") + pd.to_timedelta(start.ravel().round(2), unit="h").round("s"),
            "duration_h": stay.ravel(),
        }
    )
    site = new_site().settings("language = 'pt-BR'\nconfidence = 0.99\n[period]\nstart = 2006-01-01\nend = 2015-12-31")
    site.put("events.csv", log[log["start"] < "2016"].to_csv(index=False))
    register = [
        {"asset_id": f"R{n}", "family": "relay", "region": "NS"[n % 2], "Clientes": n % 3} for n in range(relays)
    ]
    site.put("assets.csv", [*register, {"asset_id": "T1", "family": "transformer", "region": "N"}])
    site.put("totals.csv", TOTALS)
    site.run(steps=["protection"], report=True)
    return site, site.frame("FROM protection_states").set_index("stratum")


def test_published_totals_give_the_published_states(studied):
    figures = studied[1].loc["500kV", ["failures_per_h", "p_test", "p_failed"]]
    assert list(figures) == pytest.approx([3.6013e-05, 0.0018785, 0.00020678], rel=1e-3)


def test_a_simulated_log_gives_back_its_own_rates(studied):
    relay = studied[1].loc["relay"]
    assert list(relay[["p_normal", "p_test", "p_false_trip", "p_refusal"]]) == pytest.approx(
        chain().probability, rel=0.07
    )
    assert relay["failures_per_h"] == pytest.approx(LEAVING[1:].sum(), rel=0.03)
    assert relay["rate_lower"] < LEAVING[1:].sum() * 8760 < relay["rate_upper"]


def test_every_stratum_of_the_relays_is_ranked(studied):
    ranked = studied[1].sort_values("rank")
    assert set(ranked.index) == {"relay", "region = N", "region = S", "500kV", "Síncronos"}
    assert ranked["failures_per_h"].is_monotonic_decreasing
    assert ranked.loc["region = N", "relays"] == 100


def test_the_report_words_the_strata_in_its_language(studied):
    page = next(studied[0].root.glob("reports/*/report.html")).read_text(encoding="utf-8")
    assert "Região = N" in page and "region = N" not in page


def test_yearly_tests_cost_their_length_each_year(studied):
    query = "SELECT test_h_per_year, extra_h_per_year FROM protection_test_costs WHERE stratum = '500kV'"
    assert studied[0].rows(f"{query} AND test_interval_years = 1") == [
        pytest.approx((48.692, 48.692 * (1 - 8760 / 25920)))
    ]


def test_totals_in_the_wrong_units_are_refused_by_their_row(studied):
    [(stratum, reason)] = studied[0].rows("SELECT subject, reason FROM refusals")
    assert (stratum, reason.split(": ")[0]) == ("in years", "totals.csv:4")
