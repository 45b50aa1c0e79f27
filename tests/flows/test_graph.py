"""The order of the steps, what happens when one fails, and which ones keep their results."""

import logging
import random
import re
import shutil
from dataclasses import replace
from graphlib import CycleError

import pytest

from flows import execution, runner, terminal
from flows.graph import Graph, Step
from flows.steps import STEPS
from pipeline.run import REMARKS
from schemas.catalog import VIEWS, WORK_TABLES
from tests.audit import Audit, tables_read
from tests.conftest import steps_for

SETTINGS = """
    [period]
    start = 2021-01-01
    end = 2024-12-31
    [economics]
    interruption_cost_per_mwh = 1000
    budget = 60000
    [adequacy]
    simulations = []
    [networks]
    draws = 100
"""
FEEDER = """
    network,component_id,kind,from_node,to_node,family,passive_per_year,repair_h
    feeder,grid,source,A,,,0,
    feeder,line,line,A,B,,2,10
    feeder,P1,transformer,B,C,pump,,
"""
STOCK = "family,lead_time_years,in_stock,unit_cost,life_years,outage_cost_per_h\npump,0.5,1,{},10,5"
SCENARIOS = """
    scenario,target,field,value,cost,life_years
    both,line,passive_per_year,1,10000,5
    both,pump,lead_time_years,0.4,,
    overhaul,G1,forced_outage_rate,0.01,5000,10
"""
# These compare a run with the one before it.
CHANGES = next(step for step in STEPS if step.name == "changes").writes
LEFT_OUT_AFTER_A_FAILURE = ("refusals", "messages", "scenario_status", *CHANGES)


def fill(site):
    """A little of everything: a log, a stock, a network, generators, scenarios and a budget."""
    draw = random.Random(1)
    site.settings(SETTINGS)
    register = [{"asset_id": f"P{n}", "family": "pump", "commissioned": f"{2005 + n}-01-01"} for n in range(8)]
    log = [
        {
            "asset_id": f"P{draw.randrange(8)}",
            "event_type": "failure",
            "start": f"{2021 + month // 12}-{month % 12 + 1:02}-{draw.randint(1, 28):02} 08:00",
            "duration_h": draw.randint(1, 30),
            "repairable_on_site": draw.choice(["yes", "no"]),
            "customers": 10,
        }
        for month in range(48)
    ]
    site.put("assets.csv", register)
    site.put("log.csv", [*log, log[0] | {"asset_id": "unknown"}])
    site.put("stock.csv", STOCK.format(1000))
    site.put("feeder.csv", FEEDER)
    site.put("loads.csv", "network,load_point,node,average_mw,customers\nfeeder,plant,C,1,10")
    site.put("units.csv", "system,asset_id,capacity_mw,forced_outage_rate\nS,G1,50,0.05\nS,G2,50,0.05")
    site.put("curve.csv", "system,load_mw,hours\nS,60,8760")
    site.put("scenarios.csv", SCENARIOS)
    return site


@pytest.fixture(scope="module")
def whole(new_site):
    site = fill(new_site())
    assert site.run().refusals == ()
    return site


@pytest.fixture(scope="module")
def sound(whole):
    """Its results, but for those that a failed step changes by design."""
    return whole.results(*LEFT_OUT_AFTER_A_FAILURE)


@pytest.fixture
def again(whole, site):
    """A copy of that site, after its first run."""
    shutil.copytree(whole.root, site.root, dirs_exist_ok=True)
    return site


def steps_run(site, caplog):
    """Runs the site, and gives the steps that could have kept their results and did not."""
    caplog.clear()
    with caplog.at_level(logging.INFO, execution.__name__):
        site.run()
    return set(re.findall(r"(\w+): ran", caplog.text)) & {step.name for step in STEPS if step.cached}


def from_scratch(site, new_site):
    fresh = new_site()
    shutil.copytree(site.site.inbox, fresh.site.inbox, dirs_exist_ok=True)
    shutil.copy(site.site.settings_file, fresh.site.settings_file)
    fresh.run()
    return fresh.results(*CHANGES)


def test_the_order_follows_from_the_declarations_however_they_are_listed():
    order = [step.name for step in Graph(STEPS).steps]
    assert [step.name for step in Graph(STEPS[::-1]).steps] == order
    assert order.index("life_fits") < order.index("spares") < order.index("networks") < order.index("actions")
    assert order[-1] == "report"
    assert order.index("budget") < order.index("trends")  # which needs far less, but is not declared first


def test_every_view_and_work_table_has_a_step_that_writes_it():
    stored = {name for name, view in VIEWS.items() if not view.query} | WORK_TABLES.keys()
    assert stored - {name for step in STEPS for name in step.writes} <= {*REMARKS, "messages"}


def test_a_cycle_or_an_unknown_name_is_refused():
    with pytest.raises(CycleError):
        Graph([Step("a", "", ("fleet",), ("outages",)), Step("b", "", ("outages",), ("fleet",))])
    with pytest.raises(ValueError, match="flet, prices"):
        Graph([Step("a", "", ("flet",), settings=("prices",))])


def test_the_tables_of_a_statement_are_found():
    sql = """WITH assets AS (FROM stored.events) -- FROM trends
             SELECT a, outages, 'FROM load' FROM assets, (SELECT x, files FROM fleet) JOIN "months" USING (a, runs)
             WHERE a IS DISTINCT FROM actions ORDER BY a, scenarios"""
    assert tables_read(sql) == {"events", "fleet", "months"}


def test_an_undeclared_read_or_setting_is_found_also_through_a_loader_that_another_step_called_first(site, monkeypatch):
    monkeypatch.setattr(runner, "STEPS", steps_for(["networks"]))
    audit = Audit(monkeypatch)
    runner.run_site(fill(site).root)
    assert audit.undeclared() == []
    networks = next(step for step in STEPS if step.name == "networks")
    careless = replace(
        networks,
        reads=tuple(name for name in networks.reads if name != "life_fits"),
        settings=tuple(name for name in networks.settings if name != "economics"),
    )
    steps = [careless if step is networks else step for step in STEPS]
    assert audit.undeclared(steps) == ["networks reads: life_fits", "networks settings: economics"]


def test_an_undeclared_write_fails_its_step(site, monkeypatch):
    steps = [replace(step, writes=()) if step.name == "life_fits" else step for step in steps_for(["life_fits"])]
    monkeypatch.setattr(runner, "STEPS", steps)
    assert runner.run_site(fill(site).root).status == 1
    assert "life_fits writes life_fits without declaring it" in (site.site.private / "faults.log").read_text()


def failures_to_try():
    """Each step that another needs, alone. The rest cannot affect each other, so they fail together."""
    needs = Graph(STEPS).needs
    needed = {name for step in STEPS if step.name not in ("report", "changes") for name in needs[step.name]}
    optional = {step.name for step in STEPS if not step.essential} - {"report"}
    return [*({name} for name in sorted(optional & needed)), optional - needed]


@pytest.mark.parametrize("names", failures_to_try(), ids=lambda names: min(names) if len(names) == 1 else "the rest")
def test_no_figure_is_published_that_rested_on_a_step_that_failed(sound, again, monkeypatch, names):
    """The step fails after doing its work. Whatever is published then must be what the sound run gave."""
    take = Step.__call__

    def failing(step, run):
        take(step, run)
        if step.name in names:
            raise ZeroDivisionError

    steps = [replace(step, cached=False) if step.name in names else step for step in steps_for(None)]
    monkeypatch.setattr(Step, "__call__", failing)
    monkeypatch.setattr(runner, "STEPS", steps)
    assert runner.run_site(again.root).status == 1

    reasons = dict(again.rows("SELECT step, reason FROM refusals WHERE subject ISNULL"))
    assert all(reasons.pop(name).startswith("Confia itself failed") for name in names)
    skipped = {f"This step was skipped, because it needs the step {name}, which failed." for name in names}
    assert set(reasons.values()) <= skipped
    needs = Graph(steps).needs
    assert {step.name for step in steps if names & set(needs[step.name]) and not step.tolerant} <= set(reasons)
    published = again.results(*LEFT_OUT_AFTER_A_FAILURE)
    assert {
        view: set(rows) - set(sound[view]) for view, rows in published.items() if set(rows) - set(sound[view])
    } == {}
    others = {view for step in steps if step.name not in (*names, *reasons) for view in step.writes}
    lost = {view for step in steps if step.name in (*names, *reasons) for view in step.writes} - others
    assert [view for view in lost if published.get(view)] == []


def test_a_run_after_a_failure_has_every_figure_again_and_the_report_between_names_the_step(
    whole, again, monkeypatch, short_reports
):
    with monkeypatch.context() as patch:
        patch.setattr("pipeline.estimates.life_fits.run", lambda run: 1 / 0)
        patch.setattr(execution, "code_checksum", lambda: "another release")
        outcome = runner.run_site(again.root)
    assert again.rows("FROM spare_recommendations") == again.rows("FROM actions") == []
    page = next(path for path in outcome.report if path.suffix == ".html").read_text("utf-8")
    assert "because it needs the step life_fits" in page and "Part of this report is missing" not in page
    (again.site.private / "faults.log").unlink()
    again.run()
    assert again.results("messages", *CHANGES) == whole.results("messages", *CHANGES)


def test_only_the_steps_that_a_change_reaches_are_run_and_the_results_equal_those_from_scratch(again, new_site, caplog):
    again.run()  # the copy's files have moved, and are unchanged for the first time
    assert steps_run(again, caplog) == set()
    again.put("stock.csv", STOCK.format(3000))
    ran = steps_run(again, caplog)
    assert {"spares", "networks", "actions", "budget"} <= ran
    assert not ran & {"log", "outages", "rates", "life_fits", "generators", "adequacy"}
    again.settings(SETTINGS.replace("1000", "2000"))
    ran = steps_run(again, caplog)
    assert {"spares", "adequacy", "networks"} <= ran and not ran & {"log", "outages", "rates", "generators"}
    assert again.results(*CHANGES) == from_scratch(again, new_site)

    log = again.site.inbox / "log.csv"
    log.write_text("\n".join(log.read_text().splitlines()[:-4]))
    assert {"log", "outages", "rates", "spares"} <= steps_run(again, caplog)
    assert again.results(*CHANGES) == from_scratch(again, new_site)


def test_new_code_runs_every_step(again, caplog, monkeypatch):
    monkeypatch.setattr(execution, "code_checksum", lambda: "another release")
    assert steps_run(again, caplog) == {step.name for step in STEPS if step.cached}


def test_a_scenario_that_touches_a_refused_network_has_no_benefit_and_says_why(whole, again):
    both = "FROM actions WHERE scenario = 'both'"
    assert whole.value(f"SELECT net_per_year {both}") > 0
    again.put("loads.csv", "network,load_point,node,average_mw\nfeeder,plant,mistyped,1")
    assert again.run().status == 1
    [(benefit, net, note)] = again.rows(f"SELECT benefit_per_year, net_per_year, note {both}")
    assert (benefit, net) == (None, None) and "feeder, which could not be studied" in note
    assert dict(again.rows("SELECT scenario, status FROM scenario_status")) == {
        "both": "incomplete",
        "overhaul": "applied",
    }
    assert again.rows("FROM budget_choice WHERE chosen AND scenario = 'both'") == []


def test_a_scenario_refused_by_one_study_gets_its_other_results_back_when_it_is_mended(whole, again):
    """The stock's step reads no network, yet the refusal takes its rows away."""
    again.put("feeder.csv", FEEDER.replace("feeder,line,", "feeder,renamed,"))
    assert again.run().status == 1
    assert again.value("SELECT status FROM scenario_status WHERE scenario = 'both'") == "refused"
    assert again.rows("FROM spare_advice WHERE scenario = 'both'") == []
    again.put("feeder.csv", FEEDER)
    again.run()
    assert again.results("messages", *CHANGES) == whole.results("messages", *CHANGES)


@pytest.mark.parametrize("arguments", [("--verbose", "run"), ("run", "-v"), ("run",)])
def test_verbose_logs_each_step(again, confia, monkeypatch, arguments):
    monkeypatch.setattr(runner, "STEPS", steps_for([]))
    for package in terminal.LOGGING_PACKAGES:
        monkeypatch.setattr(logging.getLogger(package), "handlers", [])
    logged = confia(*arguments, again.root).err
    assert bool(re.search(r"(?s)reading: ran, \d.*outages: \w+, \d", logged)) == (len(arguments) == 2)
