"""confia setup, at a real terminal and with --yes. All the logs are synthetic."""

import os
import re
import select
import subprocess
import sys
import tomllib

import pytest

from tests.pipeline.intake.detection.synthetic_logs import DOUBTFUL, PLAIN, as_csv, columns_of, history

EVENTS = history(1)
FAILURES = sum(event.failed for event in EVENTS)
OWN_SETTINGS = """\
# Kept by the planning office.
name = "Mill"   # as on the gate

[period]
# start = 2020-01-01
"""


def log(description):
    return as_csv(columns_of(description), EVENTS)


def blocks(site):
    return tomllib.loads(site.site.settings_text()).get("source", [])


@pytest.fixture
def answers(monkeypatch):
    """The list of what the user will type. When it runs out, the input ends."""
    typed = []

    def read(prompt):
        print(prompt)
        if not typed:
            raise EOFError
        return typed.pop(0)

    monkeypatch.setattr("builtins.input", read)
    monkeypatch.setenv("LC_ALL", "C")
    return typed


def converse(arguments, script, **environment):
    """Run the command on a pseudo-terminal, typing each answer once its prompt shows. Returns the status and screen."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-c", "from flows.cli import main; main()", *map(str, arguments)]
    environment = os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": os.pathsep.join(sys.path)} | environment
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    screen, seen, script = b"", 0, list(script)
    try:
        while select.select([ours], [], [], 120)[0]:
            try:
                screen += (more := os.read(ours, 4096))
            except OSError:  # Linux reports the end in this way
                break
            if not more:
                break
            if script and script[0][0].encode() in screen[seen:]:
                seen = len(screen)
                os.write(ours, script.pop(0)[1].encode() + b"\n")
        assert not script, screen.decode()
        return process.wait(30), screen.decode()
    finally:
        process.kill()
        process.wait()
        os.close(ours)


def test_the_questions_are_put_in_portuguese_at_a_real_terminal_and_lead_to_a_run(site):
    site.settings(OWN_SETTINGS).put("ordens 2023.csv", log(DOUBTFUL["own codes"]))
    script = [("nenhum: ", ""), ("de 1 a 3, como 1 2 ou 1-2.\r\nNúmeros, ou 0 para nenhum: ", "1")]
    script += [("nenhum: ", "1-2"), ("[S/n] ", "")]
    status, screen = converse(["setup", site.root], script, LC_ALL="pt_BR.UTF-8")
    assert status == 0
    for text in (
        "Quais destes valores de “Order type” são falhas?",
        f"ZM01  linhas: {FAILURES}",
        f"Falhas: {FAILURES}.",
    ):
        assert text in screen
    assert screen.count("\nP-10") == 5
    saved = site.site.settings_text()
    assert [line for line in OWN_SETTINGS.splitlines() if line not in saved.splitlines()] == []
    assert (site.site.settings().language, blocks(site)[0]["files"]) == ("pt-BR", "ordens *.csv")
    site.run(steps=[])
    assert site.value("SELECT sum(failures) FROM asset_rates") == FAILURES


def test_yes_saves_what_is_certain_and_lists_the_rest(site, confia):
    site.put("orders.csv", log(PLAIN["cmms"]))
    site.put("changes.csv", log(DOUBTFUL["no type"]))
    result = confia("setup", site.root, "--yes")
    assert (result.status, [block["files"] for block in blocks(site)]) == (1, ["orders.csv"])
    assert "Open question: Which column tells the failures from other work?" in result.out
    assert {"cost": "Total Cost", "description": "Work Description"}.items() <= blocks(site)[0]["columns"].items()

    (site.site.inbox / "changes.csv").unlink()
    saved = site.site.settings_text()
    assert (confia("setup", site.root, "--yes").status, site.site.settings_text()) == (0, saved)


def test_the_summary_accounts_for_the_rows_that_another_file_repeats(site, confia):
    rows = log(PLAIN["cmms"])
    for name in ("orders.csv", "orders copy.csv"):
        site.put(name, rows)
    counts = re.findall(r"(\d+) taken, 0 rejected, (\d+) duplicate", confia("setup", site.root, "--yes").out)
    (none, repeated), (taken, others) = sorted((int(taken), int(duplicate)) for taken, duplicate in counts)
    assert (none, repeated, others) == (0, taken, 0) and taken >= FAILURES


def test_nothing_is_saved_if_the_answers_stop_or_the_user_declines(site, confia, answers):
    site.settings(OWN_SETTINGS).put("log.csv", log(DOUBTFUL["no unit"]))
    stopped = confia("setup", site.root)
    assert (stopped.status, "nothing was saved" in stopped.err) == (2, True)
    answers += ["", "maybe", "n"]
    assert (confia("setup", site.root).status, site.site.settings_text()) == (1, OWN_SETTINGS)


def test_new_codes_and_spares_go_into_the_users_own_block(site, confia, answers):
    site.settings(
        """
        [[source]]   # from the old system
        files = "log.csv"
        [source.event_types]
        failure = "Z1"   # agreed in March
        """
    )
    site.put("spares.csv", "family,lead_time_years,in_stock\npump,1,0\n")
    rows = [f"P-1,pump,Z{1 + day % 2},2024-03-{day},{'seal' if day % 3 else 'rotor'}" for day in range(13, 25)]
    site.put("log.csv", "\n".join(["asset_id,family,event_type,start,cause", *rows]))
    answers += ["1", "3", "2", "y"]  # Z2 is a failure; the cause tells; only a rotor takes a spare; save
    assert confia("setup", site.root).status == 0
    [block] = blocks(site)
    assert (block["event_types"], block["repairable_on_site"]) == ({"failure": ["Z1", "Z2"]}, {"cause": ["seal"]})
    assert "# from the old system" in site.site.settings_text() and "# agreed in March" in site.site.settings_text()


def test_yes_does_not_save_a_block_whose_results_cannot_be_real(site, confia):
    site.put("log.csv", log("Machine=any:M1; Kind=type:CORR/PREV; Began=start; Downtime (h)=minutes"))
    result = confia("setup", site.root, "--yes")
    assert (result.status, blocks(site)) == (1, [])
    assert "Check that “Downtime (h)” is really duration_h" in result.out


def test_a_period_that_misses_the_log_does_not_lose_the_answers(site, confia):
    site.settings("[period]\nstart = 2025-01-01").put("log.csv", log(PLAIN["flag"]))
    result = confia("setup", site.root, "--yes")
    assert (len(blocks(site)), "Alert: " in result.out) == (1, True)


def test_columns_that_are_not_mapped_are_named(site, confia):
    rows = [f"P-{n % 4},Failure,2024-03-{n + 1:02} 08:00,{1 + n % 5},{n * n % 7}" for n in range(24)]
    site.put("log.csv", "\n".join(["Machine,Type,Start,Hours down,Zorp", *rows]))
    said = confia("setup", site.root, "--yes").out
    assert "  Not mapped: Zorp\n" in said and "[source.columns]" in said
