"""How to read files whose headers are not recognised."""

from typing import Literal

from schemas.settings.section import Section


class Source(Section):
    """How to read the files that match a pattern."""

    files: str
    """A pattern for the file's name, or for its path from the inbox."""
    table: str | None = None
    """The input table that the files hold."""
    sheet: str | None = None
    """The sheet that this applies to; by default, all."""
    day_first: bool | None = None
    """Whether 01/02/2024 is the first of February."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    shape: Literal["intervals", "state_changes"] | None = None
    """In a log of state changes, a state lasts until the asset's next row."""
    blank_end: Literal["unknown", "open"] | None = None
    """Whether a blank end means an unknown duration or an asset that is still out."""
    columns: dict[str, str | list[str]] = {}
    """The header for each column; a list joins columns. When given, only these columns enter the figures."""
    values: dict[str, str | float | bool] = {}
    """A constant for each column that the file lacks."""
    event_types: dict[str, list[str]] = {}
    """The file's codes for each event type, and under `ignore` those to leave out."""
