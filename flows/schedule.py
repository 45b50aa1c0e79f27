"""When a site's job is due, which month it reports, and whether one was missed."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import tzlocal
from cronsim import CronSim

from pipeline.disk import write_whole
from pipeline.site import Site
from schemas.settings import Settings


@dataclass(frozen=True)
class Plan:
    """A site with the settings that it had when `confia serve` started."""

    site: Site
    settings: Settings

    @property
    def timezone(self) -> str:
        return self.settings.schedule.timezone or self.settings.timezone or _machine_zone()

    def last_due(self, now: datetime) -> datetime:
        """The latest firing at or before `now`."""
        after = now.astimezone(ZoneInfo(self.timezone)).replace(microsecond=0) + timedelta(seconds=1)
        return next(CronSim(self.settings.schedule.cron, after, reverse=True))

    def next_due(self, now: datetime) -> datetime:
        return next(CronSim(self.settings.schedule.cron, now.astimezone(ZoneInfo(self.timezone))))

    def handled_until(self) -> datetime | None:
        """No firing up to this time is still owed. None for a site that has never been served."""
        try:
            return datetime.fromisoformat(self._record.read_text().strip()).astimezone(UTC)
        except (OSError, ValueError):
            return None

    def mark_handled(self, until: datetime) -> None:
        write_whole(self._record, until.astimezone(UTC).isoformat())

    def is_owed(self, now: datetime) -> bool:
        """Whether the latest firing has yet to be handled. Its report covers the months of any missed before it."""
        handled = self.handled_until()
        return handled is None or handled < self.last_due(now)

    @property
    def _record(self) -> Path:
        return self.site.private / "served-until"


def month_before(moment: datetime) -> str:
    return f"{moment.date().replace(day=1) - timedelta(days=1):%Y-%m}"


def _machine_zone() -> str:
    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (KeyError, ValueError):  # the machine's files disagree, or name no known zone
        return "UTC"
