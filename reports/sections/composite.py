"""The risk of losing load with generation and network taken as one system."""

from dataclasses import dataclass

from pipeline.run import Run
from reports.content import Field, Section
from reports.language import Translator
from reports.queries import first_record, named_queries, query_table

SQL = named_queries(__file__)


@dataclass(frozen=True)
class WholeRisk:
    """A composite system's indices in the base scenario. Daily peaks give no hours and no energy."""

    network: str
    span_h: float
    lolp: float
    lole_h: float | None
    eens_mwh: float | None
    eens_mwh_lower: float | None
    eens_mwh_upper: float | None


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("composite_indices"):
        return None
    worst = first_record(WholeRisk, run.warehouse.frame(SQL["worst"]))
    has_hours = worst is None or worst.lole_h is not None
    names = [Field("network", t("Network")), Field("scenario", t("Scenario"), labels={"base": t("As given")})]
    indices = [
        Field("lolp", "LOLP", "percent", workbook_only=has_hours),
        Field("edns_mw", t("EDNS (MW)"), "number", workbook_only=has_hours),
        Field("lole_h", t("LOLE (h)"), "number"),
        Field("eens_mwh", t("EENS (MWh)"), "number", interval=("eens_mwh_lower", "eens_mwh_upper")),
        Field("eens_mwh_error", t("Error of calculation (MWh)"), "number", digits=1),
    ]
    systems = query_table(
        run,
        t("Risk of the whole system, by scenario"),
        SQL["systems"],
        [*names, *indices, Field("note", t("Note"), "note")],
        view="composite_indices",
        limit=6,
        highlight="is_base",
        caption=t(
            "This holds the shortfalls of generation, the overloads, and the load that is cut off until a repair. "
            "It is not to be added to the figures for generation or for the network, and the actions count each "
            "loss once."
        ),
    )
    load_points = query_table(
        run,
        t("Risk by load point"),
        SQL["load_points"],
        [*names, Field("load_point", t("Load point")), *indices],
        view="composite_indices",
        limit=0,
    )
    return Section(t("Generation and network together"), [systems, load_points], _headline(t, worst))


def _headline(t: Translator, worst: WholeRisk | None) -> str:
    if worst is None:
        return t("Generation and network could not be studied as one system.")
    if worst.lole_h is None:
        return t(
            "With its generators, the network “{network}” is expected to shed load at {share} of the daily peaks.",
            network=worst.network,
            share=t.percent(worst.lolp, 2),
        )
    return t(
        "With its generators, the network “{network}” is expected to shed load for {hours} hours in {span} "
        "days, leaving {energy} MWh not supplied.",
        network=worst.network,
        hours=t.number(worst.lole_h, 2),
        span=t.count(worst.span_h / 24),
        energy=t.estimate(worst.eens_mwh, worst.eens_mwh_lower, worst.eens_mwh_upper),
    )
