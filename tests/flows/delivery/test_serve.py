import re
import socket
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from flows.schedule import Plan, month_before
from pipeline.site import Site
from schemas.settings.parsing import parse_settings

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")
ANA, OPERATOR = "ana@example.com", "operator@example.com"
QUICK = {"PREFECT_RUNNER_POLL_FREQUENCY": "1"}


def plan(folder, cron, timezone="America/Sao_Paulo"):
    return Plan(Site(folder), parse_settings(f'[schedule]\ncron = "{cron}"\ntimezone = "{timezone}"'))


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("cron", "now", "month"),
    [
        ("0 6 1 * *", "2025-01-01 09:00", "2024-12"),
        ("0 6 1 * *", "2025-01-01 08:59:59", "2024-11"),  # not yet six in São Paulo
        ("0 6 5 * *", "2025-03-02 12:00", "2025-01"),  # February's records are not due until the fifth
        ("0 23 L * *", "2025-03-01 02:00", "2025-01"),  # still February in São Paulo
    ],
)
def test_the_month_reported_is_the_one_before_the_last_firing_in_the_sites_zone(tmp_path, cron, now, month):
    assert month_before(plan(tmp_path, cron).last_due(utc(now))) == month


def test_a_firing_is_owed_until_it_is_handled(tmp_path):
    monthly = plan(tmp_path, "0 6 1 * *")
    monthly.mark_handled(utc("2025-01-01 09:00"))
    assert not monthly.is_owed(utc("2025-02-01 08:59")) and monthly.is_owed(utc("2025-02-01 09:00"))


def test_once_runs_the_month_just_ended_and_one_sites_failure_stops_no_other(logged_site, office, confia, tmp_path):
    empty, sound = logged_site('language = "pt-BR"\n' + office.settings()), logged_site(office.settings())
    (empty.site.inbox / "log.csv").unlink()
    status, said = confia("serve", "--once", tmp_path / "nowhere", empty.root, sound.root)
    assert status == 1 and "is not a site" in said
    assert sound.rows("SELECT month, as_of_month FROM runs") == [(month_before(datetime.now()), True)]
    [complaint] = office.to(OPERATOR)
    assert "não foi gerado" in complaint["Subject"] and "The inbox is empty" in complaint.get_content()
    assert len(office.to(ANA)) == 1

    sound.settings("[email")  # the operator is then found in the settings of the last run
    assert confia("serve", "--once", sound.root)[0] == 2
    assert "confia.toml" in office.to(OPERATOR)[1].get_content()


def test_the_operator_hears_of_a_refused_recipient_and_of_a_study_that_was_refused(logged_site, office, confia):
    site = logged_site(office.settings([ANA, "gone@example.com"]))
    site.put("ideas.csv", "scenario,target,field,value\nfaster,nothing,repair_h,1")
    office.answers = {"gone@example.com": ["550 no such user"]}
    assert confia("serve", "--once", site.root)[0] == 1
    [complaint] = office.to(OPERATOR)
    assert "gone@example.com" in complaint.get_content() and "ideas.csv" in complaint.get_content()
    assert len(office.to(ANA)) == 1


def test_serve_refuses_at_once_what_would_fail_next_month(logged_site, confia):
    status, said = confia("serve", logged_site(f'[email]\nto = "{ANA}"').root, logged_site("[schedule]\ncron='x'").root)
    assert status == 2 and "host and from" in said and "not a cron line" in said


def test_a_schedule_fires_on_the_users_server_and_the_mail_arrives_once(logged_site, office, start, prefect, confia):
    every_minute = office.settings() + '[schedule]\ncron = "* * * * *"'
    failing, sound = logged_site(f'name = "Failing"\n{every_minute}'), logged_site(f'name = "Sound"\n{every_minute}')
    (failing.site.inbox / "log.csv").unlink()
    process = start("serve", failing.root, sound.root, **prefect.variables, **QUICK)

    def ended(state):
        runs = {"tags": {"all_": ["auto-scheduled"]}, "state": {"name": {"any_": [state]}}}
        return prefect.read("flow_runs", flow_runs=runs)

    process.until(lambda: ended("Completed") and ended("Failed"))
    assert "another confia serve has it" in confia("serve", sound.root)[1]
    process.terminate()
    assert process.wait() == 0 and "Traceback" not in process.output(), process.output()
    assert "Failing" in office.to(OPERATOR)[0]["Subject"]
    assert all("Sound" in artifact["data"] for artifact in prefect.read("artifacts")) and prefect.read("artifacts")
    assert confia("serve", "--once", sound.root)[0] == 0
    assert sound.value("SELECT run_id FROM runs") >= 2 and len(office.to(ANA)) == 1


def test_a_missed_month_is_made_up_on_a_server_that_ends_with_the_command(logged_site, office, start):
    due = datetime.now(UTC) - timedelta(days=2)
    settings = office.settings() + f'[schedule]\ncron = "0 6 {due.day} * *"\ntimezone = "UTC"'
    missed, new = logged_site(f'name = "Missed"\n{settings}'), logged_site(f'name = "New"\n{settings}')
    owed = Plan(missed.site, missed.site.settings())
    owed.mark_handled(due - timedelta(days=100))
    process = start("serve", missed.root, new.root, **QUICK)
    process.until(lambda: "Missed: Made the report" in process.output())
    port = int(re.search(r"http://127\.0\.0\.1:(\d+)", process.output())[1])
    assert httpx.post(f"http://127.0.0.1:{port}/api/flows/filter", trust_env=False).status_code == 401
    process.terminate()
    assert process.wait() == 0 and "Traceback" not in process.output(), process.output()
    assert missed.rows("SELECT run_id, month FROM runs") == [(1, month_before(due))] and len(office.received) == 1
    assert not owed.is_owed(datetime.now(UTC)) and not new.site.snapshot.exists()
    socket.create_server(("127.0.0.1", port)).close()  # the port is free again


# A run's process starts by importing its parent's script, so this reaches it.
KILLED = """
import os, signal
from flows import cli, monthly

monthly.run_site = lambda *given, **options: os.kill(os.getpid(), signal.SIGKILL)
if __name__ == "__main__":
    cli.main()
"""


def test_the_operator_hears_of_a_run_that_was_killed(logged_site, office, start, prefect, tmp_path):
    site = logged_site(office.settings())
    Plan(site.site, site.site.settings()).mark_handled(utc("2025-01-01"))
    (tmp_path / "killed.py").write_text(KILLED)
    code = "import runpy; runpy.run_path('killed.py', run_name='__main__')"
    process = start("serve", site.root, code=code, **prefect.variables, **QUICK)
    process.until(lambda: office.received)
    assert "killed" in office.to(OPERATOR)[0].get_content() and process.poll() is None
