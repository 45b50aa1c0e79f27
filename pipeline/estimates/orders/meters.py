"""The step that turns meter readings into use, and gives failure rates by use."""

import pandas as pd

from pipeline.engines.meters import clean_readings
from pipeline.engines.statistics.intervals import rate_interval
from pipeline.estimates.queries import SQL, sql
from pipeline.run import Run
from schemas.messages import say
from schemas.units import HOURS_PER_YEAR

MOST_UNSOUND_SHARE = 0.3  # of a meter's readings; with more, they are not a running total


def run(run: Run) -> None:
    warehouse = run.warehouse
    readings = warehouse.frame(sql("orders/readings"))
    if len(readings):
        warehouse.write("meter_usage", _usage(run, readings))
    warehouse.script(SQL / "orders" / "meter_spans.sql")
    if len(readings):
        rates = warehouse.frame(sql("orders/usage_rates"), hours_per_year=HOURS_PER_YEAR)
        lower, upper = rate_interval(rates["failures"], rates["used"] / 1000, run.settings.confidence)
        warehouse.write("usage_rates", rates.assign(rate_lower=lower, rate_upper=upper))


def _usage(run: Run, readings: pd.DataFrame) -> pd.DataFrame:
    meter, group, hours, reading = (readings[name].to_numpy() for name in ("meter", "group", "hours", "reading"))
    usage = clean_readings(meter, group, hours, reading, clock=readings["unit"].isin(["h"]).to_numpy())
    readings = readings.assign(used=usage.used, reset=usage.reset)
    meters = readings.assign(unsound=readings["used"].isna() | readings["reset"]).groupby("meter")["unsound"]
    count, unsound = meters.transform("size"), meters.transform("sum")
    hopeless = readings["known"] & (count > 1) & (unsound > 2) & (unsound > MOST_UNSOUND_SHARE * count)
    usable = readings["known"] & (count > 1) & ~hopeless
    unknown, mistyped, resets = ~readings["known"], usable & readings["used"].isna(), usable & readings["reset"]
    for rows, message in (
        (unknown, say("Meter readings of assets that no other table has were left out: {n}.", n=int(unknown.sum()))),
        (
            hopeless,
            say(
                "Readings of meters that too often run backwards, or faster than is possible, were left out: {n}. "
                "Give the meter's running total, and not the use since the last reading.",
                n=int(hopeless.sum()),
            ),
        ),
        (
            mistyped,
            say(
                "{n} meter {n:reading does not fit its neighbours, and was|readings do not fit their neighbours, "
                "and were} left out.",
                n=int(mistyped.sum()),
            ),
        ),
        (
            resets,
            say(
                "The meters show {n} {n:reset or jump|resets or jumps}. The use across {n:it|each} is taken at the "
                "mean pace.",
                n=int(resets.sum()),
            ),
        ),
    ):
        if rows.any():
            first = readings[rows].iloc[0]
            run.warn("meters", first["asset_id"], message, first["file"], first["sheet"], int(first["source_row"]))
    return readings.loc[usable & readings["used"].notna(), ["asset_id", "unit", "time", "reading", "used", "reset"]]
