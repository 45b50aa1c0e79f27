"""Tell a file's kind from its content, never from its name, and open it."""

import re
import zipfile
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from pipeline.intake.readers import markup, text
from pipeline.intake.readers.damage import damaged, reporting_damage
from pipeline.intake.readers.delimited import open_delimited
from pipeline.intake.readers.metadata import check_unpacked_size, verify_parts
from pipeline.intake.readers.ods import ods_metadata
from pipeline.intake.readers.parquet import open_parquet
from pipeline.intake.readers.sheet import Rows, Sheet, check_height
from pipeline.intake.readers.workbook import open_workbook
from pipeline.intake.readers.xls import xls_metadata
from pipeline.intake.readers.xlsb import xlsb_metadata
from pipeline.intake.readers.xlsx import part_name, xlsx_metadata
from schemas import limits
from schemas.messages import InputError, say

_ZIPPED = (
    ("xl/workbook.xml", "xlsx", xlsx_metadata),
    ("xl/workbook.bin", "xlsb", xlsb_metadata),
    ("META-INF/manifest.xml", "ods", ods_metadata),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def open_sheets(path: Path, encoding: str | None = None) -> Generator[Sheet, None, None]:
    """The file's sheets, each to be read before the next is asked for. A damaged file raises InputError."""
    with reporting_damage():
        for sheet in _sheets(path, encoding):
            yield replace(sheet, chunks=partial(_guarded, sheet))


def _guarded(sheet: Sheet) -> Iterator[Rows]:
    with reporting_damage():
        for rows in sheet.chunks():
            check_height(int(rows.numbers[-1]) if len(rows) else 0)
            yield rows


def _sheets(path: Path, encoding: str | None) -> Iterator[Sheet]:
    _check_size(path, limits.TEXT_FILE_BYTES)
    with path.open("rb") as file:
        head = file.read(8192)
        file.seek(0)
        if not head:
            raise InputError(say("The file is empty. If it is still being copied, run again later"))
        if head.startswith(b"PAR1"):
            yield open_parquet(path)
        elif head.startswith(b"PK\x03\x04"):
            _check_size(path, limits.WORKBOOK_BYTES)
            with zipfile.ZipFile(path) as archive:
                form, read_metadata = next(
                    ((form, how) for part, form, how in _ZIPPED if part_name(archive, part)), ("", None)
                )
                if read_metadata is None:
                    raise _not_a_table()
                check_unpacked_size(archive)
                metadata = read_metadata(archive)
                verify_parts(archive, set(archive.infolist()) - metadata.unverified)
                yield from open_workbook(file, say("a workbook ({name})", name=form), metadata)
                verify_parts(archive, metadata.unverified)  # damage to one sheet refuses the whole file
        elif head.startswith(b"\xd0\xcf\x11\xe0"):
            _check_size(path, limits.WORKBOOK_BYTES)
            yield from open_workbook(file, say("a workbook ({name})", name="xls"), xls_metadata(path))
        else:
            yield from _text_sheets(path, head, encoding)


def _text_sheets(path: Path, head: bytes, encoding: str | None) -> Iterator[Sheet]:
    opening = head.decode(text.wide_encoding(head) or "utf-8", "ignore").lstrip("\ufeff \t\r\n").lower()
    if not head.strip(b"\0"):
        raise damaged()
    if opening.startswith("%pdf") or len(_BINARY.findall(opening)) > len(opening) / 50:
        raise _not_a_table()
    is_archive = opening.startswith("mime-version:") or "content-type: multipart/related" in opening
    if not is_archive and not re.match(r"<(\?xml|!|html|head|meta|body|table|style|div|(\w+:)?workbook)", opening):
        guessed = None if encoding else text.code_page(path)
        yield replace(open_delimited(path, encoding or guessed), guessed_code_page=guessed)
        return
    _check_size(path, limits.WORKBOOK_BYTES)
    if is_archive:
        yield from markup.open_web_archive(path.read_bytes(), encoding)
    elif re.search(r"<(\w+:)?workbook", opening):
        yield from markup.open_xml_spreadsheet(text.markup(path.read_bytes(), encoding))
    else:
        yield markup.open_html(text.markup(path.read_bytes(), encoding))


def _check_size(path: Path, limit: int) -> None:
    if path.stat().st_size > limit:
        raise InputError(
            say("The file is larger than the limit of {limit} MB for its kind. Split it", limit=limit // limits.MB)
        )


def _not_a_table() -> InputError:
    return InputError(
        say("This is not a spreadsheet, CSV or Parquet file. If it is an archive, unpack it; if not, take it out")
    )
