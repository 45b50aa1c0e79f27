"""Assets that fail more than their family explains, and what is getting worse or better."""

from dataclasses import dataclass

import pandas as pd

from pipeline.run import Run
from reports.content import Field, Paragraph, Section
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table

SQL = named_queries(__file__)


@dataclass(frozen=True)
class BadActor:
    """An asset that fails more than the rest of its family."""

    asset_id: str
    failures: int
    expected_failures: float


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("trends") and not run.warehouse.has("bad_actors"):
        return None
    who = [Field("asset_id", t("Asset")), Field("family", t("Family")), Field("failures", t("Failures"), "count")]
    actors = query_table(
        run,
        t("Assets that fail more than their family"),
        SQL["bad_actors"],
        [
            *who,
            Field("expected_failures", t("Expected"), "number", digits=2),
            Field("ratio", t("Times the rest of the family"), "number", digits=2),
            Field("forced_outage_h", t("Forced outage (h)"), "number"),
        ],
        view="bad_actors",
        limit=10,
    )
    trends = query_table(
        run,
        t("Trends"),
        SQL["trends"],
        [
            Field("name", t("Asset")),
            *who[1:],
            Field("verdict", t("Trend"), labels={"worsening": t("Getting worse"), "improving": t("Getting better")}),
            Field("crow_amsaa_beta", t("Crow-AMSAA exponent"), "number", interval=("beta_lower", "beta_upper")),
        ],
        view="trends",
        limit=8,
        highlight="worse",
        caption=t(
            "An exponent above 1 means that failures came faster as the period went on. A failure that marks an"
            " end of the period is not counted."
        ),
        whole=t("The whole family"),
    )
    level = t.percent(run.settings.estimates.false_discovery_rate)
    method = t(
        "Only what chance is unlikely to explain is listed. The false discovery rate is held to {level}.", level=level
    )
    headline = f"{_actors_finding(actors.rows, actors.total or 0, t)} {_trend_finding(trends.rows, t)}".strip()
    listed = len(actors.rows) + len(trends.rows) > 0
    return Section(t("Bad actors and trends"), [actors, trends, Paragraph(method, "aside")] if listed else [], headline)


def _actors_finding(rows: pd.DataFrame, total: int, t: Translator) -> str:
    worst = first_record(BadActor, rows)
    if worst is None:
        return t("No asset fails clearly more than the rest of its family.")
    return t.plural(
        total,
        "{n} asset fails more than its family explains: {asset}, with {failures} failures against {expected} expected.",
        "{n} assets fail more than their families explain, led by {asset}, with {failures} failures against "
        "{expected} expected.",
        asset=worst.asset_id,
        failures=t.count(worst.failures),
        expected=t.number(worst.expected_failures, 2),
    )


def _trend_finding(rows: pd.DataFrame, t: Translator) -> str:
    worse = rows[rows["worse"] & ~rows["gone"]]
    if worse.empty and rows["worse"].any():
        return t("Nothing that is still in service is clearly getting worse.")
    if worse.empty:
        return t("No rise in failures is clear enough to rule out chance.")
    families, assets = worse.loc[worse["asset_id"].isna(), "family"], worse["asset_id"].dropna()
    sentences = []
    if len(families):
        sentences.append(t("The failure rate is rising for {names}.", names=t.names(families, 3)))
    if len(assets):
        sentences.append(
            t.plural(
                len(assets),
                "Asset {names} is failing more and more often.",
                "Assets {names} are failing more and more often.",
                names=t.join(assets, 3),
            )
        )
    return " ".join(sentences)
