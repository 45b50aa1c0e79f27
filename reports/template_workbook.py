"""The blank workbook of a new site: a sheet for each input table, with its headers explained."""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from schemas.catalog import TABLES
from schemas.declaration import Kind, Table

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
