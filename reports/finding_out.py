"""The first page's list of what is worth finding out: the actions that the records cannot decide."""

from dataclasses import dataclass

from pipeline.run import Run
from reports.content import Block, Bullets, Heading, Paragraph
from reports.language import Translator
from reports.queries import named_queries, records

SQL = named_queries(__file__)
MOST_LISTED = 3


@dataclass(frozen=True)
class UndecidedAction:
    kind: str
    scenario: str | None
    family: str | None
    quantity: int | None
    investment: float | None
    rests_on: str
    pays_if: str | None
    find_out: str | None


def undecided_actions(run: Run) -> list[UndecidedAction]:
    return records(UndecidedAction, run.warehouse.frame(SQL["undecided"]))


def undecided_headline(count: int, t: Translator) -> str:
    return t.plural(count, "The records cannot yet decide {n} action.", "The records cannot yet decide {n} actions.")


def worth_finding_out(actions: list[UndecidedAction], t: Translator) -> list[Block]:
    """A heading and a question for each of the first actions. A remedy that several share is given once."""
    if not actions:
        return []
    listed, items, remedies = actions[:MOST_LISTED], [], set()
    for action in listed:
        price = _price(action, t)
        remedy = None if action.find_out in remedies else action.find_out
        remedies.add(action.find_out)
        items.append(" ".join(filter(None, (price, *map(t.stored, (action.rests_on, action.pays_if, remedy))))))
    blocks: list[Block] = [Heading(t("Worth finding out")), Bullets(items, leads=[_question(one, t) for one in listed])]
    if more := len(actions) - len(listed):
        blocks.append(Paragraph(t("The ranked list of actions has {n} more.", n=more), "aside"))
    return blocks


def _price(action: UndecidedAction, t: Translator) -> str:
    if not action.investment:
        return ""
    if action.kind == "purchase":
        return t("Buying {n} more would cost {cost}.", n=t.count(action.quantity), cost=t.money(action.investment))
    return t("The price is {cost}.", cost=t.money(action.investment))


def _question(action: UndecidedAction, t: Translator) -> str:
    """The action as a question, so that nobody takes it for advice."""
    if action.kind == "improvement":
        return t("Does “{scenario}” pay?", scenario=action.scenario)
    if action.kind == "purchase":
        return t("Are more spares needed for “{family}”?", family=action.family)
    if action.kind == "surplus":
        return t("Can spares for “{family}” be released?", family=action.family)
    if action.kind == "repair":
        return t("Are the repairs of “{family}” worth hurrying?", family=action.family)
    if action.kind == "renewal":
        return t("Are units of “{family}” due for renewal?", family=action.family)
    return t("Should the maintenance of “{family}” change?", family=action.family)
