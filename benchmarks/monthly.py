"""Ten years of monthly runs, each with one new file, against one run from scratch on the same files."""

import shutil
import tempfile
import time
from pathlib import Path

from benchmarks.sites import YEARS, records, save
from flows.runner import run_site
from pipeline.site import Site
from pipeline.warehouse.snapshot import open_snapshot
from schemas.catalog import VIEWS

MONTHS = 12 * YEARS
ROWS_A_MONTH = 2000
# These say what changed since the run before, and a run from scratch has none before it.
ABOUT_HISTORY = ("runs", "files", "removed_files", "last_report", "family_changes", "changed_")


def megabytes(path: Path) -> float:
    return sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file()) / 1e6


def timed_run(site: Path) -> tuple[float, int]:
    """Seconds, and how many files were parsed."""
    said: list[str] = []
    start = time.perf_counter()
    run_site(site, progress=said.append)
    return time.perf_counter() - start, sum(text.startswith("Reading ") for text in said)


def contents(site: Path) -> dict[str, list[str]]:
    with open_snapshot(Site.at(site)) as snapshot:
        return {name: sorted(map(repr, snapshot.execute(f'FROM "{name}"').fetchall())) for name in VIEWS}


def main(folder: Path) -> None:
    site, fresh = folder / "monthly" / "site", folder / "fresh" / "site"
    tables = records(MONTHS * ROWS_A_MONTH, 1000, 5)
    tables.execute("CREATE TABLE log AS FROM events")
    for name in ("assets", "spare_families"):
        save(tables, f"FROM {name}", site / "inbox" / f"{name}.csv")
    print("  Month  Files read  Seconds  Inbox MB  Snapshot MB  Private MB  Reports MB")
    for number in range(1, MONTHS + 1):
        month = f"{2015 + (number - 1) // 12}-{(number - 1) % 12 + 1:02}"
        save(tables, f"FROM log WHERE strftime(start, '%Y-%m') = '{month}'", site / "inbox" / f"{month}.csv")
        seconds, read = timed_run(site)
        if number % 30 == 0 or number == 100:
            sizes = (megabytes(site / part) for part in ("inbox", "warehouse.duckdb", ".confia", "reports"))
            print(f"  {number:5}  {read:10}  {seconds:7.1f}" + "".join(f"{size:12.1f}" for size in sizes), flush=True)
    shutil.copytree(site / "inbox", fresh / "inbox")
    seconds, read = timed_run(fresh)
    print(
        f"  From scratch: {read} files read, {seconds:.1f} s, snapshot {megabytes(fresh / 'warehouse.duckdb'):.1f} MB"
    )
    ours, theirs = contents(site), contents(fresh)
    differing = [name for name in VIEWS if not name.startswith(ABOUT_HISTORY) and ours[name] != theirs[name]]
    print(f"  Views that differ from the run from scratch: {', '.join(differing) or 'none'}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
