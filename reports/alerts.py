"""What a reader must know before trusting the rest of the report."""

from pipeline.run import Run
from reports.language import Translator
from reports.queries import named_queries
from schemas.views.runs import MISREAD, TWO_READINGS

SQL = named_queries(__file__)
MOST_AMBIGUOUS = 2
MANY_REJECTED = 0.05  # of the rows read; from here on, rejected rows may move a figure by more than its last digit


def alerts(run: Run, t: Translator) -> list[str]:
    misread = map(t.stored, run.warehouse.frame(SQL["misread"], topic=MISREAD)["message"])
    ambiguous = list(map(t.stored, run.warehouse.frame(SQL["two_readings"], topic=TWO_READINGS)["message"]))
    if len(ambiguous) > MOST_AMBIGUOUS + 1:
        more = t(
            "{n} more {n:cost or rate|costs or rates} can be read in two ways. See Data quality.",
            n=len(ambiguous) - MOST_AMBIGUOUS,
        )
        ambiguous[MOST_AMBIGUOUS:] = [more]
    others = _stale_inbox(run, t) or _empty_month(run, t), _refusals(run, t), _rejected_rows(run, t)
    return [text for text in (*misread, *others, *ambiguous) if text]


def _stale_inbox(run: Run, t: Translator) -> str:
    """Warn if a scheduled run finds the inbox out of date, which would otherwise look like a month without failures."""
    if not run.scheduled:
        return ""
    # Where there is a log, a price list saved yesterday does not make it fresh.
    saved = run.warehouse.value(SQL["last_saved"])
    days = (run.started_at - saved).days
    if days <= run.settings.report.stale_days:
        return ""
    return t(
        "The inbox has gone stale: its records were last saved on {day}, {n} {n:day|days} ago. Anything "
        "since then is missing from this report.",
        day=saved,
        n=days,
    )


def _empty_month(run: Run, t: Translator) -> str:
    month = run.warehouse.value(SQL["silent_month"])
    if month is None:
        return ""
    return t("The log has no record for {month}. It is probably not up to date.", month=t.month(month))


def _refusals(run: Run, t: Translator) -> str:
    names = run.warehouse.frame(SQL["refused"])["name"]
    if names.empty:
        return ""
    return t.plural(
        len(names),
        "{n} file or study could not be used, and is missing from these figures: {names}. Data quality says why.",
        "{n} files or studies could not be used, and are missing from these figures: {names}. Data quality says why.",
        names=t.join(names, limit=3),
    )


def _rejected_rows(run: Run, t: Translator) -> str:
    share = run.warehouse.value(SQL["rejected_share"])
    if not share or share < MANY_REJECTED:
        return ""
    return t(
        "{share} of the rows were rejected, and are missing from these figures. Data quality lists them.",
        share=t.percent(share, 2),
    )
