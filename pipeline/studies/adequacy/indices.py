"""The rows of `adequacy` and `adequacy_months`, by the exact method and by simulation."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from pipeline.engines.arrays import FloatArray
from pipeline.engines.generation import exact
from pipeline.engines.generation.planning import peak_at_target
from pipeline.engines.generation.simulation import LEAST_HITS, Simulation
from pipeline.engines.generation.system import DAY_S, EENS_MWH, LOLE_DAYS, LOLE_H, LOLF, System
from pipeline.engines.generation.tally import Tally
from pipeline.engines.generation.units import WATTS_PER_MW
from pipeline.studies.adequacy.cases import SystemCase
from schemas.messages import join_messages, say
from schemas.settings import Settings
from schemas.views.adequacy import SUMMED_INDICES

DRAWS = 400
# Indices over less than this are not a year's, and must not be taken for one.
FULL_YEAR = 0.95


@dataclass(frozen=True, eq=False)
class Assessment:
    """The exact indices: a row for the span, then one for each month, and draws of EENS if it is uncertain."""

    rows: pd.DataFrame
    eens_draws: FloatArray | None


def assess_exactly(job: tuple[SystemCase, Settings]) -> Assessment:
    """The exact indices of one case, with the intervals that its units' uncertain figures give."""
    case, settings = job
    assert case.demand is not None
    system = case.system()
    result = exact.assess(system)
    targets = settings.adequacy
    target = (targets.target_lole_days if system.kind == "daily" else targets.target_lole_h) * case.demand.years
    span: dict[str, object] = {
        "target_lole": target,
        "peak_at_target_mw": peak_at_target(system, target) * case.demand.load_mw.max() / _peak_mw(system),
        "note": join_messages([next(_notes(case, system, result), None), _daily_note(system)]) or None,
    }
    lole, eens = _under_draws(case, system, result.risk[0], settings.seed)
    for column, draws in ((system.headline, lole), (EENS_MWH, eens)):
        if draws is not None:
            ends = np.quantile(draws, [(1 - settings.confidence) / 2, (1 + settings.confidence) / 2])
            span[f"{SUMMED_INDICES[column]}_lower"], span[f"{SUMMED_INDICES[column]}_upper"] = ends
    return Assessment(_rows(case, system, "exact", result.risk, span), eens)


def simulated_rows(case: SystemCase, simulation: Simulation, tally: Tally | None) -> pd.DataFrame:
    """The indices from one simulation. `tally` is None where it would have exceeded the effort allowed."""
    system = simulation.system
    span: dict[str, object] = {"trials": tally.trials if tally else 0}
    if tally is None or tally.hits < LEAST_HITS:
        span["note"] = say(
            "Too few trials lost load within the effort allowed. The exact figures stand; "
            "raise [adequacy] effort_millions to simulate them."
        )
        return _rows(case, system, simulation.method, np.full((system.months + 1, 4), np.nan), span).head(1)
    if (reached := simulation.relative_error(tally)) > simulation.precision:
        span["note"] = say("Stopped at the effort allowed, with a standard error of {error:.1%}.", error=reached)
    if len(tally.spans) and system.known[LOLE_H]:
        hours = tally.spans[:, LOLE_H]
        span["chance_of_no_loss"] = np.mean(hours == 0)
        span["loss_h_p50"], span["loss_h_p95"] = np.quantile(hours, [0.5, 0.95])
        span["ens_mwh_p95"] = np.quantile(tally.spans[:, EENS_MWH], 0.95)
    mean, error = (np.where(system.known, figures, np.nan) for figures in (tally.mean, tally.standard_error))
    rows = _rows(case, system, simulation.method, mean, span)
    rows[[f"{name}_error" for name in SUMMED_INDICES]] = error[: len(rows)]
    rows["eens_mwh_error"] = rows["eens_mwh_error"].where(rows["eens_mwh"].notna())
    return rows.assign(lolp_error=(error[:, system.headline] / system.by_month(system.weight))[: len(rows)])


def _peak_mw(system: System) -> float:
    """The highest load among the steps, which for a duration curve is a little below its peak."""
    return float(system.gross_w.max()) / WATTS_PER_MW or np.nan


def _rows(case: SystemCase, system: System, method: str, risk: FloatArray, span: dict[str, object]) -> pd.DataFrame:
    assert case.demand is not None
    rows = pd.DataFrame(risk, columns=list(SUMMED_INDICES))
    energy = pd.Series(system.energy_mwh)
    rows["span_h"] = system.by_month(system.hours)
    rows["lolp"] = risk[:, system.headline] / system.by_month(system.weight)
    rows["duration_h"] = risk[:, LOLE_H] / np.where(risk[:, LOLF] > 0, risk[:, LOLF], np.nan)
    rows["edns_mw"] = rows["eens_mwh"] / rows["span_h"]
    rows["eir"] = 1 - rows["eens_mwh"] / energy.where(energy > 0)
    if system.kind == "daily":  # the engine holds each peak for its whole day, which gives EDNS but no true energy
        rows[["eens_mwh", "eir"]] = np.nan
    months = case.demand.start.astype("datetime64[M]") + np.arange(system.months)
    rows["month"] = np.append(np.datetime64("NaT", "M"), months).astype("datetime64[s]")
    whole = span | {
        "load_kind": case.demand.kind,
        "installed_mw": sum(generator.capacity_mw for generator in case.generators),
        "peak_mw": case.demand.load_mw.max(),
        "net_peak_mw": case.demand.net_mw.max(),
    }
    rows = rows.join(pd.DataFrame([whole])).assign(system=case.name, scenario=case.scenario, method=method)
    return rows if case.demand.has_dates else rows.head(1)


def _under_draws(
    case: SystemCase, system: System, risk: FloatArray, seed: int
) -> tuple[FloatArray | None, FloatArray | None]:
    """LOLE and EENS under draws from the posteriors. A unit's random numbers depend on its name and on nothing else."""
    if not any(generator.is_uncertain for generator in case.generators):
        return None, None
    drawn = [
        None if draws is None else np.append(generator.unavailability, draws)
        for generator, draws in zip(case.generators, unavailability_draws(case, seed), strict=True)
    ]
    lole, eens = exact.under_draws(system, drawn)
    # The draws may run on a coarser table. The first is the estimate itself, and measures what that costs.
    lole, eens = (
        figures[1:] * (point / figures[0] if figures[0] > 0 else 1)
        for figures, point in ((lole, risk[system.headline]), (eens, risk[EENS_MWH]))
    )
    return lole, None if system.headline == LOLE_DAYS else eens


def unavailability_draws(case: SystemCase, seed: int) -> list[FloatArray | None]:
    """For each unit, draws of its unavailability from its posteriors, or None if its figures are certain."""
    return [
        generator.drawn_unavailability(partial(_uniforms, seed), case.recorded_units)
        if generator.is_uncertain
        else None
        for generator in case.generators
    ]


def _uniforms(seed: int, name: str) -> FloatArray:
    """Uniform random numbers for a name, stratified as a Latin hypercube to steady the quantiles."""
    rng = np.random.default_rng([seed, int.from_bytes(hashlib.sha256(name.encode()).digest())])
    return (rng.permutation(DRAWS) + rng.uniform(0.001, 0.999, DRAWS)) / DRAWS


def _daily_note(system: System) -> str | None:
    if system.kind != "daily":
        return None
    return say(
        "Daily peaks give no hours, energy or frequency. EDNS is the mean shortfall at the day's peak, and overstates "
        "that of the whole day. Give hourly load for the rest."
    )


def _notes(case: SystemCase, system: System, result: exact.ExactIndices) -> Iterator[str]:
    """The notes that apply to the case, the most serious first."""
    assert case.demand is not None
    if case.caveat:
        yield case.caveat
    for generator in case.generators:
        counters, times = generator.counters, generator.times
        if not (generator.over_all_hours and generator.duty and counters):
            continue
        if counters.out_when_called(times.mttf.hours, times.mttr.hours) > 2 * generator.unavailability:
            yield say(
                "{unit} stands mostly in reserve, and is far likelier to be out when needed than on average, so the "
                "risk may be too low. Turn off count_start_failures_twice to allow for that.",
                unit=generator.asset_id,
            )
    if result.rounded_to_mw:
        yield say(
            "Capacities were rounded to {step:g} MW, which changes LOLE by less than {bound:.2g}.",
            step=result.rounded_to_mw,
            bound=result.error_bound,
        )
    if not FULL_YEAR <= case.demand.years <= 1 / FULL_YEAR:
        yield say(
            "The figures cover the load's {days:,.0f} {days:day|days}, and not a year.", days=case.demand.span_s / DAY_S
        )
    if system.kind == "curve":
        yield say("A duration curve has no order in time, so it gives no days or frequency.")
    elif system.kind == "hourly" and not system.has_frequencies:
        yield say(
            "There is no frequency and no sequential simulation, since {unit} lacks mttr_h or derated_duration_h.",
            unit=next(name for name, unit in zip(case.asset_ids, system.units, strict=True) if unit.rates is None),
        )
