"""What the records cover, and all that was inferred about when the assets were watched."""

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from pipeline.run import Run
from reports import charts
from reports.content import Block, Chart, Field, Paragraph, Section, Table
from reports.language import Translator
from reports.plain import shorten
from reports.queries import first_record, named_queries, query_table, records

if TYPE_CHECKING:
    from matplotlib.axes import Axes
from schemas.names import DEFAULT_FAMILY

SQL = named_queries(__file__)
CHARTED, TICKS = 12, 5
MISSING = "#F6CDB0"


@dataclass(frozen=True)
class Effect:
    """A family's rate with and without what was inferred."""

    family: str
    failures_per_year: float | None
    uninferred_per_year: float | None
    material: bool


@dataclass(frozen=True)
class PeriodCut:
    """An end of the log that the period leaves out."""

    basis: str
    first_day: datetime
    last_day: datetime
    material: bool


def section(run: Run, t: Translator) -> Section | None:
    if not run.warehouse.has("record_coverage"):
        return None
    effects, stretches = _effects(run, t), _stretches(run, t)
    cuts = records(PeriodCut, run.warehouse.frame(SQL["period_cuts"]))
    blocks: list[Block] = [*_chart(run, t), *(Paragraph(_period_cut(cut, t)) for cut in cuts), effects, stretches]
    if effects.rows[["absent_years", "missing_years"]].notna().to_numpy().any():
        advice = t(
            "A silence too long for chance is taken as an asset's absence, or as missing records. Your own dates "
            "override this: give commissioned, retired or observed_until. If the records are complete, name the "
            "family or asset in [exposure] complete, or set [exposure] infer = false."
        )
        blocks.append(Paragraph(advice, "aside"))
    if effects.rows["earlier_unit_failures"].notna().any():
        advice = t(
            "A failure before its asset's commissioning is counted as that of an earlier unit under the same tag, "
            "along with that unit's time. Its age is unknown, so it is in no life fit. "
            "To leave both out, set [exposure] earlier_units = false."
        )
        blocks.append(Paragraph(advice, "aside"))
    if effects.rows.empty and not cuts:
        blocks.append(Paragraph(t("Nothing was inferred: each asset counts for all its time in the period."), "aside"))
    findings = [_headline(run, effects, t), *(_period_cut(cut, t) for cut in cuts if cut.material)]
    return Section(t("What the records cover"), blocks, " ".join(filter(None, findings)))


def _headline(run: Run, effects: Table, t: Translator) -> str:
    most = first_record(Effect, effects.rows)
    if most is None or not most.material:
        return ""
    sentences = [
        t(
            "The rate of {family}, {rate} per asset-year, rests on inferring when the assets were watched; "
            "without that it would be {plain}."
            if most.family == DEFAULT_FAMILY
            else "The rate of the family “{family}”, {rate} per asset-year, rests on inferring when its assets were "
            "watched; without that it would be {plain}.",
            family=most.family,
            rate=t.number(most.failures_per_year),
            plain=t.number(most.uninferred_per_year),
        )
    ]
    if others := run.warehouse.value(SQL["material"]) - 1:
        sentences.append(
            t.plural(
                others,
                "The rate of {n} other family moves by a tenth or more.",
                "The rates of {n} other families move by a tenth or more.",
            )
        )
    return " ".join([*sentences, t("The assets' own dates, or [exposure], override this.")])


def _period_cut(cut: PeriodCut, t: Translator) -> str:
    if cut.basis == "old_orders":
        return t(
            "The period leaves out {first} to {last}, which has only orders that were closed later. "
            "[period] start overrides this.",
            first=cut.first_day,
            last=cut.last_day,
        )
    if cut.basis == "late_closings":
        return t(
            "The period leaves out {first} to {last}, which has only the ends of earlier orders. "
            "[period] end overrides this.",
            first=cut.first_day,
            last=cut.last_day,
        )
    return t(
        "The period leaves out {first} to {last}, which has only planned work, taken to be a schedule. "
        "[period] end overrides this.",
        first=cut.first_day,
        last=cut.last_day,
    )


def _effects(run: Run, t: Translator) -> Table:
    return query_table(
        run,
        t("What was inferred"),
        SQL["effects"],
        [
            Field("family", t("Family")),
            Field("late_entries", t("Came late"), "count"),
            Field("early_exits", t("Left early"), "count"),
            Field("absent_years", t("Absent (asset-years)"), "number"),
            Field("missing_years", t("Records missing (asset-years)"), "number"),
            Field("earlier_unit_failures", t("Failures of earlier units"), "count"),
            Field("failures_per_year", t("Failures per asset-year"), "number"),
            Field("uninferred_per_year", t("With nothing inferred"), "number"),
        ],
        view="exposure_effects",
        highlight="material",
    )


def _stretches(run: Run, t: Translator) -> Table:
    reasons = {
        "entry": t("Not there yet"),
        "exit": t("No longer there"),
        "family": t("The family has no rows"),
        "export": t("Its files have no rows"),
        "log": t("The log has no rows"),
        "setting": t("Set in [[exposure.missing]]"),
    }
    return query_table(
        run,
        t("Time left out of the exposure"),
        SQL["stretches"],
        [
            Field("family", t("Family")),
            Field("asset_id", t("Asset")),
            Field("first_day", t("First day"), "date"),
            Field("last_day", t("Last day"), "date"),
            Field("basis", t("Why"), labels=reasons),
            Field("files", t("Files")),
            Field("assets", t("Assets"), "count"),
        ],
        view="unobserved_stretches",
        limit=8,
    )


def _chart(run: Run, t: Translator) -> list[Chart]:
    """A band for each family, whose height in each month is the share of its assets watched."""
    rows = run.warehouse.frame(SQL["months"], families=CHARTED)
    if (rows["share"] == 1).all():  # every band would be full
        return []
    families, months = rows["family"].unique(), rows["month"].unique()
    watched, missing = (rows[name].to_numpy(float).reshape(len(families), -1) for name in ("share", "missing_share"))
    edges, height = np.arange(len(months) + 1), 0.76

    def draw(axes: "Axes") -> None:
        for n in range(len(families)):
            floor, top = n + height / 2, n + height / 2 - height * watched[n]
            axes.stairs(top, edges, baseline=floor, fill=True, color=charts.BLUE, label="" if n else t("Watched"))
            axes.hlines(floor, 0, len(months), color=charts.GREY, linewidth=0.6)
            if missing[n].any():
                label = "" if missing[:n].any() else t("Records missing")
                roof = np.maximum(top - height * missing[n], floor - height)
                axes.stairs(roof, edges, baseline=top, fill=True, color=MISSING, label=label)
        step = -(-len(months) // TICKS)
        ticks = range(0, len(months), step if step <= 6 else 12 * -(-step // 12))
        axes.set_xticks([tick + 0.5 for tick in ticks], [t.month(months[tick], short=True) for tick in ticks], size=9)
        axes.set_yticks(range(len(families)), [shorten(t.family(family), charts.LABEL) for family in families], size=10)
        axes.set(xlim=(0, len(months)), ylim=(len(families) - 0.5, -0.5))
        axes.tick_params(axis="y", length=0)
        axes.grid(visible=False)

    caption = t("A band's height is the number of assets watched in the month, as a share of the family's highest.")
    if (total := run.warehouse.value(SQL["families"])) > len(families):
        caption += " " + t("These are {n} of the {total} families.", n=len(families), total=total)
    title = t("Assets watched, by family and month")
    return [charts.custom(t, title, t("Month"), "", draw, height_in=1.3 + 0.26 * len(families), caption=caption)]
