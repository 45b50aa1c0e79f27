"""What is changing among the components, their repeat repairs and their failure rates."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from pipeline.run import Run
from reports.content import Block, Field, Paragraph, Section
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table, records

SQL = named_queries(__file__)
WELL_DESCRIBED = 0.9


@dataclass(frozen=True)
class Change:
    """A row of `component_trends` that has a verdict."""

    family: str
    component: str | None
    months: int
    since: date
    failures: int
    expected_failures: float
    cost: float | None
    expected_cost: float | None
    growing: bool
    change: str  # more or fewer failures; or else dearer or cheaper


@dataclass(frozen=True)
class Repeat:
    """A row of `repeat_repairs` that stands out."""

    family: str
    component: str
    failures: int
    repeats: int
    expected_repeats: float


def growing_changes(run: Run) -> list[Change]:
    """What grows, largest first. A family as a whole is given only where none of its components grows."""
    growing = [row for row in records(Change, run.warehouse.frame(SQL["changes"], whole="")) if row.growing]
    explained = {row.family for row in growing if row.component}
    return [row for row in growing if row.component or row.family not in explained]


def worst_repeat(run: Run) -> Repeat | None:
    return first_record(Repeat, run.warehouse.frame(SQL["repeats"]))


def subject(run: Run, t: Translator, family: str, component: str | None) -> str:
    """A component's name, with its family where the site has several."""
    if component is None:
        return t.family(family)
    return component if run.warehouse.value(SQL["family_count"]) == 1 else f"{component} ({t.family(family)})"


def evidence(run: Run, t: Translator, row: Change) -> str:
    """The figures behind a change, in sentences."""
    counts = {"n": t.count(row.failures), "usual": t.number(row.expected_failures, 2), "month": t.month(row.since)}
    sentences = [
        t(
            "There {n:has|have} been {n} {n:failure|failures} since {month}, against {usual} at the earlier rate.",
            **counts,
        )
    ]
    keys = {"family": row.family, "component": row.component, "months": row.months}
    last_year = run.warehouse.execute(SQL["last_year"], **keys).fetchall()
    if row.cost and row.expected_cost:
        costs = {"cost": t.money(row.cost, 2), "usual": t.money(row.expected_cost, 2)}
        sentences.append(t("They cost {cost}, against {usual}.", **costs))
        if not row.component and len(rises := run.warehouse.frame(SQL["largest_rises"], **keys)):
            sentences.append(t("The cost rose most for {names}.", names=t.names(rises["component"])))
        sentences += [t("The last 12 months of records cost {cost}.", cost=t.money(cost, 2)) for _, cost in last_year]
    else:
        sentences += [t("The last 12 months of records had {n}.", n=t.count(n)) for n, _ in last_year]
    return " ".join(sentences)


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("component_rates"):
        return None
    family = Field("family", t("Family"), workbook_only=run.warehouse.value(SQL["family_count"]) == 1)
    words = {"more": t("Fails more"), "dearer": t("Costs more"), "fewer": t("Fails less"), "cheaper": t("Costs less")}
    changes = query_table(
        run,
        t("Changes among the components"),
        SQL["changes"],
        [
            Field("shown", t("Component")),
            family,
            Field("change", t("Change"), labels=words),
            Field("since", t("Since"), "month"),
            Field("failures", t("Failures"), "count"),
            Field("expected_failures", t("At the earlier rate"), "number", digits=2),
            Field("cost", t("Cost"), "money", digits=2),
            Field("expected_cost", t("At the earlier spending"), "money", digits=2),
        ],
        view="component_trends",
        limit=8,
        highlight="growing",
        caption=t(
            "Each asset is compared with itself in the years before. Only changes that chance is unlikely to explain "
            "are listed. Costs are corrective, at the prices of their time."
        ),
        whole=t("All components"),
    )
    repeats = query_table(
        run,
        t("Repairs that did not hold"),
        SQL["repeats"],
        [
            Field("component", t("Component")),
            family,
            Field("failures", t("Failures"), "count"),
            Field("repeats", t("Repeats"), "count"),
            Field("expected_repeats", t("Expected by chance"), "number", digits=2),
            Field("repeat_cost", t("Cost of the repeats"), "money", digits=2),
        ],
        view="repeat_repairs",
        limit=6,
        caption=t(
            "A repeat is a failure within {days} {days:day|days} of the last repair of that component on that asset.",
            days=t.number(run.settings.work_orders.repeat_days),
        ),
    )
    rates = query_table(
        run,
        t("Rates by component"),
        SQL["rates"],
        [
            Field("component", t("Component")),
            family,
            Field("failures", t("Failures"), "count"),
            Field("failures_per_year", t("Failures per asset-year"), "number", interval=("rate_lower", "rate_upper")),
            Field("commonest_mode", t("Commonest mode")),
            Field("replacements", t("Replaced on failure"), "count"),
            Field("planned_replacements", t("Replaced as planned"), "count", workbook_only=True),
            Field("failures_per_1000", t("Failures per 1,000 of use"), "number", workbook_only=True),
            Field("meter_unit", t("Unit"), workbook_only=True),
            Field("inferred_share", t("Read from the text"), "percent", digits=2),
        ],
        view="component_rates",
        limit=10,
    )
    if rates.rows.empty:
        return None
    blocks: list[Block] = [changes, repeats, rates]
    if len(thin := rates.rows.loc[rates.rows["described_share"] < WELL_DESCRIBED, "family"].unique()):
        caution = t(
            "Many failures of {names} have no text and no component. The rates count only the others, "
            "and the upper bounds allow for the rest.",
            names=t.names(thin, 3),
        )
        blocks.append(Paragraph(caution, "warning"))
    return Section(t("Components"), blocks, _headline(run, t, records(Change, changes.rows)))


def _headline(run: Run, t: Translator, changes: list[Change]) -> str:
    if not changes:
        compared = run.warehouse.value(SQL["compared"])
        return t("No component clearly fails more or less often than before.") if compared else ""
    # A family as a whole is named only where none of its components says the same.
    explained = {(row.family, row.change) for row in changes if row.component}
    names = defaultdict(list)
    for row in changes:
        if row.component or (row.family, row.change) not in explained:
            names[row.change].append(subject(run, t, row.family, row.component))
    sentences = {
        "more": t("Failures of {names} have become more frequent.", names=t.names(names["more"], 4)),
        "dearer": t("Failures of {names} cost more than before.", names=t.names(names["dearer"], 4)),
        "fewer": t("Failures of {names} have become less frequent.", names=t.names(names["fewer"], 4)),
        "cheaper": t("Failures of {names} cost less than before.", names=t.names(names["cheaper"], 4)),
    }
    headline = " ".join(sentence for change, sentence in sentences.items() if names[change])
    return f"{headline} {evidence(run, t, changes[0])}" if sum(map(len, names.values())) == 1 else headline
