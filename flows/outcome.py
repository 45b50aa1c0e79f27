"""What a run came to."""

from dataclasses import dataclass
from pathlib import Path

from pipeline.run import Run
from reports.decisions import Purchase, decisions, purchases
from schemas.messages import restore, say
from schemas.views.runs import MISREAD


@dataclass(frozen=True)
class Outcome:
    run_id: int
    month: str
    rows_accepted: int
    rows_duplicate: int
    rows_ignored: int
    rows_rejected: int
    warnings: int
    refusals: tuple[str, ...]
    to_buy: tuple[tuple[str, int], ...] | None = None  # each stock that is short, and by how many; None with no stocks
    presumed: bool = False  # whether a purchase counts every failure, since the log does not say which took a spare
    snapshot: Path | None = None
    report: tuple[Path, ...] = ()
    alerts: tuple[str, ...] = ()  # of sheets whose results cannot be real
    purchases: tuple[Purchase, ...] = ()  # for each stock in `to_buy`, how many the report advises buying now

    @property
    def status(self) -> int:
        """The command's exit status: 1 where a whole file or study could not be used."""
        return 1 if self.refusals else 0


def outcome_of(run: Run) -> Outcome:
    warehouse = run.warehouse
    accepted, duplicate, ignored, rejected = warehouse.execute(
        "SELECT sum(rows_accepted), sum(rows_duplicate), sum(rows_ignored), sum(rows_rejected) FROM files"
    ).fetchall()[0]
    refusals = warehouse.execute("SELECT coalesce(subject, step), reason FROM refusals").fetchall()
    warnings = warehouse.value("SELECT count(*) FROM warnings")
    reasons = restore([reason for _, reason in refusals], warehouse.messages.find)
    texts = tuple(
        say("{name}: {reason}", name=name, reason=why) for (name, _), why in zip(refusals, reasons, strict=True)
    )
    stocks = warehouse.execute(
        """SELECT family, to_buy, presumed FROM spare_recommendations WHERE scenario = 'base' AND to_buy NOTNULL
           ORDER BY outage_cost_now - outage_cost DESC NULLS LAST, reliability_now, family"""
    ).fetchall()
    to_buy = tuple((family, count) for family, count, _ in stocks if count) if stocks else None
    presumed = any(count > 0 and unmarked for _, count, unmarked in stocks)
    counts = accepted, duplicate, ignored, rejected, warnings
    misread = warehouse.frame("SELECT message FROM warnings WHERE topic = $topic", topic=MISREAD)["message"]
    alerts = tuple(restore(misread.tolist(), warehouse.messages.find))
    # Where the actions could not be ranked, the report gives each stock's whole shortfall.
    advised = (purchases(decisions(run)) or [Purchase(name, n, n, None) for name, n in to_buy]) if to_buy else []
    return Outcome(
        warehouse.run_id, run.month, *counts, texts, to_buy, presumed, alerts=alerts, purchases=tuple(advised)
    )
