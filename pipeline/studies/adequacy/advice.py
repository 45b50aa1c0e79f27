"""The rows of `unit_risk` and `maintenance_advice`."""

import numpy as np
import pandas as pd

from pipeline.engines.generation.planning import NO_RISK, unit_values
from pipeline.engines.generation.system import DAY_S
from pipeline.studies.adequacy.cases import Case
from schemas.messages import say
from schemas.settings import Settings


def advise(job: tuple[Case, Settings]) -> tuple[pd.DataFrame, pd.DataFrame]:
    case, settings = job
    demand, system = case.demand, case.system()
    assert demand is not None
    length_s = settings.adequacy.maintenance_days * DAY_S
    values, lole, eens_mwh = unit_values(system, demand.windows(case.asset_ids), length_s)

    def dates(start_s: int, length_s: int) -> dict[str, object]:
        return {"start": demand.start + start_s, "end": demand.start + start_s + length_s}

    units, outages = [], []
    for generator, value in zip(case.generators, values, strict=True):
        unit: dict[str, object] = {"system": case.name, "asset_id": generator.asset_id}
        if value is None:
            note = (
                say("The system has no risk to share among its units.")
                if lole < NO_RISK
                else say("The system and its plan are large, so only the largest units were studied.")
            )
            units.append(unit | {"capacity_mw": generator.capacity_mw, "lole_saved": np.nan, "note": note})
            continue
        saved = {
            "lole_saved": max(lole - value.lole_if_perfect, 0),
            "eens_saved_mwh": max(eens_mwh - value.eens_if_perfect_mwh, 0) if system.kind != "daily" else np.nan,
        }
        units.append(unit | saved | {"capacity_mw": generator.capacity_mw, "elcc_mw": value.elcc_mw})
        for move in value.moves:
            planned = {"planned_start": demand.start + move.window.start_s, "lole_saved": move.lole_saved}
            outages.append(unit | planned | dates(move.start_s, move.window.end_s - move.window.start_s))
        if value.quietest and demand.has_dates:
            outages.append(unit | dates(value.quietest[0], length_s) | {"lole_added": value.quietest[1]})
    risk = pd.DataFrame(units)
    risk["risk_share"] = risk["lole_saved"] / (risk["lole_saved"].sum(skipna=False) or np.nan)
    return risk, pd.DataFrame(outages)
