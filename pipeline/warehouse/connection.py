"""Connections to DuckDB that download nothing."""

from pathlib import Path

import duckdb

OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
# Analysts' clients from DuckDB 1.1 on can open this storage format.
STORAGE_VERSION = "v1.0.0"
# One core compresses or scans a group of rows. With DuckDB's own 122,880, most logs would keep only one core busy.
ROW_GROUP_SIZE = 51_200


def connect(path: Path | str = ":memory:", read_only: bool = False, **config: str | bool) -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(path, read_only=read_only, config={**OFFLINE, **config})
    connection.execute("SET enable_progress_bar = false")
    return connection


def connect_to_draft(path: Path, memory_gb: float) -> duckdb.DuckDBPyConnection:
    """A run's connection. A draft that is left unfinished is thrown away, so nothing is spent on making it durable."""
    connection = connect(
        storage_compatibility_version=STORAGE_VERSION,
        memory_limit=f"{memory_gb}GB",
        temp_directory=f"{path}.tmp",
        checkpoint_threshold="1TB",  # it is checkpointed once, at the end
        fsync_mode="NONE",  # and flushed to the disk before it is published
    )
    try:
        options = f"ROW_GROUP_SIZE {ROW_GROUP_SIZE}, RECOVERY_MODE no_wal_writes"
        connection.execute(f"ATTACH {literal(str(path))} AS draft (TYPE duckdb, {options}); USE draft")
    except BaseException:
        connection.close()
        raise
    return connection


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    """For statements that take no parameters, such as COMMENT."""
    return "'" + text.replace("'", "''") + "'"
