"""Rows of a frame as typed records, and records as a frame."""

from collections.abc import Iterable
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")


def records(record_type: type[Record], rows: pd.DataFrame) -> list[Record]:
    """The rows as dataclasses, each field taken from the column of its name. A blank is always None."""
    cells = cells_by_column(rows)
    return [record_type(*row) for row in zip(*(cells[field.name] for field in fields(record_type)), strict=True)]


def cells_by_column(rows: pd.DataFrame) -> dict[str, list[Any]]:
    """A frame's values as plain lists, in which a blank is always None."""
    cells = rows.to_numpy(object, copy=True)
    cells[pd.isna(cells)] = None
    return dict(zip(rows.columns, cells.T.tolist(), strict=True))


def frame_of(rows: Iterable["DataclassInstance"]) -> pd.DataFrame:
    """A column for each field."""
    return pd.DataFrame([vars(row) for row in rows])
