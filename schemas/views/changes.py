"""This run against the last report, and its month against the twelve before."""

from schemas.declaration import ORIGIN, Column, Kind, View
from schemas.views.records import ASSET_ID, FAMILY

LAST_REPORT = View(
    "last_report",
    "The earlier run that this one is compared with; empty for a first report",
    (
        Column("compared_run", Kind.INTEGER, "That run's run_id in the history views"),
        Column("month", Kind.TEXT, "The month under which its report was filed, as YYYY-MM"),
        Column("started_at", Kind.TIME, "When it began, on the site's clock"),
        Column("period_start", Kind.TIME, "The beginning of its period; null with no log"),
        Column("period_end", Kind.TIME, "The instant at which its period ended"),
        Column("revised_run", Kind.INTEGER, "A later run of this month, with other inputs, whose report is replaced"),
    ),
)

CHANGED_INPUTS = View(
    "changed_inputs",
    "Files, input tables and settings that differ from the last report's, or from those of the report replaced",
    (
        Column("compared_run", Kind.INTEGER, "compared_run or revised_run of last_report"),
        Column("kind", Kind.TEXT, "file, table, setting or release (of Confia)"),
        Column("name", Kind.TEXT, "The file, the table or the key of confia.toml"),
        Column("change", Kind.TEXT, "new, changed or removed"),
        Column("before", Kind.TEXT, "A setting's earlier value, as JSON; null where it was unset"),
        Column("now", Kind.TEXT, "Its value now"),
        Column("rows_before", Kind.INTEGER, "Accepted rows of a file or table in the earlier run", "rows"),
        Column("rows_now", Kind.INTEGER, "Accepted rows now", "rows"),
    ),
)

CHANGED_FAILURES = View(
    "changed_failures",
    "Failures that differ from the last report's: the thousand longest of each kind of change",
    (
        Column("change", Kind.TEXT, "new, late, entered, corrected, removed or left, as in family_changes"),
        ASSET_ID,
        FAMILY,
        Column("start", Kind.TIME, "When the outage began"),
        Column("duration_h", Kind.HOURS, "Hours out; null if unknown", "h"),
        Column("previous_start", Kind.TIME, "The start in the last report, where it was corrected"),
        Column("previous_duration_h", Kind.HOURS, "The hours in the last report, where they were corrected", "h"),
        *ORIGIN,
    ),
)

FAMILY_CHANGES = View(
    "family_changes",
    "How each family's failures and rate came from the last report's to this one's",
    (
        FAMILY,
        Column("failures_before", Kind.INTEGER, "Failures in the last report", "failures"),
        Column("new", Kind.INTEGER, "Failures that began after the last report's period", "failures"),
        Column("late", Kind.INTEGER, "Failures within the last report's period that it did not count", "failures"),
        Column("entered", Kind.INTEGER, "Failures from before the last report's period, now counted", "failures"),
        Column("removed", Kind.INTEGER, "Failures whose records were withdrawn, retyped or merged", "failures"),
        Column("left", Kind.INTEGER, "Failures still on record, but now outside the period", "failures"),
        Column("moved", Kind.INTEGER, "Failures gained from other families, less those lost to them", "failures"),
        Column("failures_now", Kind.INTEGER, "Before + new + late + entered - removed - left + moved", "failures"),
        Column("corrected", Kind.INTEGER, "Failures in both reports, with other times or details", "failures"),
        Column("rate_before", Kind.NUMBER, "The failure rate in the last report", "1/year"),
        Column("rate_now", Kind.NUMBER, "The failure rate now", "1/year"),
    ),
)

CHANGED_RESULTS = View(
    "changed_results",
    "Advice that differs from the last report's, and indices that moved by 5 % or more, for the site as given",
    (
        Column("figure", Kind.TEXT, "The column that moved, in the view that the next column names"),
        Column("view_name", Kind.TEXT, "The view that holds the figure"),
        Column("subject", Kind.ID, "The stock, scenario, system or network"),
        Column("before", Kind.NUMBER, "The figure in the last report; null if it had none", "that of the figure"),
        Column("now", Kind.NUMBER, "The figure now; null if there is none", "that of the figure"),
        Column("why", Kind.TEXT, "What changed among the records, tables and settings that the figure rests on"),
    ),
)

MONTH_COMPARISON = View(
    "month_comparison",
    "The period's last month against up to twelve months before it",
    (
        Column("family", Kind.ID, "The family; null for all families together"),
        Column("month", Kind.DATE, "The month's first day"),
        Column("months_before", Kind.INTEGER, "Earlier months in which the family was in service", "months"),
        Column("failures", Kind.INTEGER, "Failures that began in the month", "failures"),
        Column("expected_failures", Kind.NUMBER, "The month's exposure times the earlier months' rate", "failures"),
        Column("usual_lower", Kind.INTEGER, "Lower end of the count's prediction interval", "failures"),
        Column("usual_upper", Kind.INTEGER, "Upper end; both are null with under three earlier months", "failures"),
        Column("verdict", Kind.TEXT, "more, usual or fewer; silent where it is fewer and the log has no row since"),
        Column("forced_outage_h", Kind.HOURS, "Time on forced outage in the month", "h"),
        Column("expected_forced_h", Kind.HOURS, "That time at the earlier months' share of the time observed", "h"),
        Column("availability", Kind.SHARE, "Availability in the month", "fraction"),
        Column("availability_before", Kind.SHARE, "Availability in the earlier months", "fraction"),
    ),
)
