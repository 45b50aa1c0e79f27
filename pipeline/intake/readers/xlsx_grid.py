"""Reads a large xlsx sheet without a Python object for each cell.

Most cells of a log repeat others, or are ordinary numbers and dates, which are converted as arrays. calamine still
settles what every other cell means, and which styles are dates: it is given each distinct one once, in an excerpt.
"""

import re
import string
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from io import BytesIO
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.intake.readers.metadata import Grid, Range, SheetMetadata
from pipeline.intake.readers.sheet import MOMENT, NUMBER, flags
from pipeline.intake.readers.xlsx_cells import Cells, cell_position, split_sheet
from pipeline.intake.readers.xml_parts import tags

# Given the XML before a sheet's rows and some cells' contents, returns their texts.
ExcerptReader = Callable[[bytes, Sequence[bytes]], list[str]]

_NUMERIC = r'^( s="\d{1,5}")?( t="n")?><v>-?\d{1,15}(\.\d{1,25})?</v></c>$'
_SAMPLE = 40000.5  # as a date it is in 2009 or 2013
_FIRST_DAY, _LAST_DAY = 62, 2_900_000  # before them Excel counts a 29 February 1900; after them comes the year 10,000


def read_grid(file: IO[bytes], read_excerpt: ExcerptReader) -> Grid:
    """Raises InputError for a sheet past a limit, and UnusualMarkup for one that has to be read cell by cell."""
    sheet = split_sheet(file)
    contents = pa.concat_arrays([pa.array([], pa.binary()), *(part.contents for part in sheet.cells)])
    texts = _texts(contents, lambda some: read_excerpt(sheet.head, some))
    rows, columns, codes = _filled_cells(sheet.cells, pc.binary_length(texts).to_numpy())
    grid = np.full((columns.max(initial=-1) + 1, rows.max(initial=-1) + 1), len(texts), np.int32)
    grid[columns, rows] = codes
    for (first, column), (last, _) in _merged(sheet.head + sheet.tail):
        if column < grid.shape[0] and first < grid.shape[1]:
            grid[column, first : last + 1] = grid[column, first]
    return Grid(pa.concat_arrays([texts, pa.array([""])]), grid)


def _filled_cells(parts: list[Cells], lengths: np.ndarray) -> np.ndarray:
    """The row, column and position among all the contents of each cell with a text, within the limits."""
    filled = [np.zeros((3, 0), np.int32)]
    size, before = SheetMetadata(), 0
    for part in parts:
        cells = np.stack([part.rows, part.columns, part.codes + before])
        before += len(part.contents)
        filled.append(cells := cells[:, lengths[cells[2]] > 0])
        for row, column, _ in cells[:, np.unique(cells[:2].argmax(axis=1))].T.tolist() if cells.size else []:
            size.record_cell(row, column)
        size.record_cell(0, 0, int(lengths[cells[2]].sum()))
    return np.concatenate(filled, axis=1)


def _merged(around_rows: bytes) -> list[Range]:
    references = [given.get("ref", "") for tag, given in tags(BytesIO(around_rows)) if tag == "mergeCell"]
    corners = [reference.split(":") for reference in references]
    return [(cell_position(ends[0]), cell_position(ends[-1])) for ends in corners]


def _texts(contents: pa.Array, read: Callable[[Sequence[bytes]], list[str]]) -> pa.Array:
    """The text of each cell's content, marked as `sheet` describes."""
    found = _numbers_and_dates(contents, read)
    left = np.ones(len(contents), bool)
    for at, _ in found:
        left[at] = False
    others = pc.dictionary_encode(contents.filter(left))
    found.append(
        (np.flatnonzero(left), pa.array(read(others.dictionary.to_pylist()), pa.string()).take(others.indices))
    )
    order = np.empty(len(contents), np.int64)
    order[np.concatenate([at for at, _ in found])] = np.arange(len(contents))
    return pa.concat_arrays([texts for _, texts in found]).take(order)


def _numbers_and_dates(
    contents: pa.Array, read: Callable[[Sequence[bytes]], list[str]]
) -> list[tuple[np.ndarray, pa.Array]]:
    """The positions and texts of the ordinary numbers and dates, in groups."""
    numeric = np.flatnonzero(flags(pc.match_substring_regex(contents, _NUMERIC)))
    unclosed = pc.binary_slice(contents.take(numeric), 0, -len("</v></c>")).view(pa.string())
    styles = pc.dictionary_encode(pc.ascii_rtrim(unclosed, f"-.{string.digits}"))
    digits = pc.ascii_ltrim(pc.ascii_ltrim(unclosed, f' stn="><{string.digits}'), "v>")
    values, style_of = digits.cast(pa.float64()).to_numpy(), styles.indices.to_numpy()
    heads = styles.dictionary.to_pylist()
    samples = read([f"{head}{value}</v></c>".encode() for value in (_SAMPLE, 1) for head in heads])
    shown = list(zip(samples[: len(heads)], samples[len(heads) :], strict=True))
    groups = []
    for sample, one in set(shown):
        alike = np.flatnonzero(np.array([texts == (sample, one) for texts in shown])[style_of])
        if (sample, one) == (f"{NUMBER}{_SAMPLE}", f"{NUMBER}1"):  # neither a percentage nor padded with zeros
            kinds = _numbers(values[alike])
        elif re.fullmatch(rf"{MOMENT}\d{{4}}-\d\d-\d\d 12:00:00", sample):
            kinds = _dates(values[alike], datetime.fromisoformat(sample[1:]) - timedelta(_SAMPLE))
        else:
            continue
        groups += [(numeric[alike[taken]], texts) for taken, texts in kinds]
    return groups


def _numbers(values: np.ndarray) -> list[tuple[np.ndarray, pa.Array]]:
    """Whole numbers, and the fractions that Arrow and Python both write with no exponent."""
    whole = (values % 1 == 0) & ((values != 0) | ~np.signbit(values))
    fraction = (values % 1 != 0) & (abs(values) >= 1e-3) & (abs(values) < 1e9)
    return [(whole, _marked(NUMBER, values[whole].astype(np.int64))), (fraction, _marked(NUMBER, values[fraction]))]


def _dates(days: np.ndarray, origin: datetime) -> list[tuple[np.ndarray, pa.Array]]:
    """Whole days, and times that are whole seconds and not midnight."""
    ordinary = (days >= _FIRST_DAY) & (days <= _LAST_DAY)
    seconds = np.rint(np.where(ordinary, days, 0) * 86_400)
    whole = ordinary & (days % 1 == 0)
    timed = ordinary & (abs(days * 86_400 - seconds) < 3e-4) & (seconds % 86_400 != 0)
    moments = np.datetime64(origin, "s") + seconds.astype("timedelta64[s]")
    return [(whole, _marked(MOMENT, moments[whole].astype("datetime64[D]"))), (timed, _marked(MOMENT, moments[timed]))]


def _marked(mark: str, values: np.ndarray) -> pa.Array:
    return pc.binary_replace_slice(pa.array(values).cast(pa.string()), 0, 0, mark)
