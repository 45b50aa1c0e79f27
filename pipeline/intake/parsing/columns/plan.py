"""The plan by which a sheet is read: its table, its header row, and the source of each declared column."""

from dataclasses import dataclass, field
from fractions import Fraction

from pipeline.intake.parsing.columns.layouts import Layout
from pipeline.intake.parsing.values.date_parts import DatePart
from schemas.declaration import Column, Table
from schemas.settings.sources import Source

IGNORE = "ignore"  # the meaning of an event code whose rows are left out


@dataclass(frozen=True)
class Header:
    """The rows that name a sheet's columns."""

    labels: tuple[str, ...]  # no two are alike: the second Date is "Date (2)"
    names: tuple[str, ...]  # as typed, with any unit from the row below; empty over a column with no name
    rows: tuple[tuple[str, ...], ...]  # the cells, by which a repeat is known
    first_row: int
    last_row: int
    width: int | None = None  # in delimited text, the fields on its line


@dataclass(frozen=True)
class ColumnSource:
    """Where one declared column comes from."""

    column: Column
    column_indexes: tuple[int, ...] = ()  # the sheet's columns, to be joined; none for a constant
    constant: str = ""  # beside columns, it is the first part
    note: str = ""  # the unit or format that the header gives
    scale: Fraction = Fraction(1)
    same_named: tuple[int, ...] = ()  # other columns of the same name
    worded: bool = False  # found under no declared name
    fallback: int | None = None  # the column that stands in where the cell is blank
    date_parts: tuple[DatePart, ...] = ()  # what each column holds, for a date in parts
    from_headers: bool = False  # the value is the header of whichever of the columns is filled


@dataclass(frozen=True)
class ReadingPlan:
    table: Table
    header: Header
    fields: dict[str, ColumnSource]
    source: Source
    layout: Layout = field(default_factory=Layout)
    strata: dict[str, int] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()

    @property
    def used(self) -> set[int]:
        column_indexes = {
            column_index
            for found in self.fields.values()
            for column_index in (*found.column_indexes, *found.same_named, found.fallback)
        }
        return {column_index for column_index in column_indexes if column_index is not None}

    @property
    def unmapped(self) -> list[str]:
        """The labels of the named columns that are neither a declared column nor a stratum."""
        taken = self.used | set(self.strata.values())
        return [label for at, label in enumerate(self.header.labels) if self.header.names[at] and at not in taken]

    @property
    def missing(self) -> list[str]:
        """The required columns that the sheet lacks."""
        present = set(self.fields)
        if self.table.name == "events" and {"end", "duration_h"} <= present:
            present.add("start")
        if present & {"active_per_year", "passive_per_year"}:
            present.add("failures_per_year")
        return [column.name for column in self.table.columns if column.required and column.name not in present]

    def label(self, name: str) -> str:
        """What the user calls a declared column."""
        column_indexes = self.fields[name].column_indexes if name in self.fields else ()
        return " + ".join(self.header.labels[column_index] for column_index in column_indexes) or name
