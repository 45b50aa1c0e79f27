"""Streaming through the XML of a workbook."""

from collections.abc import Callable, Iterable, Iterator
from typing import IO
from xml.parsers import expat

from pipeline.intake.readers.damage import damaged

Attributes = dict[str, str]


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(1 << 20), b"")


def walk(
    document: Iterable[bytes] | Iterable[str],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call back for each tag, with its prefix, and for the text between tags."""

    def refuse_entity(*_: object) -> None:
        raise damaged()  # no spreadsheet program declares entities, and they can expand without bound

    parser = expat.ParserCreate()
    parser.XmlDeclHandler = _check_encoding
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.EntityDeclHandler = refuse_entity
    for piece in document:
        parser.Parse(piece, False)
    parser.Parse(b"", True)


def _check_encoding(version: str, encoding: str | None, standalone: int) -> None:
    try:
        "".encode(encoding or "utf-8")
    except LookupError:
        raise damaged() from None


def local(name: str) -> str:
    return name.rpartition(":")[2]


def tags(file: IO[bytes]) -> list[tuple[str, Attributes]]:
    """Every opening tag of a small part, without prefixes."""
    found: list[tuple[str, Attributes]] = []
    with file:
        walk(pieces(file), lambda tag, given: found.append((local(tag), {local(k): v for k, v in given.items()})))
    return found
