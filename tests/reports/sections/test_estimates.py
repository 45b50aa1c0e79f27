"""The sections of the estimates, on a synthetic site in which each has one thing to find."""

import html
import re

import numpy as np
import pandas as pd
import pytest

from reports import sections

NAMES = ("bad_actors", "continuity", "protection", "strata", "pareto", "repair_times", "life_fits")
STEPS = ["strata", "monthly_rates", "references", "modes", "repair_times", "life_fits", "trends", *NAMES]


def fill(site, language):
    rng = np.random.default_rng(5)
    site.settings(f"""
        language = "{language}"
        [period]
        start = 2022-01-01
        end = 2023-12-31
        [continuity]
        customers = 10000
        saidi_target_h = 1
    """)
    register = [{"asset_id": f"F{n}", "family": "feeder", "region": "NS"[n % 2], "length_km": 10} for n in range(20)]
    site.put("assets.csv", register)
    counts = [30] + [4] * 19
    log = pd.DataFrame(
        {
            "asset_id": np.repeat([row["asset_id"] for row in register], counts),
            "event_type": "failure",
            "start": pd.Timestamp("2022-01-02") + pd.to_timedelta(np.arange(106) * 37 % 106 * 164, unit="h"),
            "duration_h": np.resize([1, 9, 1, 2], 106),
            "cause": np.resize(["Tree", "Lightning", "Tree", "<b>Bird</b>"], 106),
            "failure_mode": np.resize(["flashover", "open circuit", ""], 106),
            "customers": 100,
        }
    )
    site.put("events.csv", log.to_csv(index=False))
    site.put("references.csv", "family,failures_per_year,per_km\nfeeder,0.05,true\n")
    site.put("lives.csv", [{"family": "cable", "age_years": age, "failed": True} for age in 30 * rng.weibull(4, 200)])
    site.put(
        "relays.csv",
        """
        stratum,test_h,repair_h,false_trips_per_h,refusals_per_h,test_interval_h
        500kV,48.692,5.7539,3.4176e-05,1.7617e-06,25920
        Síncronos,39.778,10.53,0.00022549,0.0,25920
        230kV,31.434,4.1697,4.3575e-05,2.7618e-06,25920
        """,
    )


def reported(site):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sections, "ORDER", NAMES)
        site.run(report=True, steps=STEPS)
    [page] = site.root.glob("reports/*/report.html")
    return html.unescape(re.sub(r"<[^>]+>", "", page.read_text(encoding="utf-8")))


@pytest.fixture(scope="module")
def text(new_site):
    fill(site := new_site(), "en")
    return reported(site)


@pytest.mark.parametrize(
    "finding",
    [
        "1 asset fails more than its family explains: F0, with 30 failures against 4",
        "In 2023 the average customer had 0.52 interruptions",
        "That is past the year's limit.",
        "In the group “Síncronos”, a relay trips falsely or fails to trip 1.98 times a year.",
        "These data alone cannot give a best test interval.",
        "No stratum fails more than chance explains. The rate is clearly above its reference for “feeder”.",
        "The commonest cause is “Tree”, with 50% of the failures.",
        "The most time is lost to “Lightning”",
        "<b>Bird</b>",
        "Repairs take 3.",
        "The records show wear-out with age for “cable”.",
        "Survival: cable",
    ],
)
def test_each_section_states_its_finding(text, finding):
    assert finding in text


def test_records_that_support_nothing_give_no_false_finding(site):
    site.put("events.csv", "asset_id,event_type,start,customers\nF1,failure,2023-03-01,40\n")
    site.put("lives.csv", "family,age_years,failed\ncable,3,false\n")
    site.put("relays.csv", "stratum,test_h,repair_h,false_trips_per_h,refusals_per_h,test_interval_h\nA,0,0,0,0,9\n")
    text = reported(site)
    assert "cannot yet support a life fit" in text
    assert "SAIFI and SAIDI need the number of customers served." in text
    assert "Bad actors" not in text


def test_wear_out_that_barely_passes_its_test_is_only_hinted_at(site):
    ages = (-np.log(1 - (np.arange(24) + 0.5) / 24)) ** (1 / 1.4)  # the quantiles of a Weibull of shape 1.4
    site.put("lives.csv", [{"family": "valve", "age_years": age, "failed": True} for age in ages])
    text = reported(site)
    assert site.value("SELECT wear_out FROM life_fits WHERE chosen")
    assert "hint at wear-out with age for “valve”, but chance could explain it" in text and "show wear-out" not in text
