"""Failures that come together: groups that are close in time, and the scatter left in the monthly counts."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pipeline.engines.arrays import BoolArray, FloatArray, IntArray
from pipeline.engines.failures.evidence import quotient, weights
from pipeline.engines.failures.history import MONTHS_A_QUARTER, History

LONGEST_GAP_MONTHS = 2 / 30.4
CHANCE_GAP = 0.1  # of the quarter's mean gap, so that few failures of a busy family are joined by chance
PRIOR = 0.25
_JOINED_SHARES = np.linspace(0.1, 0.9, 9)  # of the gaps, those that lie within a true cluster


@dataclass(frozen=True)
class Groups:
    """Runs of failures with short gaps between them. A failure on its own is a group of one."""

    row: IntArray
    month: IntArray
    size: IntArray
    # By family and month: the groups, the sum of their squared sizes, the gaps, and the short ones that chance gives.
    count: FloatArray
    squares: FloatArray
    gaps: FloatArray
    short_by_chance: FloatArray


def find_groups(history: History) -> Groups:
    """Each quarter is searched on its own, so the groups up to a quarter's end do not depend on what came later."""
    shape = history.failures.shape
    month = history.time.astype(np.int64)
    cell = history.row * shape[1] + month
    quarter = cell // MONTHS_A_QUARTER
    in_quarter = np.maximum(np.bincount(quarter), 1)
    reach = np.minimum(LONGEST_GAP_MONTHS / MONTHS_A_QUARTER, CHANCE_GAP / in_quarter)
    follows = np.diff(quarter, prepend=-1) == 0
    joined = follows & (np.diff(history.time, prepend=0.0) <= reach[quarter] * MONTHS_A_QUARTER)
    first = np.flatnonzero(~joined)
    size = np.diff(first, append=len(cell))

    def by_month(cells: IntArray, values: FloatArray | None = None) -> FloatArray:
        return np.bincount(cells, values, minlength=history.failures.size).reshape(shape).astype(float, copy=False)

    return Groups(
        history.row[first],
        month[first],
        size,
        count=by_month(cell[first]),
        squares=by_month(cell[first], size**2.0),
        gaps=by_month(cell[follows]),
        short_by_chance=by_month(cell[follows], (1 - (1 - reach) ** in_quarter)[quarter[follows]]),
    )


def are_clustered(groups: Groups, failures: FloatArray, exposure: FloatArray) -> BoolArray:
    """Whether each family's groups are more than chance, over as many months as `failures` has.

    The short gaps must be too many for a Poisson process, and the monthly counts must vary as such groups would make
    them. The second test rejects what is only a habit of dating, such as orders entered each Monday.
    """
    count, squares, gaps, by_chance = (
        figure[:, : failures.shape[1]].sum(axis=1, keepdims=True)
        for figure in (groups.count, groups.squares, groups.gaps, groups.short_by_chance)
    )
    total = failures.sum(axis=1, keepdims=True)
    short = np.where(count > 0, total - count, 0)
    chance = quotient(by_chance, gaps, 1.0)
    log_factors = special.xlogy(short, 1 + _JOINED_SHARES * (1 - chance) / chance)
    log_factors += (gaps - short) * np.log1p(-_JOINED_SHARES)
    likely = weights(log_factors, np.full(len(_JOINED_SHARES), PRIOR / len(_JOINED_SHARES))).sum(axis=1) > 0.5
    implied = quotient(squares, total, 1.0)[likely, 0]
    likely[likely] = _neighbour_variance(failures[likely], exposure[likely]) > (1 + implied) / 2
    return likely


def same_asset_share(groups: Groups, asset: IntArray, assets: FloatArray) -> FloatArray:
    """For each family, how often a failure within a group is of the same asset as the one before, beyond chance.

    `asset` has a code for each listed failure, and `assets` the size of each family.
    """
    row = np.repeat(groups.row, groups.size)
    joined = np.ones(len(row), dtype=bool)
    joined[groups.size.cumsum() - groups.size] = False
    links, repeats = (
        np.bincount(row[chosen], minlength=len(assets)).astype(float)
        for chosen in (joined, joined & (asset == np.roll(asset, 1)))
    )
    return np.maximum(quotient(quotient(repeats, links) * assets - 1, assets - 1), 0)


def scatter(counts: FloatArray, exposure: FloatArray, clustered: BoolArray) -> tuple[FloatArray, FloatArray]:
    """The variance over the mean of the counts, between neighbouring months and over a long span.

    The first is hardly moved by a trend or a step. It is drawn towards 1 by the evidence, unless the family is known to
    be `clustered`. Its likelihood is a chi-squared's, with fewer degrees of freedom where failures are few.

    A cluster that straddles two months evens them out. That hides twice as much of the excess from single months as
    from pairs of months, which gives the second. Clusters of up to a month can hide no more than half of it.
    """
    seen = np.maximum(_neighbour_variance(counts, exposure), 1.0)
    pairs = ((exposure[:, 1:] > 0) & (exposure[:, :-1] > 0)).sum(axis=1)
    freedom = 1 / (1.5 / np.maximum(pairs, 1) + 0.5 * seen / np.maximum(counts.sum(axis=1), 1))
    log_factor = freedom / 2 * (seen - 1 - np.log(seen)) - np.log1p(freedom / 2) / 2
    weight = np.where(clustered, 1.0, weights(log_factor[:, None], np.array([PRIOR]))[:, 0])
    found, hidden = weight > 0, np.zeros_like(seen)
    two_months = (monthly[found, 1:] + monthly[found, :-1] for monthly in (counts, exposure))
    hidden[found] = np.clip(2 * (_neighbour_variance(*two_months, months=2) - seen[found]), 0, seen[found] - 1)
    return 1 + weight * (seen - 1), 1 + weight * (seen - 1 + hidden)


def _neighbour_variance(counts: FloatArray, exposure: FloatArray, *, months: int = 1) -> FloatArray:
    """How unevenly each two adjoining spans share their failures, over what a binomial split would give.

    Each column holds the span of so many `months` that begins with its own.
    """
    both = counts[:, months:] + counts[:, :-months]
    share = quotient(exposure[:, months:], exposure[:, months:] + exposure[:, :-months])
    binomial = both * share * (1 - share)
    squares = np.where(binomial > 0, (counts[:, months:] - both * share) ** 2, 0)
    return quotient(squares.sum(axis=1), binomial.sum(axis=1), 1.0)
