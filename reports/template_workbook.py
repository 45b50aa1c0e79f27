"""The blank workbook of a new site: a sheet for each input table, with its headers explained."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from schemas.catalog import TABLES
from schemas.declaration import Kind, Table

if TYPE_CHECKING:
    import pandas as pd

FIRST = ("assets", "events", "spare_families")
_FORMATS = {Kind.ID: "@", Kind.TIME: "yyyy-mm-dd hh:mm", Kind.DATE: "yyyy-mm-dd"}
_REQUIRED_FILL = PatternFill("solid", start_color="DCE9F5")


def write_template(path: Path) -> None:
    workbook = Workbook()
    guide = workbook.worksheets[0]
    guide.title = "Read me"
    guide.column_dimensions["A"].width = 120
    guide.append(["Fill in the sheets that you need and save the workbook in the inbox. Empty sheets are skipped."])
    guide.append(["Bold columns are required. Rest the pointer on a header to see what it means."])
    guide.append([])
    for name in (*FIRST, *sorted(TABLES.keys() - set(FIRST))):
        guide.append([f"{name}: {TABLES[name].description}"])
        _add_headers(workbook.create_sheet(name), TABLES[name])
    workbook.save(path)


def write_filled(path: Path, tables: Mapping[str, "pd.DataFrame"]) -> None:
    """The same sheets, for some tables only and with rows in them."""
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for name, rows in tables.items():
        sheet = workbook.create_sheet(name)
        _add_headers(sheet, TABLES[name])
        numbers = {header.value: number for number, header in enumerate(sheet[1], 1)}
        for column, values in rows.reset_index(drop=True).items():
            for position, value in values.dropna().items():
                cell = sheet.cell(position + 2, numbers[column], value)
                if isinstance(value, str):
                    cell.data_type = "s"  # never a formula
    workbook.save(path)


def _add_headers(sheet: Worksheet, table: Table) -> None:
    sheet.freeze_panes = "A2"
    for number, column in enumerate((column for column in table.columns if not column.derived), 1):
        cell = sheet.cell(1, number, column.name)
        cell.comment = Comment(column.comment, "Confia", height=120, width=320)
        if column.required:
            cell.font, cell.fill = Font(bold=True), _REQUIRED_FILL
        whole = sheet.column_dimensions[cell.column_letter]
        whole.width = max(len(column.name) + 3, 17)
        whole.number_format = _FORMATS.get(column.kind, "General")
        if column.codes:
            choices = DataValidation("list", formula1=f'"{",".join(column.codes)}"', allow_blank=True)
            choices.add(f"{cell.column_letter}2:{cell.column_letter}1048576")
            sheet.add_data_validation(choices)
