"""What the budget should buy, and what a larger or smaller one would."""

from typing import Any

from pipeline.run import Run
from reports import charts
from reports.content import Block, Field, Paragraph, Section, Table
from reports.language import Translator
from reports.queries import query_table


def section(run: Run, t: Translator) -> Section | None:
    curve = run.warehouse.frame("FROM budget_curve ORDER BY budget")
    if curve.empty or not run.warehouse.has("budget_choice"):
        return None
    chosen, most = curve[curve["is_set"]].iloc[0], curve.loc[curve["net_per_year"].idxmax()]
    blocks: list[Block] = [Paragraph(text) for text in _remarks(run, t, chosen, most)]
    action, note = Field("action", t("Action"), "note"), Field("note", t("Note"), "note")
    investment = Field("investment", t("Investment"), "money")
    benefit = Field("benefit_per_year", t("Losses saved a year"), "money")
    net = Field("net_per_year", t("Net benefit a year"), "money")
    for title, taken, fields in (
        (t("What the budget takes"), True, [action, investment, benefit, net, note]),
        (t("What it leaves out"), False, [action, investment, net, Field("reason", t("Why"), "note")]),
    ):
        sql = "SELECT *, note AS reason FROM budget_choice WHERE chosen = $taken ORDER BY rank"
        blocks.append(query_table(run, title, sql, fields, view="budget_choice", limit=15, taken=taken))
    if most["net_per_year"] > 0:
        blocks.append(_chart(t, curve, chosen["budget"]))
    fields = [Field("budget", t("Budget"), "money"), Field("actions", t("Actions"), "count"), investment, benefit, net]
    blocks += [_overlaps(run, t), Table(t("Benefit against budget"), curve, [*fields, note], "budget_curve", limit=0)]
    return Section(t("Budget"), blocks, _headline(t, chosen))


def _headline(t: Translator, chosen: Any) -> str:
    if not chosen["actions"]:
        return t("No action that is known to pay fits in the budget of {budget}.", budget=t.money(chosen["budget"]))
    return t.plural(
        chosen["actions"],
        "The best use of the budget of {budget} is {n} action, for {spent}, which saves about {benefit} a year.",
        "The best use of the budget of {budget} is {n} actions, for {spent}, which save about {benefit} a year.",
        budget=t.money(chosen["budget"]),
        spent=t.money(chosen["investment"]),
        benefit=t.money(chosen["benefit_per_year"], 2),
    )


def _remarks(run: Run, t: Translator, chosen: Any, most: Any) -> list[str]:
    remarks = []
    if most["net_per_year"] > chosen["net_per_year"] and most["investment"] > chosen["budget"]:
        remarks.append(
            t(
                "With {investment}, all that pays could be done, and the saving would be about {benefit} a year.",
                investment=t.money(most["investment"]),
                benefit=t.money(most["benefit_per_year"], 2),
            )
        )
    if chosen["overlap_per_year"] > 0:
        overlap = t.money(chosen["overlap_per_year"], 2)
        remarks.append(t("The chosen actions overlap by {overlap} a year, which is counted once.", overlap=overlap))
    short = run.warehouse.frame(
        """SELECT family FROM budget_choice AS choice JOIN actions USING (rank, family)
           WHERE choice.kind = 'purchase' AND (NOT chosen OR choice.quantity < actions.quantity) ORDER BY rank"""
    )["family"]
    if not short.empty:
        remarks.append(t("This choice leaves some stocks below the advised level: {names}.", names=t.join(short)))
    return [text for text in (" ".join(remarks), t.stored(chosen["note"])) if text]


def _chart(t: Translator, curve: Any, budget: float) -> Block:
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
        # An overlap of under a thousandth of the best action's benefit settles nothing.
        """FROM budget_overlaps
           WHERE exclusive OR note NOTNULL OR abs(overlap_per_year) > (SELECT max(benefit_per_year) / 1000 FROM actions)
           ORDER BY exclusive DESC, abs(overlap_per_year) DESC, scenario, other_scenario, family""",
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
        caption=t("The overlap is what the two save apart, less what they save together."),
    )
