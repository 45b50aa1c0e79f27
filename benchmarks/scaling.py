"""A whole run against one with ten times the rows, assets, families or scenarios."""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import measure
from benchmarks.sites import apart, confia, csv_site

BASE = {"events": 300_000, "assets": 10_000, "families": 100, "scenarios": 20}


def main(folder: Path) -> None:
    apart(csv_site, folder / "base", *BASE.values())
    base = measure(", ".join(f"{n:,} {name}" for name, n in BASE.items()), partial(confia, "run", folder / "base"))
    for name, size in BASE.items():
        apart(csv_site, folder / name, *(BASE | {name: 10 * size}).values())
        grown = measure(f"Ten times the {name}", partial(confia, "run", folder / name))
        print(f"    {grown.seconds / base.seconds:.1f} times the time, {grown.peak_mb / base.peak_mb:.1f} the memory")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
