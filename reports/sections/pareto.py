"""The failure modes and causes that count most, and the split into active and passive failures."""

from dataclasses import dataclass

from pipeline.run import Run
from reports import charts
from reports.content import Block, Field, Paragraph, Section, Table
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table, records

SQL = named_queries(__file__)
SHOWN = 8


@dataclass(frozen=True)
class ParetoItem:
    """A cause or failure mode, with its share of the failures and of the outage hours."""

    label: str
    count_share: float
    hours_share: float | None


def section(run: Run, t: Translator) -> Section | None:
    causes = _ranking(run, t, "cause", t("Failures by cause"), t("Cause"))
    modes = _ranking(run, t, "failure_mode", t("Failures by mode"), t("Failure mode"))
    split = _active_and_passive(run, t)
    if causes.rows.empty and modes.rows.empty:
        return None
    # The column that was filled in more often gives the headline.
    leading = max(causes, modes, key=lambda table: table.rows.loc[table.rows["label"].notna(), "failures"].sum())
    labelled = leading.rows[leading.rows["label"].notna()]
    most = records(ParetoItem, labelled.head(1))[0]
    longest = labelled[labelled["outage_h"] > 0].sort_values("hours_rank").head(SHOWN)
    headline = t(
        "The commonest cause is “{name}”, with {share} of the failures."
        if leading is causes
        else "The commonest failure mode is “{name}”, with {share} of the failures.",
        name=most.label,
        share=t.percent(most.count_share, 2),
    )
    blocks: list[Block] = []
    if top := first_record(ParetoItem, longest):
        share = t.percent(top.hours_share, 2)
        headline += " " + t(
            "The most time is lost to “{name}”, with {share} of the hours out.", name=top.label, share=share
        )
    if len(longest) > 2:
        often = labelled.head(SHOWN)
        blocks += [
            charts.bars(t, t("What fails most often"), t("Failures"), often["label"], often["failures"]),
            charts.bars(t, t("What costs most hours"), t("Hours out"), longest["label"], longest["outage_h"]),
        ]
    if len(modes.rows) and run.warehouse.value(SQL["modes_inferred"]):
        typed = t("Only typed failure modes count here. The totals by failure mode add those read from the texts.")
        blocks.insert(0, Paragraph(typed))
        if leading is modes:  # the fuller totals give the finding
            headline, blocks = "", blocks[:1]
    return Section(t("Causes and failure modes"), [*blocks, causes, modes, split], headline)


def _ranking(run: Run, t: Translator, dimension: str, title: str, heading: str) -> Table:
    return query_table(
        run,
        title,
        SQL["ranking"],
        [
            Field("shown", heading),
            Field("failures", t("Failures"), "count"),
            Field("count_share", t("Share of failures"), "percent", digits=2),
            Field("count_cumulative", t("Running share"), "percent", digits=2),
            Field("outage_h", t("Hours out"), "number"),
            Field("hours_share", t("Share of hours"), "percent", digits=2),
        ],
        view="failure_pareto",
        limit=SHOWN,
        dimension=dimension,
        blank=t("Not recorded"),
    )


def _active_and_passive(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("Active and passive failures"),
        SQL["active_and_passive"],
        [
            Field("family", t("Family")),
            Field("active_per_year", t("Active failures a year"), "number", interval=("active_lower", "active_upper")),
            Field(
                "passive_per_year", t("Passive failures a year"), "number", interval=("passive_lower", "passive_upper")
            ),
            Field("maintenance_per_year", t("Planned outages a year"), "number", digits=2),
            Field("maintenance_h", t("Mean planned outage (h)"), "number", digits=2),
            Field("note", t("Note"), "note"),
        ],
        view="active_passive_rates",
        limit=SHOWN,
        caption=t(
            "For each asset. An active failure trips healthy equipment too; a passive one takes out only its own."
        ),
    )
