"""The recommended stock of each store, and the case for each purchase."""

from collections.abc import Mapping
from dataclasses import dataclass

from pipeline.run import Run
from reports.content import Block, Bullets, Field, Heading, Table
from reports.decisions import Purchase
from reports.language import Translator
from reports.queries import named_queries, query_table, records
from reports.sections.spares.labels import criteria, models

SQL = named_queries(__file__)
DESCRIBED = 6


@dataclass(frozen=True)
class SizedStock:
    """The recommendation for a stock that could be sized."""

    family: str
    model: str
    criterion: str
    held: int
    needed: int
    to_buy: int
    reliability_now: float
    reliability: float
    min_reliability: float
    investment: float | None
    outage_cost_now: float | None
    outage_cost: float | None
    cost_per_year: float | None


def stocks(run: Run, t: Translator, held_back: Mapping[str, Purchase]) -> Table:
    """`held_back` has the stocks for which the advice is to buy less than they lack."""
    return query_table(
        run,
        t("Recommended stock"),
        SQL["stocks"],
        [
            Field("family", t("Family or pool")),
            Field("families", t("Families"), workbook_only=True),
            Field("units", t("In service"), "count"),
            Field("failures_per_year", t("Failures needing a spare, per asset-year"), "number", workbook_only=True),
            Field("lead_time_years", t("Lead time (years)"), "number", workbook_only=True),
            Field("held", t("Spares held"), "count"),
            Field("needed", t("Spares needed"), "count"),
            *([Field("to_buy", t("Spares lacking"), "count")] if held_back else []),
            Field("buy_now", t("Spares to buy"), "count"),
            Field("surplus", t("Surplus spares"), "count", workbook_only=True),
            Field("investment", t("Price of all lacking") if held_back else t("Price of the purchase"), "money"),
            Field("reliability_now", t("Cover now"), "percent", digits=2),
            Field(
                "reliability", t("Cover with all needed") if held_back else t("Cover as advised"), "percent", digits=2
            ),
            Field("model", t("Model"), labels=models(t)),
            Field("criterion", t("Settled by"), labels=criteria(t), workbook_only=True),
            Field("explanation", t("Why the models differ"), "note", workbook_only=True),
            Field("note", t("Note"), "note"),
        ],
        view="spare_recommendations",
        limit=15,
        caption=t(
            "Cover is the chance, at any moment, that no failed unit is waiting for a spare. Spares held are those in "
            "stock, in repair and on loan, less those reserved for works."
        ),
        highlight="short",
        held_back=list(held_back),
        fewer=[one.buy for one in held_back.values()],
    )


def blocks(table: Table, t: Translator, held_back: Mapping[str, Purchase]) -> list[Block]:
    short = table.rows[table.rows["short"]].head(DESCRIBED)
    stocks = records(SizedStock, short)
    leads = [_purchase(stock, held_back.get(stock.family), t) for stock in stocks]
    cases = Bullets([_justification(stock, stock.family in held_back, t) for stock in stocks], leads=leads)
    return [table, Heading(t("What to buy, and why")), cases] if stocks else [table]


def _purchase(stock: SizedStock, held_back: Purchase | None, t: Translator) -> str:
    count = {"family": stock.family, "n": t.count(stock.to_buy), "needed": t.count(stock.needed)}
    if held_back and held_back.reason == "undecided":
        return t(
            "The stock of “{family}” is {n} short of {needed} only on an assumption, so the purchase is undecided.",
            **count,
        )
    if held_back:
        answers = {
            "budget": t("The budget takes {n}.", n=held_back.buy) if held_back.buy else t("The budget takes none."),
            "marginal": t("Buying barely pays, and is not advised."),
            "unpriced": t("Without its costs, the budget cannot weigh the purchase."),
        }
        return (
            t("The stock of “{family}” is {n} short of the {needed} needed.", **count)
            + " "
            + answers[str(held_back.reason)]
        )
    if stock.investment is None:
        return t("Buy {n} {n:spare|spares} for “{family}”, to hold {needed}.", **count)
    return t(
        "Buy {n} {n:spare|spares} for “{family}”, at {cost}, to hold {needed}.", cost=t.money(stock.investment), **count
    )


def _justification(stock: SizedStock, held_back: bool, t: Translator) -> str:
    sentences = [
        t("The figures that follow are for buying all that it lacks.") if held_back else _reason(stock, t),
        t(
            "The chance that a unit is waiting for a spare falls from {before} to {after}.",
            before=t.percent(1 - stock.reliability_now, 2),
            after=t.percent(1 - stock.reliability, 2),
        ),
    ]
    if stock.outage_cost is not None and stock.cost_per_year is not None:
        sentences.append(
            t(
                "The expected cost of shortages falls from {before} to {after} a year; the spares cost {cost} a year.",
                before=t.money(stock.outage_cost_now, 2),
                after=t.money(stock.outage_cost, 2),
                cost=t.money(stock.cost_per_year, 2),
            )
        )
    return " ".join(sentences)


def _reason(stock: SizedStock, t: Translator) -> str:
    if stock.criterion == "minimum":
        return t("That is the minimum set for this critical family.")
    target = t.percent(stock.min_reliability, 2)
    if stock.criterion == "reliability":
        return t("That is the smallest stock that meets the targets, with cover of at least {level}.", level=target)
    return t("That is the cheapest stock that meets the targets, with cover of at least {level}.", level=target)


def headline(run: Run, t: Translator, held_back: Mapping[str, Purchase]) -> str:
    undecided = [family for family, one in held_back.items() if one.reason == "undecided"]
    held_back = {family: one for family, one in held_back.items() if family not in undecided}
    [totals] = run.warehouse.execute(SQL["totals"], undecided=undecided).fetchall()
    unsized, sized, short, uncounted, to_buy, investment, worst, cover = totals
    sentences = []
    if short:
        units = t.plural(to_buy, "{n} spare", "{n} spares")
        units = units if investment is None else t("{spares} ({cost})", spares=units, cost=t.money(investment))
        sentences.append(
            t.plural(short, "{n} stock is short by {spares}.", "{n} stocks are short by {spares} in all.", spares=units)
        )
        if held_back:
            now = to_buy - sum(one.short - one.buy for one in held_back.values())
            sentences.append(t("The advice is to buy {n} now.", n=int(now)) if now else t("No purchase is advised."))
    elif sized and undecided:
        sentences.append(t.plural(sized, "{n} stock has enough.", "{n} stocks have enough."))
    elif sized:
        sentences.append(t.plural(sized, "The stock that was sized has enough.", "All {n} stocks sized have enough."))
    if uncounted:
        sentences.append(t("That takes the shelf as empty for {n} of them, where no count is given.", n=uncounted))
    elif short:
        waiting = t(
            "A failed unit of “{family}” is waiting for a spare {share} of the time."
            if sized == 1
            else "The weakest stock is “{family}”, where a failed unit is waiting for a spare {share} of the time.",
            family=worst,
            share=t.percent(1 - cover, 2),
        )
        sentences.append(waiting)
    if undecided:
        names = t.names(undecided, 3)
        sentences.append(
            t("The records cannot yet tell whether there are enough spares for {families}.", families=names)
        )
    if unsized:
        sentences.append(t.plural(unsized, "{n} stock could not be sized.", "{n} stocks could not be sized."))
    return " ".join(sentences)
