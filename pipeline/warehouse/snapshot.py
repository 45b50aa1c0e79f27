"""Reading the published snapshot, with no means of changing the site."""

import duckdb

from pipeline.site import Site
from pipeline.warehouse.connection import connect, literal
from pipeline.warehouse.format import check_marker
from schemas.messages import InputError


def open_snapshot(site: Site) -> duckdb.DuckDBPyConnection:
    """A connection that can read the snapshot and no other file."""
    check_marker(site)
    if not site.snapshot.is_file():
        raise InputError(f"{site.root} has no warehouse yet. Make it with confia run.")
    # Attached to a database of its own, since DuckDB shares one among the connections to a path, and with it
    # both the settings and a snapshot that has since been replaced.
    connection = connect(temp_directory="")
    try:
        connection.execute(f"ATTACH {literal(str(site.snapshot))} AS warehouse (READ_ONLY); USE warehouse")
    except duckdb.Error as error:
        connection.close()
        raise InputError(
            f"The snapshot could not be opened: {error}\nIf another program has it open for writing, close it there. "
            "Otherwise confia run publishes a new one."
        ) from None
    connection.execute("SET enable_external_access = false; SET lock_configuration = true")
    return connection
