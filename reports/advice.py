"""The advice that opens the report: which actions to take, and what each is worth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from pipeline.run import Run
from reports.action_worth import AdvisedAction, worth
from reports.content import Block, Bullets, Field, Paragraph, Table
from reports.decisions import decisions, purchases, with_renewals
from reports.finding_out import undecided_actions, undecided_headline, worth_finding_out
from reports.language import Translator
from reports.queries import first_record, named_queries, records

SQL = named_queries(__file__)
MOST_ACTIONS, MOST_OTHERS = 5, 8  # with their figures, and then by name alone
MOST_PURCHASES = 15
NOTABLE_OVERLAP = 0.01  # of the benefit; a smaller one is lost in the rounding
IMPROVING = ("improvement", "renewal", "task")


@dataclass(frozen=True)
class Advice:
    headline: str
    blocks: Sequence[Block]
    find_out: Sequence[Block] = ()
    tables: Sequence[Table] = ()  # for the brief, whose reader has no other section to turn to
    covers: tuple[str, ...] = ()  # the sections whose finding it has already given


@dataclass(frozen=True)
class Budget:
    """The row of `budget_curve` for the budget that is set."""

    budget: float
    investment: float
    benefit_per_year: float
    overlap_per_year: float | None
    actions: int


def advice(run: Run, t: Translator) -> Advice | None:
    """The actions worth taking: those that the budget takes, or with no budget all that are needed or pay."""
    decided = decisions(run)
    if decided.empty:
        return None
    budget = first_record(Budget, run.warehouse.frame(SQL["budget"]))
    actions, marginal = (decided[decided["verdict"] == verdict] for verdict in ("advised", "marginal"))
    if budget is None:
        actions = _one_line_for_each_change(actions)
    else:  # a budget weighs the renewal apart from its task, and its total has the figures of both
        actions = actions.assign(renewal_quantity=None, renewal_investment=None)
    bought = actions[actions["kind"] == "purchase"]
    improvements = actions[actions["kind"].isin(IMPROVING) & (actions["chosen"] | (actions["net_per_year"] > 0))]
    undecided = undecided_actions(run)
    remarks = []
    if budget is not None:
        budget = _without(budget, marginal)
        if budget.actions:
            remarks.append(t("This is the best use found for the budget of {budget}.", budget=t.money(budget.budget)))
        if marginal.empty and (budget.overlap_per_year or 0) > NOTABLE_OVERLAP * budget.benefit_per_year:
            overlap = t.money(budget.overlap_per_year, 2)
            remarks.append(t("The chosen actions overlap by {overlap} a year, which is counted once.", overlap=overlap))
        sentences = [_budget_headline(budget, bought, improvements, t)]
        if not budget.actions and len(marginal):
            sentences = [t("No action within the budget of {budget} clearly pays.", budget=t.money(budget.budget))]
    elif actions.empty and not undecided and marginal.empty:
        return None
    else:
        sentences = _unbudgeted_headline(bought, improvements, t)
        if len(improvements) and len(improvements) + len(bought) > 1:
            caution = t(
                "Each action is valued alone, and one may leave little for another to save. "
                "Set a budget in confia.toml to get the best combination."
            )
            remarks.append(caution)
    if not sentences and len(tasks := actions.loc[actions["kind"] == "task", "action"]):
        sentences.append(t.stored(tasks.iloc[0]))
    if undecided:
        sentences.append(undecided_headline(len(undecided), t))
    if not bought["counted"].all():
        sentences.append(t("Count the spares in hand first: where no count is given, none is assumed."))
    remarks += _left_out(decided, t)
    blocks = [*_listed(actions, t), Paragraph(" ".join(remarks))]
    return Advice(
        " ".join(sentences) or t("No purchase is advised."),
        blocks,
        worth_finding_out(undecided, t),
        [_shopping_list(bought, t)],
        ("tasks",) if set(decided.loc[decided["kind"] == "task", "verdict"]) == {"advised"} else (),
    )


def _one_line_for_each_change(actions: pd.DataFrame) -> pd.DataFrame:
    """The actions with each renewal of overdue units folded into the change of interval that it begins."""
    actions = with_renewals(actions)
    rank = actions[["rank", "renewal_rank"]].min(axis=1)
    return actions.assign(rank=rank)[~actions["rank"].isin(actions["renewal_rank"])].sort_values("rank")


def _shopping_list(bought: pd.DataFrame, t: Translator) -> Table:
    fields = [
        Field("family", t("Family or pool")),
        Field("held", t("Spares held"), "count"),
        Field("needed", t("Spares needed"), "count"),
        Field("quantity", t("Spares to buy"), "count"),
        Field("investment", t("Price of the purchase"), "money"),
        Field("benefit_per_year", t("Losses saved a year"), "money", digits=2),
    ]
    return Table(t("What to buy"), bought, fields, limit=MOST_PURCHASES)


def _listed(actions: pd.DataFrame, t: Translator) -> list[Block]:
    """The best actions with their figures, and the next by name. Purchases are the last to go unnamed."""
    best = actions if len(actions) == MOST_ACTIONS + 1 else actions.head(MOST_ACTIONS)
    listed = records(AdvisedAction, best)
    reasons = [" ".join(filter(None, (worth(row, t), t.stored(row.rests_on)))) for row in listed]
    blocks: list[Block] = [Bullets(reasons, numbered=True, leads=[t.stored(row.action) for row in listed])]
    others = actions.iloc[len(best) :].sort_values("kind", key=lambda kind: kind != "purchase", kind="stable")
    if len(others):
        names = [t.stored(action) for action in others["action"].head(MOST_OTHERS)]
        if more := len(others) - len(names):
            names.append(t("The ranked list of actions has {n} more.", n=more))
        blocks += [Paragraph(t("Also advised:")), Bullets(names)]
    return blocks


def _without(budget: Budget, marginal: pd.DataFrame) -> Budget:
    """The budget's choice less its marginal actions."""
    return replace(
        budget,
        investment=round(budget.investment - marginal["investment"].sum(), 2),
        benefit_per_year=budget.benefit_per_year - marginal["benefit_per_year"].sum(),
        actions=budget.actions - len(marginal),
    )


def _budget_headline(budget: Budget, bought: pd.DataFrame, improvements: pd.DataFrame, t: Translator) -> str:
    if not budget.actions:
        return t("No action that is known to pay fits in the budget of {budget}.", budget=t.money(budget.budget))
    tasks = (improvements["kind"] == "task").sum()
    spares, others = bought["quantity"].sum(), len(improvements) - tasks
    things = t.join(
        filter(
            None,
            (
                spares and t.plural(spares, "{n} spare", "{n} spares"),
                others and t.plural(others, "{n} improvement", "{n} improvements"),
                tasks and t.plural(tasks, "{n} change in maintenance", "{n} changes in maintenance"),
            ),
        )
    )
    benefit = t.money(budget.benefit_per_year, 2)
    if not budget.investment:
        return t("With no investment, {things} can save about {benefit} a year.", things=things, benefit=benefit)
    return t(
        "Spend {cost} on {things}, to avoid losses of about {benefit} a year.",
        cost=t.money(budget.investment),
        things=things,
        benefit=benefit,
    )


def _left_out(decided: pd.DataFrame, t: Translator) -> list[str]:
    """Sentences on what the budget leaves out, and on the marginal actions, which are counted and not named."""
    sentences = []
    if short := [stock for stock in purchases(decided) if stock.reason not in (None, "undecided", "marginal")]:
        sentences.append(
            t.plural(
                sum(stock.short - stock.buy for stock in short),
                "The stocks still lack {n} spare, for {names}.",
                "The stocks still lack {n} spares, for {names}.",
                names=t.names((stock.family for stock in short), 3),
            )
        )
    if others := ((decided["verdict"] == "budget") & (decided["kind"] != "purchase")).sum():
        sentences.append(
            t.plural(
                others,
                "The budget leaves out {n} improvement that would pay alone.",
                "The budget leaves out {n} improvements that would pay alone.",
            )
        )
    if marginal := (decided["verdict"] == "marginal").sum():
        sentences.append(
            t.plural(
                marginal,
                "{n} action that barely pays is left to the ranked list.",
                "{n} actions that barely pay are left to the ranked list.",
            )
        )
    return sentences


def _unbudgeted_headline(bought: pd.DataFrame, improvements: pd.DataFrame, t: Translator) -> list[str]:
    """Sentences on the purchases and the best improvement. Improvements may overlap, so they are not added up."""
    sentences = {}
    if not bought.empty:
        n, cost = bought["quantity"].sum(), bought["investment"].sum(skipna=False)
        sentences[bought["rank"].min()] = (
            t.plural(n, "Buy {n} spare.", "Buy {n} spares.")
            if pd.isna(cost)
            else t.plural(n, "Buy {n} spare, for {cost}.", "Buy {n} spares, for {cost}.", cost=t.money(cost))
        )
    if best := first_record(AdvisedAction, improvements):
        sentences[improvements["rank"].iloc[0]] = _best_improvement(best, t)
    return [text for _, text in sorted(sentences.items())]


def _best_improvement(best: AdvisedAction, t: Translator) -> str:
    net = t.money(best.long_run_per_year or best.net_per_year, 2)
    if best.kind == "improvement":
        return t(
            "The best improvement, “{name}”, gains about {net} a year after its cost.", name=best.scenario, net=net
        )
    if best.kind == "renewal":
        return t("Renewing the overdue units of “{subject}” gains about {net}.", subject=best.subject, net=net)
    return t("Changing the maintenance of “{subject}” saves about {net} a year.", subject=best.subject, net=net)
