"""Failure rates, repair times and availability by family and asset, and the outages behind them."""

from dataclasses import dataclass

from pipeline.run import Run
from reports import charts
from reports.content import Block, Field, Paragraph, Section
from reports.fields import origin
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
CHARTED = 10


@dataclass(frozen=True)
class FamilyRate:
    """A family's failures and failure rate."""

    family: str
    assets: int
    failures: int
    failures_per_year: float | None
    rate_lower: float | None
    rate_upper: float | None


def section(run: Run, t: Translator) -> Section | None:
    if run.period is None or not run.warehouse.has("family_rates"):
        return None
    level = t.percent(run.settings.confidence)
    figures = [
        Field("failures", t("Failures"), "count"),
        Field("exposure_years", t("Exposure (asset-years)"), "number"),
        Field("failures_per_year", t("Failures per asset-year"), "number", interval=("rate_lower", "rate_upper")),
        Field("mean_repair_h", t("Mean repair (h)"), "number", digits=2),
        Field("forced_outage_h", t("Forced outage (h)"), "number"),
        Field("planned_outage_h", t("Planned outage (h)"), "number", workbook_only=True),
        Field("availability", t("Availability"), "percent"),
        Field("note", t("Note"), "note"),
    ]
    families = query_table(
        run,
        t("Rates by family"),
        SQL["families"],
        [Field("family", t("Family")), Field("assets", t("Assets"), "count"), *figures],
        view="family_rates",
        limit=15,
        caption=t("Under each rate is its {level} confidence interval.", level=level),
    )
    assets = query_table(
        run,
        t("Assets that failed most"),
        SQL["assets"],
        [Field("asset_id", t("Asset")), Field("family", t("Family")), *figures],
        view="asset_rates",
        limit=8,
    )
    outages = query_table(
        run,
        t("Failures and their rows"),
        SQL["outages"],
        [
            Field("asset_id", t("Asset")),
            Field("family", t("Family")),
            Field("start", t("Start"), "datetime"),
            Field("end", t("End"), "datetime"),
            Field("duration_h", t("Hours out"), "number"),
            Field("failure_mode", t("Failure mode")),
            Field("cause", t("Cause")),
            Field("repairable_on_site", t("Repairable on site"), "flag"),
            *origin(t),
            Field("other_rows", t("Other rows merged into it")),
        ],
        view="outages",
        limit=0,
        searchable=False,
    )
    blocks: list[Block] = [families]
    rated = families.rows[families.rows["failures_per_year"].notna()]
    if len(charted := rated[rated["failures"] > 0].head(CHARTED)) > 2:
        blocks.append(
            charts.bars(
                t,
                t("The families that fail most often"),
                t("Failures per asset-year"),
                charted["family"],
                charted["failures_per_year"],
                interval=(charted["rate_lower"], charted["rate_upper"]),
                caption=t("Each line is a rate's {level} confidence interval.", level=level),
            )
        )
    trail = t(
        "The workbook lists the failures with the file, sheet and row of each. "
        "The command confia explain shows the rows behind any asset or family."
    )
    return Section(t("Failure rates"), [*blocks, assets, outages, Paragraph(trail, "aside")], _headline(run, t))


def _headline(run: Run, t: Translator) -> str:
    failures, assets = run.warehouse.execute(SQL["totals"]).fetchall()[0]
    fleet = t.plural(assets, "{n} asset", "{n} assets")
    if not failures:
        return t("No failure is recorded in the period, among {assets}.", assets=fleet)
    total = t.plural(
        failures,
        "{n} failure in the period, among {assets}.",
        "{n} failures in the period, among {assets}.",
        assets=fleet,
    )
    [most] = records(FamilyRate, run.warehouse.frame(SQL["most_failures"]))
    if most.failures_per_year is None:
        return total
    rate = t.estimate(most.failures_per_year, most.rate_lower, most.rate_upper)
    if most.assets == assets:
        return total + " " + t("That is {rate} per asset-year.", rate=rate)
    share = t(
        "The largest share, {n}, fell on “{family}”, at a rate of {rate} per asset-year.",
        family=most.family,
        n=most.failures,
        rate=rate,
    )
    higher = [
        t(
            "The rate of “{family}” is higher: {rate}.",
            family=one.family,
            rate=t.estimate(one.failures_per_year, one.rate_lower, one.rate_upper),
        )
        for one in records(FamilyRate, run.warehouse.frame(SQL["clearly_higher"], above=most.rate_upper))
    ]
    return " ".join([total, share, *higher])
