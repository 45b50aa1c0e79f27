"""One run in progress: all that a step is given."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from pipeline.archive import InboxFile
from pipeline.period import Period
from pipeline.site import Site
from pipeline.warehouse.database import Warehouse
from schemas.settings import Settings

Item = TypeVar("Item")
Result = TypeVar("Result")
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]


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

    # Settled by the step that follows intake. There is no period where there is no log.
    period: Period | None = None
    month: str = ""

    step: str = ""
    _kept: dict[Callable[["Run"], Any], Any] = field(default_factory=dict)
    _remarks: dict[str, list[dict[str, object]]] = field(default_factory=dict)

    @property
    def report_folder(self) -> Path:
        """Where the report is written. Its files are published with the snapshot."""
        return self.site.scratch / "report"

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """`function` of each item, in order, on the workers if there are any. Both must pickle, and be repeatable."""
        work = list(items)
        return self.workers(function, work) if self.workers and work else [function(item) for item in work]

    def once(self, build: Callable[["Run"], Result]) -> Result:
        """`build(run)`, worked out the first time that a step asks, and kept for the steps after it."""
        if build not in self._kept:
            self._kept[build] = build(self)
        return self._kept[build]

    def warn(
        self,
        topic: str,
        subject: str | None,
        message: str,
        file: str | None = None,
        sheet: str | None = None,
        source_row: int | None = None,
    ) -> None:
        origin: dict[str, object] = {"file": file, "sheet": sheet, "source_row": source_row}
        self._remarks.setdefault("warnings", []).append(
            origin | {"topic": topic, "subject": subject, "message": message}
        )

    def refuse(self, subject: str | None, reason: str) -> None:
        """Say that a file, or a study of one subject, could not be used. The run goes on, and exits with status 1."""
        self._remarks.setdefault("refusals", []).append({"step": self.step, "subject": subject, "reason": reason})

    def store_remarks(self) -> None:
        """Write the warnings and refusals raised since the last call."""
        while self._remarks:
            view, rows = self._remarks.popitem()
            self.warehouse.write(view, pd.DataFrame(rows, dtype=object).drop_duplicates())
