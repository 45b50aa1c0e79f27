"""The failure model: next year's rates, what shapes them, and the share of failures that take a spare."""

from schemas.declaration import Column, Kind, View
from schemas.views.records import FAMILY

_RATE = (
    Column("failures_per_year", Kind.NUMBER, "Posterior mean rate of one unit over the next twelve months", "1/year"),
    Column("rate_lower", Kind.NUMBER, "Lower bound of that rate", "1/year"),
    Column("rate_upper", Kind.NUMBER, "Upper bound of that rate", "1/year"),
)
_RECORDS = (
    Column("failures", Kind.INTEGER, "Failures in the period", "failures"),
    Column("exposure_years", Kind.NUMBER, "Exposure in the period", "years"),
)
_MODEL = (
    Column("change", Kind.TEXT, "constant, or the change that the family's records show: trend, step or drift"),
    Column("change_weight", Kind.SHARE, "The weight that the forecast gives to a change of any kind", "fraction"),
    Column("change_ratio", Kind.NUMBER, "Next year's rate over the mean of the period", "ratio"),
    Column("change_variance", Kind.NUMBER, "What change adds to that rate's squared coefficient of variation", "ratio"),
    Column("trend_per_year", Kind.NUMBER, "For a trend, the yearly rise; negative for a fall", "fraction"),
    Column("step_month", Kind.DATE, "For a step, the likeliest first month of the new rate, to a quarter"),
    Column(
        "dispersion", Kind.NUMBER, "Variance over mean of the failures at a known rate; 1 with no clusters", "ratio"
    ),
    Column("scatter", Kind.NUMBER, "The same of the counts, once each group is counted as one", "ratio"),
    Column("group_sizes", Kind.NUMBERS, "How many groups of 1, 2, 3, ... failures were seen; null with no groups"),
    Column("season", Kind.NUMBERS, "The rate's factor in each month from January; null with no season"),
    Column("note", Kind.TEXT, "The change, clusters and season that were found"),
)

FAMILY_FORECASTS = View(
    "family_forecasts",
    "Each family's failure rate for the next twelve months, from which the studies draw",
    (
        FAMILY,
        *_RECORDS,
        *_RATE,
        Column("expected_failures", Kind.NUMBER, "Failures of the units in service in those months", "failures"),
        Column("failures_lower", Kind.INTEGER, "Lower end of their prediction interval", "failures"),
        Column("failures_upper", Kind.INTEGER, "Upper end of their prediction interval", "failures"),
        Column("asset_variation", Kind.NUMBER, "Coefficient of variation of the assets' rates; 0 if alike", "ratio"),
        *_MODEL,
    ),
)

ASSET_FORECASTS = View(
    "asset_forecasts",
    "Each asset's rate, shrunk towards its family's. Only families whose assets differ are listed",
    (
        Column("asset_id", Kind.ID, "The asset"),
        FAMILY,
        *_RECORDS,
        *_RATE,
        Column("relative_rate", Kind.NUMBER, "Its rate over that of a usual asset of the same length", "ratio"),
        Column("variance", Kind.NUMBER, "The squared coefficient of variation of that ratio", "ratio"),
    ),
)

SPARE_SHARES = View(
    "spare_shares",
    "The share of failures that take a spare, in each family that has a mark in repairable_on_site. Where nearly all "
    "are marked, the columns from `change` onwards are the model of those that took one",
    (
        FAMILY,
        _RECORDS[0],
        Column("on_site", Kind.INTEGER, "Those marked as mended on site", "failures"),
        Column("marked", Kind.INTEGER, "Those from which the share is estimated", "failures"),
        Column("took_a_spare", Kind.INTEGER, "Of those, the ones that took a spare", "failures"),
        Column("known", Kind.BOOLEAN, "False where the marks are too few, so that a blank is presumed to take one"),
        Column("share", Kind.SHARE, "The share that take a spare", "fraction"),
        Column("share_lower", Kind.SHARE, "Lower bound of the share", "fraction"),
        Column("share_upper", Kind.SHARE, "Upper bound of the share", "fraction"),
        Column("share_variance", Kind.NUMBER, "Its squared coefficient of variation", "ratio"),
        *_MODEL,
    ),
)
