import re
import socket
import time
from datetime import UTC, datetime, timedelta
from itertools import islice

import httpx
import psutil
import pytest
from cronsim import CronSim

from flows.prefect_flow import deployment_name
from flows.prefect_schedule import months_asked
from flows.schedule import Plan, month_before
from pipeline.site import Site
from schemas.settings.parsing import parse_settings

pytestmark = [
    pytest.mark.filterwarnings("ignore:Session.login_data is deprecated"),
    pytest.mark.usefixtures("quick_runs"),
]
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


def test_each_month_with_a_missed_firing_is_owed_once(tmp_path):
    daily = plan(tmp_path, "0 6 1-3 * *")
    daily.mark_handled(utc("2025-01-02 09:00"))
    assert [f"{due:%m-%d}" for due in daily.owed_firings(utc("2025-03-02 12:00"))] == ["01-03", "02-03", "03-02"]


def test_a_run_started_by_hand_reports_the_month_just_ended_and_a_retry_that_of_its_firing(tmp_path):
    fifth = plan(tmp_path, "0 6 5 * *")
    assert months_asked(fifth, utc("2025-03-03 12:00"), [], attempt=1) == ["2025-02"]
    assert months_asked(fifth, utc("2025-02-05 09:00"), ["auto-scheduled"], attempt=1) == []
    assert months_asked(fifth, utc("2025-02-05 09:00"), ["auto-scheduled"], attempt=2) == ["2025-01"]


@pytest.mark.parametrize(
    "cron",
    ["0 6 LW * *", "0 6 * * 5L", "0 6 */2 * 1", "0 6 1/10 * *", "5/20 6 1 * *", "0 6 L * *", "*/30 6 1-5 JAN-JUN *"],
)
def test_prefect_takes_every_line_that_the_settings_do_and_fires_whenever_it_is_due(tmp_path, cron):
    from prefect.server.schemas.schedules import CronSchedule

    schedule, first = CronSchedule(cron=plan(tmp_path, cron).cron_for_prefect, timezone="UTC"), utc("2025-01-01")
    ours = list(islice(CronSim(cron, first), 12))
    assert set(ours) <= set(schedule._get_dates_generator(n=2000, start=first, end=ours[-1]))


def test_a_site_with_broken_settings_is_not_dropped_in_silence(logged_site, office, command):
    site = logged_site(f"name = unquoted\n{office.settings()}[schedule]")
    for _ in range(2):  # as under a service that is restarted
        status, said = command("serve", site.root)
        assert status == 2 and "not valid TOML" in said
    [notice] = office.to(OPERATOR)
    assert "not valid TOML" in notice.get_content() and "not being served" in notice.get_content()


def test_once_runs_the_month_just_ended_and_one_sites_failure_stops_no_other(logged_site, office, command, tmp_path):
    empty, sound = logged_site('language = "pt-BR"\n' + office.settings()), logged_site(office.settings())
    (empty.site.inbox / "log.csv").unlink()
    status, said = command("serve", "--once", tmp_path / "nowhere", empty.root, sound.root)
    assert status == 1 and "is not a site" in said
    assert sound.rows("SELECT month, as_of_month FROM runs") == [(month_before(datetime.now()), True)]
    [complaint] = office.to(OPERATOR)
    assert "não foi gerado" in complaint["Subject"] and "entrada está vazia" in complaint.get_content()
    assert len(office.to(ANA)) == 1

    sound.settings("[email")  # the operator is then found in the settings of the last run
    assert command("serve", "--once", sound.root)[0] == 2
    assert "confia.toml" in office.to(OPERATOR)[1].get_content()


def test_the_operator_hears_of_a_refused_recipient_and_of_a_study_that_was_refused(logged_site, office, command):
    site = logged_site(office.settings([ANA, "gone@example.com"]))
    site.put("ideas.csv", "scenario,target,field,value\nfaster,nothing,repair_h,1")
    office.answers = {"gone@example.com": ["550 no such user"]}
    assert command("serve", "--once", site.root)[0] == 1
    told = [notice.get_content() for notice in office.to(OPERATOR)]
    assert sorted(("gone@example.com" in text, "ideas.csv" in text) for text in told) == [(False, True), (True, False)]
    assert len(office.to(ANA)) == 1


def test_serve_refuses_at_once_what_would_fail_next_month(logged_site, command):
    status, said = command(
        "serve", logged_site(f'[email]\nto = "{ANA}"').root, logged_site("[schedule]\ncron='x'").root
    )
    assert status == 2 and "host and from" in said and "not a cron line" in said


def test_a_schedule_fires_on_the_users_server_and_the_mail_arrives_once(logged_site, office, start, prefect, command):
    every_minute = office.settings() + '[schedule]\ncron = "* * * * *"'
    failing, sound = logged_site(f'name = "Failing"\n{every_minute}'), logged_site(f'name = "Sound"\n{every_minute}')
    (failing.site.inbox / "log.csv").unlink()
    process = start("serve", failing.root, sound.root, **prefect.variables, **QUICK)

    def ended(state):
        runs = {"tags": {"all_": ["auto-scheduled"]}, "state": {"name": {"any_": [state]}}}
        return prefect.read("flow_runs", flow_runs=runs)

    process.until(lambda: ended("Completed") and ended("Failed"))
    assert "another confia serve has it" in command("serve", sound.root)[1]
    process.terminate()
    assert process.wait() == 0 and "Traceback" not in process.output(), process.output()
    assert "Failing" in office.to(OPERATOR)[0]["Subject"]
    summaries = "".join(str(artifact["data"]) for artifact in prefect.read("artifacts"))
    assert "Sound" in summaries and "Failing" not in summaries
    assert command("serve", "--once", sound.root)[0] == 0
    assert sound.value("SELECT run_id FROM runs") >= 2 and len(office.to(ANA)) == 1


def test_a_missed_month_is_made_up_on_a_server_that_ends_with_the_command(logged_site, office, start, tmp_path):
    due = datetime.now(UTC) - timedelta(days=2)
    settings = office.settings() + f'[schedule]\ncron = "0 6 {due.day} * *"\ntimezone = "UTC"'
    missed, new = logged_site(f'name = "Missed"\n{settings}'), logged_site(f'name = "New"\n{settings}')
    owed = Plan(missed.site, missed.site.settings())
    owed.mark_handled(due - timedelta(days=10))
    theirs = tmp_path / "another.db"
    (tmp_path / ".env").write_text(f"PREFECT_SERVER_DATABASE_CONNECTION_URL=sqlite+aiosqlite:///{theirs}")
    inherited = {"PREFECT_API_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{theirs}"}
    process = start("serve", missed.root, new.root, **QUICK, **inherited)
    process.until(lambda: "Missed: Sent the report" in process.output())
    port = int(re.search(r"http://127\.0\.0\.1:(\d+)", process.output())[1])
    assert httpx.post(f"http://127.0.0.1:{port}/api/flows/filter", trust_env=False).status_code == 401
    process.terminate()
    assert process.wait() == 0 and "Traceback" not in process.output(), process.output()
    assert missed.rows("SELECT run_id, month FROM runs") == [(1, month_before(due))] and len(office.received) == 1
    assert not owed.is_owed(datetime.now(UTC)) and not new.site.snapshot.exists()
    assert (missed.site.private / "prefect" / "prefect.db").exists() and not theirs.exists()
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


IMPATIENT = """
from flows import cli, prefect_schedule, runner
from reports.mail import outbox

outbox.FIRST_WAIT = outbox.LONGEST_WAIT = outbox.FIRST_WAIT / 60
prefect_schedule.OUTBOX_POLL_S = 1
runner.STEPS = [step for step in runner.STEPS if step.essential or step.name == "report"]
if __name__ == "__main__":
    cli.main()
"""


def test_serve_retries_its_outbox_and_a_retried_run_makes_and_mails_the_report(
    logged_site, office, start, prefect, command, tmp_path
):
    """The site's settings are broken at the start, its inbox is empty, and the mail server is down."""
    settings = f'name = "Retried"\n{office.settings(attempts=1)}[schedule]\ncron = "0 6 LW * *"\n'
    site = logged_site(settings)
    site.run(steps=[])
    served = Plan(site.site, site.site.settings())
    served.mark_handled(served.last_due(datetime.now(UTC)) - timedelta(hours=1))
    log = (site.site.inbox / "log.csv").rename(site.root / "log.csv")
    site.settings(f"{settings}misspelt = 1")
    office.close()
    (tmp_path / "impatient.py").write_text(IMPATIENT)
    code = "import runpy; runpy.run_path('impatient.py', run_name='__main__')"
    process = start("serve", site.root, code=code, **prefect.variables, **QUICK)
    deployment = {"name": {"any_": [deployment_name(site.site)]}}

    def runs(state):
        return prefect.read("flow_runs", flow_runs={"state": {"name": {"any_": [state]}}}, deployments=deployment)

    process.until(lambda: runs("Failed"))
    status, said = command("status", site.root)
    assert status == 1 and "by confia serve" in said and said.count("Unsent: the notice") == 2
    site.settings(settings)
    log.rename(site.site.inbox / "log.csv")
    office.open()
    process.until(lambda: len(office.to(OPERATOR)) == 2)
    assert any("keeps its schedule" in notice.get_content() for notice in office.to(OPERATOR))

    prefect.post(
        f"flow_runs/{runs('Failed')[0]['id']}/set_state", {"state": {"type": "SCHEDULED", "name": "AwaitingRetry"}}
    )
    process.until(lambda: runs("Completed"))
    assert len(office.to(ANA)) == 1 and command("status", site.root)[0] == 0
    process.terminate()
    assert process.wait() == 0 and "confia serve is not running" in command("status", site.root)[1]


ENDLESS = """
import os, time
from flows import cli, monthly

def endless(folder, *given, **options):
    (folder / "pid").write_text(str(os.getpid()))
    time.sleep(300)

monthly.run_site = endless
if __name__ == "__main__":
    cli.main()
"""


def test_a_run_does_not_outlive_a_serve_that_is_killed(logged_site, start, prefect, tmp_path):
    site = logged_site()
    served = Plan(site.site, site.site.settings())
    served.mark_handled(utc("2025-01-01"))
    (tmp_path / "endless.py").write_text(ENDLESS)
    code = "import runpy; runpy.run_path('endless.py', run_name='__main__')"
    process, pid = start("serve", site.root, code=code, **prefect.variables, **QUICK), site.root / "pid"
    process.until(lambda: pid.exists() and pid.read_text())
    run = psutil.Process(int(pid.read_text()))
    process.kill()
    for _ in range(300):
        if not run.is_running() or run.status() == psutil.STATUS_ZOMBIE:
            break
        time.sleep(0.1)
    else:
        run.kill()
        pytest.fail("The run went on.")
    assert served.is_owed(datetime.now(UTC))
