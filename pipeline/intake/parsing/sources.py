"""Finds the `[[source]]` blocks that apply to a file or a sheet."""

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from pipeline.intake.parsing.values.cells import folded
from schemas.settings import Settings
from schemas.settings.sources import CONVENTIONS, Source

_NOTHING = ["", "0", "0:00", "00:00", "0:00:00", "00:00:00"]


class FixedText(str):
    """A part of a mapped column that is text of its own, such as the sheet's name, and not a header."""


def applies(source: Source, name: str) -> bool:
    """Return whether the block's pattern matches the file's name or its path from the inbox."""
    pattern = folded(source.files.replace("\\", "/")).removeprefix("./").removeprefix("inbox/")
    spellings = (folded(name), folded(PurePosixPath(name).name))
    return any(spelling == pattern or fnmatchcase(spelling, pattern) for spelling in spellings)


def sources_for(name: str, settings: Settings) -> list[Source]:
    return [source for source in settings.source if applies(source, name)]


def settings_for(name: str, settings: Settings) -> object:
    """All the settings that bear on how this file is read."""
    return [settings.timezone, [source.model_dump(exclude_unset=True) for source in sources_for(name, settings)]]


def source_of_sheet(sheet: str, sources: list[Source]) -> Source:
    """Return the first block that maps the sheet, preferring one that names it.

    The date order, decimal mark and encoding of the other matching blocks fill in those that it lacks.
    """
    fitting = [source for source in sources if source.sheet and folded(source.sheet) == folded(sheet)]
    fitting += [source for source in sources if not source.sheet]
    chosen = next((source for source in fitting if source.maps), Source(files="*"))
    given = {key: [value for s in (chosen, *fitting) if (value := getattr(s, key)) is not None] for key in CONVENTIONS}
    return chosen.model_copy(update={key: values[0] for key, values in given.items() if values})


def readings_of_sheet(source: Source, file: str, sheet: str) -> Iterator[tuple[str, Source]]:
    """Yield a name and a mapping for each time that the sheet is to be read, with the placeholders filled in.

    A sheet is read once, or else once for each header of `each_column`, under a name that includes that header.
    """
    stem = PurePosixPath(file).stem
    names = {"{file}": stem, "{sheet}": sheet or stem}
    if not source.each_column:
        yield sheet, _filled_in(source, names)
    for header in source.each_column:
        own = _filled_in(source, names | {"{header}": without_unit(header)}, header)
        empty = _NOTHING if source.table in (None, "events") else _NOTHING[:1]
        skip = own.skip | {header: [*own.skip.get(header, ()), *empty]}
        yield f"{sheet}: {header}" if sheet else header, own.model_copy(update={"skip": skip})


def without_unit(header: str) -> str:
    """Return the header without the brackets that end it, which is the text that `{header}` stands for."""
    return re.sub(r"\s*[(\[].*[)\]]$", "", header) or header


def _filled_in(source: Source, names: dict[str, str], column: str = "") -> Source:
    def header(part: str) -> str:
        return FixedText(names[part]) if part in names else column if part == "{column}" else part

    def value(given: object) -> object:
        return re.sub(r"\{\w+\}", lambda mark: names.get(mark[0], mark[0]), given) if isinstance(given, str) else given

    columns = {name: list(map(header, parts)) for name, parts in source.headers.items()}
    values = {name: value(given) for name, given in source.values.items()}
    return source.model_copy(update={"columns": columns, "values": values})
