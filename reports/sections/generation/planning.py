"""Which units carry the risk, and when to maintain them."""

from collections.abc import Iterator

from pipeline.run import Run
from reports.content import Block, Field
from reports.language import Translator
from reports.queries import query_table


def blocks(run: Run, t: Translator) -> Iterator[Block]:
    names = [Field("system", t("System")), Field("asset_id", t("Generator"))]
    yield query_table(
        run,
        t("Each generator's part in the risk"),
        "FROM unit_risk WHERE lole_saved NOTNULL ORDER BY system, round(lole_saved, 12) DESC, asset_id",
        [
            *names,
            Field("capacity_mw", t("Capacity (MW)"), "number", digits=5),
            Field("risk_share", t("Share of the risk"), "percent", digits=2),
            Field("eens_saved_mwh", t("EENS saved if it never failed (MWh)"), "number", digits=2),
            Field("elcc_mw", t("ELCC (MW)"), "number"),
        ],
        view="unit_risk",
        limit=8,
        caption=t("ELCC is the load that would have to go, to keep the same risk without the unit."),
    )
    # LOLE is in hours or in days as the load allows, and a move that saves next to nothing is not worth making.
    advice = """
        SELECT maintenance_advice.*, if(load_kind = 'daily', 'days', 'h') AS measure
        FROM maintenance_advice JOIN adequacy USING (system) WHERE scenario = 'base' AND method = 'exact'"""
    dates = [Field("start", t("Safest start"), "date"), Field("end", t("End"), "date")]
    measure = Field("measure", t("Measured in"), labels={"h": t("hours"), "days": t("days")})
    yield query_table(
        run,
        t("Planned outages worth moving"),
        f"""{advice} AND lole_saved > 0.005 * coalesce(lole_h, lole_days)
            ORDER BY lole_saved DESC, system, asset_id, start""",
        [
            *names,
            Field("planned_start", t("Planned start"), "date"),
            *dates,
            Field("lole_saved", t("LOLE saved"), "number", digits=2),
            measure,
        ],
        view="maintenance_advice",
        limit=6,
        caption=t("Each saving is for that move alone. Move one outage, and run again before moving another."),
    )
    yield query_table(
        run,
        t("Safest dates for generators with no planned outage"),
        f"{advice} AND planned_start ISNULL ORDER BY round(lole_added, 12) DESC, system, asset_id",
        [*names, *dates, Field("lole_added", t("LOLE added"), "number", digits=2), measure],
        view="maintenance_advice",
        limit=4,
        caption=t("Each is for that outage alone. Add one to the plan, and run again before adding another."),
    )
