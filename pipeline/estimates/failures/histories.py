"""The log in the form that the failure model takes: all failures, and those that took a spare."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pipeline.engines.arrays import FloatArray, IntArray
from pipeline.engines.failures.history import MONTHS_A_YEAR, History
from pipeline.engines.failures.model import fit
from pipeline.engines.failures.share import NEARLY_ALL, spare_share
from pipeline.run import Run, loader

MOST_FAILURES_A_MONTH = 100  # on average, in a family that is searched for groups
LEAST_TICKED = 0.2
_SHORTEST_MONTH_US = 28 * 86_400e6


@dataclass(frozen=True)
class Calendar:
    """The period's months, after enough empty ones to make whole years. Years are counted back from the end."""

    months: pd.DatetimeIndex
    edges_us: IntArray  # of the period's own months

    @property
    def padding(self) -> int:
        return len(self.months) + 1 - len(self.edges_us)

    def position(self, instants_us: IntArray) -> FloatArray:
        """Months since the first one's start."""
        month = np.clip(np.searchsorted(self.edges_us, instants_us, side="right") - 1, 0, len(self.edges_us) - 2)
        part = (instants_us - self.edges_us[month]) / np.maximum(np.diff(self.edges_us), _SHORTEST_MONTH_US)[month]
        return self.padding + month + np.clip(part, 0, 1 - 1e-9)


@dataclass(frozen=True)
class Histories:
    families: pd.Index
    history: History  # a row for each of them


def query(name: str) -> str:
    return Path(__file__).with_name(f"{name}.sql").read_text(encoding="utf-8")


@loader()
def calendar(run: Run) -> Calendar:
    months = run.warehouse.frame(
        'SELECT month, epoch_us(start) AS start, epoch_us("end") AS end FROM months ORDER BY 1'
    )
    count = len(months) + -len(months) % MONTHS_A_YEAR
    edges = np.append(months["start"], months["end"].iloc[-1])
    return Calendar(pd.date_range(end=months["month"].iloc[-1], periods=count, freq="MS"), edges)


@loader()
def failure_times(run: Run) -> pd.DataFrame:
    """The family, asset and `time`, as a position in the calendar, of each failure that may be part of a group."""
    months = calendar(run)
    searched = run.warehouse.frame(query("searched"), most_failures=MOST_FAILURES_A_MONTH * len(months.months))
    rows = run.warehouse.frame(query("times"), searched=searched.astype({"family": "str"}))
    family = pd.Categorical.from_codes(rows["family"], pd.Index(searched["family"]))
    return rows.assign(family=family, time=months.position(rows.pop("instant").to_numpy()))


@loader()
def all_failures(run: Run) -> Histories:
    """Every family that has a month in `monthly_rates`."""
    months, times = calendar(run).months, failure_times(run)
    monthly = run.warehouse.frame("SELECT family, month, failures, exposure_years FROM monthly_rates ORDER BY ALL")
    row, families = pd.factorize(monthly["family"])
    grid = np.zeros((2, len(families), len(months)))
    grid[:, row, months.get_indexer(monthly["month"])] = monthly.iloc[:, 2:].to_numpy(float, na_value=0.0).T
    listed = families.get_indexer(times["family"])
    return Histories(families, History(grid[0], grid[1], listed, times["time"].to_numpy()))


@loader()
def spare_marks(run: Run) -> pd.DataFrame:
    """By family, for those with any mark: the columns of marks.sql, and `known`, `apart`, `share` and its variance."""
    marks = run.warehouse.frame(query("marks"), least_ticked=LEAST_TICKED, nearly_all=NEARLY_ALL).set_index("family")
    share = spare_share(*marks[["failures", "marked", "took_a_spare", "on_site"]].to_numpy(float).T)
    return marks.assign(known=share.known, apart=share.apart, share=share.mean, share_variance=share.variance)


@loader()
def spare_failures(run: Run) -> Histories:
    """The failures that took a spare, in the families where nearly every failure says whether it did."""
    every, marks = all_failures(run), spare_marks(run)
    wanted = marks[marks["apart"]]
    times = run.warehouse.frame(query("spare_times"), wanted=wanted.reset_index().astype({"family": "str"}))
    exposure = every.history.exposure[every.families.get_indexer(wanted.index)]
    exposure = exposure * (wanted["marked"] / wanted["failures"]).to_numpy(float)[:, None]
    return Histories(
        wanted.index,
        _counted(wanted.index, times["family"], calendar(run).position(times["instant"].to_numpy()), exposure),
    )


def group_dispersions(run: Run) -> pd.Series:
    """By family, the dispersion of those whose failures come in groups. It needs no monthly exposure."""
    if run.period is None or (times := failure_times(run)).empty:
        return pd.Series(dtype=float)
    families, months = times["family"].cat.categories, calendar(run)
    watched = np.tile(np.arange(len(months.months)) >= months.padding, (len(families), 1)).astype(float)
    history = _counted(families, times["family"], times["time"].to_numpy(), watched)
    model = fit(history)
    return pd.Series(model.dispersion, families)[model.clustered]


def _counted(families: pd.Index, family: pd.Series, time: FloatArray, exposure: FloatArray) -> History:
    row = families.get_indexer(family)
    failures = np.bincount(row * exposure.shape[1] + time.astype(np.int64), minlength=exposure.size)
    return History(failures.reshape(exposure.shape).astype(float), exposure, row, time)
