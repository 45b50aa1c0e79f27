"""Reads the metadata of a binary workbook. The record numbers are those of Microsoft's specification [MS-XLSB]."""

import struct
import zipfile
from collections.abc import Iterator

from pipeline.intake.readers.damage import damaged
from pipeline.intake.readers.metadata import Display, SheetMetadata, WorkbookMetadata, display, error_cell
from pipeline.intake.readers.xlsx import part_name, sheet_parts

_ROW, _SHORT_NUMBER, _ERROR, _NUMBER, _SHARED_STRING, _FORMULA_NUMBER, _FORMULA_ERROR = 0, 2, 3, 5, 7, 9, 11
_STRING_ITEM, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _MERGE, _CELL_STYLES = 19, 44, 47, 153, 156, 176, 617


def xlsb_metadata(archive: zipfile.ZipFile) -> WorkbookMetadata:
    parts = sheet_parts(archive, "workbook.bin")
    sheets, from_1904 = {}, False
    for kind, body in _records(archive, "xl/workbook.bin"):
        if kind == _PROPERTIES:
            from_1904 = bool(_byte(body, 0) & 1)
        elif kind == _SHEET:
            link, after = _string(body, 8)
            sheets[_string(body, after)[0]] = parts.get(link, "")
    displays = _displays(archive)
    lengths = [len(body) // 2 for kind, body in _records(archive, "xl/sharedStrings.bin") if kind == _STRING_ITEM]
    return WorkbookMetadata(lambda name: _scan(_records(archive, sheets.get(name, "")), displays, lengths), from_1904)


def _records(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    name = part_name(archive, part)
    data, at = archive.read(name) if name else b"", 0
    while at < len(data):
        kind, at = _variable_integer(data, at)
        size, at = _variable_integer(data, at)
        yield kind, data[at : at + size]
        at += size


def _byte(data: bytes, at: int) -> int:
    return struct.unpack_from("B", data, at)[0]


def _variable_integer(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for byte in range(4):
        value |= (_byte(data, at + byte) & 0x7F) << 7 * byte
        if data[at + byte] < 0x80:
            break
    return value, at + byte + 1


def _string(body: bytes, at: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<i", body, at)
    end = at + 4 + 2 * max(length, 0)
    return body[at + 4 : end].decode("utf-16-le"), end


def _displays(archive: zipfile.ZipFile) -> dict[int, Display | None]:
    codes: dict[int, str] = {}
    formats: list[int] = []
    for kind, body in _records(archive, "xl/styles.bin"):
        if kind == _FORMAT:
            codes[int.from_bytes(body[:2], "little")] = _string(body, 2)[0]
        elif kind == _CELL_STYLES:
            formats.clear()  # those so far were the named styles
        elif kind == _STYLE:
            formats.append(int.from_bytes(body[2:4], "little"))
    return {index: display(number, codes.get(number, "")) for index, number in enumerate(formats)}


def _scan(
    records: Iterator[tuple[int, bytes]], displays: dict[int, Display | None], lengths: list[int]
) -> SheetMetadata:
    found, row = SheetMetadata(), 0
    for kind, body in records:
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            found.merged.append(((top, left), (bottom, right)))
        elif _SHORT_NUMBER <= kind <= _FORMULA_ERROR:
            column, style = struct.unpack_from("<2I", body)
            string = struct.unpack_from("<I", body, 8)[0] if kind == _SHARED_STRING else None
            if string is not None and string >= len(lengths):
                raise damaged()
            found.record_cell(row, column, 0 if string is None else lengths[string])
            if kind in (_ERROR, _FORMULA_ERROR):
                found.cells[row, column] = error_cell(_byte(body, 8))
            elif kind in (_SHORT_NUMBER, _NUMBER, _FORMULA_NUMBER) and (show := displays.get(style & 0xFFFFFF)):
                value = _short_number(body[8:12]) if kind == _SHORT_NUMBER else struct.unpack_from("<d", body, 8)[0]
                found.record_number(row, column, value, show)
    return found


def _short_number(data: bytes) -> float:
    """An RK number: 30 bits of an integer or of a double, and a flag to divide by 100."""
    (bits,) = struct.unpack("<i", data)
    value = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return value / (100 if bits & 1 else 1)
