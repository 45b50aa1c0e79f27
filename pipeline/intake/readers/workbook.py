"""Workbooks of every format, through calamine."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from itertools import islice
from typing import IO, Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pipeline.intake.readers.damage import damaged
from pipeline.intake.readers.metadata import Grid, Range, SheetMetadata, WorkbookMetadata, as_span
from pipeline.intake.readers.sheet import CHUNK_CELLS, MOMENT, NUMBER, Rows, Sheet
from schemas import limits
from schemas.messages import InputError, say


def open_workbook(file: IO[bytes], form: str, metadata: WorkbookMetadata) -> Iterator[Sheet]:
    with CalamineWorkbook.from_filelike(file) as workbook:
        if len(workbook.sheet_names) > limits.SHEETS:
            raise InputError(
                say("There are more sheets than the limit of {limit}. Split the file", limit=limits.SHEETS)
            )

        def load(name: str) -> Callable[[], Iterator[Rows]]:
            found = metadata.sheet(name)
            if found is None:
                raise damaged()
            if isinstance(found, Grid):
                return partial(_grid_rows, found)
            return partial(sheet_rows, workbook.get_sheet_by_name(name), found)

        for sheet in workbook.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                chunks = partial(_chunks, cache(partial(load, sheet.name)))
                hidden = sheet.visible != SheetVisibleEnum.Visible
                yield Sheet(sheet.name, form, chunks, from_1904=metadata.from_1904, hidden=hidden)


_AS_TEXT: dict[type, Callable[[Any], str]] = {
    float: lambda value: NUMBER + repr(value).removesuffix(".0"),
    int: lambda value: f"{NUMBER}{value}",
    bool: lambda value: "TRUE" if value else "FALSE",
    datetime: lambda value: MOMENT + value.isoformat(" "),
    date: lambda value: f"{MOMENT}{value}",
    time: lambda value: f"{MOMENT}{value}",
    timedelta: lambda value: as_span(value.total_seconds()),
}


def _chunks(load: Callable[[], Callable[[], Iterator[Rows]]]) -> Iterator[Rows]:
    yield from load()()


def _chunk_height(width: int) -> int:
    return max(CHUNK_CELLS // 4 // max(width, 1), 1)


def _grid_rows(grid: Grid) -> Iterator[Rows]:
    width, height = grid.codes.shape
    for top in range(0, height, _chunk_height(width)):
        codes = grid.codes[:, top : top + _chunk_height(width)]
        yield Rows(np.arange(top + 1, top + codes.shape[1] + 1), [grid.texts.take(column) for column in codes])


def sheet_rows(sheet: CalamineSheet, found: SheetMetadata) -> Iterator[Rows]:
    """The rows of a sheet that calamine has loaded, with the cells that it misses put right."""
    # calamine's rows begin at the top of the sheet, but its columns at the first one used.
    left = sheet.start[1] if sheet.start else 0
    bottom, right = sheet.end or (-1, -1)
    height = max([bottom, *(row for row, _ in found.cells)]) + 1
    width = max([right, *(column for _, column in found.cells)]) + 1
    step = _chunk_height(width)
    replaced: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for position in found.cells:
        replaced[position[0] // step].append(position)
    merged = [area for area in found.merged or sheet.merged_cell_ranges or [] if area[0][0] < area[1][0]]
    above: dict[Range, str] = {}
    rows = _rows_of(sheet)
    for top in range(0, height, step):
        count = min(step, height - top)
        columns = [[""] * count for _ in range(width)]
        for column, cells in enumerate(zip(*islice(rows, count), strict=False), left):
            columns[column][: len(cells)] = [c if type(c) is str else _AS_TEXT[type(c)](c) for c in cells]
        for row, column in replaced[top // step]:
            columns[column][row - top] = found.cells[row, column]
        _fill_merged(columns, top, merged, above)
        yield Rows(np.arange(top + 1, top + count + 1), [pa.array(cells, pa.string()) for cells in columns])


def _rows_of(sheet: CalamineSheet) -> Iterator[list[Any]]:
    done = 0
    try:
        for row in sheet.iter_rows() if sheet.start else ():
            yield row
            done += 1
    except OverflowError:
        raise InputError(
            say(
                "Row {row} has a number far too large for its cell's format, which is that of a duration. "
                "Clear the cell, or format it as a number",
                row=done + 1,
            )
        ) from None


def _fill_merged(columns: list[list[str]], top: int, merged: list[Range], above: dict[Range, str]) -> None:
    """Repeat a merged cell's value down its rows. `above` carries it from one chunk to the next."""
    for area in merged:
        (first, column), (last, _) = area
        if column >= len(columns) or last < top or first >= top + len(columns[column]):
            continue
        cells = columns[column]
        value = above.setdefault(area, cells[max(first - top, 0)])
        begin, end = max(first - top, 0), min(last + 1 - top, len(cells))
        cells[begin:end] = [value] * (end - begin)
