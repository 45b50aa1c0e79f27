"""Next year's failures, as the failure model forecasts them."""

from pipeline.run import Run
from reports.content import Block, Field, Paragraph, Section, Table
from reports.language import Translator
from reports.queries import named_queries, query_table

SQL = named_queries(__file__)


def section(run: Run, t: Translator) -> Section | None:
    families = _families(run, t)
    if families.rows.empty:
        return None
    method = t(
        "Stocks and networks are worked out from these rates. A trend, a step, a season, clusters and "
        "differences between assets each count only as far as the records support them. A forecast may thus"
        " allow for a rise that is not yet clear enough to be listed as a trend."
    )
    blocks: list[Block] = [Paragraph(method), families, _assets(run, t), _shares(run, t)]
    return Section(t("Next year's failures"), blocks, _headline(run, t))


def _families(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Forecast by family"),
        SQL["families"],
        [
            Field("family", t("Family")),
            Field("past_rate", t("Rate so far (1/year)"), "number"),
            Field("failures_per_year", t("Rate next year (1/year)"), "number", interval=("rate_lower", "rate_upper")),
            Field(
                "expected_failures", t("Predicted failures"), "number", interval=("failures_lower", "failures_upper")
            ),
            Field("note", t("Note"), "note"),
        ],
        view="family_forecasts",
        limit=10,
        highlight="changing",
    )


def _assets(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Assets expected to fail most, for their family"),
        SQL["assets"],
        [
            Field("asset_id", t("Asset")),
            Field("family", t("Family")),
            Field("failures", t("Failures"), "count"),
            Field("failures_per_year", t("Rate next year (1/year)"), "number", interval=("rate_lower", "rate_upper")),
            Field("relative_rate", t("Times the family's rate"), "number", digits=2),
        ],
        view="asset_forecasts",
        limit=5,
        caption=t("Part of a bad record is bad luck, so each asset's rate is drawn towards its family's."),
    )


def _shares(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Failures that take a spare"),
        SQL["shares"],
        [
            Field("family", t("Family")),
            Field("failures", t("Failures"), "count"),
            Field("marked", t("Marked in the log"), "count"),
            Field("share", t("Share that take a spare"), "percent", digits=2, interval=("share_lower", "share_upper")),
            Field("known", t("Enough marks to tell"), "flag"),
        ],
        view="spare_shares",
        limit=10,
    )


def _headline(run: Run, t: Translator) -> str:
    rising, falling = (run.warehouse.frame(SQL[name])["family"] for name in ("rising", "falling"))
    sentences = []
    if len(rising):
        sentences.append(t("Expect more failures of {families} than in the past.", families=t.names(rising, 3)))
    if len(falling):
        sentences.append(t("Expect fewer failures of {families} than in the past.", families=t.names(falling, 3)))
    return " ".join(sentences) or t("Next year's rates are expected to be much like those so far.")
