"""One run of a site, from the lock to the published snapshot."""

import logging
import shutil
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from filelock import FileLock, Timeout

from flows import preloading
from flows.cluster import cluster_at
from flows.execution import Execution
from flows.graph import Graph
from flows.outcome import Outcome, outcome_of
from flows.steps import STEPS
from pipeline import archive
from pipeline.archive import InboxFile, Manifest
from pipeline.intake.cache import read_ahead
from pipeline.intake.inbox import inbox_paths
from pipeline.period import month_days
from pipeline.run import Mapper, Run
from pipeline.site import Site
from pipeline.warehouse import publishing, reuse
from pipeline.warehouse.database import Warehouse
from pipeline.warehouse.format import check_marker
from schemas import clock
from schemas.messages import InputError, say

logger = logging.getLogger(__name__)

SMALL_INBOX_BYTES = 500_000  # below it, handing a query to other threads costs more than the query

Progress = Callable[[str], None]
# Calls a named piece of work, which needs the pieces named last: directly, or as a task of a flow.
Caller = Callable[[str, Callable[[], None], Sequence[str]], None]


def call_directly(name: str, work: Callable[[], None], needs: Sequence[str]) -> None:
    work()


def run_site(
    folder: str | Path,
    month: str | None = None,
    *,
    scheduled: bool = False,
    progress: Progress = lambda text: None,
    call: Caller = call_directly,
    workers: Mapper | None = None,
    background: Executor | None = None,
) -> Outcome:
    """Read the inbox, run every study, and publish the snapshot and the report.

    Raises InputError, with the site as it was, where nothing can be done. `background` takes the work that needs no
    database; see `flows.background`.
    """
    site = Site.at(folder)
    check_marker(site)
    text = site.settings_text()
    settings = site.settings(text)
    started_at = clock.now(settings.timezone)
    if month is not None:
        month_days(month, started_at.date())
    paths = inbox_paths(site.inbox)
    if not paths:
        raise InputError(
            say("The inbox is empty. Put your spreadsheets in {folder}, and run again.", folder=site.inbox)
        )
    with _sole_use(site), _python_strings(), cluster_at(settings.compute.dask_scheduler) as cluster:
        progress(say("Opening the warehouse"))
        mended = _open_draft(site, progress)
        files: list[InboxFile] = []
        logger.info("Files in the inbox of %s: %d", site.root, len(paths))
        call("archive", lambda: files.extend(archive.take_in(site, paths)), ())
        workers = workers or cluster
        reading = read_ahead(background, site, settings, files) if background and not workers else {}
        if background:
            background.submit(preloading.prepare_for_report)
        graph = Graph(STEPS)
        chores = preloading.chores(graph.steps)
        warehouse = _open_warehouse(site, settings.compute.memory_gb, chores)
        with closing(warehouse):
            if sum(path.stat().st_size for path in paths.values() if path.is_file()) < SMALL_INBOX_BYTES:
                warehouse.execute("SET threads = 1")
            for line, work in reading.items():
                progress(line)
                preloading.wait_for(work, chores)
            run = Run(
                site, settings, warehouse, started_at, tuple(files), month, scheduled, progress, workers, background
            )
            if mended:
                with run.taking_step("warehouse", ()):
                    run.warn("warehouse", None, mended)
            execution = Execution(graph, run)
            early = preloading.early_parts(graph) if background else {}
            for step in graph.steps:
                if step.name == "report":
                    warehouse.start_writing_out()
                call(step.name, partial(execution.take, step), graph.needs[step.name] or ["archive"])
                for part in early.get(step.name, ()):
                    preloading.start_part(run, part)
            reuse.save_fingerprints(warehouse)
            outcome = outcome_of(run)
            progress(say("Publishing"))
            warehouse.write_out()
        call("publish", partial(publishing.stage, site), [graph.steps[-1].name])
        archive.save_manifest(site, Manifest(warehouse.run_id, started_at, month, outcome.month, text, run.files))
        snapshot, report = publishing.publish(site, warehouse.run_id, outcome.month)
    logger.info("Published run %d as %s", outcome.run_id, snapshot)
    return replace(outcome, snapshot=snapshot, report=tuple(report))


@contextmanager
def _sole_use(site: Site) -> Iterator[None]:
    """The system lets go of the lock when its holder dies, so a killed run leaves only scratch files."""
    site.private.mkdir(exist_ok=True)
    try:
        lock = FileLock(site.private / "lock").acquire(blocking=False)
    except Timeout:
        raise InputError(say("Another run of {site} is in progress. Wait until it ends.", site=site.root)) from None
    with lock:
        _clear(site.scratch)
        site.scratch.mkdir(exist_ok=True)
        try:
            yield
        finally:
            _clear(site.scratch)


def _python_strings() -> AbstractContextManager[None]:
    """The steps' frames are many and mostly short, and pandas handles those faster with their texts outside Arrow."""
    return pd.option_context("mode.string_storage", "python")


def _clear(scratch: Path) -> None:
    for staged in scratch.glob("*.duckdb"):
        staged.chmod(0o600)  # Windows does not delete a read-only file
    shutil.rmtree(scratch, ignore_errors=True)


def _open_warehouse(site: Site, memory_gb: float, chores: Iterator[preloading.Chore]) -> Warehouse:
    """DuckDB opens the file outside Python's lock, so chores are done meanwhile."""
    with ThreadPoolExecutor(1) as other_thread:
        opening = other_thread.submit(Warehouse, publishing.draft_of(site), memory_gb)
        preloading.wait_for(opening, chores)
        return opening.result()


def _open_draft(site: Site, progress: Progress) -> str | None:
    """Start the draft from the best that is left, and say so if that was not the working database."""
    source = publishing.start_draft(site)
    if source == site.working:
        return None
    if source is not None:
        return say("The working database was missing or damaged, and was restored from the snapshot.")
    repeated = 0
    for manifest in archive.manifests(site):
        progress(say("Rebuilding the warehouse: run {run}", run=manifest.run_id))
        _repeat(site, manifest)
        repeated += 1
    if repeated:
        return say(
            "The warehouse was missing or damaged. Earlier runs rebuilt from the archive: {runs}.", runs=repeated
        )
    if site.working.exists() or site.snapshot.exists():
        return say("The warehouse was damaged and the archive holds no earlier run, so the history starts again.")
    return None


def _repeat(site: Site, manifest: Manifest) -> None:
    settings = site.settings(manifest.settings)
    with closing(Warehouse(publishing.draft_of(site), settings.compute.memory_gb)) as warehouse:
        warehouse.run_id = manifest.run_id
        run = Run(site, settings, warehouse, manifest.started_at, manifest.files, manifest.asked_month)
        graph = Graph([step for step in STEPS if step.name != "report"])
        execution = Execution(graph, run)
        try:
            for step in graph.steps:
                execution.take(step)
            reuse.save_fingerprints(warehouse)
        except InputError:  # its files have gone from the archive; the runs after it may still be whole
            return
