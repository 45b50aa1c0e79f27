"""The cache of parsed files. A file is parsed again only when it, its mapping or the reading code changes."""

import hashlib
import json
import shutil
import tempfile
import traceback
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from dataclasses import asdict
from functools import cache, partial
from pathlib import Path

import pyarrow.parquet as pq

from pipeline.archive import InboxFile
from pipeline.faults import MACHINE_FAULTS, reason_for
from pipeline.intake.parsing.sources import settings_for
from pipeline.intake.results import FileReading, SheetReading
from pipeline.run import Run
from pipeline.site import Site
from pipeline.source_checksum import source_checksum
from schemas import shipped
from schemas.messages import record, recording, replay, say
from schemas.settings import Settings

INDEX = "reading.json"
MESSAGES = "messages.json"  # the ids and arguments of the problems and warnings in INDEX


class ReaderError(Exception):
    """A bug met while reading a file on a worker. It carries the traceback as text, which always pickles."""


def readings(run: Run, files: Sequence[InboxFile]) -> list[tuple[FileReading, Path]]:
    """Return the reading of each file and the folder that holds its rows, parsing the files that are not cached."""
    folders = {file: run.site.readings / _key(file, run.settings) for file in files}
    found = {file: _unusable(run, file) or _load(folder) for file, folder in folders.items()}
    unread = [file for file in files if found[file] is None]
    for unused in set(run.site.readings.glob("*")) - {folders[file] for file in files if file not in unread}:
        shutil.rmtree(unused)
    if run.workers:
        parcels = [(file.name, file.copy_in(run.site).read_bytes()) for file in unread]
        for file, contents in zip(unread, run.map(partial(_read_elsewhere, run.settings), parcels), strict=True):
            if isinstance(contents, ReaderError):
                found[file] = FileReading(problem=reason_for(run, contents))
                continue
            folders[file].mkdir(parents=True)
            for name in sorted(contents, key=lambda name: name == INDEX):
                (folders[file] / Path(name).name).write_bytes(contents[name])
    else:
        for number, file in enumerate(unread, 1):
            run.progress(_progress_line(file, number, len(unread)))
            try:
                _read_into(folders[file], file.copy_in(run.site), file.name, run.settings)
            except MACHINE_FAULTS:
                raise
            except Exception as error:  # a fault of the reader's costs the one file, and is not kept for the next run
                found[file] = FileReading(problem=reason_for(run, error))
    return [(found[file] or _parse(folders[file]), folders[file]) for file in files]


def read_ahead(background: Executor, site: Site, settings: Settings, files: Sequence[InboxFile]) -> dict[str, Future]:
    """Start parsing the files that are not cached, and return the work on each under its line of progress.

    A file that fails here is left for `readings` to try again and report.
    """
    folders = {file: site.readings / _key(file, settings) for file in files if not file.problem}
    unread = [file for file, folder in folders.items() if not folder.exists()]
    return {
        _progress_line(file, number, len(unread)): background.submit(
            _read_into, folders[file], file.copy_in(site), file.name, settings
        )
        for number, file in enumerate(unread, 1)
    }


def _progress_line(file: InboxFile, number: int, total: int) -> str:
    return say("Reading {file} ({number} of {total})", file=file.name, number=number, total=total)


def _unusable(run: Run, file: InboxFile) -> FileReading | None:
    if file.problem:
        record(file.problem)  # it was made before the step began
        return FileReading(problem=file.problem)
    if not file.copy_in(run.site).is_file():
        return FileReading(problem=say("This version of the file is no longer in the archive."))
    return None


def _read_into(folder: Path, path: Path, name: str, settings: Settings) -> None:
    # Imported here, so that a run with no new file does without the readers and pandera.
    from pipeline.intake.parsing.row_status import CELL
    from pipeline.intake.read_file import read_file

    folder.mkdir(parents=True, exist_ok=True)
    with recording({}) as made:
        reading = read_file(path, name, settings, folder)
    messages = {text: entry for text, entry in made.items() if CELL not in text}  # rejected rows keep their own
    (folder / MESSAGES).write_text(json.dumps(messages), encoding="utf-8")
    (folder / INDEX).write_text(json.dumps(asdict(reading)), encoding="utf-8")


def _read_elsewhere(settings: Settings, parcel: tuple[str, bytes]) -> dict[str, bytes] | ReaderError:
    """Read a file on a machine that may not share the site's disk."""
    name, content = parcel
    with tempfile.TemporaryDirectory() as scratch:
        path, folder = Path(scratch, "input"), Path(scratch, "reading")
        path.write_bytes(content)
        try:
            _read_into(folder, path, name, settings)
        except MACHINE_FAULTS:
            raise
        except Exception:
            return ReaderError(traceback.format_exc())
        return {made.name: made.read_bytes() for made in folder.iterdir()}


def _parse(folder: Path) -> FileReading:
    replay(json.loads((folder / MESSAGES).read_text(encoding="utf-8")))
    kept = json.loads((folder / INDEX).read_text(encoding="utf-8"))
    return FileReading(**kept | {"sheets": tuple(SheetReading(**sheet) for sheet in kept["sheets"])})


def _load(folder: Path) -> FileReading | None:
    """Return a cached reading, or None if it is missing, incomplete or was refused for lack of memory."""
    try:
        reading = _parse(folder)
        for name in filter(None, (name for sheet in reading.sheets for name in (sheet.rows, sheet.rejected))):
            pq.read_metadata(folder / name)
    except (OSError, ValueError, TypeError, KeyError):
        return None
    return None if reading.transient else reading


def _key(file: InboxFile, settings: Settings) -> str:
    parts = [_reader_version(), file.name, file.sha256, settings_for(file.name, settings)]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]


@cache
def _reader_version() -> str:
    """A checksum of the code and data that settle how a file is read."""
    return source_checksum([Path(__file__).parent, Path(shipped.__file__).parent, shipped.DATA])
