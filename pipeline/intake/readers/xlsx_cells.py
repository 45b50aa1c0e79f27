"""Cuts the XML of an xlsx sheet into cells, a piece at a time, without interpreting their values."""

import re
import string
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.intake.readers.damage import damaged, integer
from pipeline.intake.readers.xml_parts import pieces

_BEGIN, _END, _ROW_END = b"<sheetData>", b"</sheetData>", b"</row>"
_LONGEST_ROW = 1 << 23  # bytes
_ONE_CELL = r"^\s[^<]*/>\s*$|^/>\s*$|</c>\s*$"


class UnusualMarkup(Exception):
    """The sheet is not written as spreadsheet programs write it, so only an XML parser can tell its cells apart."""


@dataclass(frozen=True)
class Cells:
    """Some cells of a sheet. Rows and columns count from zero."""

    rows: np.ndarray
    columns: np.ndarray
    codes: np.ndarray  # each cell's position in `contents`
    contents: pa.Array  # the distinct XML that follows a cell's reference, such as ` t="s"><v>7</v></c>`


@dataclass(frozen=True)
class SplitSheet:
    head: bytes  # the XML before the first row
    cells: list[Cells]
    tail: bytes  # and after the last


def split_sheet(file: IO[bytes]) -> SplitSheet:
    """Raises UnusualMarkup unless every cell begins `<c r="B7"`."""
    stream = pieces(file)
    head, begin, rest = next(stream, b"").partition(_BEGIN)
    if not begin or re.search(rb"<!|<c[\s/>]", head):
        raise UnusualMarkup
    done: list[Cells] = []
    waiting: deque[Future[Cells]] = deque()
    with ThreadPoolExecutor(2) as threads:  # zlib, numpy and Arrow all work outside Python's lock
        for piece in chain(stream, [b""]):
            text = rest + piece
            last = text.rfind(_ROW_END)
            rest = text[last + len(_ROW_END) :] if last >= 0 else text
            if len(rest) > _LONGEST_ROW:
                raise UnusualMarkup
            if last >= 0:
                waiting.append(threads.submit(_split_rows, text, last))
            if len(waiting) > 2:
                done.append(waiting.popleft().result())
        done += [work.result() for work in waiting]
    empty_rows, end, tail = rest.partition(_END)
    if not end or b"<c" in empty_rows:
        raise UnusualMarkup
    return SplitSheet(head + begin, done, end + tail)


def _split_rows(text: bytes, last: int) -> Cells:
    """The cells of the rows whose last closing tag is at `last`."""
    data = np.frombuffer(text, np.uint8)
    tags = np.flatnonzero(data[: last + 1] == ord("<"))
    openings = np.ndarray(len(data) - 3, "<u4", text, strides=(1,))[tags]  # each tag's first four bytes
    is_cell = openings == _word(b"<c r")
    is_row = (openings == _word(b"<row")) | (openings == _word(b"</ro"))
    is_edge = is_cell | is_row
    if not is_row[0] or (is_row[:-1] & ~is_edge[1:]).any():
        raise UnusualMarkup
    initials = (openings >> 8).astype(np.uint8)
    # A comment or CDATA could hide anything, and `<c` begins no other tag but the colours and fonts of rich text.
    doubtful = openings[(initials == ord("!")) | (initials == ord("?")) | ((initials == ord("c")) & ~is_cell)]
    if not np.isin(doubtful, [_word(b"<col"), _word(b"<cha"), _word(b"<con")]).all():
        raise UnusualMarkup
    edges, at = tags[is_edge], np.flatnonzero(is_cell[is_edge])
    rows, columns, starts = _references(data, edges[at] + len(b"<c r"))
    # Every other span is a cell's content.
    bounds = np.append(np.column_stack([starts, edges[at + 1]]), last).astype(np.int32)
    spans = pa.Array.from_buffers(pa.binary(), len(bounds) - 1, [None, pa.py_buffer(bounds), pa.py_buffer(text)])
    encoded = pc.dictionary_encode(spans.take(np.arange(0, len(spans), 2)))
    unclosed = encoded.dictionary.filter(pc.invert(pc.ends_with(encoded.dictionary, "</c>")))
    if not pc.all(pc.match_substring_regex(unclosed, _ONE_CELL), min_count=0).as_py():
        raise UnusualMarkup
    return Cells(rows, columns, encoded.indices.to_numpy(), encoded.dictionary)


def _word(four_bytes: bytes) -> int:
    return int.from_bytes(four_bytes, "little")


def _references(data: np.ndarray, at: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Read `="B7"` at each position, and return the rows, the columns and the positions that follow."""
    if (data[at] != ord("=")).any() or (data[at + 1] != ord('"')).any():
        raise UnusualMarkup
    at = at + 2
    columns, at = _numerals(data, at, "A", 26, first=1, longest=3)
    rows, at = _numerals(data, at, "0", 10, first=0, longest=7)
    if (data[at] != ord('"')).any() or not (columns.all() and rows.all()):
        raise UnusualMarkup
    return rows - 1, columns - 1, at + 1


def _numerals(
    data: np.ndarray, at: np.ndarray, lowest: str, base: int, first: int, longest: int
) -> tuple[np.ndarray, np.ndarray]:
    """Read a number at each position, in a base whose `lowest` character is worth `first`, and move past it."""
    values = np.zeros(len(at), np.int32)
    for _ in range(longest):
        digits = data[at] - np.uint8(ord(lowest))
        going = digits < base
        if not going.any():
            break
        values = np.where(going, values * base + digits + first, values)
        at = at + going
    return values, at


def cell_position(reference: str) -> tuple[int, int]:
    """The row and column of a reference such as B7, counting from zero."""
    name = reference.rstrip(string.digits)
    return integer(reference[len(name) :]) - 1, _column(name) - 1


@cache
def _column(name: str) -> int:
    """Return a column's number from its letters; A is 1."""
    if not set(name) <= set(string.ascii_letters):
        raise damaged()
    return sum((ord(letter) - ord("A") + 1) * 26**position for position, letter in enumerate(reversed(name.upper())))
