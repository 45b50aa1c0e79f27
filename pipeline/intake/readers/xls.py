"""Reads the metadata of a workbook in the format of Excel 97 to 2003."""

import io
from pathlib import Path

import xlrd

from pipeline.intake.readers.damage import protected
from pipeline.intake.readers.metadata import SheetMetadata, WorkbookMetadata, display, error_cell

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_NUMERIC = (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)


def xls_metadata(path: Path) -> WorkbookMetadata:
    data = path.read_bytes()
    # A password wraps a newer workbook in the old format's container.
    if _ENCRYPTED in data:
        raise protected()
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise protected() from None
        raise
    codes = {key: number_format.format_str or "" for key, number_format in book.format_map.items()}
    displays = {style.xf_index: display(style.format_key, codes.get(style.format_key, "")) for style in book.xf_list}
    sheets = {}
    # calamine loads every sheet of this format at once, so all are scanned first.
    for sheet in book.sheets():
        found = sheets[sheet.name] = SheetMetadata()
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                found.record_cell(row, column, len(value) if kind == xlrd.XL_CELL_TEXT else 0)
                if kind == xlrd.XL_CELL_ERROR:
                    found.cells[row, column] = error_cell(int(value))
                elif kind in _NUMERIC and (show := displays.get(sheet.cell_xf_index(row, column))):
                    found.record_number(row, column, float(value), show)
    return WorkbookMetadata(sheets.get, book.datemode == 1)
