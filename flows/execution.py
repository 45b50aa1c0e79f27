"""Taking the steps of one run: each is run, keeps its last results, fails, or is skipped because another failed."""

import hashlib
import json
import logging
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

from flows.graph import Graph, Step, stored_views
from pipeline.faults import MACHINE_FAULTS, reason_for
from pipeline.run import Run
from pipeline.source_checksum import source_checksum
from pipeline.warehouse import reuse
from schemas.messages import as_message, say
from schemas.shipped import DATA

logger = logging.getLogger(__name__)

_SOURCE = tuple(Path(__file__).parents[1] / package for package in ("schemas", "pipeline", "flows/steps"))
_LIBRARIES = ("duckdb", "numpy", "pandas", "scipy")


class Execution:
    """The state of a run between its steps."""

    def __init__(self, graph: Graph, run: Run) -> None:
        self.graph = graph
        self.run = run
        self.earlier = reuse.last_fingerprints(run.warehouse)
        self.failed: dict[str, str] = {}  # each step without results, and the step whose failure was the cause

    def take(self, step: Step) -> None:
        """Take one step. Its results, warnings and refusals are stored together or not at all."""
        run, started = self.run, time.perf_counter()
        run.progress(as_message(step.title))
        cause = next((self.failed[name] for name in self.graph.needs[step.name] if name in self.failed), None)
        if cause and not step.tolerant:
            reason = say("This step was skipped, because it needs the step {step}, which failed.", step=cause)
            self._refuse(step, cause, reason)
            logger.info("%s: skipped, because %s failed", step.name, cause)
            return
        fingerprint = self._fingerprint(step) if step.cached else None
        unchanged = fingerprint is not None and fingerprint == self.earlier.get(step.name)
        try:
            with run.taking_step(step.name, step.writes):
                if unchanged:
                    reuse.keep_results(run.warehouse)
                else:
                    reuse.drop_work_tables(run.warehouse)
                    step(run)
        except Exception as error:
            if step.essential or isinstance(error, MACHINE_FAULTS):
                raise
            logger.info("%s: failed", step.name, exc_info=True)
            self._refuse(step, step.name, reason_for(run, error, step.name))
        else:
            if fingerprint:
                reuse.note_fingerprint(run.warehouse, step.name, step.writes, fingerprint)
            logger.info("%s: %s, %.2f s", step.name, "unchanged" if unchanged else "ran", time.perf_counter() - started)

    def _refuse(self, step: Step, cause: str, reason: str) -> None:
        self.failed[step.name] = cause
        with self.run.taking_step(step.name, step.writes):
            reuse.drop_work_tables(self.run.warehouse)
            self.run.refuse(None, reason)

    def _fingerprint(self, step: Step) -> str:
        """A checksum of everything that the step's results depend on."""
        run = self.run
        parts = [
            code_checksum(),
            run.settings.model_dump_json(include=set(step.settings)),
            reuse.checksums(run.warehouse, stored_views(step.reads) - set(step.writes)),
            run.asked_month,
            run.end_of_today if step.daily else None,
        ]
        return hashlib.sha256(json.dumps(parts, default=str, sort_keys=True).encode()).hexdigest()


@cache
def code_checksum() -> str:
    """A checksum of the calculating code, the data that ships with it, and the versions of its main libraries."""
    return " ".join([*map(version, _LIBRARIES), source_checksum([*_SOURCE, DATA])])
