"""Settings that say which records count, and where the work is done."""

from datetime import date
from typing import Self

from pydantic import Field, model_validator

from schemas.settings.section import Section


class PeriodSettings(Section):
    """The time studied. Both days are included, and the default is the span of the log."""

    start: date | None = None
    """The first day."""
    end: date | None = None
    """The last day."""
    years: float | None = Field(None, gt=0, le=200)
    """A rolling window of this many years up to the last day, in place of `start`."""

    @model_validator(mode="after")
    def _is_one_span(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("end is before start")
        if self.start and self.years:
            raise ValueError("give start or years, not both")
        if any(day and not 1800 <= day.year <= 2200 for day in (self.start, self.end)):
            raise ValueError("start and end must lie between the years 1800 and 2200")
        return self


class Compute(Section):
    """Where the work is done."""

    dask_scheduler: str | None = None
    """The address of a Dask scheduler whose workers read files and run scenarios and simulations."""
    memory_gb: float = Field(2.0, ge=0.25)
    """Memory that the database may take before it spills to disk."""
