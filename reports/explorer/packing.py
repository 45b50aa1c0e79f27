"""Packs a table's columns into compressed text, which scripts/data.js unpacks when the table is first opened.

A quantity or a time is a column of doubles, with NaN for a blank and times in milliseconds since 1970. Anything else is
a list of its distinct texts and a column of their indices, so that each text is translated once. The columns are stored
with all their first bytes together, then all their second bytes, and so on, which compresses well and quickly.
"""

import base64
import json
import zlib
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from reports.content import Field
from reports.language import Translator
from reports.layout import LONGEST_CELL, QUANTITIES, cell_text, cell_texts
from reports.links import Level, level_of
from schemas.names import DEFAULT_FAMILY

Rows: TypeAlias = pd.DataFrame | pa.Table
Values: TypeAlias = pd.Series | pa.ChunkedArray

TIMES = ("date", "datetime", "month")
TEXT_BUDGET = 8_000_000  # characters of distinct text in one column; past it, the longest texts are cut
SHORTEST_CUT = 40


@dataclass(frozen=True)
class PackedColumn:
    """What the script needs to show a column. `values`, `interval` and `error` are indices of packed arrays."""

    name: str
    heading: str
    kind: str
    digits: int
    values: int
    level: Level | None = None
    interval: tuple[int, int] | None = None
    error: int | None = None
    cut_at: int | None = None  # the length to which texts were cut, if any was


@dataclass(frozen=True)
class PackedRows:
    columns: list[PackedColumn]
    arrays: str
    texts: str


def pack_json(value: object) -> str:
    return base64.b64encode(zlib.compress(json.dumps(value, separators=(",", ":"), default=vars).encode(), 1)).decode()


def pack_rows(rows: Rows, fields: list[Field], t: Translator) -> PackedRows:
    """Pack the fields that have something in these rows."""
    arrays: list[NDArray[Any]] = []
    texts: list[list[str] | None] = []

    def add(values: NDArray[Any], distinct: list[str] | None = None) -> int:
        arrays.append(values)
        texts.append(distinct)
        return len(arrays) - 1

    columns = []
    for field in fields:
        given = rows[field.column]
        if not field.interval and (given.null_count == len(rows) if isinstance(rows, pa.Table) else not given.count()):
            continue
        interval = error = cut_at = None
        if field.kind in (*QUANTITIES, *TIMES, "year"):
            numbers = _numbers(given, is_time=field.kind in TIMES)
            bounds = [_numbers(rows[bound]) for bound in field.interval or ()]
            if bounds and all(np.isnan(part).all() for part in (numbers, *bounds)):
                continue
            values = add(numbers)
            interval = (add(bounds[0]), add(bounds[1])) if bounds else None
            error = add(_numbers(rows[field.error])) if field.error else None
        else:
            indices, distinct, cut_at = _texts(given, field, t)
            if not any(distinct):
                continue
            values = add(indices, distinct)
        level = level_of(field, t) if texts[values] else None
        columns.append(
            PackedColumn(field.column, field.heading, field.kind, field.digits, values, level, interval, error, cut_at)
        )
    return PackedRows(columns, _pack_arrays(arrays), pack_json(texts))


def _pack_arrays(arrays: list[NDArray[Any]]) -> str:
    """Each plane of bytes is written as a 1 and its bytes, or as a 0 and one byte where they are all the same."""
    parts = []
    for array in arrays:
        bits = array.view(f"<u{array.itemsize}")
        varying = int(np.bitwise_or.reduce(bits ^ bits[0])).to_bytes(array.itemsize, "little")
        for plane, varies in zip(array.view(np.uint8).reshape(len(array), -1).T, varying, strict=True):
            parts += [b"\1", plane.tobytes()] if varies else [b"\0", plane[:1].tobytes()]
    compressor = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return base64.b64encode(compressor.compress(b"".join(parts)) + compressor.flush()).decode()


def _numbers(values: Values, is_time: bool = False) -> NDArray[np.float64]:
    if isinstance(values, pa.ChunkedArray):
        if is_time:
            values = values.cast(pa.timestamp("ms"), safe=False).cast(pa.int64())
        numbers = values.cast(pa.float64(), safe=False).to_numpy()
    elif is_time:
        since_1970 = pd.to_datetime(values).to_numpy("datetime64[ms]") - np.datetime64(0, "ms")
        numbers = since_1970 / np.timedelta64(1, "ms")
    else:
        numbers = values.to_numpy(dtype=float, na_value=np.nan)
    return np.ascontiguousarray(numbers, "<f8")


def _texts(values: Values, field: Field, t: Translator) -> tuple[NDArray[np.int32], list[str], int | None]:
    """Each row's index among the column's distinct texts, those texts, and the length at which any was cut."""
    if isinstance(values, pd.Series):
        if not isinstance(values.dtype, pd.StringDtype):  # lists, flags and mixed values, which only short tables have
            return _cell_by_cell(values, field, t)
        values = pa.array(values)
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    encoded = values.dictionary_encode(null_encoding="encode")
    indices = np.ascontiguousarray(encoded.indices.to_numpy(), "<i4")
    distinct = encoded.dictionary
    if level_of(field, t):  # these are keys, so they stay whole, and the script puts the default family in words
        return indices, distinct.fill_null("").to_pylist(), None
    if field.kind == "text" and not field.labels:
        texts, cut_at = _within_budget(distinct.fill_null(""))
        return indices, [cell_text(field, text, t) if DEFAULT_FAMILY in text else text for text in texts], cut_at
    stored = distinct.to_pylist()
    if field.kind == "note":
        t.prefetch(stored)
    return indices, [cell_text(field, value, t) for value in stored], None


def _cell_by_cell(values: pd.Series, field: Field, t: Translator) -> tuple[NDArray[np.int32], list[str], int | None]:
    if field.kind == "note":
        t.prefetch(values)
    keys = level_of(field, t) is not None
    places: dict[str, int] = {}
    given = values.tolist()
    texts = zip(given, cell_texts(field, given, t), strict=True)
    cells = (value if keys and isinstance(value, str) else text for value, text in texts)
    return np.array([places.setdefault(cell, len(places)) for cell in cells], "<i4"), list(places), None


def _within_budget(distinct: pa.Array) -> tuple[list[str], int | None]:
    """The texts, cut short where they are too long, and the length at which any was cut."""
    lengths = pc.utf8_length(distinct).to_numpy()
    limit = LONGEST_CELL
    while np.minimum(lengths, limit).sum() > TEXT_BUDGET and limit > SHORTEST_CUT:
        limit -= 20
    if lengths.max() <= limit:
        return distinct.to_pylist(), None
    cut = pc.utf8_replace_slice(distinct, limit - 1, int(lengths.max()), "…")
    return pc.if_else(pa.array(lengths > limit), cut, distinct).to_pylist(), limit
