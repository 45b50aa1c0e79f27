"""What a run will need later, prepared while one of its two processes would otherwise wait. No result changes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from typing import Any

from flows.execution import code_checksum
from flows.graph import Graph, Step
from pipeline.run import Run
from reports import sections

Chore = Callable[[], object]

# Steps import these only where a site has the tables for them, as most sites with a large file do.
_OFTEN_NEEDED = (
    "pipeline.studies.spares.advice",
    "pipeline.studies.tasks.renewals",
    "pipeline.studies.actions.stocks",
    "scipy.optimize",
)


def chores(steps: Iterable[Step]) -> Iterator[Chore]:
    """Short chores for the run's own process, in the order in which their results are needed."""
    yield code_checksum
    modules = [*(step.module for step in steps), *(f"{sections.__name__}.{name}" for name in sections.ORDER)]
    for module in (*modules, *_OFTEN_NEEDED):
        yield partial(_import, module)


def wait_for(work: Future[Any], chores: Iterator[Chore]) -> None:
    """Do chores until the work has ended."""
    while not work.done() and (chore := next(chores, None)):
        chore()
    wait([work])


@cache
def prepare_for_report() -> None:
    """For the background process, which draws the charts and writes the workbook and the page."""
    from reports import charts
    from reports.language import Translator
    from reports.page import templates

    _import("reports.xlsx")
    _import("reports.files")
    for name in ("report.html", "mail.html", "mail.txt"):
        templates().get_template(name)
    # The first chart loads matplotlib and its fonts.
    charts.lines(Translator(), "", "x", "y", [charts.Series("line", [0, 1], [0, 1])]).svg  # noqa: B018


def early_parts(graph: Graph) -> dict[str, list[str]]:
    """The parts of the report that can be made before its step, under the last step that each waits for."""
    order = [step.name for step in graph.steps]
    parts = defaultdict(list)
    for name, needs in sections.EARLY.items():
        if {*needs, "report"} <= graph.needs.keys():
            parts[max(needs, key=order.index)].append(name)
    return parts


def start_part(run: Run, name: str) -> None:
    """Make a part of the report, so that its charts are drawn or its rows packed while other steps are taken."""
    with suppress(Exception), run.warehouse.transaction():  # the report's step tries again, and names the fault
        import_module("reports.build").start_part(run, name)


def _import(module: str) -> None:
    with suppress(Exception):  # whatever needs the module meets the fault again, and reports it
        import_module(module)
