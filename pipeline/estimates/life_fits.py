"""The step that fits four life distributions to every family, chooses one, and sets them beside Kaplan-Meier."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from pipeline.engines.survival.curves import fit_p_value, kaplan_meier, probability_plot
from pipeline.engines.survival.fits import MIN_FAILURES
from pipeline.engines.survival.laws import cumulative_hazard
from pipeline.engines.survival.posterior import POOR_FIT
from pipeline.engines.survival.sample import Lives, group_max
from pipeline.engines.survival.selection import Selection, select_distribution
from pipeline.estimates.lives import gather_lives
from pipeline.estimates.notes import notes
from pipeline.run import Run
from schemas.messages import say

CURVE_POINTS = 100
FEW_FAILURES = 10


@dataclass(frozen=True)
class FittedLives:
    """Lives in groups, and their fits. `subjects` has a row for each group, with the columns that name it."""

    subjects: pd.DataFrame
    lives: Lives
    failed_at_zero: np.ndarray  # for each life; these count as no failure
    selection: Selection
    confidence: float

    @cached_property
    def curve(self) -> pd.DataFrame:
        return kaplan_meier(self.lives, self.confidence)


def run(run: Run) -> None:
    units = gather_lives(run)
    if units.empty:
        return
    fitted = fit_lives(units, ["family", "basis"], run.settings.confidence)
    run.warehouse.write("life_fits", fit_rows(fitted))
    run.warehouse.write("life_curves", _curve_rows(fitted))
    run.warehouse.write("probability_plots", plot_rows(fitted).drop(columns="basis"))


def fit_lives(units: pd.DataFrame, keys: list[str], confidence: float) -> FittedLives:
    """Fit each group of `units` that agree in `keys`. They have age_years, failed and entry_age_years."""
    group = units.groupby(keys, sort=False).ngroup().to_numpy()
    age, failed = units["age_years"].to_numpy(float), units["failed"].to_numpy(bool)
    at_zero = failed & (age == 0)
    lives = Lives(group, age, failed & ~at_zero, units["entry_age_years"].to_numpy(float))
    subjects = units[keys].drop_duplicates().reset_index(drop=True)
    return FittedLives(subjects, lives, at_zero, select_distribution(lives, confidence), confidence)


def fit_rows(fitted: FittedLives) -> pd.DataFrame:
    """A row for each group and distribution."""
    lives, selection = fitted.lives, fitted.selection
    groups = fitted.subjects.assign(
        units=lives.total(~fitted.failed_at_zero),
        failures=lives.total(lives.failed),
        oldest_years=group_max(lives.group, lives.age, lives.groups),
        failed_at_zero=lives.total(fitted.failed_at_zero) > 0,
        tied=lives.age_range(lives.failed) == 0,
    )
    rows = pd.concat(
        groups.assign(
            distribution=name,
            **fit.shape.columns("shape", "shape"),
            **fit.scale.columns("scale_years", "scale"),
            **fit.life.columns("b10_years", "b10"),
            log_likelihood=fit.log_likelihood,
            aicc=selection.aicc[index],
            fit_p_value=fit_p_value(lives, name, fit.shape.value, fit.scale.value),
            chosen=(selection.chosen == index) & ~np.isnan(fit.log_likelihood),
            wear_out=pd.Series(selection.wear_out, dtype="boolean").mask(np.isnan(fit.log_likelihood)),
        )
        for index, (name, fit) in enumerate(selection.fits.items())
    )
    rows = rows.sort_index(kind="stable").reset_index(drop=True)
    return rows.assign(note=_notes(rows)).drop(columns=["failed_at_zero", "tied"])


def plot_rows(fitted: FittedLives) -> pd.DataFrame:
    """The rows of `probability_plots`."""
    points = probability_plot(fitted.curve, fitted.selection.laws)
    return points.join(fitted.subjects, on="group").drop(columns="group").rename(columns={"age": "age_years"})


def _notes(rows: pd.DataFrame) -> pd.Series:
    failures, fitted, gompertz = rows["failures"], rows["scale_years"].notna(), rows["distribution"] == "gompertz"
    enough = failures >= MIN_FAILURES
    no_maximum = ~fitted & enough & ~rows["tied"]
    return notes(
        (failures == 0, say("No life ended in failure, so there is no fit.")),
        (failures == 1, say("One failure cannot support a fit.")),
        (~fitted & enough & rows["tied"], say("Every failure came at the same age, so there is no fit.")),
        (no_maximum & ~gompertz, say("The fit did not converge: these ages do not settle its shape.")),
        (no_maximum & gompertz, say("These ages show no steady rise in the hazard, so there is no Gompertz fit.")),
        (fitted & (failures < FEW_FAILURES), say("Fewer than ten failures, so the fit is rough.")),
        (
            fitted & rows["shape_lower"].add(rows["shape_upper"]).isna(),
            say("The data do not bound the shape, so this fit is a guess."),
        ),
        (
            rows["fit_p_value"] < POOR_FIT,
            say("The failures stray from this curve. The family may mix unlike units."),
        ),
        (rows["b10_years"] > rows["oldest_years"], say("The B10 life lies beyond the oldest age observed.")),
        (
            ~gompertz & (rows["scale_years"] > rows["oldest_years"]),
            say("The scale lies beyond the oldest age observed."),
        ),
        (rows["failed_at_zero"], say("Failures at age zero are left out.")),
    )


def _curve_rows(fitted: FittedLives) -> pd.DataFrame:
    curve, fits = fitted.curve, fitted.selection.fits
    curve = curve[~np.isnan(fits["exponential"].scale.value[curve["group"]])]
    ages = curve.groupby("group")["age"]
    first, last = ages.transform("first"), ages.transform("last")
    curve = curve.assign(first=first, band=np.ceil((curve["age"] - first) / (last - first) * (CURVE_POINTS - 1)))
    curve = curve.drop_duplicates(["group", "band"], keep="last")
    group, age, since = (curve[column].to_numpy() for column in ("group", "age", "first"))
    for name, fit in fits.items():
        shape, scale = fit.shape.value[group], fit.scale.value[group]
        curve[name] = np.exp(cumulative_hazard(name, since, shape, scale) - cumulative_hazard(name, age, shape, scale))
    families = fitted.subjects["family"].to_numpy()[group]
    return curve.drop(columns=["group", "age", "first", "band"]).assign(family=families, age_years=age)
