"""A network's loss with two scenarios applied together, for improvements whose benefits overlap."""

import math
from collections.abc import Sequence

from pipeline.run import Run
from pipeline.studies.networks.case import Case
from pipeline.studies.networks.inputs import given_networks
from pipeline.studies.networks.solving import solve_case
from pipeline.studies.networks.totals import Variation, totals
from schemas.messages import InputError


def joint_losses(run: Run, pairs: Sequence[tuple[str, str, str]]) -> list[float | None]:
    """For each (network, scenario, scenario), the loss a year; None where it has no price or cannot be solved."""
    networks = run.once(given_networks)

    def can_join(network: str, first: str, second: str) -> bool:
        """A stock is sized for one scenario at a time."""
        both_change = networks.stocks.get(first, {}).keys() & networks.stocks.get(second, {}).keys()
        return network in networks.names and not both_change

    joined = [pair for pair in pairs if can_join(*pair)]
    losses = dict(zip(joined, run.map(_loss, (networks.case(run, *pair) for pair in joined)), strict=True))
    return [losses.get(pair) for pair in pairs]


def _loss(case: Case) -> float | None:
    try:
        loss = float(totals(case, solve_case(case).solution.indices()).loss_per_year[0])
    except InputError:
        return None
    return None if math.isnan(loss) else loss


def losses_at_other_stocks(run: Run, cases: Sequence[tuple[str, str]]) -> list[dict[str, dict[int, float]]]:
    """For each (network, scenario) that was solved, the loss a year by stock and number of spares."""
    networks = run.once(given_networks)
    return run.map(_losses_by_stock, (networks.case(run, *case) for case in cases))


def _losses_by_stock(case: Case) -> dict[str, dict[int, float]]:
    variation = Variation(case, solve_case(case).solution)
    return {
        name: {level: float(variation.at({name: level}).loss_per_year[0]) for level in waits.expected}
        for name, waits in case.stocks.items()
    }
