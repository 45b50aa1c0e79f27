"""Connections to DuckDB that download nothing."""

from pathlib import Path

import duckdb

OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
# Analysts' clients from DuckDB 1.1 on can open this storage format.
STORAGE_VERSION = "v1.0.0"


def connect(path: Path | str = ":memory:", read_only: bool = False, **config: str | bool) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(path, read_only=read_only, config={**OFFLINE, **config})
    connection.execute("SET enable_progress_bar = false")
    return connection


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """For statements that take no parameters, such as COMMENT."""
    return "'" + text.replace("'", "''") + "'"
