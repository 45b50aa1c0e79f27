"""The tables behind every asset and family: their figures, their outages and their rows in the inbox."""

from dataclasses import dataclass
from functools import partial

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from pipeline.period import Period
from pipeline.run import Run
from pipeline.warehouse.connection import quoted
from reports.content import Field
from reports.explorer.packing import Rows
from reports.fields import origin
from reports.language import Translator
from reports.queries import named_queries

SQL = named_queries(__file__)
BY_DAY = {"outages": "outage_days", "events": "event_days"}  # these grow with the log, and are counted by day


@dataclass(frozen=True)
class Listing:
    """A table of the explorer. `rows` are the first of `total`."""

    key: str
    title: str
    rows: Rows
    fields: list[Field]
    total: int
    view: str
    caption: str = ""
    kept: str = ""  # a sentence that says which rows come first, for when some are left out
    section: str = ""  # the title of the report's section that it is from


def figure_listings(run: Run, t: Translator) -> list[Listing]:
    """The assets, the families, and what their pages show beside the log. A site with no log has none."""
    if run.period is None:
        return []
    cap = run.settings.report.page_rows
    listing = partial(_listing, run.warehouse.connection, run.period, cap)
    asset, family = Field("asset_id", t("Asset")), Field("family", t("Family"))
    size, month = Field("assets", t("Assets"), "count"), Field("month", t("Month"), "month")
    rates, totals = _rate_fields(t), _total_fields(t)
    worst, latest = t("They are those with the most failures."), t("They are the latest.")
    first = t("They are the first that were read.")
    interval = t("Under each rate is its {level} confidence interval.", level=t.percent(run.settings.confidence))
    listings = [
        listing("assets", "asset_rates", t("Assets"), [asset, family, *rates, *totals], worst, interval),
        listing("families", "family_rates", t("Families"), [family, size, *rates, *totals], worst, interval),
        listing("register", "assets", t("Rows of the register"), [asset, family, *_register_fields(t)], first),
        listing("months", "monthly_rates", t("Families by month"), [family, month, *rates], latest, interval),
    ]
    # The timelines shade the time outside these windows. A part of them would shade the wrong time.
    windows = listing("windows", "observation_windows", "", [asset, *_span_fields(t)])
    return listings if len(windows.rows) == cap else [*listings, windows]


def log_listings(
    connection: DuckDBPyConnection, period: Period | None, cap: int, zone: str | None, t: Translator
) -> list[Listing]:
    """The latest outages and rows of the log. They hold no stored message, so any connection can pack them."""
    if period is None:
        return []
    listing = partial(_listing, connection, period, cap)
    shared = [Field("asset_id", t("Asset")), Field("family", t("Family")), *_span_fields(t)]
    latest = t("They are the latest.")
    clock = t("Times are standard time in {zone}, with no daylight saving.", zone=zone) if zone else ""
    merged = t("Rows of the log that overlap or touch are merged into one outage.") + " " + clock
    accepted = t("These are the accepted rows that begin before the period ends.") + " " + clock
    return [
        listing("outages", "outages", t("Outages"), [*shared, *_outage_fields(t)], latest, merged),
        listing("events", "events", t("Rows of the log"), [*shared, *_event_fields(t)], latest, accepted),
    ]


def _listing(
    connection: DuckDBPyConnection,
    period: Period,
    cap: int,
    name: str,
    view: str,
    title: str,
    fields: list[Field],
    kept: str = "",
    caption: str = "",
) -> Listing:
    """The first `cap` rows of the query of this name."""
    params: dict[str, object] = {"cap": cap, "period_start": period.start, "period_end": period.end}

    def execute(query: str) -> DuckDBPyRelation:
        return connection.sql(query, params={key: value for key, value in params.items() if f"${key}" in query} or None)

    total = None
    if name in BY_DAY:
        [(total, params["first_day"])] = execute(SQL[BY_DAY[name]]).fetchall()
    columns = ", ".join(quoted(column) for field in fields for column in (field.column, *(field.interval or ())))
    rows = execute(f"SELECT {columns} FROM ({SQL[name]}\nLIMIT {cap})").to_arrow_table()
    if total is None:
        total = len(rows) if len(rows) < cap else execute(f"SELECT count(*) FROM {view}").fetchall()[0][0]
    return Listing(name, title, rows, fields, int(total), view, caption, kept)


def _span_fields(t: Translator) -> list[Field]:
    return [Field("start", t("Start"), "datetime"), Field("end", t("End"), "datetime")]


def _rate_fields(t: Translator) -> list[Field]:
    return [
        Field("failures", t("Failures"), "count"),
        Field("exposure_years", t("Exposure (asset-years)"), "number"),
        Field("failures_per_year", t("Failures per asset-year"), "number", interval=("rate_lower", "rate_upper")),
        Field("forced_outage_h", t("Forced outage (h)"), "number"),
        Field("planned_outage_h", t("Planned outage (h)"), "number"),
        Field("availability", t("Availability"), "percent"),
    ]


def _total_fields(t: Translator) -> list[Field]:
    return [
        Field("mean_repair_h", t("Mean repair (h)"), "number", digits=2),
        Field("observed_h", t("Time watched (h)"), "count"),
        Field("corrective_cost", t("Cost of failures"), "money"),
        Field("planned_cost", t("Cost of planned work"), "money"),
        Field("note", t("Note"), "note"),
    ]


def outage_kinds(t: Translator) -> dict[str, str]:
    return {"forced": t("Failure"), "planned": t("Planned outage")}


def _outage_fields(t: Translator) -> list[Field]:
    return [
        Field("kind", t("Type"), labels=outage_kinds(t)),
        Field("duration_h", t("Hours out"), "number"),
        Field("counted", t("Counted"), "flag"),
        Field("unfinished", t("Still out at the end"), "flag"),
        Field("failure_mode", t("Failure mode")),
        Field("cause", t("Cause")),
        *origin(t),
        Field("other_rows", t("Other rows merged into it")),
    ]


def _event_fields(t: Translator) -> list[Field]:
    types = {
        "failure": t("Failure"),
        "start_failure": t("Failure to start"),
        "planned": t("Planned work"),
        "failed_test": t("Failed test"),
        "reserve": t("In reserve"),
        "running": t("In service"),
        "start": t("Start-up"),
        "false_trip": t("False trip"),
        "refusal": t("Failure to trip"),
    }
    return [
        Field("event_type", t("Type"), labels=types),
        Field("event_id", t("Record number")),
        Field("description", t("Description")),
        Field("failure_mode", t("Failure mode")),
        Field("cause", t("Cause")),
        Field("component", t("Component")),
        Field("available_mw", t("Available (MW)"), "number", digits=6),
        Field("customers", t("Customers"), "count"),
        Field("cost", t("Cost"), "money", digits=15),
        *origin(t),
    ]


def _register_fields(t: Translator) -> list[Field]:
    return [
        Field("commissioned", t("Commissioned"), "date"),
        Field("retired", t("Retired"), "date"),
        Field("region", t("Region")),
        Field("voltage_kv", t("Voltage (kV)"), "number", digits=6),
        Field("capacity_mw", t("Capacity (MW)"), "number", digits=6),
        Field("length_km", t("Length (km)"), "number", digits=6),
        *origin(t),
    ]
