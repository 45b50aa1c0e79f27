"""Observed continuity of supply: SAIFI and SAIDI (FEC and DEC), and the points that suffered most."""

from dataclasses import dataclass
from datetime import datetime

from pipeline.run import Run
from reports import charts
from reports.content import Block, Field, Section, Table
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
CHARTED_MONTHS = 24


@dataclass(frozen=True)
class YearIndices:
    """One year's continuity indices."""

    year: str
    start: datetime
    interruptions: int
    customer_interruptions: float | None
    saifi: float | None
    saidi: float | None
    over: bool
    over_target_without_major: bool | None


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("continuity_indices"):
        return None
    figures = [
        Field("interruptions", t("Sustained interruptions"), "count"),
        Field("saifi", t("SAIFI"), "number"),
        Field("saidi", t("SAIDI (h)"), "number"),
        Field("caidi", t("CAIDI (h)"), "number"),
        Field("saifi_without_major", t("SAIFI without major days"), "number"),
        Field("saidi_without_major", t("SAIDI without major days (h)"), "number"),
        Field("momentary", t("Momentary"), "count", workbook_only=True),
        Field("customer_h", t("Customer-hours lost"), "number", workbook_only=True),
        Field("over_target", t("Past its limit"), "flag"),
        Field("note", t("Note"), "note"),
    ]
    part = " " + t("(in part)")
    years = query_table(
        run,
        t("Continuity by year"),
        SQL["indices"],
        [Field("year", t("Year")), *figures],
        view="continuity_indices",
        limit=6,
        highlight="over",
        caption=t("SAIFI is the interruptions of the average customer, and SAIDI the hours without supply."),
        span="year",
        part=part,
    )
    fields = [Field("start", t("Month"), "month"), *figures]
    months = query_table(
        run,
        t("Continuity by month"),
        SQL["indices"],
        fields,
        view="continuity_indices",
        limit=0,
        span="month",
        part=part,
    )
    latest = records(YearIndices, years.rows)[0]
    blocks: list[Block] = [years, months]
    recent = months.rows.head(CHARTED_MONTHS)[::-1]
    if recent["saidi"].count() > 2:
        names = [t.month(month, short=True) for month in recent["start"]]
        blocks.append(
            charts.columns(t, t("SAIDI by month"), t("Month"), t("SAIDI (h)"), names, recent["saidi"], stress=-1)
        )
    blocks += [_sets(run, t, latest.start), _points(run, t, latest.start), _major_days(run, t)]
    return Section(t("Continuity of supply"), blocks, _headline(latest, t))


def _sets(run: Run, t: Translator, year: datetime) -> Table:
    return query_table(
        run,
        t("Consumer sets longest without supply in {year}", year=str(year.year)),
        SQL["sets"],
        [
            Field("consumer_set", t("Consumer set")),
            Field("customers", t("Customers served"), "count"),
            Field("saifi", t("SAIFI"), "number"),
            Field("saidi", t("SAIDI (h)"), "number"),
            Field("caidi", t("CAIDI (h)"), "number"),
        ],
        view="set_continuity",
        limit=8,
        year=year.date(),
    )


def _points(run: Run, t: Translator, year: datetime) -> Table:
    return query_table(
        run,
        t("Points longest without supply in {year}", year=str(year.year)),
        SQL["points"],
        [
            Field("asset_id", t("Asset")),
            Field("fic", t("Interruptions (FIC)"), "count"),
            Field("dic_h", t("Hours in all (DIC)"), "number"),
            Field("dmic_h", t("Longest, in hours (DMIC)"), "number"),
            Field("over_target", t("Past its limit"), "flag"),
        ],
        view="point_continuity",
        limit=6,
        highlight="over",
        year=year.date(),
    )


def _major_days(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Major event days"),
        SQL["major_days"],
        [
            Field("day", t("Day"), "date"),
            Field("interruptions", t("Sustained interruptions"), "count"),
            Field("customer_h", t("Customer-hours lost"), "number"),
            Field("saidi", t("SAIDI (h)"), "number"),
            Field("threshold_saidi", t("Threshold (h)"), "number"),
        ],
        view="major_event_days",
        limit=4,
        caption=t("By the method of IEEE 1366, which is not ANEEL's rule for critical days."),
    )


def _headline(year: YearIndices, t: Translator) -> str:
    if year.saidi is None:
        return t(
            "Sustained interruptions in {year}: {n}, with {customers} {customers:customer|customers} "
            "interrupted in all.",
            year=year.year,
            n=t.count(year.interruptions),
            customers=t.count(year.customer_interruptions),
        )
    finding = t(
        "In {year} the average customer had {saifi} interruptions (SAIFI) and {saidi} hours without supply (SAIDI).",
        year=year.year,
        saifi=year.saifi,
        saidi=year.saidi,
    )
    if not year.over:
        return finding
    if year.over_target_without_major is False:
        return finding + " " + t("That is past the year's limit, but within it without the major event days.")
    return finding + " " + t("That is past the year's limit.")
