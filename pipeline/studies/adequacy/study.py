"""Assesses every generation system under every scenario, and stores the results."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from pipeline.engines.generation.simulation import Simulation, run_all
from pipeline.records import frame_of
from pipeline.run import Run
from pipeline.scenarios.changes import BASE
from pipeline.studies.adequacy.advice import advise
from pipeline.studies.adequacy.cases import SystemCase, cases, unmodelled_systems
from pipeline.studies.adequacy.indices import assess_exactly, simulated_rows
from pipeline.studies.adequacy.losses import loss_rows
from pipeline.studies.adequacy.sensitivity import sensitivity_rows
from pipeline.studies.adequacy.table import table_rows
from schemas.catalog import VIEWS

# Past this many, the scenarios share that many simulations' effort.
FULLY_SIMULATED_SCENARIOS = 4
_SHARES = np.arange(101) / 100


def study_systems(run: Run) -> None:
    every = cases(run)
    _write(run, "capacity_outage", run.map(table_rows, every))
    loaded = [case for case in every if case.demand]
    assessments = dict(zip(loaded, run.map(assess_exactly, [(case, run.settings) for case in loaded]), strict=True))
    results = [assessment.rows for assessment in assessments.values()] + list(_simulate(run, loaded))
    _write(run, "adequacy", (rows.head(1) for rows in results))
    _note_unmodelled(run)
    _write(run, "adequacy_months", (rows.iloc[1:] for rows in results))
    losses = list(loss_rows(run, every, assessments))
    run.warehouse.write("scenario_losses", frame_of(losses))
    run.warehouse.write("loss_sensitivity", frame_of(sensitivity_rows(every, [row.loss_per_year for row in losses])))

    given = [case for case in loaded if case.scenario == BASE]
    advice = run.map(advise, [(case, run.settings) for case in given])
    _write(run, "unit_risk", (risk for risk, _ in advice))
    _write(run, "maintenance_advice", (outages for _, outages in advice))
    curves = {case.name: case.demand.duration_curve(_SHARES) for case in given if case.demand}
    _write(
        run,
        "load_duration",
        (pd.DataFrame({"system": name, "exceeded_share": _SHARES, "load_mw": curve}) for name, curve in curves.items()),
    )


def _note_unmodelled(run: Run) -> None:
    notes = unmodelled_systems(run)
    for system, note in notes.items():
        run.warn("adequacy", system, note)
    rows = pd.DataFrame(notes.items(), columns=["system", "note"])
    run.warehouse.write("adequacy", rows.assign(scenario=BASE, method="exact"))


def _simulate(run: Run, loaded: Sequence[SystemCase]) -> Iterator[pd.DataFrame]:
    settings = run.settings.adequacy
    scenarios = sum(case.scenario != BASE for case in loaded)
    for case in loaded if settings.simulations else ():
        system = case.system()
        share = 1 if case.scenario == BASE else min(FULLY_SIMULATED_SCENARIOS / scenarios, 1)
        simulations = [
            Simulation(
                system, method, run.settings.seed, settings.precision, int(settings.effort_millions * 1e6 * share)
            )
            for method in sorted(set(settings.simulations))
            if method == "sampled" or system.has_chronology
        ]
        affordable = [simulation for simulation in simulations if simulation.is_affordable]
        tallies = dict(zip(affordable, run_all(affordable, run.map), strict=True))
        for simulation in simulations:
            yield simulated_rows(case, simulation, tallies.get(simulation))


def _write(run: Run, view: str, parts: Iterable[pd.DataFrame]) -> None:
    if frames := [part for part in parts if len(part)]:
        rows = pd.concat(frames, ignore_index=True)
        run.warehouse.write(view, rows.filter([column.name for column in VIEWS[view].columns]))
