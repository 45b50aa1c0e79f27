"""The blank warehouse that ships with Confia, from which each new one is copied.

Declaring the views and their comments takes DuckDB longer than all the queries of a small run. `make docs` writes the
file again. One that is out of date is brought up to the declarations on opening, like any other warehouse.
"""

import gzip
import tempfile
from pathlib import Path

from pipeline.warehouse.connection import STORAGE_VERSION, connect
from pipeline.warehouse.format import migrate
from pipeline.warehouse.tables import match_declarations
from schemas.shipped import DATA

BLANK = DATA / "blank_warehouse.duckdb.gz"


def copy_blank(path: Path) -> None:
    path.write_bytes(gzip.decompress(BLANK.read_bytes()))


def declare_blank(path: Path) -> None:
    """Make a blank warehouse from the declarations alone."""
    with connect(path, storage_compatibility_version=STORAGE_VERSION) as connection:
        migrate(connection)
        match_declarations(connection)


def renew_blank() -> None:
    """Write the shipped file if the declarations have changed. DuckDB never writes the same bytes twice."""
    with tempfile.TemporaryDirectory() as folder:
        shipped, declared = Path(folder, "shipped.duckdb"), Path(folder, "declared.duckdb")
        declare_blank(declared)
        if BLANK.exists():
            copy_blank(shipped)
        if not BLANK.exists() or structure(shipped) != structure(declared):
            BLANK.write_bytes(gzip.compress(declared.read_bytes(), mtime=0))


def structure(path: Path) -> list[tuple[object, ...]]:
    """A warehouse's format, the checksum of its views and comments, and its stored columns."""
    columns = """SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE schema_name = 'stored'
        ORDER BY table_name, column_index"""
    with connect(path, read_only=True) as connection:
        return [*connection.execute("FROM stored.format").fetchall(), *connection.execute(columns).fetchall()]
