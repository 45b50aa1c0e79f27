"""The adequacy indices, the scenarios side by side, and the tables behind them."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Figure, KeyFigures, Paragraph
from reports.language import Translator
from reports.queries import named_queries, query_table, records

SQL = named_queries(__file__)
CHARTED_SYSTEMS = 2


@dataclass(frozen=True)
class SystemRisk:
    """A system's exact adequacy indices in the base scenario."""

    system: str
    load_kind: str
    span_h: float
    lolp: float
    peak_mw: float
    net_peak_mw: float
    installed_mw: float
    lole_h: float | None
    lole_h_lower: float | None
    lole_h_upper: float | None
    lole_days: float | None
    lole_days_lower: float | None
    lole_days_upper: float | None
    eens_mwh: float | None
    peak_at_target_mw: float | None
    target_lole: float | None


@dataclass(frozen=True)
class SimulatedSpread:
    """How the hours of lost load varied among the trials of a sequential simulation."""

    system: str
    trials: int
    chance_of_no_loss: float
    loss_h_p50: float
    loss_h_p95: float


def blocks(run: Run, t: Translator, systems: list[SystemRisk]) -> Iterator[Block]:
    """The key figures, scenarios and charts of the risk. `systems` has the riskiest first."""
    if not systems:
        return
    yield KeyFigures(list(_key_figures(t, systems[0])))
    yield query_table(
        run,
        t("Risk of losing load, by scenario"),
        SQL["scenarios"],
        [
            Field("system", t("System")),
            Field("scenario", t("Scenario"), labels={"base": t("As given")}),
            Field("lolp", "LOLP", "percent", workbook_only=True),
            Field("lole_h", t("LOLE (h)"), "number", interval=("lole_h_lower", "lole_h_upper")),
            Field("lole_days", t("LOLE (days)"), "number", interval=("lole_days_lower", "lole_days_upper")),
            Field("lolf", t("Shortfalls (LOLF)"), "number"),
            Field("duration_h", t("Mean length (h)"), "number", digits=2),
            Field("eens_mwh", t("EENS (MWh)"), "number", interval=("eens_mwh_lower", "eens_mwh_upper")),
            Field("edns_mw", t("EDNS (MW)"), "number", workbook_only=systems[0].load_kind != "daily"),
            Field("eir", "EIR", "percent", workbook_only=True),
            Field("peak_at_target_mw", t("Peak within target (MW)"), "number"),
            Field("note", t("Note"), "note"),
        ],
        view="adequacy",
        highlight="is_base",
        caption=t(
            "LOLE is the expected time with load lost, and EENS the expected energy not supplied. Where the units' "
            "figures come from records, the {level} interval shows what those leave unknown.",
            level=t.percent(run.settings.confidence),
        ),
    )
    if uncertainty := run.settings.adequacy.load_uncertainty:
        yield Paragraph(
            t("The risk allows for a standard deviation of {share} in the load forecast.", share=t.percent(uncertainty))
        )
    for system in systems[:CHARTED_SYSTEMS]:
        yield _capacity_against_load(run, t, system)
        yield from _risk_by_month(run, t, system)
    for spread in records(SimulatedSpread, run.warehouse.frame(SQL["simulated_spread"], system=systems[0].system)):
        yield Paragraph(
            t(
                "Luck matters as well. Of {passes} simulated runs through the load of “{system}”, {none} lost "
                "nothing, half lost no more than {median} h, and one in 20 lost more than {bad} h.",
                passes=t.count(spread.trials),
                system=spread.system,
                none=t.percent(spread.chance_of_no_loss, 2),
                median=t.number(spread.loss_h_p50, 2),
                bad=t.number(spread.loss_h_p95, 2),
            )
        )


def by_method(run: Run, t: Translator) -> Iterator[Block]:
    yield query_table(
        run,
        t("The risk by each method"),
        SQL["methods"],
        [
            Field("system", t("System")),
            Field(
                "method",
                t("Method"),
                labels={"exact": t("Exact"), "sampled": t("State sampling"), "sequential": t("Sequential")},
            ),
            Field("lole_h", t("LOLE (h)"), "number", error="lole_h_error"),
            Field("lole_days", t("LOLE (days)"), "number", error="lole_days_error"),
            Field("lolf", t("Shortfalls (LOLF)"), "number", error="lolf_error"),
            Field("eens_mwh", t("EENS (MWh)"), "number", error="eens_mwh_error"),
            Field("trials", t("Trials"), "count"),
            Field("note", t("Note"), "note"),
        ],
        view="adequacy",
        limit=6,
        caption=t("The simulations check the exact figures. After ± is a standard error."),
    )


def capacity_outages(run: Run, t: Translator) -> Iterator[Block]:
    yield query_table(
        run,
        t("Capacity outage table"),
        SQL["capacity_outage"],
        [
            Field("system", t("System")),
            Field("outage_mw", t("Out (MW)"), "number", digits=6),
            Field("probability", t("Probability"), "percent"),
            Field("frequency_per_year", t("Times a year"), "number"),
            Field("duration_h", t("Mean length (h)"), "number"),
            Field("cumulative_probability", t("Probability of this or more"), "percent"),
            Field("cumulative_frequency_per_year", t("Times a year, this or more"), "number"),
            Field("note", t("Note"), "note"),
        ],
        view="capacity_outage",
        limit=10,
    )


def _key_figures(t: Translator, worst: SystemRisk) -> Iterator[Figure]:
    is_daily = worst.load_kind == "daily"
    yield Figure(t("Chance of a shortfall (LOLP)"), t.percent(worst.lolp, 2), worst.system)
    yield Figure(
        t("Peak load (MW)"),
        t.number(worst.peak_mw, 4),
        t("of {mw} MW installed", mw=t.number(worst.installed_mw, 5)),
    )
    if worst.peak_at_target_mw is not None:
        target = t.number(worst.target_lole, 2)
        detail = (
            t("for a LOLE of {days} {days:day|days}", days=target)
            if is_daily
            else t("for a LOLE of {hours} h", hours=target)
        )
        yield Figure(t("Peak within target (MW)"), t.number(worst.peak_at_target_mw), detail)


def _capacity_against_load(run: Run, t: Translator, system: SystemRisk) -> Chart:
    name = system.system
    load = run.warehouse.frame(SQL["load_duration"], name=name)
    # Each capacity holds from the chance of a smaller outage up to the chance of this one or less.
    capacity = run.warehouse.frame(
        SQL["capacity_duration"],
        name=name,
    )
    load_label = t("Load less profiles") if run.warehouse.value(SQL["has_profiles"], name=name) else t("Load")
    return charts.lines(
        t,
        t("Capacity against load: {system}", system=name),
        t("Share of the time at or above (%)"),
        "MW",
        [
            charts.Series(t("Capacity available"), 100 * capacity["share"], capacity["available_mw"]),
            charts.Series(
                t("Daily peak") if system.load_kind == "daily" else load_label,
                100 * load["exceeded_share"],
                load["load_mw"],
            ),
        ],
        caption=t("Capacity is shown before maintenance. Load is lost when low capacity and high load coincide."),
    )


def _risk_by_month(run: Run, t: Translator, system: SystemRisk) -> Iterator[Chart]:
    months = run.warehouse.frame(
        SQL["months"],
        name=system.system,
    )
    if len(months) > 1 and months["lole"].max() > 0:
        yield charts.columns(
            t,
            t("Risk by month: {system}", system=system.system),
            t("Month"),
            t("LOLE (days)") if system.load_kind == "daily" else t("LOLE (h)"),
            [t.month(month, short=True) for month in months["month"]],
            months["lole"],
            stress=int(months["lole"].argmax()),
        )
