"""The adequacy study, from files to views."""

import pickle
import shutil

import numpy as np
import pandas as pd
import pytest

from pipeline.studies.adequacy import step
from pipeline.studies.adequacy.losses import joint_losses
from schemas import shipped

STEPS = ["generators", "adequacy", "scenarios"]
YEAR_H = 8760


def series(system, loads, step="h", start="2025-01-01"):
    times = pd.date_range(start, periods=len(loads), freq=step)
    return [{"system": system, "time": time, "load_mw": mw} for time, mw in zip(times, loads, strict=True)]


def pair(system, **figures):
    """Two units of 10 MW, each out a tenth of the time unless `figures` say otherwise."""
    figures = figures or {"mttf_h": 90, "mttr_h": 10}
    return [{"system": system, "asset_id": f"{system}{n}", "capacity_mw": 10} | figures for n in (1, 2)]


def indices(site, system, method="exact", scenario="base"):
    where = f"system = '{system}' AND method = '{method}' AND scenario = '{scenario}'"
    return site.frame(f"FROM adequacy WHERE {where}").iloc[0]


@pytest.fixture(scope="module")
def shapes(new_site):
    """A small system for each kind of load and unit, and for each mistake."""
    site = new_site().settings(
        """
        language = "pt-BR"
        [adequacy]
        effort_millions = 0.2
        [economics]
        energy_price_per_mwh = 100
        """
    )
    units = [
        row for name in ("fixed", "curve", "daily", "safe", "gap", "repeat", "rising", "ends") for row in pair(name)
    ]
    units += pair("rate", forced_outage_rate=0.1) + pair("blank", mttr_h=10)
    units += pair("derated", mttf_h=90, mttr_h=10, derated_mw=4, derated_probability=0.2, derated_duration_h=5)
    units += pair("deep", forced_outage_rate=0.1, derated_mw=10, derated_probability=0.2)
    units += [*pair("twice"), pair("twice", forced_outage_rate=0.2)[0]]
    units += pair("new", mttr_h=None) + pair("idle", mttr_h=None) + pair("steps")
    site.put("units.csv", units)
    site.put(
        "totals.csv",
        """
        asset_id,starts,start_failures,running_failures,service_h,available_h,forced_outage_h
        new1,1,0,0,900,900,0
        new2,1,0,0,900,900,0
        idle1,10,0,10,900,900,100
        idle2,0,0,0,0,1000,0
        """,
    )
    site.put("steps.csv", "system,load_mw,duration_h\nsteps,15,2190\nsteps,5,6570")
    site.put(
        "curves.csv",
        """
        system,load_mw,exceeded_share
        fixed,15,
        derated,13,
        curve,18,0
        curve,6,1
        rising,5,0
        rising,6,1
        ends,5,0
        ends,4,0.5
        nobody,5,
        """,
    )
    daily = series("daily", [15] * 5 + [10] * 5, "D", "2025-01-01 18:00")
    hourly = series("rate", [15] * 24) + series("safe", [0] * 24)
    gap = series("gap", [5] * 6)
    site.put("load.csv", gap[:3] + gap[4:] + series("repeat", [5, 5, 5]) + series("repeat", [6]) + daily + hourly)
    site.put("plan.csv", "asset_id,start,end\ndaily1,2025-01-10 08:00,2025-01-10 12:00")
    site.run(steps=STEPS, report=True)
    return site


def test_a_fixed_demand_gives_every_index_for_a_year(shapes):
    found = indices(shapes, "fixed")
    shortfalls, short_mw = 0.81 * 2 / 90 * YEAR_H, 0.18 * 5 + 0.01 * 15
    expected = {"lolp": 0.19, "lole_h": 0.19 * YEAR_H, "lole_days": 0.19 * 365, "lolf": shortfalls}
    expected |= {"duration_h": 0.19 * YEAR_H / shortfalls, "edns_mw": short_mw, "eir": 1 - short_mw / 15}
    assert found[list(expected)].to_dict() == pytest.approx(expected)
    for method in ("sampled", "sequential"):
        simulated = indices(shapes, "fixed", method)
        for name in ("lolp", "lolf", "eens_mwh"):
            assert abs(simulated[name] - found[name]) < 4 * simulated[f"{name}_error"] < 0.1 * found[name]


def test_a_duration_curve_is_integrated_exactly(shapes):
    found = indices(shapes, "curve")
    assert found["lolp"] == pytest.approx(0.18 * 8 / 12 + 0.01)
    assert found["edns_mw"] == pytest.approx(0.18 * 8 / 12 * 4 + 0.01 * 12)
    assert np.isnan(found["lolf"]) and "duration curve" in found["note"]


def test_daily_peaks_give_only_days_and_any_maintenance_takes_the_day(shapes):
    found = indices(shapes, "daily")
    assert found["lole_days"] == pytest.approx(5 * 0.19 + 4 * 0.01 + 0.1)
    assert found[["lole_h", "lolf", "eens_mwh"]].isna().all()
    simulated = indices(shapes, "daily", "sequential")
    assert abs(simulated["lole_days"] - found["lole_days"]) < 4 * simulated["lole_days_error"] < 0.2
    assert simulated[["lole_h", "loss_h_p95"]].isna().all()


def test_records_too_few_for_a_risk_give_a_note_and_no_refusal(shapes):
    found = indices(shapes, "new")
    assert np.isnan(found["lolp"]) and "records of new1 give no failure rate or no repair time" in found["note"]
    assert shapes.value("SELECT count(*) FROM refusals WHERE subject LIKE 'new%'") == 0


def test_a_unit_that_never_ran_takes_the_times_of_its_plant(shapes):
    table = shapes.rows("SELECT probability FROM capacity_outage WHERE system = 'idle' ORDER BY outage_mw")
    assert np.ravel(table) == pytest.approx([0.81, 0.18, 0.01])


def test_a_typed_derating_is_a_third_state(shapes):
    found = indices(shapes, "derated")
    assert found["lolp"] == pytest.approx(0.19 + 0.2**2)
    assert abs(indices(shapes, "derated", "sequential")["lolf"] - found["lolf"]) < 0.05 * found["lolf"]


def test_a_forced_outage_rate_alone_gives_no_frequencies(shapes):
    assert indices(shapes, "rate")["lole_h"] == pytest.approx(0.19 * 24)
    methods = shapes.rows("SELECT method, lolf FROM adequacy WHERE system = 'rate' ORDER BY 1")
    assert methods == [("exact", None), ("sampled", None)]
    assert shapes.value("SELECT count(frequency_per_year) FROM capacity_outage WHERE system = 'rate'") == 0


def test_a_simulation_that_saw_no_shortfall_gives_no_figure(shapes):
    found = indices(shapes, "safe", "sampled")
    assert np.isnan(found["lole_h"]) and "Too few trials" in found["note"]


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ("gap", "load.csv:5: the load goes from 2025-01-01 02:00 to 2025-01-01 04:00"),
        ("repeat", "load.csv:10: the load for 2025-01-01 00:00 is already in load.csv:7"),
        ("rising", "curves.csv:7: this load is exceeded for longer"),
        ("ends", "curves.csv:9: the curve ends before the time does"),
        ("steps", "steps.csv:3: the hours add up to a year"),
        ("nobody", "curves.csv:10: the load is for nobody"),
        ("blank", "units.csv:20: nothing says how often blank1 is out"),
        ("deep", "units.csv:24: the system cannot be studied"),
        ("twice", "units.csv:28: twice1 is in the system twice"),
    ],
)
def test_bad_input_is_named_by_row_and_gives_no_risk(shapes, system, words):
    assert words in shapes.value(f"SELECT reason FROM refusals WHERE subject = '{system}'")
    assert shapes.value(f"SELECT count(*) FROM adequacy WHERE system = '{system}'") == 0


def test_only_a_year_of_energy_is_priced(shapes):
    losses = {row[0]: row[1:] for row in shapes.rows("SELECT subject, loss_per_year, note FROM scenario_losses")}
    assert losses["fixed"] == (pytest.approx(100 * 1.05 * YEAR_H), None)
    assert losses["rate"][0] is losses["daily"][0] is losses["gap"][0] is None
    assert "less than a year" in losses["rate"][1]


def test_the_report_leads_with_the_riskiest_system_in_its_language(shapes):
    [page] = (shapes.root / "reports").glob("*/report.html")
    assert "Espera-se que o sistema “derated” não atenda à carga por 2.010 horas em 365 dias" in page.read_text(
        encoding="utf-8"
    )


def test_a_bad_row_of_the_plan_or_the_units_stops_only_the_systems_that_it_could_touch(site):
    lacking = [*pair("lacking"), pair("lacking")[0] | {"asset_id": "third", "capacity_mw": "many"}]
    site.put("units.csv", pair("now") + pair("later") + lacking)
    site.put("load.csv", series("now", [5] * 48) + series("later", [5] * 48, start="2025-06-01"))
    site.put("plan.csv", "asset_id,start,end\nnow-1,2025-01-01,2025-01-02\nlater1,soon,2025-06-02")
    site.settings("[adequacy]\nsimulations = []").run(steps=STEPS)
    reasons = dict(site.rows("SELECT subject, reason FROM refusals"))
    assert reasons["now-1"].startswith("plan.csv:2: the plan names now-1") and reasons["now-1"].endswith("now1.")
    assert reasons["lacking"].startswith("units.csv:8: the row was rejected")
    caveat = "plan.csv:3: the row was rejected, and the risk is calculated without it."
    assert site.rows("SELECT system, note FROM adequacy") == [("later", caveat)]
    assert site.value("SELECT count(*) FROM capacity_outage WHERE system = 'now'") == 3
    assert "has no" in site.value("SELECT note FROM scenario_losses WHERE subject = 'now'")


def test_a_plan_that_could_not_be_read_is_noted_beside_the_risk(site):
    site.put("units.csv", pair("s"))
    site.put("load.csv", "system,load_mw\ns,5")
    site.put("plan.csv", "asset_id,start,end\ns1,01/02/2025,03/04/2025")
    site.settings("[adequacy]\nsimulations = []").run(steps=STEPS)
    assert indices(site, "s")["note"].startswith("A sheet of plan.csv could not be used")


def uncertain_site(site):
    site.settings("[adequacy]\neffort_millions = 0.6\nprecision = 0.001\n[economics]\ninterruption_cost_per_mwh = 10")
    site.put(
        "totals.csv",
        """
        asset_id,starts,start_failures,running_failures,service_h,available_h,forced_outage_h
        A,20,0,20,8000,8000,400
        """,
    )
    site.put(
        "units.csv",
        """
        system,asset_id,capacity_mw,mttf_h,mttr_h,out_of_service
        s,A,10,,,
        s,B,10,90,10,
        s,C,10,90,10,true
        """,
    )
    site.put("load.csv", "system,load_mw\ns,5")
    site.put("scenarios.csv", "scenario,target,field,value\nquick,B,mttr_h,5\nthird,C,out_of_service,no")
    return site


@pytest.fixture(scope="module")
def uncertain(new_site):
    site, adequacy = uncertain_site(new_site()), step.run

    def and_pairs(run):
        adequacy(run)
        site.joint = joint_losses(run, [("s", ("quick", "third")), ("other", ("quick", "third"))])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(step, "run", and_pairs)
        site.run(steps=STEPS)
    return site


def test_the_interval_of_lole_is_that_of_the_uncertain_unit(uncertain):
    """Load is lost only with both units out, so LOLE is a tenth of A's outage rate, whose interval is closed-form."""
    rate = uncertain.rows("SELECT for_lower, for_upper FROM generator_parameters WHERE asset_id = 'A' LIMIT 1")[0]
    found = indices(uncertain, "s")
    assert found["lole_h"] == pytest.approx(400 / 8400 * 0.1 * YEAR_H)
    assert (found["lole_h_lower"], found["lole_h_upper"]) == pytest.approx(np.array(rate) * 0.1 * YEAR_H, rel=0.07)


def test_scenarios_share_their_random_numbers(uncertain):
    draws = {name: np.array(values) for name, values in uncertain.rows("SELECT scenario, draws FROM scenario_losses")}
    assert draws["base"].std() > 0.2 * draws["base"].mean()
    assert draws["third"] == pytest.approx(draws["base"] * 0.1)
    assert draws["quick"] == pytest.approx(draws["base"] * (5 / 95) / 0.1)


def test_two_scenarios_can_be_applied_together(uncertain):
    assert uncertain.joint == [pytest.approx(400 / 8400 * 5 / 95 * 0.1 * YEAR_H * 5 * 10), None]


def test_the_risk_is_shared_by_what_each_unit_would_save(uncertain):
    assert uncertain.rows("SELECT asset_id, round(risk_share, 9) FROM unit_risk ORDER BY 1") == [("A", 0.5), ("B", 0.5)]


def test_workers_give_the_same_figures(uncertain, site):
    def workers(function, items):
        copies = [pickle.loads(pickle.dumps((function, item))) for item in items]
        return [pickle.loads(pickle.dumps(work(item))) for work, item in copies[::-1]][::-1]

    uncertain_site(site).run(steps=STEPS, workers=workers)
    for view in ("adequacy", "capacity_outage", "scenario_losses", "unit_risk"):
        assert site.rows(f"FROM {view} ORDER BY ALL") == uncertain.rows(f"FROM {view} ORDER BY ALL")


@pytest.fixture(scope="module")
def fleets(new_site):
    site = new_site().settings('timezone = "Europe/Lisbon"\n[adequacy]\nsimulations = []')
    counters = {"starts": 3, "start_failures": 0, "running_failures": 3, "service_h": 8600, "available_h": 8600}
    standby = {"asset_id": "E", "starts": 50, "start_failures": 5, "service_h": 100, "forced_outage_h": 80}
    totals = [{"asset_id": f"G{n}", "forced_outage_h": 160} | counters for n in range(40)]
    site.put("totals.csv", [*totals, counters | standby])
    site.put("demand.csv", "system,load_mw\nemergency,1")
    many = [{"system": "many", "asset_id": f"G{n}", "capacity_mw": 10} for n in range(40)]
    site.put(
        "units.csv", [*many, *pair("hours"), *pair("days"), {"system": "emergency", "asset_id": "E", "capacity_mw": 2}]
    )
    spring = [row for row in series("hours", [5] * 72, start="2025-03-29") if str(row["time"]) != "2025-03-30 01:00:00"]
    site.put("load.csv", series("many", [375] * 24) + spring + series("days", [5] * 5, "D", "2025-03-29"))
    site.run(steps=STEPS)
    return site


def test_the_priors_of_many_units_do_not_push_the_interval_off_the_estimate(fleets):
    found = indices(fleets, "many")
    assert found["lole_h_lower"] < 0.8 * found["lole_h"] and found["lole_h_upper"] > 1.2 * found["lole_h"]


def test_a_standby_unit_that_is_often_out_when_needed_counts_with_its_eford(fleets):
    eford = fleets.value("SELECT eford FROM generator_parameters WHERE asset_id = 'E'")
    assert indices(fleets, "emergency")["lolp"] == pytest.approx(eford) and eford > 5 / 100


def test_a_change_of_clock_is_no_gap_in_the_load(fleets):
    assert indices(fleets, "hours")["lole_h"] == pytest.approx(0.01 * 71)
    months = fleets.rows("SELECT lole_days FROM adequacy_months WHERE system = 'days' ORDER BY month")
    assert np.ravel(months) == pytest.approx([0.03, 0.02])


def test_the_example_platform_has_the_published_counters_and_prices_its_scenarios(site):
    example = shipped.DATA / "examples" / "platform"
    site.settings(
        (example / "confia.toml").read_text(encoding="utf-8").replace("[adequacy]", "[adequacy]\nsimulations = []")
    )
    shutil.copy(example / "inbox" / "generation.xlsx", site.site.inbox)
    site.run(steps=STEPS)
    assert site.rows(
        """SELECT starts, start_failures, running_failures, service_h, service_h + reserve_h, forced_outage_h
           FROM generator_parameters WHERE scenario = 'base' AND NOT out_of_service ORDER BY asset_id"""
    ) == [
        (70, 9, 10, 6291, 8316, 444),
        (98, 24, 15, 7245, 8365, 395),
        (75, 4, 18, 5598, 6580, 2180),
        (50, 6, 10, 4910, 8594, 166),
    ]
    assert site.rows(
        """SELECT running_failures, service_h + reserve_h, forced_outage_h FROM generator_parameters
           WHERE scenario = 'Without the long outage' AND asset_id = 'TG-C'"""
    ) == [(17, 8108, 652)]
    losses = dict(site.rows("SELECT scenario, loss_per_year FROM scenario_losses"))
    assert losses.pop("base") > max(losses.values()) and len(losses) == 4
    assert site.rows("SELECT asset_id FROM maintenance_advice WHERE lole_saved > 1") == [("TG-A",)]
