"""`confia run` from the command line, reports included: a tiny log, a large workbook, and ten million events."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import compare, measure
from benchmarks.sites import apart, confia, csv_site, records, value

WORKBOOK_ROWS = 200_000
LIBRARIES = (
    *(
        "babel.dates",
        "duckdb",
        "filelock",
        "jinja2",
        "matplotlib.figure",
        "matplotlib.backends.backend_svg",
        "openpyxl",
    ),
    *("pandas", "pandera.pandas", "pyarrow.parquet", "pydantic", "python_calamine", "scipy.stats", "typer", "typst"),
)


def write_workbook(path: Path) -> None:
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    with records(WORKBOOK_ROWS, 5000, 20) as tables:
        for name in ("events", "assets", "spare_families"):
            sheet, result = workbook.create_sheet(name), tables.execute(f"FROM {name}")
            for row in ([column[0] for column in result.description], *result.fetchall()):
                sheet.append(row)
    path.parent.mkdir(parents=True)
    workbook.save(path)


def read_with_pandas(path: Path) -> int:
    import pandas as pd

    return len(pd.read_excel(path, sheet_name=None, engine="openpyxl")["events"])


def first_run(site: Path) -> None:
    shutil.rmtree(site / ".confia", ignore_errors=True)
    (site / "warehouse.duckdb").unlink(missing_ok=True)
    confia("run", site)


def main(folder: Path) -> None:
    measure("confia --help", lambda: confia("--help"), repeats=5)
    apart(csv_site, folder / "tiny", 12, 4, 1)
    command = [sys.executable, "-c", f"import {', '.join(LIBRARIES)}"]
    compare(
        {
            "A log of 12 rows": lambda: first_run(folder / "tiny"),
            "Only importing its libraries": lambda: subprocess.check_call(command),
        },
        rounds=7,
        repeats=3,
    )

    site = folder / "workbook"
    apart(write_workbook, site / "inbox" / "log.xlsx")
    compare(
        {
            f"A workbook of {WORKBOOK_ROWS:,} rows": lambda: first_run(site),
            "pandas with openpyxl, only reading it": lambda: read_with_pandas(site / "inbox" / "log.xlsx"),
        },
        rounds=3,
        repeats=2,
    )
    print(f"  Events taken {value(site, 'SELECT count(*) FROM events'):,}")

    large = folder / "large"
    apart(csv_site, large, 10_000_000, 100_000, 100)
    measure("10 million events and 100,000 assets, from CSV", lambda: confia("run", large))
    measure("The same site again", lambda: confia("run", large))
    print(f"  Events taken {value(large, 'SELECT count(*) FROM events'):,}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
