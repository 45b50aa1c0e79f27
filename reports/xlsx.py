"""Writes the workbook's file. Numbers and dates are real ones, and no text becomes a formula.

openpyxl makes the sheets, styles and headers. It takes some 20 µs a cell, so the rows of the tables are written as XML
here and put into its sheets.
"""

import io
from datetime import datetime
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.hyperlink import Hyperlink

from reports.plain import printable
from reports.workbook import SheetColumn, SummaryLine, WorkbookContent

NAVY = "0B3C5D"
LONGEST_CELL = 32_000  # Excel's limit
FONTS = {
    "title": Font(size=16, bold=True, color=NAVY),
    "section": Font(size=13, bold=True, color=NAVY),
    "strong": Font(size=11, bold=True),
    "plain": Font(size=11),
    "link": Font(size=11, color="0068A3", underline="single"),
}
_HEADER_FONT, _HEADER_FILL = Font(size=11, bold=True, color="FFFFFF"), PatternFill("solid", fgColor=NAVY)
_TOP, _CENTRED = (Alignment(wrap_text=True, vertical=vertical) for vertical in ("top", "center"))
_END_OF_ROWS = b"</sheetData>"


def xlsx(content: WorkbookContent) -> bytes:
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = content.title, "Confia"
    _write_summary(book.create_sheet(content.summary_name), content.summary)
    rows = []
    for name, columns in content.sheets.items():
        sheet = book.create_sheet(name)
        _write_header(sheet, columns)
        rows.append((sheet, _rows_xml(sheet, columns)))
    book.save(without_rows := io.BytesIO())
    by_part = {sheet.path.removeprefix("/"): xml for sheet, xml in rows}  # a sheet has its path once it is saved
    file = io.BytesIO()
    with ZipFile(without_rows) as parts, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as whole:
        for part in parts.namelist():
            whole.writestr(part, parts.read(part).replace(_END_OF_ROWS, by_part.get(part, b"") + _END_OF_ROWS))
    return file.getvalue()


def _write_summary(sheet: Any, lines: list[SummaryLine]) -> None:
    sheet.column_dimensions["A"].width = 130
    sheet.sheet_view.showGridLines = False
    for line in lines:
        cell = _text_cell(sheet, line.text)
        cell.font, cell.alignment = FONTS[line.font], _TOP
        if line.sheet:
            cell.hyperlink = Hyperlink(ref="", location=f"'{line.sheet}'!A1")
        sheet.append([cell] if line.text else [])


def _write_header(sheet: Any, columns: list[SheetColumn]) -> None:
    header = []
    for n, column in enumerate(columns, 1):
        texts = [len(value) for value in column.values[:200] if isinstance(value, str)]
        width = max(*texts, len(column.number_format), len(column.heading) / 2, 13) + 4
        sheet.column_dimensions[get_column_letter(n)].width = min(width, 70)
        cell = _text_cell(sheet, column.heading)
        cell.font, cell.fill, cell.alignment = _HEADER_FONT, _HEADER_FILL, _CENTRED
        header.append(cell)
    sheet.row_dimensions[1].height = 45
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(columns[0].values) + 1}"
    sheet.append(header)


def _text_cell(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet)
    cell.value = printable(text[:LONGEST_CELL])
    cell.data_type = "s"  # or openpyxl takes =1+1 for a formula and #N/A for an error
    return cell


def _rows_xml(sheet: Any, columns: list[SheetColumn]) -> bytes:
    """The `row` elements from the second row down."""
    cells = []
    for n, column in enumerate(columns, 1):
        styled = WriteOnlyCell(sheet)
        styled.number_format = column.number_format
        letter, style = get_column_letter(n), styled.style_id
        bodies = {value: _cell_body(value) for value in set(column.values) if value is not None}
        cells.append(
            [
                "" if value is None else f'<c r="{letter}{row}" s="{style}"{bodies[value]}</c>'
                for row, value in enumerate(column.values, 2)
            ]
        )
    rows = (f'<row r="{row}">{"".join(across)}</row>' for row, across in enumerate(zip(*cells, strict=True), 2))
    return "".join(rows).encode()


def _cell_body(value: str | float | datetime) -> str:
    """A cell's type, the end of its opening tag, and its value."""
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(printable(value[:LONGEST_CELL]))}</t></is>'
    return f"><v>{to_excel(value) if isinstance(value, datetime) else value:.16g}</v>"
