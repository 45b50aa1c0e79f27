"""One run in progress: all that a step is given."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from pipeline.archive import InboxFile
from pipeline.period import Period
from pipeline.site import Site
from pipeline.warehouse.database import Warehouse
from schemas.clock import standard_time
from schemas.messages import call_recording, record, replay
from schemas.settings import Settings

Item = TypeVar("Item")
Result = TypeVar("Result")
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]

REMARKS = ("warnings", "refusals")  # the views that every step may write


@dataclass
class Run:
    site: Site
    settings: Settings
    warehouse: Warehouse
    started_at: datetime  # on the site's wall clock
    files: tuple[InboxFile, ...] = ()
    asked_month: str | None = None
    scheduled: bool = False
    progress: Callable[[str], None] = lambda text: None
    workers: Mapper | None = None
    background: Executor | None = None

    _loaded: dict[Callable[["Run"], Any], Any] = field(default_factory=dict)
    _remarks: dict[str, list[dict[str, object]]] = field(default_factory=dict)
    _reported_by: str | None = None  # the step that reports for the loader being called

    @property
    def step(self) -> str:
        return self.warehouse.step or ""

    @property
    def period(self) -> Period | None:
        """The period studied, from the work table `period`. None where there is no log."""
        return _period(self)

    @property
    def month(self) -> str:
        """The month under which the report is filed, as YYYY-MM, from the work table `report_month`."""
        return _month(self)

    @property
    def end_of_today(self) -> datetime:
        """The coming midnight, in stored time. A step that uses it is declared `daily`."""
        tomorrow = self.started_at.date() + timedelta(days=1)
        return standard_time(datetime.combine(tomorrow, time()), self.settings.timezone)

    @property
    def report_folder(self) -> Path:
        """Where the report is written. Its files are published with the snapshot."""
        return self.site.scratch / "report"

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """`function` of each item, in order, on the workers if there are any. Both must pickle, and be repeatable."""
        work = list(items)
        if not (self.workers and work):
            return [function(item) for item in work]
        done = self.workers(partial(call_recording, function), work)
        for _, messages in done:
            replay(messages)
        return [result for result, _ in done]

    def start(self, work: Callable[[], Result]) -> Callable[[], Result]:
        """Start work that needs no database in the background process, and return a function that waits for its result.

        With no such process, the work is done when its result is first asked for.
        """
        return self.background.submit(work).result if self.background else cache(work)

    def warn(
        self,
        topic: str,
        subject: str | None,
        message: str,
        file: str | None = None,
        sheet: str | None = None,
        source_row: int | None = None,
    ) -> None:
        """Add a row to `warnings`."""
        self.remark(
            "warnings", topic=topic, subject=subject, message=message, file=file, sheet=sheet, source_row=source_row
        )

    def refuse(self, subject: str | None, reason: str) -> None:
        """Say that a file, or a study of one subject, could not be used. The run goes on, and exits with status 1."""
        self.remark("refusals", step=self.step, subject=subject, reason=reason)

    def remark(self, view: str, /, **row: object) -> None:
        """Add a row to a view when the step ends. A row that repeats another is dropped."""
        if self._reported_by == "":
            raise RuntimeError("A loader that warns or refuses must name the step that reports for it")
        if self._reported_by in (None, self.step):
            self._remarks.setdefault(view, []).append(row)
            for value in row.values():
                record(value)  # it may have been made before the step began

    @contextmanager
    def taking_step(self, step: str, writes: Iterable[str]) -> Iterator[None]:
        """Store a step's results and its remarks in one transaction."""
        self._remarks.clear()
        with self.warehouse.taking_step(step, (*writes, *REMARKS)):
            yield
            for view, rows in self._remarks.items():
                self.warehouse.write(view, pd.DataFrame(rows, dtype=object).drop_duplicates())

    def load(self, read: Callable[["Run"], Result], reported_by: str) -> Result:
        """The result of a loader, worked out at most once in a run."""
        if read not in self._loaded:
            outer, self._reported_by = self._reported_by, reported_by
            try:
                self._loaded[read] = read(self)
            finally:
                self._reported_by = outer
        return self._loaded[read]


def loader(reported_by: str = "") -> Callable[[Callable[[Run], Result]], Callable[[Run], Result]]:
    """Cache, for the length of a run, a function whose result depends on views and settings alone.

    The cache saves time and carries nothing: each step that calls the function declares all that it reads, and must
    not change its result. Its warnings and refusals are stored only by the step `reported_by`, which has to come
    before any other step that calls it.
    """

    def decorate(read: Callable[[Run], Result]) -> Callable[[Run], Result]:
        return wraps(read)(lambda run: run.load(read, reported_by))

    return decorate


@loader()
def _period(run: Run) -> Period | None:
    rows = run.warehouse.execute('SELECT start, "end" FROM period').fetchall()
    return Period(*rows[0]) if rows else None


@loader()
def _month(run: Run) -> str:
    return run.warehouse.value("SELECT month FROM report_month")
