"""The ranked list of purchases and improvements, then repairs to hurry and stock to spare."""

from dataclasses import dataclass

import pandas as pd

from pipeline.run import Run
from reports.content import Block, Field, Paragraph, Section
from reports.decisions import decisions, with_renewals
from reports.finding_out import undecided_headline
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
MOST_RELATED = 3


@dataclass(frozen=True)
class TaskWithRenewal:
    """A change of interval whose overdue units are ranked apart from it."""

    subject: str
    rank: int
    net_per_year: float
    long_run_per_year: float
    renewal_rank: int
    renewal_net_per_year: float


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("actions"):
        return None
    decided = decisions(run)
    in_part = (decided["verdict"] == "advised") & (decided["quantity"] < decided["whole_quantity"]).fillna(False)
    ranking = query_table(
        run,
        t("Purchases and improvements"),
        SQL["ranking"],
        [
            Field("rank", t("Rank"), "count"),
            Field("action", t("Action"), "note"),
            Field("investment", t("Investment"), "money"),
            Field(
                "benefit_per_year",
                t("Losses saved a year"),
                "money",
                interval=("benefit_lower", "benefit_upper"),
                digits=2,
            ),
            Field("cost_per_year", t("Cost a year"), "money", workbook_only=True),
            Field("net_per_year", t("Net benefit a year"), "money", digits=2),
            Field("payback_years", t("Payback (years)"), "number", digits=2),
            Field("chance_pays", t("Chance that it pays"), "percent", digits=2),
            Field("verdict", t("Advised"), labels=_verdicts(t)),
            Field("note", t("Note"), "note"),
        ],
        view="actions",
        limit=15,
        verdicts=decided["verdict"].mask(in_part, "part").tolist(),
        caption=t(
            "Each action is valued alone, so the benefits may not add up. The net benefit takes off the investment as "
            "an annuity. Intervals and chances allow for what the records leave unknown about the rates, and take "
            "typed rates and all prices as exact."
        ),
    )
    # Improvements with no money figures stand in the order of their names, which is no ranking.
    unranked = (ranking.rows["kind"] == "improvement") & ranking.rows["net_per_year"].isna()
    ranking.rows["rank"] = ranking.rows["rank"].mask(unranked)
    others = query_table(
        run,
        t("Repairs to hurry and surplus stock"),
        SQL["repairs_and_surplus"],
        [
            Field("action", t("Action"), "note"),
            Field("benefit_per_month_sooner", t("Saved by ending one repair a month sooner"), "money", digits=2),
            Field("holding_cost_per_year", t("Money tied up, as a cost a year"), "money"),
            Field("note", t("Note"), "note"),
        ],
        view="actions",
    )
    paired = records(TaskWithRenewal, with_renewals(decided).dropna(subset="renewal_rank").head(MOST_RELATED))
    blocks: list[Block] = [ranking, *(Paragraph(_relation(task, t)) for task in paired)]
    undecided = query_table(
        run,
        t("Actions that the records cannot decide"),
        SQL["undecided"],
        [
            Field("action", t("Action"), "note"),
            Field("investment", t("Investment"), "money"),
            Field("pays_if", t("Break-even"), "note"),
            Field("note", t("Note"), "note"),
        ],
        view="actions",
        caption=t("Each turns on something that the records do not show, so the budget leaves it out."),
    )
    blocks += [undecided, others, *_not_ranked(run, t)]
    if ranking.rows.empty and not undecided.rows.empty:
        return Section(t("Actions, ranked"), blocks, undecided_headline(len(undecided.rows), t))
    return Section(t("Actions, ranked"), blocks, _headline(ranking.rows, t))


def _verdicts(t: Translator) -> dict[str, str]:
    return {
        "advised": t("Yes"),
        "part": t("In part"),
        "budget": t("Not in the budget"),
        "marginal": t("Barely pays"),
        "loss": t("No"),
        "unpriced": t("Not priced"),
    }


def _relation(task: TaskWithRenewal, t: Translator) -> str:
    return t(
        "Rows {renewal} and {task} are one change of policy for “{subject}”, and their figures are for the coming "
        "year: a net {overdue} from renewing the overdue units now, and {rest} from keeping to the interval otherwise. "
        "Once no unit is overdue, the change saves about {later} a year.",
        renewal=t.count(task.renewal_rank),
        task=task.rank,
        subject=task.subject,
        overdue=t.money(task.renewal_net_per_year, 2),
        rest=t.money(task.net_per_year, 2),
        later=t.money(task.long_run_per_year, 2),
    )


def _headline(ranked: pd.DataFrame, t: Translator) -> str:
    if paying := (ranked["net_per_year"] > 0).sum():
        return t(
            "Taken whole and alone, {n} {n:action saves|actions save} more than {n:it costs|they cost}. "
            "The last column says what is advised.",
            n=paying,
        )
    if ranked.empty:
        return t("No purchase is advised.")
    if ranked["net_per_year"].isna().all():
        return t("No action can be ranked by money yet. The notes say which figures are missing.")
    return t("None of the actions that have money figures saves more than it costs.")


def _not_ranked(run: Run, t: Translator) -> list[Block]:
    names = run.warehouse.frame(SQL["unpriced_scenarios"])["scenario"]
    if names.empty:
        return []
    return [Paragraph(t("Scenarios with no cost are studied but not ranked: {names}.", names=t.names(names)), "aside")]
