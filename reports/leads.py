"""What the work orders alone say to look into: what is growing, bad actors, dear components and repeat repairs.

A lead has no price and no benefit, since the log does not say what a remedy would cost.
"""

from dataclasses import dataclass, replace

from pipeline.run import Run
from reports.advice import Advice
from reports.content import Block, Bullets, Heading, Paragraph
from reports.language import Translator
from reports.queries import first_record, named_queries, records
from reports.sections import components

SQL = named_queries(__file__)
MOST_OF_A_KIND = 2
FEWEST_FAILURES = 5
LEAST_SHARE = 0.05  # of a family's failures, for two names to be worth joining
MOST_ALONE, MOST_AFTER_ACTIONS = 6, 4


@dataclass(frozen=True)
class Lead:
    action: str
    evidence: str


@dataclass(frozen=True)
class BadActor:
    asset_id: str
    measure: str
    per_year: float
    others_per_year: float


@dataclass(frozen=True)
class CostlyComponent:
    family: str
    component: str
    failures: int
    corrective_cost: float | None
    downtime_cost: float | None
    forced_outage_h: float | None
    largest_order_cost: float | None
    commonest_mode: str | None
    costliest_mode: str | None


@dataclass(frozen=True)
class Uncoded:
    uncoded: int
    covered: int


@dataclass(frozen=True)
class NamePair:
    """A component's name, and a longer one of the same family that narrows it."""

    name: str
    longer: str


def with_leads(run: Run, t: Translator, advice: Advice | None) -> Advice | None:
    """The advice followed by the leads, or the leads alone where there is no advice."""
    growing = components.growing_changes(run)[:MOST_OF_A_KIND] if run.warehouse.has("component_rates") else []
    named = {(row.family, row.component) for row in growing}
    costly = records(CostlyComponent, run.warehouse.frame(SQL["costliest"], fewest_failures=FEWEST_FAILURES))
    costly = [row for row in costly if (row.family, row.component) not in named][:MOST_OF_A_KIND]
    growth, repeats = [_growth(run, t, row) for row in growing], _repeats(run, t)
    kinds = [
        _one_part(run, t),
        growth,
        [_root_cause(run, t, row) for row in costly],
        [_bad_actor(t, row) for row in records(BadActor, run.warehouse.frame(SQL["bad_actors"]))],
        repeats,
        [*_uncoded(run, t), *_no_costs(run, t, bool(costly) and not advice)],
    ]
    # The first of each kind has a place before the second of any.
    ranked = sorted((place, kind) for kind, leads in enumerate(kinds) for place in range(len(leads)))
    chosen = sorted((kind, place) for place, kind in ranked[: MOST_AFTER_ACTIONS if advice else MOST_ALONE])
    leads = [kinds[kind][place] for kind, place in chosen]
    if not leads:
        return advice
    bullets = Bullets([lead.evidence for lead in leads], numbered=not advice, leads=[lead.action for lead in leads])
    blocks: list[Block] = [bullets]
    if (growing or costly or repeats) and run.warehouse.value(SQL["inferred"]):
        caution = t("Components were read from the texts of the orders. Check the rows before you act.")
        blocks.append(Paragraph(caution, "aside"))
    covers = ("components",) if growing else ()
    if advice:
        find_out = [*advice.find_out, Heading(t("Worth looking into")), *blocks]
        return replace(advice, find_out=find_out, covers=(*advice.covers, *covers))
    heaviest = t.names(components.subject(run, t, row.family, row.component) for row in costly)
    sentences = [
        growth[0].action if growth else "",
        heaviest and t("Look for the causes of the failures that weigh most: {names}.", names=heaviest),
    ]
    return Advice(" ".join(filter(None, sentences)) or leads[0].action, blocks, covers=covers)


def _one_part(run: Run, t: Translator) -> list[Lead]:
    """A general name, such as seal, beside the only name that narrows it, such as mechanical seal."""
    pair = first_record(NamePair, run.warehouse.frame(SQL["name_pair"], least_share=LEAST_SHARE))
    if pair is None:
        return []
    names = {"name": pair.name, "longer": pair.longer}
    evidence = t(
        "They are counted apart, so each seems to fail less often than the part would. To join them, put a sheet in "
        "the inbox with “{name}” under phrase and “{longer}” under component.",
        **names,
    )
    return [Lead(t("Check whether “{name}” and “{longer}” are the same part.", **names), evidence)]


def _growth(run: Run, t: Translator, row: components.Change) -> Lead:
    name = components.subject(run, t, row.family, row.component)
    if row.change == "more":
        return Lead(
            t("Find out why failures of “{name}” have become more frequent.", name=name),
            components.evidence(run, t, row),
        )
    return Lead(
        t("Find out why failures of “{name}” cost more than before.", name=name), components.evidence(run, t, row)
    )


def _root_cause(run: Run, t: Translator, row: CostlyComponent) -> Lead:
    n = t.count(row.failures)
    if row.corrective_cost:
        sentences = [t("Its {n} failures cost {cost}.", n=n, cost=t.money(row.corrective_cost, 2))]
        if row.largest_order_cost and 3 * row.largest_order_cost > row.corrective_cost:
            sentences.append(t("One order alone cost {cost}.", cost=t.money(row.largest_order_cost, 2)))
    elif row.forced_outage_h:
        sentences = [t("Its {n} failures took {hours} h.", n=n, hours=t.number(row.forced_outage_h))]
    else:
        sentences = [t("It had {n} failures.", n=n)]
    if row.downtime_cost:
        sentences.append(t("The downtime is priced at {cost}.", cost=t.money(row.downtime_cost, 2)))
    if row.costliest_mode:
        sentences.append(t("The costliest failure mode is “{name}”.", name=row.costliest_mode))
    elif row.commonest_mode and not row.corrective_cost:
        sentences.append(t("The commonest failure mode is “{name}”.", name=row.commonest_mode))
    name = components.subject(run, t, row.family, row.component)
    return Lead(t("Look for the root cause of the failures of “{name}”.", name=name), " ".join(sentences))


def _bad_actor(t: Translator, row: BadActor) -> Lead:
    def write(value: float) -> str:
        return t.money(value, 2) if row.measure == "cost" else t.number(value, 2 if value < 100 else 3)

    figures = {"own": write(row.per_year), "others": write(row.others_per_year)}
    evidence = {
        "cost": t("Its failures cost {own} a year, against {others} for each of the others in its family.", **figures),
        "hours": t("It is out {own} h a year, against {others} h for each of the others in its family.", **figures),
        "failures": t("It fails {own} times a year, against {others} for each of the others in its family.", **figures),
    }
    return Lead(t("Examine the asset {asset}.", asset=row.asset_id), evidence[row.measure])


def _repeats(run: Run, t: Translator) -> list[Lead]:
    row = components.worst_repeat(run)
    if row is None:
        return []
    evidence = t(
        "{repeats} of its {n} failures came within {days} {days:day|days} of the last repair, where chance "
        "gives {expected}.",
        repeats=t.count(row.repeats),
        n=t.count(row.failures),
        days=t.number(run.settings.work_orders.repeat_days),
        expected=t.number(row.expected_repeats, 2),
    )
    name = components.subject(run, t, row.family, row.component)
    return [Lead(t("Review the repairs of “{name}”.", name=name), evidence)]


def _uncoded(run: Run, t: Translator) -> list[Lead]:
    row = first_record(Uncoded, run.warehouse.frame(SQL["uncoded"]))
    if row is None:
        return []
    evidence = t(
        "{uncoded} orders have no component. The first phrases in the workbook's sheet Uncoded phrases would code up "
        "to {covered} of them.",
        uncoded=t.count(row.uncoded),
        covered=t.count(row.covered),
    )
    return [Lead(t("Add the site's own words."), evidence)]


def _no_costs(run: Run, t: Translator, wanted: bool) -> list[Lead]:
    if not wanted or run.warehouse.value(SQL["has_costs"]):
        return []
    evidence = t(
        "No cost was read, so the components are not ranked by money. If the export has a column of actual costs, "
        "name it as cost under [source.columns]."
    )
    return [Lead(t("Give the cost of each order."), evidence)]
