"""What a reader must know before trusting the rest of the report."""

from pipeline.run import Run
from reports.language import Translator

MANY_REJECTED = 0.05  # of the rows read; from here on, rejected rows may move a figure by more than its last digit


def alerts(run: Run, t: Translator) -> list[str]:
    return [text for text in (_stale(run, t) or _silent(run, t), _refused(run, t), _rejected(run, t)) if text]


def _stale(run: Run, t: Translator) -> str:
    """Nobody watches a scheduled run, and a log that has stopped coming looks just like a month without failures."""
    if not run.scheduled:
        return ""
    # Where there is a log, a price list saved yesterday does not make it fresh.
    saved = run.warehouse.value(
        "SELECT coalesce(max(modified_at) FILTER (table_name = 'events'), max(modified_at)) FROM files"
    )
    days = (run.started_at - saved).days
    if days <= run.settings.report.stale_days:
        return ""
    return t(
        "The inbox has gone stale: its records were last saved on {day}, {n} days ago. "
        "Anything since then is missing from this report.",
        day=saved,
        n=days,
    )


def _silent(run: Run, t: Translator) -> str:
    month = run.warehouse.value("SELECT month FROM month_comparison WHERE family ISNULL AND verdict = 'silent'")
    if month is None:
        return ""
    return t("The log has no record for {month}. It is probably not up to date.", month=t.month(month))


def _refused(run: Run, t: Translator) -> str:
    names = run.warehouse.frame("SELECT DISTINCT coalesce(subject, step) AS name FROM refusals ORDER BY name")["name"]
    if names.empty:
        return ""
    return t.plural(
        len(names),
        "{n} file or study could not be used, and is missing from these figures: {names}. Data quality says why.",
        "{n} files or studies could not be used, and are missing from these figures: {names}. Data quality says why.",
        names=t.join(names, limit=3),
    )


def _rejected(run: Run, t: Translator) -> str:
    share = run.warehouse.value("SELECT sum(rows_rejected) / nullif(sum(rows_rejected + rows_accepted), 0) FROM files")
    if not share or share < MANY_REJECTED:
        return ""
    return t(
        "{share} of the rows were rejected, and are missing from these figures. Data quality lists them.",
        share=t.percent(share, 2),
    )
