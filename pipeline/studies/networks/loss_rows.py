"""What a network's interruptions cost, from which purchases and improvements are ranked."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pipeline.engines.network.solution import Solution
from pipeline.studies.networks.case import NetworkCase
from pipeline.studies.networks.intervals import interval, why_outside
from pipeline.studies.networks.totals import Reevaluation, Totals
from schemas.messages import join_messages, say


@dataclass(frozen=True)
class StockLossRow:
    family: str
    spares: int
    wait_h: float
    draws: list[float] | None
    saidi: float
    ens_mwh: float
    lost_output: float
    loss_per_year: float


def scenario_loss(case: NetworkCase, solution: Solution, point: Totals, draws: Totals | None) -> dict[str, Any]:
    """The columns of the case's row in `scenario_losses`."""
    loads = solution.network.load_points
    priced = ~np.isnan(case.energy_cost_per_h) | ~np.isnan(loads.required_output * loads.value_per_unit)
    note = None
    if not priced.any():
        note = say(
            "Interruptions have no price. Give the load points output_per_h and value_per_unit, or give them "
            "average_mw and set interruption_cost_per_mwh under [economics]."
        )
    elif np.isnan(point.loss_per_year[0]):
        note = say("The network's availability is not known, so neither is the production lost.")
    elif not priced.all():
        note = say(
            "{count} load {count:point has|points have} no price, and {count:is|are} left out of the cost.",
            count=int((~priced).sum()),
        )
    if draws and (outside := why_outside(case, point.loss_per_year[0], interval(case, draws.loss_per_year))):
        note = join_messages([note, outside])
    return {"loss_per_year": point.loss_per_year, "draws": [_costs(draws)], "note": [note]}


def stock_losses(reevaluation: Reevaluation, as_held: Totals | None) -> pd.DataFrame:
    """The network's losses at each level of each stock, with the other stocks as held."""
    rows = []
    for name, waits in sorted(reevaluation.case.stocks.items()):
        for level, wait in waits.expected.items():
            point = reevaluation.at({name: level})
            draws = as_held if level == waits.held else None
            if level == waits.needed != waits.held and not np.isnan(point.loss_per_year[0]):
                draws = reevaluation.draws({name: level})
            figures = (point.saidi[0], point.ens_mwh[0], point.lost_output[0], point.loss_per_year[0])
            rows.append(StockLossRow(name, level, wait.mean_h[0], _costs(draws), *figures))
    return pd.DataFrame(rows)


def _costs(draws: Totals | None) -> list[float] | None:
    return None if draws is None or np.isnan(draws.loss_per_year).any() else draws.loss_per_year.tolist()
