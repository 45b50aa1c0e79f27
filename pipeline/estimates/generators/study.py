"""Estimates the model of every generator and plant, and stores it."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd

from pipeline.estimates.generators.generator import Generator
from pipeline.estimates.generators.log import SQL
from pipeline.estimates.generators.models import models
from pipeline.estimates.generators.parameters import parameters
from pipeline.estimates.generators.plants import Plants, plants
from pipeline.estimates.generators.records import UnitRecord
from pipeline.run import Run
from pipeline.scenarios.changes import BASE, scenario_changes
from pipeline.scenarios.status import refuse_scenario
from schemas.messages import say

_VIEWS = ("generator_parameters", "generator_states", "generator_transitions")


def study_generators(run: Run) -> None:
    warehouse = run.warehouse
    found = plants(run)
    _refuse_faults(run, found)
    for record in found.records:
        _check_agreement(run, record)
    _write_figures(run, found)
    members = pd.DataFrame(
        [(one.plant, one.asset_id, one.capacity_mw) for one in found.records],
        columns=["plant", "asset_id", "capacity_mw"],
    ).drop_duplicates(["plant", "asset_id"])
    warehouse.write("plant_months", SQL / "plant_months.sql", plants=members)


def _refuse_faults(run: Run, found: Plants) -> None:
    for (scenario, plant), generators in found.generators.items():
        for generator, given in zip(generators, found.generators[BASE, plant], strict=True):
            if generator.fault and scenario == BASE:
                run.refuse(generator.asset_id, _fault_at(generator.origin, generator))
            elif generator.fault and not given.fault:
                refuse_scenario(run, scenario, _fault_at(scenario_changes(run)[scenario][0].origin, generator))


def _fault_at(origin: str, generator: Generator) -> str:
    return say("{origin}: generator {unit}: {fault}", origin=origin, unit=generator.asset_id, fault=generator.fault)


def _check_agreement(run: Run, record: UnitRecord) -> None:
    """Warn where the typed MTTF, MTTR and forced outage rate contradict each other."""
    mttf, mttr, rate = record.mttf_h, record.mttr_h, record.forced_outage_rate
    if not math.isnan(mttf + mttr + rate) and not math.isclose(mttr / (mttf + mttr), rate, rel_tol=0.05):
        message = say(
            "{origin}: mttf_h and mttr_h give a forced outage rate of {implied:.4f}, used in place of {typed:.4f}.",
            origin=record.origin,
            implied=mttr / (mttf + mttr),
            typed=rate,
        )
        run.warn("generators", record.asset_id, message)


def _write_figures(run: Run, found: Plants) -> None:
    @cache  # most units are the same in every scenario
    def rows_of(generator: Generator) -> tuple[Sequence[Any], ...]:
        each = list(models(generator))
        return (
            [parameters(generator, run.settings.confidence)],
            [row for model in each for row in model.state_rows()],
            [row for model in each for row in model.transition_rows()],
        )

    for index, view in enumerate(_VIEWS):
        keys: list[tuple[str, str, str]] = []
        rows: list[Any] = []
        for (scenario, plant), generators in found.generators.items():
            for generator in generators:
                own = () if generator.fault else rows_of(generator)[index]
                keys += [(scenario, plant, generator.asset_id)] * len(own)
                rows += own
        names = pd.DataFrame(keys, columns=["scenario", "plant", "asset_id"])
        run.warehouse.write(view, names.join(pd.DataFrame(map(vars, rows))))
