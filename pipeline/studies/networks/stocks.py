"""How long the components of a family with a stock of spares stay down."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pipeline.engines.network.model import FloatArray
from pipeline.engines.spares.purchase import demand_draws, shortage_draws
from pipeline.run import Run
from pipeline.studies.scenarios import BASE
from pipeline.studies.spares.supply import Supply, supplies

_LEVELS = 12  # between the stock held and that needed


@dataclass(frozen=True)
class Waits:
    """The mean wait for a spare, over all the failures that take one, by the number of spares."""

    held: int
    needed: int
    mean_h: dict[int, float]
    draws_h: dict[int, FloatArray]  # at the stock held and that needed, where the demand on it is uncertain


@dataclass(frozen=True)
class Stocked:
    stock: str
    waits: Waits
    share: float  # of the family's failures, those that take a spare
    swap_h: float


Stocks = dict[str, dict[str, Stocked]]  # by scenario and family; a scenario has only the families that it changes


def site_stocks(run: Run, families: pd.Series) -> Stocks:
    """A stock that the user has not counted is not taken to be empty: its components stay as typed."""
    if not run.warehouse.has("spare_families"):
        return {BASE: {}}
    supplied, used = run.once(supplies), set(families.dropna())
    used.update(
        row[0] for row in run.warehouse.execute("SELECT value FROM scenarios WHERE field = 'family'").fetchall()
    )
    counted = {family for family, supply in supplied[BASE].items() if supply.counted} & used
    return {
        scenario: {family: _stocked(run, changed[family]) for family in counted & changed.keys()}
        for scenario, changed in supplied.items()
    }


def with_stocks(
    parts: pd.DataFrame, stocks: Stocks, scenarios: tuple[str, ...]
) -> tuple[pd.DataFrame, dict[str, Waits]]:
    """Add each component's stock, and its times down at the stock held. Its own times are kept as own_..."""
    families = {family: one for scenario in (BASE, *scenarios) for family, one in stocks.get(scenario, {}).items()}
    name, (share, swap_h, wait_h) = np.full(len(parts), None), np.full((3, len(parts)), np.nan)
    failing = np.nan_to_num(parts["active_per_year"]) + np.nan_to_num(parts["passive_per_year"]) > 0
    waits = {}
    for family, rows in parts.groupby(parts["family"].where(failing)).indices.items():
        if one := families.get(family):
            waits[one.stock] = one.waits
            name[rows], share[rows], swap_h[rows] = one.stock, one.share, one.swap_h
            wait_h[rows] = one.waits.mean_h[one.waits.held]
    only_swapped = parts["repair_h"].isna() & (share == 1) & ~np.isnan(swap_h)
    own_h = parts["repair_h"].mask(only_swapped, swap_h).to_numpy()
    own_active_h = parts["active_repair_h"].to_numpy()
    return parts.assign(
        stock=name,
        spare_share=share,
        swap_h=swap_h,
        spare_wait_h=wait_h,
        own_repair_h=own_h,
        own_active_repair_h=own_active_h,
        repair_h=down_h(own_h, share, swap_h, wait_h),
        active_repair_h=down_h(own_active_h, share, swap_h, wait_h),
        repair_origin=parts["repair_origin"].mask((share > 0) & ~np.isnan(swap_h), "stock"),
    ), waits


def down_h(own_h: FloatArray, share: FloatArray, swap_h: FloatArray, wait_h: FloatArray) -> FloatArray:
    """A failure mended on site takes the component's own time; one that takes a spare, the wait and then the swap."""
    swapped_h = np.where(np.isnan(swap_h), own_h, swap_h) + wait_h
    return np.where(share > 0, (1 - share) * own_h + share * swapped_h, own_h)


def _stocked(run: Run, supply: Supply) -> Stocked:
    held, needed = max(supply.held, 0), supply.needed
    between = np.linspace(held, needed, _LEVELS).round().astype(int).tolist()
    levels = sorted({0, *between, max(held, needed) + 1})
    mean_h = dict(zip(levels, supply.wait_h(levels).tolist(), strict=True))
    draws_h = {}
    if (stock := supply.plan.stock).uncertain:
        count, seed = run.settings.networks.draws, run.settings.seed
        demand = demand_draws(stock, count, seed)
        for level, shortage in zip(
            (held, needed), shortage_draws(stock, np.array([held, needed]), count, seed), strict=True
        ):
            # By Little's law the wait is shortage over demand; scaled so that the draws agree with the mean.
            if shortage.any():
                draws_h[level] = mean_h[level] * shortage / shortage.mean() / np.maximum(demand / demand.mean(), 1e-12)
    swap_h = np.nan if supply.swap_h is None else supply.swap_h
    return Stocked(supply.stock, Waits(held, needed, mean_h, draws_h), supply.share, swap_h)
