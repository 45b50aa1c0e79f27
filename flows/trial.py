"""What some settings make of an inbox, worked out by a run's first steps in a folder that is thrown away."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from flows.execution import Execution
from flows.graph import Graph
from flows.steps import STEPS
from pipeline.intake.detection.preview import trial_run
from pipeline.intake.read_file import ExaminedSheet, read_file
from pipeline.intake.results import FileReading
from reports.queries import named_queries
from schemas.messages import InputError
from schemas.settings import Settings
from schemas.views.runs import MISREAD

SQL = named_queries(__file__)


@dataclass(frozen=True)
class TriedSheet:
    file: str
    sheet: str
    table: str | None
    headers: dict[str, str]
    accepted: int
    rejected: int
    duplicate: int
    ignored: int
    problem: str | None


@dataclass(frozen=True)
class Lives:
    units: int
    failed: int
    longest_years: float


@dataclass(frozen=True)
class Trial:
    sheets: list[TriedSheet]
    period: tuple[date, date] | None
    assets: int
    failures: int
    worst: list[tuple[str, int, float | None]]  # asset, failures and hours out
    lives: Lives | None
    alerts: list[str]
    misread: set[str]  # the files that the alerts are about
    unmapped: dict[tuple[str, str], list[str]]  # by file and sheet, the headers of the columns that are not mapped

    @property
    def refused(self) -> bool:
        return any(sheet.problem for sheet in self.sheets)


def trial_of(paths: Mapping[str, Path], settings: Settings) -> Trial:
    """The failures are counted as a run counts them: overlapping records are one outage."""
    graph = Graph(STEPS)
    wanted = {"rates", "misread", *graph.upstream(["rates", "misread"])} - {"intake", *graph.upstream(["intake"])}
    unmapped: dict[tuple[str, str], list[str]] = {}

    def read(path: Path, name: str, settings: Settings, folder: Path) -> FileReading:
        def observe(found: ExaminedSheet) -> None:
            unmapped[name, found.sheet.name] = found.state.plan.unmapped if found.state else []

        return read_file(path, name, settings, folder, observe)

    with trial_run(paths, settings, read) as run:
        execution = Execution(graph, run)
        execute, stopped = run.warehouse.execute, []
        try:
            for step in (step for step in graph.steps if step.name in wanted):
                execution.take(step)
        except InputError as error:  # a mistake in another setting, such as the period, must not lose the answers
            stopped.append(str(error))
        [(assets, failures)] = execute(SQL["totals"]).fetchall()
        alerts = execute(SQL["alerts"], topic=MISREAD).fetchall()
        return Trial(
            [TriedSheet(*row) for row in execute(SQL["sheets"]).fetchall()],
            execute(SQL["period"]).fetchone(),
            assets,
            failures,
            execute(SQL["worst"]).fetchall(),
            next((Lives(*row) for row in execute(SQL["lives"]).fetchall()), None),
            [*stopped, *(message for _, message in alerts)],
            {file for file, _ in alerts},
            unmapped,
        )
