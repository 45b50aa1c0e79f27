"""The step that fits the failure model, and writes `family_forecasts`, `asset_forecasts` and `spare_shares`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pipeline.engines.arrays import FloatArray
from pipeline.engines.failures.change import KINDS
from pipeline.engines.failures.evidence import quotient
from pipeline.engines.failures.history import MONTHS_A_QUARTER, MONTHS_A_YEAR
from pipeline.engines.failures.model import Fit, fit
from pipeline.engines.failures.prediction import predict
from pipeline.engines.failures.share import share_interval, with_variance
from pipeline.engines.statistics.posteriors import gamma_interval
from pipeline.estimates.failures.assets import asset_spread
from pipeline.estimates.failures.histories import Histories, all_failures, calendar, spare_failures, spare_marks
from pipeline.estimates.references import references
from pipeline.estimates.totals import family_totals, ratio
from pipeline.run import Run
from schemas.messages import join_messages, say
from schemas.names import name_key
from schemas.units import HOURS_PER_YEAR

NOTABLE_CHANGE = 0.1  # in next year's rate, for a note to mention it


def run(run: Run) -> None:
    if not run.warehouse.has("monthly_rates"):
        return
    every, confidence = all_failures(run), run.settings.confidence
    model = fit(every.history)
    shape, years = model.posterior(*reference_priors(run, every.families))
    assets, spread = asset_spread(run, every, model)
    families = _model_columns(run, every, model).assign(
        failures=model.failures,
        exposure_years=every.history.exposure.sum(axis=1),
        failures_per_year=shape / years,
        asset_variation=np.sqrt(spread.family_variance),
    )
    families["rate_lower"], families["rate_upper"] = gamma_interval(shape, years, confidence)
    units = _exposed_units(run, every)
    mean, known = np.nan_to_num(shape / years * units), np.nan_to_num(shape, nan=1.0)
    year = predict(model, mean, known, confidence, np.zeros_like(mean))
    families = families.assign(expected_failures=mean, failures_lower=year.lower, failures_upper=year.upper)
    run.warehouse.write("family_forecasts", families[families["exposure_years"] > 0])

    row = assets.pop("row").to_numpy()
    assets["failures_per_year"] = assets["relative_rate"] * assets.pop("relative_length") * (shape / years)[row]
    own_shape = with_variance(shape[row], assets["variance"].to_numpy())
    bounds = gamma_interval(own_shape, own_shape / assets["failures_per_year"].to_numpy(), confidence)
    run.warehouse.write("asset_forecasts", assets.assign(rate_lower=bounds[0], rate_upper=bounds[1]))
    _write_spare_shares(run)


def reference_priors(run: Run, families: pd.Index) -> tuple[FloatArray, FloatArray]:
    """Each family's reference rate for a unit of its usual length, and that prior's shape. NaN where it has none."""
    given = references(run).reindex(families.map(name_key)).set_axis(families)
    totals = family_totals(run).reindex(families)
    length = ratio(totals["length_km"], totals["km_assets"]).where(given["per_km"].eq(True), 1.0)
    return (given["failures_per_year"] * length).to_numpy(float), given["prior_shape"].to_numpy(float)


def _exposed_units(run: Run, every: Histories) -> FloatArray:
    """The units in service at the period's end, times the share of their time for which the family's were exposed."""
    rows = run.warehouse.frame(
        "SELECT family, in_service * exposure_years * $hours / nullif(observed_h, 0) AS units FROM family_rates",
        hours=HOURS_PER_YEAR,
    )
    return rows.set_index("family")["units"].reindex(every.families).to_numpy(float, na_value=0.0)


def _write_spare_shares(run: Run) -> None:
    marks = spare_marks(run)
    if marks.empty:
        return
    rows = marks[["failures", "on_site", "marked", "took_a_spare", "known", "share", "share_variance"]].reset_index()
    bounds = share_interval(
        rows["marked"].to_numpy(float), rows["took_a_spare"].to_numpy(float), run.settings.confidence
    )
    rows["share_lower"], rows["share_upper"] = np.where(rows["share_variance"] > 0, bounds, np.nan)
    if marks["apart"].any():
        took = spare_failures(run)
        rows = rows.merge(_model_columns(run, took, fit(took.history)), how="left", on="family")
    run.warehouse.write("spare_shares", rows)


def _model_columns(run: Run, fitted: Histories, model: Fit) -> pd.DataFrame:
    change, months = model.change, calendar(run).months
    patterns = [model.pattern(row) if patterned else None for row, patterned in enumerate(model.patterned)]
    kind = np.where(change.shown, np.array(KINDS)[change.weights.argmax(axis=1)], "constant")
    # The season is stored from January, and the model has it from the month after the period.
    to_january = months[-1].month % MONTHS_A_YEAR
    rows = pd.DataFrame(
        {
            "family": fitted.families,
            "change": kind,
            "change_weight": change.weights.sum(axis=1),
            # Records that end part of the way through a year hold more of one season than of another.
            "change_ratio": change.ratio * quotient(fitted.history.exposure.sum(axis=1), model.exposure, 1.0),
            "change_variance": change.variance,
            "trend_per_year": np.where(kind == "trend", np.expm1(change.slope), np.nan),
            "step_month": months[change.step_quarter * MONTHS_A_QUARTER].where(kind == "step"),
            "dispersion": model.dispersion,
            "scatter": model.scatter,
            "group_sizes": [list(one.sizes) if one and one.sizes else None for one in patterns],
            "season": [np.roll(one.season, to_january).tolist() if one and one.season else None for one in patterns],
        }
    )
    figures = zip(kind, rows["change_ratio"], model.dispersion, model.season, strict=True)
    return rows.assign(note=[join_messages(_findings(*one)) or None for one in figures])


def _findings(kind: str, change: float, dispersion: float, season: FloatArray) -> Iterator[str]:
    if kind == "trend":
        yield say("The rate follows a trend, which puts next year at {times:.2f} times its mean so far.", times=change)
    elif kind == "step":
        yield say(
            "The rate changed in a step, which puts next year at {times:.2f} times its mean so far.", times=change
        )
    elif kind == "drift":
        yield say("The rate wanders, so next year is less certain, at {times:.2f} times its mean so far.", times=change)
    elif abs(change - 1) > NOTABLE_CHANGE:
        yield say("The rate may be changing, which puts next year at {times:.2f} times its mean so far.", times=change)
    if dispersion > 1:
        yield say("Failures cluster: their counts vary {times:.1f} times as much as chance allows.", times=dispersion)
    if np.ptp(season):
        yield say(
            "Failures follow a season, with {times:.1f} times the mean rate in the worst month.", times=season.max()
        )
