"""Reads the typed figures, counters and family figures of each generator."""

import math
from dataclasses import dataclass, fields
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from pipeline.engines.generation.calls import Calls
from pipeline.engines.generation.counters import Counters
from pipeline.engines.generation.mean_times import MeanTime, MeanTimes
from pipeline.engines.generation.states import estimate_levels
from pipeline.engines.generation.units import Unit
from pipeline.engines.statistics.posteriors import repair_dispersion
from pipeline.estimates.figures import FAMILY, REFERENCE, figures_for
from pipeline.estimates.generators.log import MOST_UNITS, SQL
from pipeline.run import Run
from schemas.messages import InputError, say
from schemas.units import HOURS_PER_YEAR

_FULLY_OUT = 101
_TYPED_NUMBERS = (
    "capacity_mw",
    "mttf_h",
    "mttr_h",
    "forced_outage_rate",
    "derated_mw",
    "derated_probability",
    "derated_duration_h",
)


@dataclass(frozen=True)
class UnitRecord:
    """All that the site says of one generator. A blank number is NaN, and any other blank is None."""

    asset_id: str
    plant: str
    system: str | None
    family: str | None
    origin: str
    capacity_mw: float
    out_of_service: bool
    mttf_h: float
    mttr_h: float
    forced_outage_rate: float
    derated_mw: float
    derated_probability: float
    derated_duration_h: float
    counters: Counters | None
    counters_origin: str
    levels: Unit | None  # the derated model that the log shows, for a capacity of 1
    family_times: MeanTimes  # from the family's records or a reference rate
    plant_times: MeanTimes  # the means over the plant's units

    @property
    def typed_times(self) -> MeanTimes:
        return MeanTimes.stated("typed", self.mttf_h, self.mttr_h, self.forced_outage_rate)


def generator_records(run: Run) -> list[UnitRecord]:
    """A record for each unit of each system, and for each other generator, in a fixed order."""
    warehouse = run.warehouse
    units = warehouse.frame(SQL / "register.sql")
    if len(units) > MOST_UNITS:
        raise InputError(
            say(
                "There are {units:,} generators, and the limit is {limit:,}. Split the site.",
                units=len(units),
                limit=MOST_UNITS,
            )
        )
    totals = warehouse.frame(
        """SELECT * EXCLUDE (file, sheet, source_row), 'totals' AS source, $hours::DOUBLE AS observed_h,
               origin_of(file, sheet, source_row) AS counters_origin
           FROM generator_totals""",
        hours=_stated_hours(run),
    )
    logged = warehouse.frame("FROM unit_counters ORDER BY asset_id").assign(source="log")
    counters = pd.concat([totals, logged[~logged["asset_id"].isin(totals["asset_id"])]], ignore_index=True)
    spread = counters[["timed_repairs", "squared_variation", "log_variance"]].astype(float).fillna(0)
    counters["dispersion"] = repair_dispersion(*spread.to_numpy().T)
    units = units.join(counters.set_index("asset_id"), on="asset_id")
    cells = units.astype(object).where(units.notna(), None)
    levels, families, plants = _levels(run), _family_times(run, units), _plant_times(units)
    return [
        UnitRecord(
            row.asset_id,
            row.plant,
            row.system,
            row.family,
            row.origin or "",
            out_of_service=bool(row.out_of_service),
            counters=_counters(row),
            counters_origin=row.counters_origin or "",
            levels=levels.get(row.asset_id),
            family_times=family,
            plant_times=plants[row.plant],
            **{name: math.nan if getattr(row, name) is None else getattr(row, name) for name in _TYPED_NUMBERS},
        )
        for row, family in zip(cells.itertuples(), families, strict=True)
    ]


def _counters(row: Any) -> Counters | None:
    if row.source is None:
        return None
    given = {counter.name: getattr(row, counter.name) for counter in fields(Counters) if counter.name != "calls"}
    known: dict[str, Any] = {"observed_h": math.nan}
    if row.call_lengths is not None:
        known["calls"] = Calls(tuple(row.call_lengths), tuple(row.rest_lengths), row.run_before_failure or 0.0)
    return Counters(**known | {name: value for name, value in given.items() if value is not None})


def _stated_hours(run: Run) -> float | None:
    """The hours of the period in the settings. Counters carry no dates, so nothing else gives their span."""
    period = run.settings.period
    if period.start and period.end:
        return (period.end - period.start + timedelta(days=1)) / timedelta(hours=1)
    return None


def _levels(run: Run) -> dict[str, Unit]:
    """The derated model of each unit whose log has forced deratings."""
    depths = run.warehouse.frame("FROM unit_depths ORDER BY asset_id, depth, next_depth")
    models = {}
    for asset_id, seen in depths.groupby("asset_id"):
        present = np.union1d(seen["depth"], [0, _FULLY_OUT])
        leaving, entering = np.searchsorted(present, seen[["depth", "next_depth"]].to_numpy().T)
        moves = np.zeros((len(present), len(present)), dtype=np.int64)
        moves[leaving, entering] = seen["moves"]
        hours, equivalent = np.zeros((2, len(present)))
        np.add.at(hours, leaving, seen["hours"])
        np.add.at(equivalent, leaving, seen["equivalent_h"])
        share = np.divide(equivalent, hours, out=np.zeros(len(hours)), where=hours > 0)
        models[asset_id] = estimate_levels(share, hours, moves, run.settings.generators.derated_levels)
    return models


def _family_times(run: Run, units: pd.DataFrame) -> list[MeanTimes]:
    """For each unit, the mean times of its family, from the family's records or a reference rate."""

    def source(name: object) -> str:
        return REFERENCE if name == REFERENCE else FAMILY

    figures = figures_for(run, units[["family"]])
    figures = figures.assign(mttf_h=HOURS_PER_YEAR / figures["failures_per_year"])
    return [
        MeanTimes(
            MeanTime(row.mttf_h, source(row.rate_source), row.rate_shape, row.rate_years * HOURS_PER_YEAR),
            MeanTime(row.repair_h, source(row.repair_source), row.repair_shape, row.repair_shape * row.repair_h),
        )
        for row in figures.itertuples()
    ]


def _plant_times(units: pd.DataFrame) -> dict[str, MeanTimes]:
    """The mean times over each plant's units. As a stand-in for one unit, each has the weight of a single failure."""
    failures = (units["running_failures"] + units["start_failures"] - units["failed_restarts"].fillna(0)).astype(float)
    repairs = failures - units["unknown_durations"].astype(float).fillna(0)
    sums = pd.DataFrame({"repairs": repairs, "hours": units["forced_outage_h"].where(repairs > 0)})
    sums = sums.assign(failures=failures, service_h=units["service_h"].astype(float)).groupby(units["plant"]).sum()
    mttf_h = sums["service_h"] / sums["failures"].where(sums["failures"] > 0)
    mttr_h = sums["hours"] / sums["repairs"].where(sums["repairs"] > 0)
    return {
        plant: MeanTimes(MeanTime(mttf, "plant", 1.0, mttf), MeanTime(mttr, "plant", 1.0, mttr))
        for plant, mttf, mttr in zip(sums.index, mttf_h, mttr_h, strict=True)
    }
