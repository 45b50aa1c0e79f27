"""What the budget should buy, and what a larger or smaller one would."""

from dataclasses import dataclass

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.content import Block, Field, Paragraph, Section, Table
from reports.decisions import decisions
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
MOST_NAMED = 5


@dataclass(frozen=True)
class CurvePoint:
    """The best choice of actions for one size of budget."""

    budget: float
    investment: float
    benefit_per_year: float
    net_per_year: float
    overlap_per_year: float | None
    actions: int
    note: str | None


def section(run: Run, t: Translator) -> Section | None:
    curve = run.warehouse.frame(SQL["curve"])
    if curve.empty or not run.warehouse.has("budget_choice"):
        return None
    chosen = records(CurvePoint, curve[curve["is_set"]])[0]
    most = max(records(CurvePoint, curve), key=lambda point: point.net_per_year)
    blocks: list[Block] = [Paragraph(text) for text in _remarks(run, t, chosen, most)]
    action, note = Field("action", t("Action"), "note"), Field("note", t("Note"), "note")
    investment = Field("investment", t("Investment"), "money")
    benefit = Field("benefit_per_year", t("Losses saved a year"), "money")
    net = Field("net_per_year", t("Net benefit a year"), "money")
    for title, taken, fields in (
        (t("What the budget takes"), True, [action, investment, benefit, net, note]),
        (t("What it leaves out"), False, [action, investment, net, Field("reason", t("Why"), "note")]),
    ):
        blocks.append(query_table(run, title, SQL["choice"], fields, view="budget_choice", limit=15, taken=taken))
    if most.net_per_year > 0:
        blocks.append(_chart(t, curve, chosen.budget))
    fields = [Field("budget", t("Budget"), "money"), Field("actions", t("Actions"), "count"), investment, benefit, net]
    blocks += [_overlaps(run, t), Table(t("Benefit against budget"), curve, [*fields, note], "budget_curve", limit=0)]
    return Section(t("Budget"), blocks, _headline(t, chosen))


def _headline(t: Translator, chosen: CurvePoint) -> str:
    if not chosen.actions:
        return t("No action that is known to pay fits in the budget of {budget}.", budget=t.money(chosen.budget))
    return t.plural(
        chosen.actions,
        "The best use of the budget of {budget} is {n} action, for {spent}, which saves about {benefit} a year.",
        "The best use of the budget of {budget} is {n} actions, for {spent}, which save about {benefit} a year.",
        budget=t.money(chosen.budget),
        spent=t.money(chosen.investment),
        benefit=t.money(chosen.benefit_per_year, 2),
    )


def _remarks(run: Run, t: Translator, chosen: CurvePoint, most: CurvePoint) -> list[str]:
    remarks = []
    if most.net_per_year > chosen.net_per_year and most.investment > chosen.budget:
        remarks.append(
            t(
                "With {investment}, all that pays could be done, and the saving would be about {benefit} a year.",
                investment=t.money(most.investment),
                benefit=t.money(most.benefit_per_year, 2),
            )
        )
    if (chosen.overlap_per_year or 0) > 0:
        overlap = t.money(chosen.overlap_per_year, 2)
        remarks.append(t("The chosen actions overlap by {overlap} a year, which is counted once.", overlap=overlap))
    decided = decisions(run)
    marginal = decided.loc[decided["verdict"] == "marginal", "action"]
    if len(marginal):
        names = " ".join(map(t.stored, marginal.head(MOST_NAMED)))
        remarks.append(t("The first page leaves out what barely pays: {actions}", actions=names))
    short = run.warehouse.frame(SQL["short_stocks"])["family"]
    if not short.empty:
        remarks.append(t("This choice leaves some stocks below what they need: {names}.", names=t.names(short)))
    return [text for text in (" ".join(remarks), t.stored(chosen.note)) if text]


def _chart(t: Translator, curve: pd.DataFrame, budget: float) -> Block:
    suffix = f" ({t.currency})" if t.currency else ""
    series = [
        charts.Series(label, curve["budget"], curve[column], "steps")
        for label, column in ((t("Losses saved a year"), "benefit_per_year"), (t("Net benefit a year"), "net_per_year"))
    ]
    return charts.lines(
        t,
        t("Benefit against budget"),
        t("Budget") + suffix,
        t("Benefit a year") + suffix,
        series,
        marks=[charts.Mark(t("This budget"), x=budget)],
        caption=t("Each step is the best choice for that sum. A sum between two steps may buy more."),
    )


def _overlaps(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Actions that overlap or exclude each other"),
        SQL["overlaps"],
        [
            Field("scenario", t("Improvement")),
            Field("other_scenario", t("With the improvement")),
            Field("family", t("With spares for")),
            Field("exclusive", t("Only one can be done"), "flag"),
            Field("overlap_per_year", t("Overlap a year"), "money"),
            Field("note", t("Note"), "note"),
        ],
        view="budget_overlaps",
        limit=6,
        caption=t(
            "The overlap is what the two save apart, less what they save together. Below zero, each helps the other."
        ),
    )
