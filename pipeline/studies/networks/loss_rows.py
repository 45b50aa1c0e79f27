"""What a network's interruptions cost, from which purchases and improvements are ranked."""

from typing import Any

import numpy as np

from pipeline.engines.network.solution import Solution
from pipeline.studies.networks.case import Case
from pipeline.studies.networks.intervals import interval, why_outside
from pipeline.studies.networks.totals import Totals, Variation
from schemas.messages import say


def scenario_loss(case: Case, solution: Solution, point: Totals, draws: Totals | None) -> dict[str, Any]:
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
        note = say("Load points with no price, left out of the cost: {count}.", count=int((~priced).sum()))
    if draws and (outside := why_outside(case, point.loss_per_year[0], interval(case, draws.loss_per_year))):
        note = f"{note} {outside}" if note else outside
    return {"loss_per_year": point.loss_per_year, "draws": [_costs(draws)], "note": [note]}


def stock_losses(variation: Variation, as_held: Totals | None) -> dict[str, Any]:
    """One stock at a time, with the others as held. At the stock held the loss is that of the base scenario."""
    rows = []
    for name, waits in sorted(variation.case.stocks.items()):
        for level, wait in waits.expected.items():
            point = variation.at({name: level})
            draws = as_held if level == waits.held else None
            if level == waits.needed != waits.held and not np.isnan(point.loss_per_year[0]):
                draws = variation.draws({name: level})
            figures = {key: getattr(point, key)[0] for key in ("saidi", "ens_mwh", "lost_output", "loss_per_year")}
            rows.append({"family": name, "spares": level, "wait_h": wait.mean_h[0], "draws": _costs(draws)} | figures)
    return {key: [row[key] for row in rows] for key in rows[0]}


def _costs(draws: Totals | None) -> list[float] | None:
    return None if draws is None or np.isnan(draws.loss_per_year).any() else draws.loss_per_year.tolist()
