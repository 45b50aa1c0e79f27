"""Whatever goes wrong, the last snapshot and report stay whole, and the next run recovers unaided."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from filelock import FileLock

from flows.runner import run_site
from pipeline import archive, disk
from pipeline.warehouse import format as stored_format
from tests.conftest import steps_for

pytestmark = pytest.mark.usefixtures("quick_runs")
HEADER = "asset_id,event_type,start,end\n"
JANUARY = HEADER + "A,failure,2024-01-15 00:00,2024-01-15 10:00\nB,failure,2024-01-20 00:00,2024-01-20 02:00\n"
LATER = HEADER + "A,failure,2024-01-25 00:00,2024-01-25 05:00\n"
FAILURES = "SELECT failures FROM family_rates"


@pytest.fixture(scope="module")
def published(new_site):
    site = new_site()
    site.put("january.csv", JANUARY)
    site.run(report=True, steps=[])
    return site


@pytest.fixture
def site(site, published):
    """A site that has been run once, and has a new file in its inbox."""
    shutil.copytree(published.root, site.root, dirs_exist_ok=True)
    site.put("later.csv", LATER)
    return site


def outputs(site):
    paths = [site.site.snapshot, site.site.working, *site.site.reports.rglob("*.*")]
    return {path: path.read_bytes() for path in paths}


def run_apart(site, preamble):
    script = f"""
import os, sys
from flows import cli, runner
from reports import sections
sections.ORDER = ("data_quality",)
runner.STEPS = [step for step in runner.STEPS if step.essential or step.name == "report"]
{preamble}
cli.main()"""
    return subprocess.run([sys.executable, "-c", script, "run", site.root], capture_output=True, text=True)


def assert_recovers(site):
    assert site.run(steps=[]).status == 0
    assert site.value(FAILURES) == site.value("SELECT count(*) FROM events") == 3
    assert not site.site.scratch.exists()


def assert_refused(confia, site, words):
    before = outputs(site)
    result = confia("run", site.root)
    assert result.status == 2
    assert words in result.err
    assert outputs(site) == before


def test_an_empty_inbox(confia, site):
    for path in site.site.inbox.iterdir():
        path.unlink()
    assert_refused(confia, site, "The inbox is empty")


def test_broken_settings(confia, site):
    assert_refused(confia, site.settings('name = "unclosed'), "confia.toml is not valid TOML")
    assert_refused(confia, site.settings("[period]\nstrat = 2024-01-01"), "Did you mean 'start'?")


def test_a_second_run_at_the_same_moment(confia, site):
    with FileLock(site.site.private / "lock"):
        assert_refused(confia, site, "Another run")
    assert_recovers(site)


def test_a_corrupt_workbook_is_named_and_the_rest_is_published(confia, site):
    (site.site.inbox / "torn.xlsx").write_bytes(b"PK\x03\x04" + bytes(range(256)) * 4)
    result = confia("run", site.root)
    assert (result.status, site.value(FAILURES)) == (1, 3)
    assert "torn.xlsx" in result.err
    for path in site.site.inbox.glob("*.csv"):
        path.unlink()
    assert_refused(confia, site, "torn.xlsx")


@pytest.mark.parametrize("target", ["reading.json", "working.duckdb", "warehouse.duckdb", "report.pdf"])
def test_a_run_killed_as_it_writes(site, target):
    preamble = f"""
def die(event, arguments):
    written = arguments[1] if event == "os.rename" else arguments[0] if event == "open" and arguments[1] == "w" else ""
    if str(written).endswith({target!r}) and (event == "os.rename" or {target!r} == "reading.json"):
        os._exit(137)
sys.addaudithook(die)"""
    assert run_apart(site, preamble).returncode == 137
    assert site.value(FAILURES) in (2, 3)
    assert (site.site.reports / "2024-01" / "report.pdf").read_bytes().rstrip().endswith(b"%%EOF")
    assert_recovers(site)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("room", [-100_000, 1000], ids=["as the draft is copied", "as the database writes"])
def test_a_full_disk(site, room):
    before, limit = outputs(site), site.site.working.stat().st_size + room
    result = run_apart(site, f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))")
    assert result.returncode == 2
    assert "free space" in result.stderr
    assert "Traceback" not in result.stderr
    assert outputs(site) == before
    assert_recovers(site)


def test_a_file_that_keeps_changing_is_left_for_the_next_run(site, monkeypatch):
    growing, fsync = site.site.inbox / "later.csv", archive.os.fsync

    def save_again(descriptor):
        growing.write_text(growing.read_text() + "\n")
        fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(archive, "COPY_WAIT_S", 0)
        patch.setattr(archive.os, "fsync", save_again)
        [refusal] = site.run(steps=[]).refusals
    assert "later.csv: The file kept changing" in refusal
    assert site.value(FAILURES) == 2
    assert_recovers(site)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not rename over an open file")
def test_an_analyst_who_holds_the_snapshot_open_blocks_nothing(site):
    site.site.snapshot.chmod(0o644)
    script = (
        "import duckdb, os, sys; db = duckdb.connect(sys.argv[1]); db.sql('DELETE FROM stored.events');"
        f"print('open', flush=True); input(); print(db.sql({FAILURES!r}).fetchall(), flush=True); os._exit(0)"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, site.site.snapshot], **pipes) as analyst:
        assert analyst.stdout.readline() == "open\n"
        assert Path(f"{site.site.snapshot}.wal").exists()
        assert_recovers(site)
        assert analyst.communicate("\n")[0] == "[(2,)]\n"
    assert site.value("SELECT count(*) FROM events") == 3
    assert not site.site.snapshot.stat().st_mode & 0o222


def test_a_snapshot_that_cannot_be_replaced_is_published_beside_it(site, monkeypatch, confia):
    replace = Path.replace

    def as_on_windows(source, target):
        if target == site.site.snapshot:
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(disk, "REPLACE_WAITS_S", (0,))
    monkeypatch.setattr(Path, "replace", as_on_windows)
    beside = site.run(steps=[]).snapshot
    with duckdb.connect(beside, read_only=True) as snapshot:
        assert (beside.name, snapshot.sql(FAILURES).fetchall()) == ("warehouse-run2.duckdb", [(3,)])
    answer = confia("query", site.root, FAILURES, "--csv")
    assert answer.out.split()[1] == "3" and "in warehouse-run2.duckdb" in answer.err
    assert "in warehouse-run2.duckdb" in confia("status", site.root).out
    kept = beside.read_bytes()
    monkeypatch.undo()
    assert_recovers(site)
    assert not beside.exists()
    beside.write_bytes(kept)  # as if it had been held open in its turn
    assert confia("query", site.root, "SELECT run_id FROM runs", "--csv").out.split()[1] == "3"


def test_every_rename_is_tried_again_when_a_scanner_holds_the_file_for_a_moment(site, monkeypatch):
    replace, held = Path.replace, set()

    def as_on_windows(source, target):
        if target not in held:
            held.add(target)
            raise PermissionError
        return replace(source, target)

    monkeypatch.setattr(disk, "REPLACE_WAITS_S", (0,))
    monkeypatch.setattr(Path, "replace", as_on_windows)
    outcome = site.run("2025-06", steps=[], report=True)
    assert outcome.snapshot == site.site.snapshot and site.value(FAILURES) == 3
    assert {site.site.working, site.site.reports / "2025-06"} <= held


@pytest.mark.parametrize("snapshot_too", [False, True])
def test_a_damaged_database_is_rebuilt_with_its_history(site, snapshot_too):
    content = site.site.working.read_bytes()
    site.site.working.write_bytes(content[:20_000] + bytes(len(content) - 20_000))
    if snapshot_too:
        site.site.snapshot.chmod(0o644)
        site.site.snapshot.unlink()
    assert_recovers(site)
    assert site.rows("SELECT run_id, failures FROM history.family_rates ORDER BY 1") == [(1, 2), (2, 3)]
    assert "damaged" in site.value("SELECT message FROM warnings WHERE topic = 'warehouse'")


def test_a_migration_runs_once_and_the_older_release_then_refuses_the_site(confia, site, monkeypatch):
    def rename(connection):
        connection.execute("UPDATE stored.runs SET version = version || '+'")

    with monkeypatch.context() as patch:
        patch.setattr(stored_format, "MIGRATIONS", [*stored_format.MIGRATIONS, rename])
        site.run(steps=[])
        site.run(steps=[])
    assert site.rows("SELECT length(version) - length(rtrim(version, '+')) FROM history.runs ORDER BY run_id") == [
        (1,),
        (0,),
        (0,),
    ]
    assert_refused(confia, site, "A newer Confia wrote this site")
    (site.site.private / "format").unlink()
    assert_refused(confia, site, "A newer Confia wrote this site")


def test_a_fault_of_confias_own_costs_one_file_or_one_study(site, monkeypatch):
    def broken(*arguments):
        raise ZeroDivisionError

    monkeypatch.setattr("pipeline.intake.read_file.read_file", broken)
    monkeypatch.setattr("pipeline.estimates.suspects.run", broken)
    monkeypatch.setattr("flows.runner.STEPS", steps_for(["suspects"], report=True))
    outcome = run_site(site.root)
    assert [refusal.partition(": Confia itself failed")[0] for refusal in outcome.refusals] == ["later.csv", "suspects"]
    assert (outcome.status, site.value(FAILURES)) == (1, 2)
    log = site.site.private / "faults.log"
    assert log.read_text().count("Traceback") == 2
    log.unlink()
    monkeypatch.undo()
    assert_recovers(site)
