"""What calamine does not tell about a workbook, gathered before it is asked to load one.

It shows errors and unsaved formulas as blanks, drops number formats, and allocates every cell up to the last one used.
"""

import re
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from pipeline.intake.readers.sheet import ERROR, MOMENT, NUMBER, check_width, letters
from schemas import limits
from schemas.messages import InputError, say

Range = tuple[tuple[int, int], tuple[int, int]]
Display = Callable[[float], str | None]  # None where calamine has it right

_ERROR_NAMES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_PERCENT_FORMATS = (9, 10)  # built in
_TIME_FORMATS = (*range(14, 23), 45, 47)


@dataclass
class SheetMetadata:
    """One sheet's size, merged ranges and special cells. Rows and columns count from zero."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)  # to be used in place of calamine's
    merged: list[Range] = field(default_factory=list)
    last_row: int = 0
    last_column: int = 0
    text_bytes: int = 0

    def record_number(self, row: int, column: int, value: float, show: Display) -> None:
        """Note what a number means in its cell's format."""
        if shown := show(value):
            self.cells[row, column] = shown

    def record_cell(self, row: int, column: int, text_bytes: int = 0) -> None:
        """Note a cell with a value, and refuse the sheet as soon as it outgrows a limit."""
        if text_bytes:
            self.text_bytes += text_bytes
            if self.text_bytes > limits.WORKBOOK_TEXT_BYTES:
                raise too_large_unpacked()
        if row > self.last_row or column > self.last_column:
            self.last_row, self.last_column = max(row, self.last_row), max(column, self.last_column)
            if (self.last_row + 1) * (self.last_column + 1) > limits.WORKBOOK_CELLS:
                raise InputError(
                    say(
                        "The sheet reaches cell {cell}, past the limit of {limit} cells. "
                        "Delete any stray value out there, or save the sheet as CSV",
                        cell=f"{letters(column)}{row + 1}",
                        limit=limits.WORKBOOK_CELLS,
                    )
                )
            check_width(self.last_column + 1)


@dataclass(frozen=True)
class Grid:
    """A sheet that is already read, so that calamine need not load it."""

    texts: pa.Array
    codes: np.ndarray  # by column and row, the position of each cell's text


@dataclass(frozen=True)
class WorkbookMetadata:
    sheet: Callable[[str], SheetMetadata | Grid | None]  # by name; raises InputError for a sheet past a limit
    from_1904: bool = False
    # The parts of the archive that `sheet` verifies as it reads them, and has not read yet.
    unverified: set[zipfile.ZipInfo] = field(default_factory=set)


def error_cell(code: int) -> str:
    return ERROR + _ERROR_NAMES.get(code, "#N/A")


def as_percentage(value: float) -> str:
    return f"{NUMBER}{value * 100:.15g}%"


def as_span(seconds: float) -> str:
    minutes, milliseconds = divmod(round(abs(seconds) * 1000), 60_000)
    sign = "-" if seconds < 0 else ""
    return f"{MOMENT}{sign}{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")


def _if_negative(days: float) -> str | None:
    """Excel shows a negative time as ####, and calamine wraps it round the clock: -2:00 becomes 22:00."""
    return as_span(days * 86_400) if -1e9 < days < 0 else None


def display(format_id: int, code: str) -> Display | None:
    """How a number format changes what a cell means: 0.15 shown as 15%, or 42 shown as the id 0042."""
    signs = re.sub(r'"[^"]*"|\\.|_.|\[[^\[\]]*\]', "", code)
    if format_id in _PERCENT_FORMATS or "%" in signs:
        return as_percentage
    if format_id in _TIME_FORMATS or re.search("hh?:m|m:s", signs, re.IGNORECASE):
        return _if_negative
    if re.fullmatch("0{2,30}", code):
        return lambda value: NUMBER + (f"{value:0{len(code)}.0f}" if value.is_integer() else repr(value))
    return None


def too_large_unpacked() -> InputError:
    return InputError(say("The workbook unpacks to more than can be loaded. Save its sheets as CSV"))


def check_unpacked_size(archive: zipfile.ZipFile) -> None:
    """Refuse an archive that says it unpacks enormously."""
    parts = archive.infolist()
    unpacked, packed = sum(part.file_size for part in parts), sum(part.compress_size for part in parts)
    if unpacked > min(limits.UNPACKED_BYTES, max(limits.UNPACKED_FREE_BYTES, limits.UNPACKED_RATIO * packed)):
        raise too_large_unpacked()


def verify_parts(archive: zipfile.ZipFile, parts: Iterable[zipfile.ZipInfo]) -> None:
    """Test each part's checksum. That also proves its stated size, which calamine does not hold it to."""
    for part in parts:
        with archive.open(part) as file:
            while file.read(1 << 22):
                pass
