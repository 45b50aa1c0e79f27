"""A hundred runs killed at random moments. After each, the outputs must be whole and no row lost or doubled."""

import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import Counter
from pathlib import Path

from benchmarks.sites import COMMAND, confia, records, save, value

KILLS = 100
ROWS_A_FILE = 200


def rows_published(site: Path) -> int:
    """Fails unless the snapshot and every report are whole."""
    rows = value(site, "SELECT count(*) FROM events")
    assert rows == value(site, "SELECT sum(rows_read) FROM files WHERE table_name = 'events'")
    assert rows == value(site, "SELECT count(DISTINCT (file, source_row)) FROM events")
    for folder in (site / "reports").iterdir():
        assert (folder / "report.html").read_bytes().rstrip().endswith(b"</html>")
        assert (folder / "report.pdf").read_bytes().rstrip().endswith(b"%%EOF")
        with zipfile.ZipFile(folder / "report.xlsx") as workbook:
            assert workbook.testzip() is None
    return rows


def main(site: Path, kills: int) -> None:
    rng = random.Random(0)
    tables = records(1000 * ROWS_A_FILE, 100, 2)
    tables.execute("CREATE TABLE log AS FROM events")
    save(tables, "FROM assets", site / "inbox" / "assets.csv")
    files, seconds, seen = 0, 0.0, Counter()
    while seen.total() < kills:
        before = files * ROWS_A_FILE
        save(tables, f"FROM log LIMIT {ROWS_A_FILE} OFFSET {before}", site / "inbox" / f"log{files}.csv")
        files += 1
        # Two kills in a row, so that a run is also killed while it recovers. Most fall late, where it publishes.
        for _ in range(min(2, kills - seen.total()) if seconds else 0):
            with subprocess.Popen([*COMMAND, "run", site], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
                time.sleep(seconds * rng.random() ** 0.3)
                run.kill()
            rows = rows_published(site)
            assert rows in (before, before + ROWS_A_FILE)
            if run.returncode:
                seen["the old snapshot stood" if rows == before else "the new one was out"] += 1
        start = time.perf_counter()
        confia("run", site)
        seconds = time.perf_counter() - start
        assert rows_published(site) == files * ROWS_A_FILE
    print(f"  {seen.total()} kills, every one recovered: " + ", ".join(f"after {n} {what}" for what, n in seen.items()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else KILLS)
