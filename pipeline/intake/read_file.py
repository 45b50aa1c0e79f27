"""Reads one file: opens it, recognises each sheet, and writes its typed rows and rejected rows."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from pipeline.intake.convert_sheet import convert
from pipeline.intake.parsing.columns.header_rows import HEADER_ROWS, TopRows
from pipeline.intake.parsing.columns.plan import ReadingPlan
from pipeline.intake.parsing.columns.recognition import Unrecognised, recognise
from pipeline.intake.parsing.non_data_rows import without_empty
from pipeline.intake.parsing.sheet_state import SheetState
from pipeline.intake.parsing.sources import readings_of_sheet, source_of_sheet, sources_for
from pipeline.intake.parsing.values.cells import folded
from pipeline.intake.readers.opening import open_sheets
from pipeline.intake.readers.sheet import Sheet
from pipeline.intake.readers.transposed import transposed
from pipeline.intake.results import FileReading, SheetReading
from schemas.messages import InputError, join_messages, say
from schemas.settings import Settings
from schemas.settings.sources import CONVENTIONS, Source


@dataclass(frozen=True)
class ExaminedSheet:
    """A sheet's reading, with the details that `confia check` needs to explain it."""

    reading: SheetReading
    sheet: Sheet
    state: SheetState | None = None
    unrecognised: Unrecognised | None = None
    top: TopRows | None = None


def read_file(
    path: Path,
    name: str,
    settings: Settings,
    folder: Path,
    observe: Callable[[ExaminedSheet], None] = lambda found: None,
) -> FileReading:
    """Write the rows of each sheet into `folder`. `name` is the file's path from the inbox.

    `observe` is shown each sheet while it is still open.
    """
    sources = sources_for(name, settings)
    general = source_of_sheet("", sources)
    if general.ignore and not any(source.sheet for source in sources):
        return FileReading((SheetReading(""),))
    found: list[tuple[SheetReading, Unrecognised | None]] = []
    try:
        with closing(open_sheets(path, general.encoding)) as sheets:
            for sheet in sheets:
                for title, source in readings_of_sheet(source_of_sheet(sheet.name, sources), name, sheet.name):
                    stem = folder / str(len(found))
                    one = _examine_either_way(replace(sheet, name=title), source, settings.timezone, stem)
                    observe(one)
                    found.append((one.reading, one.unrecognised))
    except InputError as error:
        return FileReading(problem=_sentence(error))
    except MemoryError:
        problem = say("The file needs more memory than there is. Save its sheets as CSV")
        return FileReading(problem=_sentence(InputError(problem)), transient=True)
    if not found:
        return FileReading(problem=say("The file holds no table."))
    names = [reading.sheet for reading, _ in found]
    absent = [s.sheet for s in sources if s.sheet and not s.ignore and folded(s.sheet) not in map(folded, names)]
    if absent and any(names) and not any(reading.table for reading, _ in found):
        problem = say(
            "The [[source]] block names the sheet “{sheet}”, and the file has only: {text}.",
            sheet=absent[0],
            text=", ".join(names),
        )
        return FileReading(problem=problem)
    return FileReading(tuple(_with_problems(found)))


def _examine_either_way(sheet: Sheet, source: Source, timezone: str | None, stem: Path) -> ExaminedSheet:
    """Examine a sheet as it stands, and then sideways if it is small and was not recognised."""
    if source.transposed:
        return _examine(transposed(sheet), source, timezone, stem)
    upright = _examine(sheet, source, timezone, stem)
    if not upright.unrecognised or not upright.top or len(upright.top.cells) > HEADER_ROWS or source.maps:
        return upright
    sideways = _examine(transposed(sheet), source.model_copy(update={"transposed": True}), timezone, stem)
    reading, state = sideways.reading, sideways.state
    # A cover sheet that names one machine and its family must not become the register.
    if not state or not reading.rows or reading.table in ("assets", "events") or len(state.plan.fields) < 3:
        _remove_written(stem)
        return upright
    message = say("The table is printed sideways, so each column is read as a row: column B is row 2.")
    return replace(sideways, reading=replace(reading, warnings=((None, message), *reading.warnings)))


def _remove_written(stem: Path) -> None:
    for written in stem.parent.glob(f"{stem.name}-*"):
        written.unlink()


def _examine(sheet: Sheet, source: Source, timezone: str | None, stem: Path) -> ExaminedSheet:
    """Recognise and convert one sheet. An InputError becomes the problem of its reading."""
    if source.ignore:
        return ExaminedSheet(SheetReading(sheet.name), sheet)
    state = None
    try:
        chunks = filter(len, map(without_empty, sheet.chunks()))
        first = next(chunks, None)
        if first is None:
            return ExaminedSheet(SheetReading(sheet.name), sheet, unrecognised=Unrecognised(say("It has no rows.")))
        top = TopRows.of(first)
        plan = _recognised(top, source, sheet)
        if isinstance(plan, Unrecognised):
            return ExaminedSheet(SheetReading(sheet.name), sheet, unrecognised=plan, top=top)
        state = SheetState(sheet, plan, top.below(plan.header), timezone)
        reading = convert(state, chain([first], chunks), stem)
    except InputError as error:
        _remove_written(stem)
        table = state.plan.table.name if state else None
        return ExaminedSheet(SheetReading(sheet.name, table, problem=_sentence(error)), sheet, state)
    if reading.rows:
        reading = replace(reading, warnings=(*reading.warnings, *((None, text) for text in _sheet_warnings(sheet))))
    return ExaminedSheet(reading, sheet, state)


def _sheet_warnings(sheet: Sheet) -> Iterator[str]:
    if sheet.hidden:
        yield say("The sheet is hidden, and was read. To leave it out, set ignore = true in a [[source]] block.")
    if sheet.guessed_code_page:
        yield say(
            "The text is read in the code page {name}. If its words look wrong, set encoding in a [[source]] block.",
            name=sheet.guessed_code_page,
        )


def _recognised(top: TopRows, source: Source, sheet: Sheet) -> ReadingPlan | Unrecognised:
    """Recognise a sheet under its mapping.

    A mapping for a whole workbook is not applied to a sheet that it does not fit and that holds another table.
    """
    mapped = recognise(top, source)
    if isinstance(mapped, Unrecognised) and source.maps and sheet.name and not source.sheet:
        own = recognise(top, Source(files=source.files, **source.model_dump(include=set(CONVENTIONS))))
        if isinstance(own, ReadingPlan) and own.table.name not in (source.table or "events", "maintenance_plan"):
            return own
    return mapped


def _with_problems(found: list[tuple[SheetReading, Unrecognised | None]]) -> Iterator[SheetReading]:
    """Give each unrecognised sheet its outcome.

    It is refused if it looks like records or no other sheet was read, warned of if it is some other table, and
    otherwise skipped as notes.
    """
    unrecognised = [failure for _, failure in found if failure]
    refused = (
        ([failure for failure in unrecognised if failure.header] or unrecognised[:1])
        if len(unrecognised) == len(found)
        else []
    )
    for reading, failure in found:
        if failure and (failure.like_records or any(failure is one for one in refused)):
            yield replace(reading, problem=failure.reason)
        elif failure and failure.header and sum(map(bool, failure.header.names)) > 2:
            yield replace(reading, warnings=((None, join_messages([say("The sheet is not read."), failure.reason])),))
        else:
            yield reading


def _sentence(error: InputError) -> str:
    return str(error) if str(error).endswith(".") else join_messages([str(error), "."], "")
