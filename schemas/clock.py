"""The site's clock.

Every stored time is the site's standard time: its wall clock with no daylight saving. The difference between two stored
times is therefore the time that passed, whatever the clocks did in between. With no `timezone` setting, times are
stored as they were typed.
"""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo


def standard_offset(timezone: str) -> timedelta:
    """The zone's offset from UTC in winter. It is taken in one fixed year, so that stored times never move."""
    offsets = [datetime(2025, month, 1, tzinfo=ZoneInfo(timezone)).utcoffset() for month in (1, 7)]
    return min(offset for offset in offsets if offset is not None)


def standard_time(wall_clock: datetime, timezone: str | None) -> datetime:
    """The stored form of a time read off the site's wall clock."""
    if timezone is None:
        return wall_clock
    instant = wall_clock.replace(tzinfo=ZoneInfo(timezone)).astimezone(UTC)
    return instant.replace(tzinfo=None) + standard_offset(timezone)


def wall_clock(stored: datetime, timezone: str | None) -> datetime:
    """What the site's wall clock showed at a stored time."""
    if timezone is None:
        return stored
    instant = (stored - standard_offset(timezone)).replace(tzinfo=UTC)
    return instant.astimezone(ZoneInfo(timezone)).replace(tzinfo=None)


def now(timezone: str | None) -> datetime:
    """The site's wall clock at this moment."""
    return datetime.now(ZoneInfo(timezone) if timezone else None).replace(tzinfo=None)
