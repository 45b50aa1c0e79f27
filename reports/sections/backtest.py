"""How often predictions made from the earlier years held in the later ones."""

from pipeline.run import Run
from reports.content import Block, Field, Paragraph, Section
from reports.language import Translator
from reports.queries import named_queries, query_table

SQL = named_queries(__file__)


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("backtest_years"):
        return None
    level = t.percent(run.settings.confidence)
    method = t(
        "Each family's failures in each year were predicted from the years before it alone, by the model that gives "
        "the advice. Intervals of {level} should hold about that often, or a little more, as failures are whole "
        "numbers. Where they hold much less often, the rate changes in ways that the past does not foretell, and "
        "advice that rests on it needs a margin.",
        level=level,
    )
    families = query_table(
        run,
        t("Predictions that held, by family"),
        SQL["families"],
        [
            Field("family", t("Family")),
            Field("predictions", t("Years predicted"), "count"),
            Field("held", t("Within the interval"), "count"),
            Field("above", t("Above the interval"), "count"),
            Field("coverage", t("Share that held"), "percent", digits=2),
            Field("constant_coverage", t("Share for a constant rate"), "percent", digits=2),
            Field("log_score", t("Score"), "number"),
            Field("constant_log_score", t("Score for a constant rate"), "number"),
        ],
        view="backtest",
        limit=10,
        caption=t("The score is minus the logarithm of the chance that was given to what happened. Lower is better."),
    )
    years = query_table(
        run,
        t("Predictions by year"),
        SQL["years"],
        [
            Field("family", t("Family")),
            Field("first_month", t("Year from"), "date"),
            Field("predicted", t("Predicted failures"), "number", interval=("lower", "upper")),
            Field("failures", t("Failures"), "count"),
            Field("held", t("Within the interval"), "flag"),
        ],
        view="backtest_years",
        limit=12 if families.total == 1 else 0,
    )
    blocks: list[Block] = [Paragraph(_headline(run, t, level)), Paragraph(method), families, years]
    return Section(t("Back-test"), (), appendix=blocks)


def _headline(run: Run, t: Translator, level: str) -> str:
    [(predictions, held, constant_held)] = run.warehouse.execute(SQL["totals"]).fetchall()
    headline = t(
        "Predicted from the earlier years, a year's failures fell within their {level} interval in {held} "
        "of {total} {total:case|cases}.",
        level=level,
        held=t.count(held),
        total=t.count(predictions),
    )
    if constant_held == held:
        return headline
    return headline + " " + t("A constant rate would have held in {held}.", held=t.count(constant_held))
