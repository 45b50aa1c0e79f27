"""report.html with 100,000 assets: what its explorer adds to a run, and how long Chromium takes to open and use it.

Give a number of events to use other than 200,000.
"""

import gc
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

from playwright.sync_api import sync_playwright

from benchmarks.sites import apart, csv_site
from flows import runner
from reports import build

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
REPEATS = 3
# Ends once an element is there and a frame has been drawn with it, and gives the page's clock in seconds.
DRAWN = """async (selector) => {
    while (!document.querySelector(selector)) await new Promise((go) => setTimeout(go, 5));
    await new Promise((go) => requestAnimationFrame(() => setTimeout(go)));
    return performance.now() / 1000;
}"""
# Each is done in the page as the one before left it, and is over when the selector matches.
ACTIONS = {
    "Open the table of assets": ("location.hash = 'table=assets'", "#explorer td"),
    "Sort it by name": ("document.querySelector('#explorer th button').click()", "th[aria-sort]"),
    "Search it": (
        "{ const box = document.querySelector('#explorer input'); box.value = '0123';"
        " box.dispatchEvent(new Event('input')); }",
        "#explorer td",
    ),
    "Open a first asset": ("location.hash = 'asset=EQ-000123'", ".timeline"),
    "Open its family": ("location.hash = 'family=family%2023'", ".timeline .bar"),
}


def make_page(label: str, site: Path) -> Path:
    """Run a site, and print the CPU time of packing the explorer's tables and writing the page."""
    spent = []

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            gc.disable()  # as timeit does: a full collection is the cost of the whole run, wherever it falls
            start = time.process_time()
            result = function(*arguments)
            spent.append(time.process_time() - start)
            gc.enable()
            return result

        return call

    # The PDF is left out, since it is set on another thread meanwhile and would be counted.
    replacements = {name: timed(getattr(build, name)) for name in ("explorer_data", "text_files")}
    replacements |= dict.fromkeys(("pdf", "brief_pdf"), lambda *_: b"PDF")
    with patch.multiple(build, **replacements):
        runner.run_site(site)
    [path] = site.glob("reports/*/report.html")
    print(f"  {'Making the page: ' + label:<64}{sum(spent):>10.2f} s of CPU, {path.stat().st_size / 1e6:.1f} MB")
    return path


def use_page(path: Path) -> None:
    """Print the best time of each action, over fresh tabs."""
    times: dict[str, list[float]] = {label: [] for label in ("Open the page", *ACTIONS)}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for _ in range(REPEATS):
            page = browser.new_page(offline=True)
            page.goto(path.as_uri(), wait_until="commit")
            times["Open the page"].append(page.evaluate(DRAWN, "#explore"))
            for label, (action, selector) in ACTIONS.items():
                timed = (
                    f"async (it) => {{ const t = performance.now() / 1000; {action}; return await ({DRAWN})(it) - t }}"
                )
                times[label].append(page.evaluate(timed, selector))
            page.close()
        browser.close()
    for label, seconds in times.items():
        print(f"  {label:<64}{min(seconds):>10.2f} s")


def main(folder: Path, events: int) -> None:
    for name, (rows, assets, families) in enumerate([(12, 4, 1), (events, 5000, 20), (events, 100_000, 100)]):
        apart(csv_site, site := folder / str(name), rows, assets, families)
        path = make_page(f"{rows:,} rows and {assets:,} assets", site)
    use_page(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 200_000)
