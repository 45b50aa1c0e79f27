"""Reads the metadata of an xlsx or xlsm workbook, and the cells of its large sheets."""

import re
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from io import BytesIO

from python_calamine import CalamineWorkbook

from pipeline.intake.readers.damage import integer, number
from pipeline.intake.readers.metadata import Display, Grid, SheetMetadata, WorkbookMetadata, display
from pipeline.intake.readers.sheet import ERROR, UNSAVED_FORMULA
from pipeline.intake.readers.workbook import sheet_rows
from pipeline.intake.readers.xlsx_cells import UnusualMarkup, cell_position
from pipeline.intake.readers.xlsx_grid import read_grid
from pipeline.intake.readers.xml_parts import Attributes, local, pieces, tags, walk
from schemas import limits
from schemas.messages import InputError

LARGE_SHEET_BYTES = 100_000  # of XML; a smaller sheet is as quickly read cell by cell

# A cell that is not of this form may be an error or a formula that was never calculated.
_SAVED = re.compile(
    rb'(?: s="(\d+)")?(?: t="(?:n|s|b|str|inlineStr)")?(?: ?/>|>(?:(?:<f[^<]*(?:</f>)?)?<v>[^<]+</v>|<is>.*</is>)</c>)',
    re.DOTALL,
)
_SHARED_PART = re.compile(r"(xl/)?(_rels/)?[^/]+\.(xml|rels)|_rels/\.rels", re.IGNORECASE)


def part_name(archive: zipfile.ZipFile, wanted: str) -> str | None:
    """Find a part of the archive, whatever the case of its name or the direction of its slashes."""
    return next((name for name in archive.namelist() if name.replace("\\", "/").lower() == wanted.lower()), None)


def sheet_parts(archive: zipfile.ZipFile, workbook: str) -> dict[str, str]:
    """The part that each of the workbook's relationships points to."""
    links = tags(archive.open(part_name(archive, f"xl/_rels/{workbook}.rels") or ""))
    targets = {link.get("Id", ""): link.get("Target", "").lstrip("/") for tag, link in links if tag == "Relationship"}
    return {key: part_name(archive, "xl/" + target.removeprefix("xl/")) or "" for key, target in targets.items()}


def xlsx_metadata(archive: zipfile.ZipFile) -> WorkbookMetadata:
    workbook = tags(archive.open(part_name(archive, "xl/workbook.xml") or ""))
    parts = sheet_parts(archive, "workbook.xml")
    sheets = {sheet.get("name", ""): parts.get(sheet.get("id", ""), "") for tag, sheet in workbook if tag == "sheet"}
    unverified = {archive.getinfo(part) for part in sheets.values() if part}
    book = _Workbook(archive, sheets, _displays(archive), _string_lengths(archive), unverified)
    from_1904 = any(tag == "workbookPr" and given.get("date1904") in ("1", "true") for tag, given in workbook)
    return WorkbookMetadata(book.sheet, from_1904, unverified)


@dataclass(frozen=True)
class _Workbook:
    archive: zipfile.ZipFile
    parts: dict[str, str]  # of the sheets, by name
    displays: dict[str, Display]  # by style
    lengths: list[int]  # of the shared strings
    unverified: set[zipfile.ZipInfo]

    def sheet(self, name: str) -> SheetMetadata | Grid | None:
        if name not in self.parts:
            return None
        part = self.archive.getinfo(self.parts[name])
        found = self._read(name, part)
        self.unverified.discard(part)
        return found

    def _read(self, name: str, part: zipfile.ZipInfo) -> SheetMetadata | Grid:
        # Each excerpt has calamine read the shared strings again.
        if part.file_size > max(LARGE_SHEET_BYTES, sum(self.lengths) / 10):
            with suppress(UnusualMarkup), self.archive.open(part) as file:
                return read_grid(file, partial(self._read_excerpt, name))
        with self.archive.open(part) as file:
            return self._scan(pieces(file))

    def _scan(self, document: Iterable[bytes]) -> SheetMetadata:
        scan = _Scan(self.displays, self.lengths)
        walk(document, scan.start, scan.end, scan.texts.append)
        return scan.found

    def _read_excerpt(self, name: str, head: bytes, contents: Sequence[bytes]) -> list[str]:
        """The texts of these cells, as they read in a copy of the workbook whose sheet holds them alone."""
        shared = sum(b't="s"' in content or b"t='s'" in content for content in contents)
        if shared * max(self.lengths, default=0) > limits.WORKBOOK_TEXT_BYTES or len(contents) > limits.WORKBOOK_CELLS:
            raise UnusualMarkup  # the scan counts the text exactly, before calamine holds any
        rows = [b'<row r="%d"><c r="A%d"%b</row>' % (n, n, content) for n, content in enumerate(contents, 1)]
        special = [row for row, content in zip(rows, contents, strict=True) if self._needs_scan(content)]
        tail = b"</sheetData></worksheet>"
        found = self._scan([head, *special, tail])
        with zipfile.ZipFile(excerpt := BytesIO(), "w") as copy:
            for part in {*self.archive.namelist()} - {*self.parts.values()}:
                if _SHARED_PART.fullmatch(part.replace("\\", "/")) and (shared or "sharedstrings" not in part.lower()):
                    copy.writestr(part, self.archive.read(part))
            copy.writestr(self.parts[name], b"".join([head, *rows, tail]))
        excerpt.seek(0)
        with CalamineWorkbook.from_filelike(excerpt) as workbook:
            chunks = sheet_rows(workbook.get_sheet_by_name(name), found)
            try:
                texts = [text for chunk in chunks for text in chunk.column(0).to_pylist()]
            except InputError:
                raise UnusualMarkup from None  # so that the message names the sheet's row, and not the excerpt's
        return texts + [""] * (len(contents) - len(texts))

    def _needs_scan(self, content: bytes) -> bool:
        saved = _SAVED.fullmatch(content)
        return not saved or (saved[1] or b"").decode() in self.displays


def _displays(archive: zipfile.ZipFile) -> dict[str, Display]:
    name = part_name(archive, "xl/styles.xml")
    codes: dict[str, str] = {}
    formats, in_cell_styles = [], False
    for tag, given in tags(archive.open(name)) if name else []:
        if tag == "numFmt":
            codes.setdefault(given.get("numFmtId", ""), given.get("formatCode", ""))
        elif tag in ("cellXfs", "cellStyleXfs"):
            in_cell_styles = tag == "cellXfs"
        elif tag == "xf" and in_cell_styles:
            formats.append(given.get("numFmtId", "0"))
    shown = {str(index): display(integer(key), codes.get(key, "")) for index, key in enumerate(formats)}
    return {style: show for style, show in shown.items() if show}


def _string_lengths(archive: zipfile.ZipFile) -> list[int]:
    """The bytes in each shared string, markup included."""
    name = part_name(archive, "xl/sharedStrings.xml")
    if name is None:
        return []
    lengths, length = [], 0
    with archive.open(name) as file:
        for piece in pieces(file):
            *whole, rest = re.split(rb"</(?:\w+:)?si>", piece)
            for string in whole:
                lengths.append(length + len(string))
                length = 0
            length += len(rest)
    return lengths


class _Scan:
    def __init__(self, displays: dict[str, Display], lengths: list[int]) -> None:
        self.displays, self.lengths = displays, lengths
        self.found = SheetMetadata()
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.texts: list[str] = []
        self.value, self.formula = "", False

    def start(self, tag: str, given: Attributes) -> None:
        tag = local(tag) if ":" in tag else tag
        self.texts.clear()
        if tag == "c":
            self.cell, self.value, self.formula = given, "", False
            if reference := given.get("r"):
                self.row, self.column = cell_position(reference)
            else:
                self.column += 1
        elif tag == "f":
            self.formula = True
        elif tag == "row":
            self.row, self.column = integer(given.get("r", self.row + 2)) - 1, -1

    def end(self, tag: str) -> None:
        tag = local(tag) if ":" in tag else tag
        if tag in ("v", "t"):
            self.value += "".join(self.texts)
            # A formula may well have been saved as empty text.
            self.formula = self.formula and self.cell.get("t") not in ("str", "inlineStr")
        elif tag == "c" and (self.value or self.formula or "t" in self.cell):
            kind, value, position = self.cell.get("t", "n"), self.value, (self.row, self.column)
            if kind == "n" and not (value or self.formula):
                return
            index = integer(value) if kind == "s" and value else len(self.lengths)
            self.found.record_cell(*position, self.lengths[index] if 0 <= index < len(self.lengths) else 0)
            if kind == "e":
                self.found.cells[position] = ERROR + (value or "#N/A")
            elif self.formula and not value:
                self.found.cells[position] = UNSAVED_FORMULA
            elif kind == "n" and (show := self.displays.get(self.cell.get("s", ""))):
                self.found.record_number(*position, number(value), show)
