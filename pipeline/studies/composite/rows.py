"""The rows of `composite_indices`."""

import numpy as np
import pandas as pd

from pipeline.engines.generation.system import DAY_S, HOUR_S
from pipeline.studies.adequacy.indices import FULL_YEAR
from pipeline.studies.composite.solving import Solved
from pipeline.studies.composite.variants import Probabilities
from schemas.messages import join_messages, say

_NEED_HOURS = ["lole_h", "lole_h_error", "eens_mwh", "eens_mwh_error", "added_mwh"]


def index_rows(solved: Solved, drawn: Probabilities) -> pd.DataFrame:
    """A row for each load point, and a last for the whole system."""
    case, found, settings = solved.case, solved.assessment, solved.case.network.settings
    span_h = case.system.levels.span_h
    rows = pd.DataFrame({name: getattr(found, name) for name in _NEED_HOURS}).assign(
        network=case.network.network,
        scenario=case.scenario,
        load_point=[*case.network.load_points["load_point"], None],
        span_h=case.demand.span_s / HOUR_S,
        lolp=found.lole_h / span_h,
        lolp_error=found.lole_h_error / span_h,
        edns_mw=found.eens_mwh / span_h,
        method="sampled" if found.is_sampled else "enumerated",
    )
    whole = {
        "systems": ", ".join(area.name for area in case.areas),
        "flow": "dc" if (case.system.grid.reactance > 0).any() else "capacities",
        "listed_states": int(found.states.is_listed.sum()),
        "trials": found.trials,
        "note": join_messages(_notes(solved)) or None,
    }
    if case.demand.kind == "daily":
        rows[_NEED_HOURS] = np.nan
    elif drawn:
        ends = np.quantile(found.eens_under(drawn), [(1 - settings.confidence) / 2, (1 + settings.confidence) / 2])
        whole["eens_mwh_lower"], whole["eens_mwh_upper"] = ends
    return rows.join(pd.DataFrame([whole], index=rows.index[-1:]))


def _notes(solved: Solved) -> list[str]:
    case, found, demand = solved.case, solved.assessment, solved.case.demand
    notes = list(dict.fromkeys(case.notes))
    if demand.kind == "daily":
        notes.append(say("The load is daily peaks, so LOLP and EDNS are those at the day's peak."))
    if not FULL_YEAR <= demand.years <= 1 / FULL_YEAR:
        notes.append(
            say("The figures cover the load's {days:,.0f} {days:day|days}, and not a year.", days=demand.span_s / DAY_S)
        )
    if found.relative_error > 2 * case.network.settings.adequacy.composite_precision:
        notes.append(
            say("Stopped at the effort allowed, with a standard error of {error:.1%}.", error=found.relative_error)
            if found.is_sampled
            else say("Too few trials lost load, so the figures may be too low by as much as their errors.")
        )
    return notes
