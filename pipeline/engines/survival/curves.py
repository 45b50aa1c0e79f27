"""The Kaplan-Meier estimate of survival, the points of a probability plot, and a goodness-of-fit test."""

import numpy as np
import pandas as pd
from scipy import special

from pipeline.engines.arrays import FloatArray
from pipeline.engines.survival.laws import LifeLaws, cumulative_hazard
from pipeline.engines.survival.sample import Lives

_MIN_AT_RISK = 10
_PLOT_POINTS = 60
_BANDS = 5
_FAILURES_PER_BAND = 5


def kaplan_meier(lives: Lives, confidence: float) -> pd.DataFrame:
    """S(t) = product of (1 - failures / at risk), with Greenwood's variance on the scale of ln(-ln S).

    A unit is at risk after its entry, up to and including its last age. With late entries, one early failure among
    very few units would pull the whole curve down, so it starts at the age by which ten units (or a quarter of them)
    have entered, and is the survival of those that reach that age. A row for that age and each later one observed.
    """
    units = pd.DataFrame({"group": lives.group, "age": lives.age, "failed": lives.failed, "entry": lives.entry})
    units = units[units["age"] > units["entry"]]
    entries = units.groupby("group")["entry"]
    early = entries.rank(method="first") <= np.minimum(_MIN_AT_RISK, np.ceil(entries.transform("size") / 4))
    units["entry"] = np.maximum(units["entry"], units["entry"].where(early).groupby(units["group"]).transform("max"))
    units = units[units["age"] > units["entry"]]

    arrivals = pd.DataFrame({"group": units["group"], "age": units["entry"], "failed": False, "change": 1})
    steps = pd.concat([arrivals, units.drop(columns="entry").assign(change=-1)]).groupby(["group", "age"]).sum()
    after = steps["change"].groupby("group").cumsum()
    first = steps.groupby("group").cumcount() == 0
    at_risk, failed = (after - steps["change"]).mask(first, after), steps["failed"]
    survival = (1 - failed / at_risk.clip(lower=1)).groupby("group").cumprod()
    variance = (failed / (at_risk * (at_risk - failed)).clip(lower=1)).groupby("group").cumsum()
    inside = survival.where((survival > 0) & (survival < 1))
    width = np.exp(special.ndtri((1 + confidence) / 2) * np.sqrt(variance) / -np.log(inside))
    curve = {"survival": survival, "survival_lower": inside**width, "survival_upper": inside ** (1 / width)}
    return pd.DataFrame({"at_risk": at_risk, **curve}).reset_index()


def probability_plot(curve: pd.DataFrame, laws: LifeLaws) -> pd.DataFrame:
    """The share failed by up to 60 ages of failure, by the `curve` of `kaplan_meier` and by each group's one law.

    A point stands halfway up its step, as Hazen's plotting position does. With late entries, the share that failed
    before Kaplan-Meier's curve starts is the law's.
    """
    by_group = curve.groupby("group")
    curve = curve.assign(start=by_group["age"].transform("first"), before=by_group["survival"].shift())
    curve = curve[(curve["survival"] < curve["before"]) & ~np.isnan(laws.scale[curve["group"], 0])]
    # The earliest failures are far apart on the plot, so they are thinned the least.
    by_group = curve.groupby("group")
    slot = np.ceil(np.sqrt((by_group.cumcount() + 1) / by_group["age"].transform("size")) * _PLOT_POINTS)
    curve = curve[~curve.assign(slot=slot).duplicated(["group", "slot"], keep="last")]
    hazard = laws.select(curve["group"].to_numpy()).cumulative_hazard(curve[["start", "age"]].to_numpy(float))
    reached, fitted = np.exp(-hazard[:, 0]).T
    return curve[["group", "age"]].assign(
        failed_share=1 - reached * (curve["survival"] + curve["before"]) / 2,
        failed_lower=1 - reached * curve["survival_upper"],
        failed_upper=1 - reached * curve["survival_lower"],
        fitted_share=1 - fitted,
    )


def fit_p_value(lives: Lives, distribution: str, shape: FloatArray, scale: FloatArray) -> FloatArray:
    """Chi-square test of the failures seen in five bands of age against the hazard that the fit accumulates there.

    The bands hold equal numbers of failures. The statistic lies between chi-squares of 4 - (parameters - 1) and 4
    degrees of freedom, and 4 errs towards accepting the fit. NaN with fewer than five failures to a band.
    """
    failures = lives.total(lives.failed)
    group, ages = lives.group[lives.failed], lives.age[lives.failed]
    ages = np.append(ages[np.lexsort((ages, group))], np.inf)
    first = np.cumsum(failures) - failures
    at_entry, at_end = (
        cumulative_hazard(distribution, age, shape[lives.group], scale[lives.group]) for age in (lives.entry, lives.age)
    )
    seen, expected = [np.zeros(lives.groups)], [np.zeros(lives.groups)]
    for band in range(1, _BANDS + 1):
        index = (first + failures * band // _BANDS).astype(int)
        edge = (ages[index - 1] + ages[index]) / 2 if band < _BANDS else np.full(lives.groups, np.inf)
        at_edge = cumulative_hazard(distribution, edge, shape, scale)[lives.group]
        seen.append(lives.total(lives.failed & (lives.age <= edge[lives.group])))
        expected.append(lives.total(np.clip(at_edge, at_entry, at_end) - at_entry))
    counts, means = np.diff(seen, axis=0), np.diff(expected, axis=0)
    statistic = ((counts - means) ** 2 / np.where(means == 0, np.inf, means)).sum(axis=0)
    return np.where(failures >= _BANDS * _FAILURES_PER_BAND, special.chdtrc(_BANDS - 1, statistic), np.nan)
