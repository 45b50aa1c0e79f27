"""The steps of a run as a Prefect flow, a task to a step."""

import os
from collections.abc import Callable
from pathlib import Path

from flows.outcome import Outcome
from flows.runner import run_site


def run_under_prefect(folder: Path, month: str | None) -> Outcome:
    os.environ.setdefault("DO_NOT_TRACK", "1")
    os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
    os.environ.setdefault("PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY", "false")
    from prefect import flow, task
    from prefect.cache_policies import NO_CACHE

    def call(name: str, work: Callable[[], None]) -> None:
        task(lambda: work(), name=name, cache_policy=NO_CACHE)()

    return flow(lambda: run_site(folder, month, call=call), name="confia")()
