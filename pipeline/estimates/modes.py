"""The step that sorts failures by mode and cause, splits them into active and passive, and counts planned outages."""

from pipeline.estimates.intervals import rate_interval
from pipeline.estimates.notes import notes
from pipeline.estimates.queries import sql
from pipeline.estimates.totals import active_share, family_totals, mode_classes, ratio
from pipeline.run import Run
from schemas.messages import say

MOST_LABELS = 100


def run(run: Run) -> None:
    if run.period is not None:
        _pareto(run)
        _active_and_passive(run)


def _pareto(run: Run) -> None:
    rows = run.warehouse.frame(sql("pareto"), mode_classes=run.once(mode_classes), most_labels=MOST_LABELS)
    exposure = rows.pop("exposure_years")
    rows["failures_per_year"] = ratio(rows["failures"], exposure)
    rows["rate_lower"], rows["rate_upper"] = rate_interval(rows["failures"], exposure, run.settings.confidence)
    run.warehouse.write("failure_pareto", rows)


def _active_and_passive(run: Run) -> None:
    totals, confidence = run.once(family_totals), run.settings.confidence
    failures, exposure, planned = totals["failures"], totals["exposure_years"], totals["maintenances"]
    rows = totals[
        ["failures", "exposure_years", "active_failures", "passive_failures", "spare_failures", "maintenances"]
    ].assign(active_share=active_share(totals))
    classed = totals["active_failures"] + totals["passive_failures"]
    # Failures of unknown class are shared out like the others, which is to say that the others had less exposure.
    classed_exposure = exposure * ratio(classed, failures).fillna(1.0)
    # A log with no planned row for a family more likely leaves them out than shows that there were none.
    counts = {"active": rows["active_failures"], "passive": rows["passive_failures"], "maintenance": planned}
    for name, count in counts.items():
        time = exposure.where(planned > 0) if name == "maintenance" else classed_exposure
        rows[f"{name}_per_year"] = ratio(count, time)
        rows[f"{name}_lower"], rows[f"{name}_upper"] = rate_interval(count, time, confidence)
    rows["maintenance_h"] = ratio(totals["maintenance_total_h"], totals["maintenances_finished"])
    rows["note"] = notes(
        (
            (failures > 0) & (classed == 0),
            say("No failure has a mode that is known to be active or passive. Add the modes to a failure_modes sheet."),
        ),
        ((classed > 0) & (classed < failures), say("Failures of an unknown mode are shared out like the others.")),
        (planned == 0, say("The log has no planned outage of this family.")),
    )
    run.warehouse.write("active_passive_rates", rows.reset_index())
