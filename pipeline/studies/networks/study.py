"""Solving the cases in batches, so that many small networks share a write and large ones do not pile up in memory."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import pyarrow as pa

from pipeline.run import Run
from pipeline.studies.networks.case import Case
from pipeline.studies.networks.doubts import doubts
from pipeline.studies.networks.inputs import given_networks
from pipeline.studies.networks.results import study_case
from pipeline.studies.scenarios import BASE, ledger
from schemas.messages import InputError

_BATCH_COMPONENTS = 100_000


def study_networks(run: Run) -> None:
    networks = run.once(given_networks)
    solved = _study(run, (networks.case(run, name) for name in networks.names))
    _study(
        run,
        (
            networks.case(run, name, scenario)
            for scenario, touched in networks.touched.items()
            for name in touched
            if name in solved
        ),
    )


def _study(run: Run, cases: Iterable[Case]) -> set[str]:
    """Store the results, and return the networks that have any."""
    solved = set()
    for batch in _batches(cases):
        views = defaultdict(list)
        for case, result in zip(batch, run.map(study_case, batch), strict=True):
            if not isinstance(result, InputError):
                solved.add(case.network)
                for view, rows in result.items():
                    views[view].append(rows)
                for doubt in doubts(case) if case.scenario == BASE else ():
                    run.warn("networks", case.network, *doubt)
                continue
            for reason in result.args:
                run.refuse(case.subject, reason)
            if case.scenario != BASE:
                run.once(ledger).refused.add(case.scenario)
        for view, tables in views.items():
            run.warehouse.write(view, pa.concat_tables(tables, promote_options="permissive"))
    return solved


def _batches(cases: Iterable[Case]) -> Iterator[list[Case]]:
    batch: list[Case] = []
    size = 0
    for case in cases:
        batch.append(case)
        size += len(case.components)
        if size > _BATCH_COMPONENTS:
            yield batch
            batch, size = [], 0
    yield batch
