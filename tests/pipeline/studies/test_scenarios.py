"""A scenario is applied whole, or refused with its row."""

import pytest


@pytest.fixture(scope="module")
def site(new_site):
    site = new_site()
    site.put("stock.csv", "family,units,failures_per_year,lead_time_years\npump,100,0.05,1\nfan,10,0.1,1\n")
    site.put(
        "scenarios.csv",
        """
        scenario,target,field,value
        quick,PUMP,lead_time_years,0.1
        half known,pump,lead_time_years,0.2
        half known,pimp,units,5
        wrong field,pump,lead_tim,0.2
        wrong value,pump,units,-4
        lost a row,pump,units,50
        lost a row,,lead_time_years,0.2
        """,
    )
    assert site.run().status == 1
    return site


def test_a_scenario_runs_only_the_studies_that_it_touches(site):
    advice = site.rows("SELECT scenario, family, by_reliability FROM spare_advice WHERE model = 'poisson'")
    # Poisson's 99.5 % points for means of 5, 1 and 0.5.
    assert {("base", "pump", 12), ("base", "fan", 4), ("quick", "pump", 3)} <= set(advice)
    assert site.rows("SELECT family FROM spare_recommendations WHERE scenario = 'quick'") == [("pump",)]
    assert site.value("SELECT count(*) FROM generator_parameters WHERE scenario = 'quick'") == 0


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ("half known", "scenarios.csv:4: no study"),
        ("half known", "Did you mean pump?"),
        ("wrong field", "lead_time_years"),
        ("wrong value", "-4"),
        ("lost a row", "scenarios.csv:8"),
    ],
)
def test_a_scenario_that_cannot_be_applied_whole_is_refused_and_leaves_no_figures(site, scenario, words):
    assert words in site.value(f"SELECT reason FROM refusals WHERE subject = '{scenario}'")
    assert site.rows(f"FROM spare_advice WHERE scenario = '{scenario}'") == []
