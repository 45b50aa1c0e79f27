import os
import re
import subprocess
import sys
import threading

import openpyxl
import pytest

from flows.background import BackgroundProcess
from flows.runner import run_site

LOG = "asset_id,event_type,start,end,failure_mode\n" + "".join(
    f"B-{n % 3},failure,2024-{n:02}-15 08:00,2024-{n:02}-15 1{n % 7}:00,vazamento\n" for n in range(1, 13)
)


@pytest.fixture
def process():
    with BackgroundProcess("spawn") as process:
        yield process


def test_closures_are_called_elsewhere_with_the_values_they_had_when_given(process):
    numbers = [1, 2]
    first = process.submit(lambda: (sum(numbers), os.getpid()))
    numbers.append(3)
    total, elsewhere = first.result()
    assert (total, process.submit(lambda: sum(numbers)).result()) == (3, 6)
    assert elsewhere != os.getpid()


def test_an_error_comes_back_with_its_traceback_and_the_process_goes_on(process):
    def holding_a_lock():
        raise ValueError(threading.Lock())

    divided = process.submit(lambda: 1 / 0).exception()
    assert isinstance(divided, ZeroDivisionError) and "<lambda>" in divided.__notes__[0]
    with pytest.raises(RuntimeError, match="holding_a_lock"):
        process.submit(holding_a_lock).result()
    assert process.submit(abs, -1).result() == 1


def test_a_process_that_dies_is_a_fault_of_the_machine(process):
    for work in (process.submit(os._exit, 9), process.submit(abs, -1)):
        with pytest.raises(OSError, match="second process ended"):
            work.result()


@pytest.mark.parametrize("start_method", ["spawn", *["fork"] * (sys.platform == "linux")])
def test_a_busy_process_ends_with_its_parent(start_method):
    script = f"""
import os, time
from flows.background import BackgroundProcess
process = BackgroundProcess({start_method!r})
process.submit(abs, 1).result()
process.submit(time.sleep, 600)
time.sleep(0.2)
os._exit(7)"""
    # The child holds the same output, so this returns only when both have ended.
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120).returncode == 7


def test_the_command_with_its_second_process_gives_the_results_and_report_of_one_process(new_site):
    one, two = (new_site().settings('name = "Usina"\nlanguage = "pt-BR"') for _ in range(2))
    for site in (one, two):
        os.utime(site.put("log.csv", LOG + "B-1,failure,ontem,,\n"), (1.7e9, 1.7e9))
    run_site(one.root)
    subprocess.run([sys.executable, "-m", "confia", "run", two.root], check=True, capture_output=True)
    assert one.results() == two.results()
    assert two.value("SELECT count(*) FROM duckdb_columns() WHERE table_name = 'events' AND comment NOTNULL") > 10
    pages = [next(site.site.reports.rglob("report.html")).read_text(encoding="utf-8") for site in (one, two)]
    charts = [re.findall(r"data:image/svg[^\"]+", page) for page in pages]
    assert charts[0] == charts[1] and len(charts[0]) > 2
    books = [openpyxl.load_workbook(next(site.site.reports.rglob("report.xlsx"))) for site in (one, two)]
    assert [sheet.dimensions for sheet in books[0]] == [sheet.dimensions for sheet in books[1]]
