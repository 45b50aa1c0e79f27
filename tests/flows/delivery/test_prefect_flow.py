import pytest

from flows.graph import Graph
from flows.steps import STEPS

HELD_ONCE = """
from flows import cli, prefect_flow
from pipeline import archive

prefect_flow.RETRY_WAITS_S = [0.0, 0.0]
take_in, faults = archive.take_in, [PermissionError(13, "held by another program")]

def held_once(*given):
    if faults:
        raise faults.pop()
    return take_in(*given)

archive.take_in = held_once
cli.main()
"""


@pytest.fixture
def twins(logged_site):
    sites = [logged_site('name = "Twin"') for _ in range(2)]
    for site in sites:
        site.put("spares.csv", "family,lead_time_years,units,failures_per_year\ntransformer,1,40,0.02")
    return sites


def test_the_flow_takes_a_task_to_a_step_retries_a_held_file_and_gives_the_same_warehouse(
    twins, start, prefect, figures
):
    direct, flowing = twins
    direct.run(report=True)
    process = start("run", flowing.root, "--prefect", code=HELD_ONCE, **prefect.variables)
    assert process.wait() == 0, process.output()
    assert figures(flowing) == figures(direct) and flowing.value("SELECT failures FROM family_rates") == 2
    names = ["archive", *(step.name for step in Graph(STEPS).steps), "publish"]
    tasks = prefect.tasks_of("Twin", len(names))
    assert [(task["name"], task["state_type"]) for task in tasks] == [(name, "COMPLETED") for name in names]
    assert [task["run_count"] for task in tasks] == [2] + [1] * (len(names) - 1)
    ids = {task["id"]: task["name"] for task in tasks}
    needs = {task["name"]: sorted(ids[one["id"]] for one in task["task_inputs"].get("wait_for", [])) for task in tasks}
    assert needs["reading"] == ["archive"] and needs["spares"] == Graph(STEPS).needs["spares"]
    assert "life_fits" in needs["spares"] and "adequacy" not in needs["spares"]
    assert "Task run" not in process.output() and "Traceback" not in process.output()


def test_a_users_mistake_fails_the_flow_with_no_retry_and_no_traceback(logged_site, start, prefect):
    site = logged_site('name = "Mistaken"')
    process = start("run", site.root, "--prefect", "--month", "2020-01", **prefect.variables)
    assert process.wait() == 2
    assert "nothing to study" in process.output() and "Traceback" not in process.output()
    assert [run["state_type"] for run in prefect.read("flow_runs", flow_runs={"name": {"any_": ["Mistaken"]}})] == [
        "FAILED"
    ]
    names = [step.name for step in Graph(STEPS).steps]
    last = prefect.tasks_of("Mistaken", 1 + len(names[: names.index("period") + 1]))[-1]  # the archive is a task too
    assert (last["name"], last["state_type"], last["run_count"]) == ("period", "FAILED", 1)


def test_a_server_that_refuses_the_password_is_named_and_nothing_is_run(logged_site, start, prefect):
    site = logged_site()
    process = start("run", site.root, "--prefect", **prefect.variables | {"PREFECT_API_AUTH_STRING": "confia:typo"})
    assert process.wait() == 2 and not site.site.snapshot.exists()
    assert "PREFECT_API_URL" in process.output() and "Traceback" not in process.output()


def test_telemetry_is_off_before_prefect_is_imported(start):
    code = """
import os
os.environ.pop("DO_NOT_TRACK", None)
import flows.prefect_settings, sys
assert "prefect" not in sys.modules and os.environ["DO_NOT_TRACK"] == "1"
from prefect.settings import get_current_settings
settings = get_current_settings()
assert not settings.server.analytics_enabled and not settings.cloud.enable_orchestration_telemetry
"""
    process = start(code=code)
    assert process.wait() == 0, process.output()
