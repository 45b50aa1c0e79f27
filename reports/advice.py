"""What to do, in plain sentences with figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pipeline.run import Run
from reports.content import Block, Bullets, Paragraph
from reports.language import Translator

TO_DO = Path(__file__).parent / "sql" / "to_do.sql"
MOST_ACTIONS = 5


@dataclass(frozen=True)
class Advice:
    headline: str
    blocks: Sequence[Block]


def advice(run: Run, t: Translator) -> Advice | None:
    """The actions worth taking: those that the budget takes, or with no budget all that are needed or pay."""
    if not run.warehouse.has("actions"):
        return None
    budget = next(run.warehouse.frame("FROM budget_curve WHERE is_set").itertuples(), None)
    actions = run.warehouse.frame(TO_DO.read_text(encoding="utf-8"), budgeted=budget is not None)
    listed = actions if len(actions) == MOST_ACTIONS + 1 else actions.head(MOST_ACTIONS)
    worths = [_worth(row, t) for row in listed.itertuples()]
    blocks: list[Block] = [Bullets(worths, numbered=True, leads=[t.stored(action) for action in listed["action"]])]
    if more := len(actions) - len(listed):
        blocks.append(Paragraph(t("The ranked list of actions has {n} more.", n=more), "aside"))
    purchases, improvements = (actions[actions["kind"] == kind] for kind in ("purchase", "improvement"))
    presumed = purchases.loc[purchases["presumed"].astype(bool), "family"]
    if len(presumed):
        caution = t(
            "The log does not say which failures of {names} took a spare. If some were mended without one, fewer "
            "spares are needed: mark them as repairable_on_site, in the log or in confia.toml, before you buy.",
            names=t.join(presumed, 3),
        )
        blocks.append(Paragraph(caution))
    if budget is not None:
        blocks.append(Paragraph(_left_short(run, t, budget)))
        return Advice(_spending(budget, purchases, improvements, t) + _provisos(purchases, t), blocks)
    if len(improvements) and len(improvements) + len(purchases) > 1:
        caution = t(
            "Each action is valued alone, and one may leave little for another to save. "
            "Set a budget in confia.toml to get the best combination."
        )
        blocks.append(Paragraph(caution))
    return None if actions.empty else Advice(_needs(purchases, improvements, t) + _provisos(purchases, t), blocks)


def _spending(budget: Any, purchases: pd.DataFrame, improvements: pd.DataFrame, t: Translator) -> str:
    if not budget.actions:
        return t("No action that is known to pay fits in the budget of {budget}.", budget=t.money(budget.budget))
    things = []
    if len(purchases):
        things.append(t.plural(purchases["quantity"].sum(), "{n} spare", "{n} spares"))
    if len(improvements):
        things.append(t.plural(len(improvements), "{n} improvement", "{n} improvements"))
    return t(
        "Spend {cost} on {things}, to avoid losses of about {benefit} a year.",
        cost=t.money(budget.investment),
        things=t.join(things),
        benefit=t.money(budget.benefit_per_year, 2),
    )


def _left_short(run: Run, t: Translator, budget: Any) -> str:
    short = run.warehouse.frame(
        """SELECT actions.family, actions.quantity - if(chosen, choice.quantity, 0) AS missing
           FROM actions LEFT JOIN budget_choice AS choice USING (rank)
           WHERE actions.kind = 'purchase' AND missing > 0 ORDER BY rank"""
    )
    sentences = []
    if budget.actions:
        sentences.append(t("This is the best use found for the budget of {budget}.", budget=t.money(budget.budget)))
    if not short.empty:
        sentences.append(
            t.plural(
                short["missing"].sum(),
                "The stocks still lack {n} spare, for {names}.",
                "The stocks still lack {n} spares, for {names}.",
                names=t.join(short["family"], 3),
            )
        )
    return " ".join(sentences)


def _needs(purchases: pd.DataFrame, improvements: pd.DataFrame, t: Translator) -> str:
    """Improvements may overlap or exclude each other, so neither their costs nor their benefits are added up."""
    sentences = {}
    if not purchases.empty:
        n, cost = purchases["quantity"].sum(), purchases["investment"].sum(skipna=False)
        sentences[purchases["rank"].min()] = (
            t.plural(n, "Buy {n} spare.", "Buy {n} spares.")
            if pd.isna(cost)
            else t.plural(n, "Buy {n} spare, for {cost}.", "Buy {n} spares, for {cost}.", cost=t.money(cost))
        )
    if not improvements.empty:
        sentences[improvements["rank"].min()] = t(
            "The best improvement, “{name}”, gains about {net} a year after its cost.",
            name=improvements["scenario"].iloc[0],
            net=t.money(improvements["net_per_year"].iloc[0], 2),
        )
    return " ".join(text for _, text in sorted(sentences.items())) or t("No purchase is advised.")


def _provisos(purchases: pd.DataFrame, t: Translator) -> str:
    sentences = []
    if purchases["presumed"].any():
        sentences.append(t("That assumes that every failure takes a spare."))
    if not purchases["counted"].all():
        sentences.append(t("Count the spares in hand first: where no count is given, none is assumed."))
    return "".join(f" {sentence}" for sentence in sentences)


def _worth(action: Any, t: Translator) -> str:
    if pd.notna(action.benefit_per_month_sooner):
        return t("Each month gained saves about {sum}.", sum=t.money(action.benefit_per_month_sooner, 2))
    if pd.notna(action.holding_cost_per_year):
        return t("Holding it costs about {sum} a year.", sum=t.money(action.holding_cost_per_year, 2))
    if action.net_per_year > 0:
        cost, benefit = t.money(action.investment), t.money(action.benefit_per_year, 2)
        worth = t("For {cost}, it avoids losses of about {benefit} a year.", cost=cost, benefit=benefit)
        if pd.isna(action.chance_pays):
            return worth
        # The chance is the share of a sample of draws, which can never show it to be certain.
        if action.chance_pays > 0.99:
            return worth + " " + t("The chance that it pays is over 99%.")
        chance = t.percent(max(round(action.chance_pays, 2), 0.01))
        if action.chance_pays < 0.5:
            return worth + " " + t("It pays on average, but the chance that it does is only {chance}.", chance=chance)
        return worth + " " + t("The chance that it pays is {chance}.", chance=chance)
    if action.kind != "purchase":
        return ""
    sentences = [] if pd.isna(action.investment) else [t("The price is {cost}.", cost=t.money(action.investment))]
    if pd.notna(action.reliability_now) and action.counted:
        sentences.append(
            t(
                "The chance that no unit is waiting for a spare rises from {now} to {then}.",
                now=t.percent(action.reliability_now),
                then=t.percent(action.reliability),
            )
        )
    if action.net_per_year <= 0:
        sentences.append(t("It is needed to meet the target, and saves less than it costs."))
    return " ".join(sentences)
