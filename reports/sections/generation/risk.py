"""The adequacy indices, the scenarios side by side, and the tables behind them."""

from collections.abc import Iterator

import pandas as pd

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Figure, KeyFigures, Paragraph
from reports.language import Translator
from reports.queries import query_table

CHARTED_SYSTEMS = 2


def blocks(run: Run, t: Translator, systems: pd.DataFrame) -> Iterator[Block]:
    """`systems` holds each system's exact indices as given, the riskiest first."""
    if systems.empty:
        return
    yield KeyFigures(list(_key_figures(t, systems.iloc[0])))
    yield query_table(
        run,
        t("Risk of losing load, by scenario"),
        """SELECT *, scenario = 'base' AS is_base FROM adequacy WHERE method = 'exact'
           ORDER BY max(lolp) FILTER (is_base) OVER (PARTITION BY system) DESC, system, is_base DESC, lolp, scenario""",
        [
            Field("system", t("System")),
            Field("scenario", t("Scenario"), labels={"base": t("As given")}),
            Field("lolp", "LOLP", "percent", workbook_only=True),
            Field("lole_h", t("LOLE (h)"), "number", interval=("lole_h_lower", "lole_h_upper")),
            Field("lole_days", t("LOLE (days)"), "number", interval=("lole_days_lower", "lole_days_upper")),
            Field("lolf", t("Shortfalls (LOLF)"), "number"),
            Field("duration_h", t("Mean length (h)"), "number", digits=2),
            Field("eens_mwh", t("EENS (MWh)"), "number", interval=("eens_mwh_lower", "eens_mwh_upper")),
            Field("edns_mw", t("EDNS (MW)"), "number", workbook_only=True),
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
    for _, system in systems.head(CHARTED_SYSTEMS).iterrows():
        yield _capacity_against_load(run, t, system)
        yield from _risk_by_month(run, t, system)
    for spread in run.warehouse.frame(
        "FROM adequacy WHERE scenario = 'base' AND system = $system AND loss_h_p95 > 0", system=systems["system"][0]
    ).itertuples():
        yield Paragraph(
            t(
                "Luck matters as well. Of {passes} simulated runs through the load of {system}, {none} lost nothing, "
                "half lost no more than {median} h, and one in 20 lost more than {bad} h.",
                passes=t.count(spread.trials),
                system=spread.system,
                none=t.percent(spread.chance_of_no_loss, 2),
                median=t.number(spread.loss_h_p50, 2),
                bad=t.number(spread.loss_h_p95, 2),
            )
        )


def details(run: Run, t: Translator) -> Iterator[Block]:
    yield query_table(
        run,
        t("The risk by each method"),
        """FROM adequacy WHERE scenario = 'base' AND system IN (SELECT system FROM adequacy WHERE method <> 'exact')
           ORDER BY system, method""",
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
    yield query_table(
        run,
        t("Capacity outage table"),
        "FROM capacity_outage WHERE scenario = 'base' AND cumulative_probability > 1e-9 ORDER BY system, outage_mw",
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


def _key_figures(t: Translator, worst: pd.Series) -> Iterator[Figure]:
    is_daily = worst["load_kind"] == "daily"
    yield Figure(t("Chance of a shortfall (LOLP)"), t.percent(worst["lolp"], 2), worst["system"])
    yield Figure(
        t("Peak load (MW)"),
        t.number(worst["peak_mw"], 4),
        t("of {mw} MW installed", mw=t.number(worst["installed_mw"], 5)),
    )
    if pd.notna(worst["peak_at_target_mw"]):
        target = t.number(worst["target_lole"], 2)
        detail = t("for a LOLE of {days} days", days=target) if is_daily else t("for a LOLE of {hours} h", hours=target)
        yield Figure(t("Peak within target (MW)"), t.number(worst["peak_at_target_mw"]), detail)


def _capacity_against_load(run: Run, t: Translator, system: pd.Series) -> Chart:
    name = system["system"]
    load = run.warehouse.frame("FROM load_duration WHERE system = $name ORDER BY exceeded_share", name=name)
    # Each capacity holds from the chance of a smaller outage up to the chance of this one or less.
    capacity = run.warehouse.frame(
        """SELECT unnest([1 - cumulative_probability, 1 - cumulative_probability + probability]) AS share, available_mw
           FROM capacity_outage WHERE system = $name AND scenario = 'base' AND cumulative_probability > 1e-4
           ORDER BY outage_mw, share""",
        name=name,
    )
    return charts.lines(
        t,
        t("Capacity against load: {system}", system=name),
        t("Share of the time at or above (%)"),
        "MW",
        [
            charts.Series(t("Capacity available"), 100 * capacity["share"], capacity["available_mw"]),
            charts.Series(
                t("Daily peak") if system["load_kind"] == "daily" else t("Load"),
                100 * load["exceeded_share"],
                load["load_mw"],
            ),
        ],
        caption=t("Capacity is shown before maintenance. Load is lost when low capacity and high load coincide."),
    )


def _risk_by_month(run: Run, t: Translator, system: pd.Series) -> Iterator[Chart]:
    months = run.warehouse.frame(
        """SELECT month, coalesce(lole_h, lole_days) AS lole FROM adequacy_months
           WHERE system = $name AND scenario = 'base' AND method = 'exact' ORDER BY month""",
        name=system["system"],
    )
    if len(months) > 1 and months["lole"].max() > 0:
        yield charts.columns(
            t,
            t("Risk by month: {system}", system=system["system"]),
            t("Month"),
            t("LOLE (days)") if system["load_kind"] == "daily" else t("LOLE (h)"),
            [t.month(month, short=True) for month in months["month"]],
            months["lole"],
            stress=int(months["lole"].argmax()),
        )
