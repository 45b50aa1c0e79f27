"""What an advised action costs and saves, in the sentences that follow it on the first page."""

from dataclasses import dataclass

from reports.language import Translator


@dataclass(frozen=True)
class AdvisedAction:
    """An action to take, with the state of the stock if it is a purchase, and its overdue units if it is a task."""

    kind: str
    action: str
    scenario: str | None
    subject: str | None
    investment: float | None
    benefit_per_year: float | None
    net_per_year: float | None
    long_run_per_year: float | None
    chance_pays: float | None
    benefit_per_month_sooner: float | None
    holding_cost_per_year: float | None
    reliability_now: float | None
    reliability: float | None
    counted: bool | None
    rests_on: str | None
    required: bool | None
    budgeted: bool
    barely_pays: bool | None
    renewal_quantity: int | None
    renewal_investment: float | None


def worth(action: AdvisedAction, t: Translator) -> str:
    """The sentences that justify an action: by its money, or else by the target that calls for it."""
    if action.benefit_per_month_sooner is not None:
        return t("Each month gained saves about {sum}.", sum=t.money(action.benefit_per_month_sooner, 2))
    if action.holding_cost_per_year is not None:
        return t("Holding the excess costs about {sum} a year.", sum=t.money(action.holding_cost_per_year, 2))
    for_target = action.required and not action.budgeted and action.barely_pays
    if action.net_per_year is not None and action.net_per_year > 0 and not for_target:
        sentences = [_saving(action, t), _chance(action.chance_pays, t)]
    else:
        sentences = _target(action, t) if action.kind in ("purchase", "task") else []
    if action.renewal_quantity:
        sentences.append(
            t.plural(
                action.renewal_quantity,
                "Begin with the one that is already past that age, for {cost}.",
                "Begin with the {n} that are already past that age, for {cost}.",
                cost=t.money(action.renewal_investment),
            )
        )
    return " ".join(filter(None, sentences))


def _saving(action: AdvisedAction, t: Translator) -> str:
    cost, benefit = t.money(action.investment), t.money(action.benefit_per_year, 2)
    if action.long_run_per_year:
        later = t.money(action.long_run_per_year, 2)
        if action.renewal_quantity:
            return t("In the long run it saves about {later} a year.", later=later)
        return t(
            "It saves about {later} a year in the long run, and {first} in the coming year without the overdue units.",
            later=later,
            first=benefit,
        )
    if not action.investment:
        return t("With no investment, it saves about {net} a year.", net=t.money(action.net_per_year, 2))
    if action.kind == "renewal":
        return t("For {cost}, it avoids losses of about {benefit} in the coming year.", cost=cost, benefit=benefit)
    return t("For {cost}, it avoids losses of about {benefit} a year.", cost=cost, benefit=benefit)


def _chance(share: float | None, t: Translator) -> str:
    if share is None:
        return ""
    # The chance is the share of a sample of draws, which can never show it to be certain.
    if share > 0.99:
        return t("The chance that it pays is over 99%.")
    chance = t.percent(max(round(share, 2), 0.01))
    if share < 0.5:
        return t("It pays on average, but the chance that it does is only {chance}.", chance=chance)
    return t("The chance that it pays is {chance}.", chance=chance)


def _target(action: AdvisedAction, t: Translator) -> list[str]:
    sentences = (
        []
        if action.investment is None or action.kind == "task"
        else [t("The price is {cost}.", cost=t.money(action.investment))]
    )
    if action.reliability_now is not None and action.counted and action.kind == "purchase":
        sentences.append(
            t(
                "The chance that no unit is waiting for a spare rises from {now} to {then}.",
                now=t.percent(action.reliability_now),
                then=t.percent(action.reliability),
            )
        )
    if action.net_per_year is not None:
        sentences.append(
            t("It is needed to meet the target, and barely pays for itself.")
            if action.net_per_year > 0
            else t("It is needed to meet the target, and saves less than it costs.")
        )
    return sentences
