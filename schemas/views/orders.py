"""What the work orders show: costs, components, repeat repairs and the plant's indicators."""

from schemas.declaration import Column, Kind, View, WorkTable
from schemas.views.estimates import EXPOSURE, FAILURES, RATE, with_interval
from schemas.views.records import ASSET_ID, COSTS, FAMILY

WORK_ORDERS = WorkTable("work_orders", "The period's corrective and planned rows, with their labels, hours and outage")
COMPONENT_DEMAND = WorkTable("component_demand", "The record from which a stock of each component is sized")
DOWNTIME_PRICES = WorkTable("downtime_prices", "The price of an hour out, for each family that has one")

_FAMILY_OR_ALL = Column("family", Kind.ID, "The family; null for all families together")
_COMPONENT = Column("component", Kind.TEXT, "The component")
_COST = Column("cost", Kind.NUMBER, "Corrective and planned cost together", "money")
_DOWNTIME_COST = Column("downtime_cost", Kind.NUMBER, "The hours of forced outage at the site's price", "money")
_FORCED_H = Column("forced_outage_h", Kind.HOURS, "Hours of forced outage; null if none is recorded", "h")
_INFERRED_SHARE = Column(
    "inferred_share", Kind.SHARE, "Share of the rows whose label was read from the text, and not typed", "fraction"
)
_INFERRED = Column("inferred", Kind.BOOLEAN, "Whether it rests on a component or activity read from the text")
_Q_VALUE = Column("q_value", Kind.NUMBER, "The least false discovery rate at which the row is flagged", "probability")
_ORDERS = (
    Column("corrective_orders", Kind.INTEGER, "Rows of the log that are failures", "rows"),
    Column("planned_orders", Kind.INTEGER, "Rows of the log that are planned work", "rows"),
)

WORK_TOTALS = View(
    "work_totals",
    "Orders, money and hours by component, failure mode, activity and year",
    (
        Column("dimension", Kind.TEXT, "component, failure_mode (of corrective work), activity, year or all"),
        _FAMILY_OR_ALL,
        Column("label", Kind.TEXT, "The component, mode, activity or year; null for the rows that have none"),
        *_ORDERS,
        Column("failures", Kind.INTEGER, "Failures with this label; one may have several", "failures"),
        *COSTS,
        _COST,
        Column(
            "cost_share", Kind.SHARE, "Share of the family's cost; for the dimension all, of the site's", "fraction"
        ),
        Column("largest_order_cost", Kind.NUMBER, "The cost of the dearest corrective row", "money"),
        Column("costed_share", Kind.SHARE, "Share of the rows with a cost other than blank or zero", "fraction"),
        _FORCED_H,
        Column("hours_share", Kind.SHARE, "The same share of those hours", "fraction"),
        Column("mean_repair_h", Kind.HOURS, "Those hours over the failures that have a length", "h"),
        _DOWNTIME_COST,
        _INFERRED_SHARE,
    ),
    log_sized=True,
)

ASSET_RANKINGS = View(
    "asset_rankings",
    "Assets ranked by failures, corrective cost and hours out, each against the rest of its family",
    (
        Column("measure", Kind.TEXT, "failures, cost (corrective, with downtime where it is priced) or hours (forced)"),
        ASSET_ID,
        FAMILY,
        Column("rank", Kind.INTEGER, "Place among all assets by the total"),
        Column("total", Kind.NUMBER, "The asset's failures, money or hours in the period"),
        Column("per_year", Kind.NUMBER, "The total over the time for which it was watched"),
        Column("others_per_year", Kind.NUMBER, "The same for the rest of its family"),
        Column("excess_per_year", Kind.NUMBER, "The difference of the two"),
        Column("ratio", Kind.NUMBER, "The one over the other", "ratio"),
        _Q_VALUE,
        Column("stands_out", Kind.BOOLEAN, "Whether it is half again above the rest of its family, beyond chance"),
        Column("in_service", Kind.BOOLEAN, "Whether the asset was in service at the period's end"),
    ),
    log_sized=True,
)

COMPONENT_RATES = View(
    "component_rates",
    "The failure rate and cost of each component, for one asset of a family",
    (
        FAMILY,
        _COMPONENT,
        Column("failures", Kind.INTEGER, "Failures with a row that names the component", "failures"),
        EXPOSURE,
        *RATE,
        Column("replacements", Kind.INTEGER, "Failures at which the component was replaced", "failures"),
        Column("planned_replacements", Kind.INTEGER, "Planned jobs at which it was replaced", "jobs"),
        *COSTS,
        _COST,
        Column("commonest_mode", Kind.TEXT, "The failure mode that most of its corrective rows have"),
        Column("costliest_mode", Kind.TEXT, "The mode that cost most, if it has a quarter of the corrective cost"),
        Column("failures_per_1000", Kind.NUMBER, "Failures for each 1,000 of meter_unit, at the family's mean use"),
        Column("meter_unit", Kind.TEXT, "What the family's meters count"),
        Column(
            "described_share",
            Kind.SHARE,
            "Share of the family's corrective rows with a text or a component; the rest may hide more failures",
            "fraction",
        ),
        _INFERRED_SHARE,
        Column("kind_of", Kind.TEXT, "The family's component whose name this one narrows, as lube pump does pump"),
    ),
    log_sized=True,
)

COMPONENT_TRENDS = View(
    "component_trends",
    "Each component's last year, and last three, against the time before, on the assets that were watched in both",
    (
        FAMILY,
        Column("component", Kind.TEXT, "The component; null for all of the family's failures"),
        Column("months", Kind.INTEGER, "Watched months in the recent time: 12 or 36, or half of a shorter log"),
        Column("since", Kind.DATE, "The first day of the recent time"),
        Column("failures", Kind.INTEGER, "Failures in the recent time", "failures"),
        Column("expected_failures", Kind.NUMBER, "Those expected in it at each asset's earlier rate", "failures"),
        Column("ratio", Kind.NUMBER, "The one over the other; null if there were none before", "ratio"),
        Column("cost", Kind.NUMBER, "Corrective cost in the recent time", "money"),
        Column("expected_cost", Kind.NUMBER, "That expected in it at each asset's earlier spending", "money"),
        _Q_VALUE,
        Column("verdict", Kind.TEXT, "growing or shrinking, by the failures; null where chance explains the change"),
        Column("cost_q_value", Kind.NUMBER, "As q_value, for the cost", "probability"),
        Column("cost_verdict", Kind.TEXT, "As verdict, for the cost"),
    ),
    log_sized=True,
)

COMPONENT_LIVES = View(
    "component_lives",
    "Each life of a component, from a replacement or the asset's commissioning to the next replacement",
    (
        FAMILY,
        _COMPONENT,
        ASSET_ID,
        Column("position", Kind.TEXT, "The side, end or number; null where the family's texts seldom give one"),
        Column("life", Kind.INTEGER, "The life's number in this position"),
        Column("installed", Kind.TIME, "When the life began"),
        Column("age_years", Kind.NUMBER, "Age at its end, or when last watched", "years"),
        Column("entry_age_years", Kind.NUMBER, "Age at which watching began, which is 0", "years"),
        Column("failed", Kind.BOOLEAN, "Whether it ended in a replacement on failure"),
        Column("in_service", Kind.BOOLEAN, "Whether it was still running at the period's end"),
        Column("age_meter", Kind.NUMBER, "The asset's use over the life; null if it has no meter"),
        Column("meter_unit", Kind.TEXT, "What the family's meters count"),
        Column(
            "one_of_many",
            Kind.BOOLEAN,
            "Whether an asset has many such parts, such as hoses, so that this is only a time between replacements",
        ),
        _INFERRED,
    ),
    log_sized=True,
)


def _job_costs(kind: str, jobs: str) -> tuple[Column, ...]:
    return (
        Column(f"{kind}_jobs", Kind.INTEGER, f"{jobs} that have a cost above zero", "jobs"),
        Column(f"{kind}_cost", Kind.NUMBER, "Their mean cost, less credits", "money"),
        Column(f"{kind}_cost_sd", Kind.NUMBER, "The standard deviation of their costs", "money"),
        Column(f"{kind}_downtime_cost", Kind.NUMBER, "The mean price of a job's hours out", "money"),
    )


JOB_COSTS = View(
    "job_costs",
    "What one job costs, on failure and when planned",
    (
        FAMILY,
        Column("component", Kind.TEXT, "The component that the jobs replaced; null for all of the family's jobs"),
        *_job_costs("failure", "Corrective jobs"),
        *_job_costs("planned", "Planned jobs"),
        _INFERRED,
    ),
)

REPEAT_REPAIRS = View(
    "repeat_repairs",
    "Failures that came within days of a repair of the same component on the same asset",
    (
        FAMILY,
        _COMPONENT,
        Column("failures", Kind.INTEGER, "All failures of the component", "failures"),
        Column("repeats", Kind.INTEGER, "Those within repeat_days of the end of the one before", "failures"),
        Column("expected_repeats", Kind.NUMBER, "Those that chance would put so close, at each asset's own rate"),
        Column("repeat_cost", Kind.NUMBER, "What the repeats cost", "money"),
        _Q_VALUE,
        Column("stands_out", Kind.BOOLEAN, "Whether repeats are half again as many as expected, beyond chance"),
    ),
    log_sized=True,
)

_INDICATORS = (
    FAILURES,
    Column("operating_h", Kind.HOURS, "Time watched, less the hours recorded as out or in reserve", "h"),
    *with_interval("mtbf_h", "mtbf", "Mean time between failures: operating_h over failures; null with none", "h"),
    Column("mttr_h", Kind.HOURS, "Mean time to repair of the failures that began then and have ended", "h"),
    Column("availability", Kind.SHARE, "Share of the time watched on neither forced nor planned outage", "fraction"),
    *_ORDERS,
    Column("planned_share", Kind.SHARE, "Planned rows over both kinds; null if the log has no planned row", "fraction"),
    *COSTS,
    Column("planned_cost_share", Kind.SHARE, "Planned cost over both kinds", "fraction"),
)

MONTHLY_INDICATORS = View(
    "monthly_indicators",
    "MTBF, MTTR, availability and the planned share of work in each month",
    (_FAMILY_OR_ALL, Column("month", Kind.DATE, "The month's first day"), *_INDICATORS),
    log_sized=True,
)

YEARLY_INDICATORS = View(
    "yearly_indicators",
    "The same in each calendar year",
    (_FAMILY_OR_ALL, Column("year", Kind.INTEGER, "The calendar year"), *_INDICATORS),
)
