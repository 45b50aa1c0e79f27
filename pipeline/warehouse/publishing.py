"""A run works on a draft of the database. Nothing that users open changes until the draft is whole."""

import shutil
import stat
from pathlib import Path

import duckdb

from pipeline.disk import flush, put_in_place, rename
from pipeline.site import Site
from pipeline.warehouse.connection import connect, quoted
from pipeline.warehouse.format import refuse_newer, stored_version, write_marker
from pipeline.warehouse.snapshot import newest_snapshot, snapshots_beside

READ_ONLY = stat.S_IRUSR | stat.S_IRGRP | stat.S_IROTH
_TABLES_WITH_ROWS = """SELECT schema_name, table_name FROM duckdb_tables()
    WHERE schema_name IN ('stored', 'work') AND estimated_size IS DISTINCT FROM 0"""


def draft_of(site: Site) -> Path:
    return site.scratch / "draft.duckdb"


def start_draft(site: Site) -> Path | None:
    """Copy the working database, or else the snapshot, and say which. None where neither is there and sound."""
    for source in (site.working, newest_snapshot(site)):
        if source.is_file():
            shutil.copyfile(source, draft_of(site))
            if _is_sound(draft_of(site)):
                return source
            draft_of(site).unlink()
    return None


def _is_sound(path: Path) -> bool:
    """DuckDB checks a block only when it reads it, so read them all."""
    try:
        with connect(path, read_only=True) as connection:
            version = stored_version(connection)
            refuse_newer(version)
            for schema, table in connection.execute(_TABLES_WITH_ROWS).fetchall():
                connection.execute(f"SELECT max(hash(*COLUMNS(*))) FROM {schema}.{quoted(table)}").fetchall()
            return version > 0
    except (duckdb.Error, UnicodeDecodeError):
        return False


def stage(site: Site) -> None:
    """Take all the disk that publishing needs, so that a full disk stops the run before anything is replaced."""
    snapshot = site.scratch / site.snapshot.name
    shutil.copyfile(draft_of(site), snapshot)
    for path in (draft_of(site), snapshot, *(site.scratch / "report").glob("*")):
        flush(path)
    # An analyst who opened it for writing would leave a log that DuckDB replays onto the next snapshot.
    snapshot.chmod(READ_ONLY)


def publish(site: Site, run_id: int, month: str) -> tuple[Path, list[Path]]:
    """Rename the staged files into place, and give the snapshot's path and those of the report."""
    label = f"run{run_id}"
    write_marker(site)
    for database in (site.working, site.snapshot):
        _set_aside_log(site, database)
    rename(draft_of(site), site.working)
    snapshot = put_in_place(site.scratch / site.snapshot.name, site.snapshot, label)
    for old in snapshots_beside(site).values():
        if old != snapshot:
            _remove_if_closed(old)
    staged, folder = site.scratch / "report", site.reports / month
    names = sorted(path.name for path in staged.glob("*"))
    if names and not folder.exists():
        site.reports.mkdir(exist_ok=True)
        rename(staged, folder)
        return snapshot, [folder / name for name in names]
    return snapshot, [put_in_place(staged / name, folder / name, label) for name in names]


def _set_aside_log(site: Site, database: Path) -> None:
    log = database.with_name(f"{database.name}.wal")
    try:
        log.replace(site.private / f"stray-{log.name}")
    except (FileNotFoundError, PermissionError):  # where it is held open, so is the database, which then stays too
        return


def _remove_if_closed(path: Path) -> None:
    try:
        path.chmod(stat.S_IREAD | stat.S_IWRITE)
        path.unlink()
    except PermissionError:
        return
