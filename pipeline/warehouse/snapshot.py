"""Reading the published snapshot, with no means of changing the site."""

import duckdb

from pipeline.site import Site
from pipeline.warehouse.connection import connect
from pipeline.warehouse.format import check_marker
from schemas.messages import InputError


def open_snapshot(site: Site) -> duckdb.DuckDBPyConnection:
    """A connection that can read the snapshot and no other file."""
    check_marker(site)
    if not site.snapshot.is_file():
        raise InputError(f"{site.root} has no warehouse yet. Make it with confia run.")
    try:
        connection = connect(site.snapshot, read_only=True, temp_directory="", enable_external_access=False)
    except duckdb.Error as error:
        raise InputError(
            f"The snapshot could not be opened: {error}\nIf another program has it open for writing, close it there. "
            "Otherwise confia run publishes a new one."
        ) from None
    connection.execute("SET lock_configuration = true")
    return connection
