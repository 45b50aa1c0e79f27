"""The database as the steps of a run use it."""

import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import duckdb
import pandas as pd
import pyarrow as pa

from pipeline.warehouse.blank import copy_blank
from pipeline.warehouse.connection import connect_to_draft, literal, quoted
from pipeline.warehouse.format import migrate
from pipeline.warehouse.frames import as_arrow, fetch_frame, holds_nan
from pipeline.warehouse.messages import MessageTable
from pipeline.warehouse.tables import match_declarations
from schemas.catalog import TABLES, VIEWS
from schemas.declaration import Kind, View
from schemas.messages import recording

Sql: TypeAlias = str | Path  # a statement, or the file that holds it
Rows: TypeAlias = pd.DataFrame | pa.Table | Sql
Result = TypeVar("Result")

# Every run writes these, so their rows stand until it does. Any other view starts each run empty, so that a study that
# is skipped or fails leaves nothing of the run before.
_RECORDS = {*TABLES, "rejected_rows", "fleet", "outages"}
_STORED = {name for name, view in VIEWS.items() if not view.query}
_TEMPORARY = re.compile(r"CREATE (?:OR REPLACE )?TEMP (TABLE|VIEW) (\w+)")
_WORK_TABLES = """SELECT table_name, 'TABLE' FROM duckdb_tables() WHERE schema_name = 'work'
    UNION ALL SELECT view_name, 'VIEW' FROM duckdb_views() WHERE schema_name = 'work'"""
_FLOATS = (Kind.NUMBER, Kind.SHARE, Kind.HOURS)


class Warehouse:
    """A database with a new run begun in it. Plain names show what this run has written so far."""

    def __init__(self, path: Path, memory_gb: float) -> None:
        if not path.exists():
            copy_blank(path)
        self.connection = connect_to_draft(path, memory_gb)
        self.step: str | None = None
        self.writable: frozenset[str] = frozenset()
        self.checksums: dict[str, str | None] = {}  # those worked out so far, of views not written since
        self.fingerprints: dict[str, str] = {}  # of the steps taken so far whose results the next run may keep
        self._temporary: dict[str, str] = {}  # what the step in progress has made for itself, and of what kind
        self._other_thread = ThreadPoolExecutor(1)
        try:
            migrate(self.connection)
            self.messages = MessageTable(self.connection)
            match_declarations(self.connection)
            self.script(Path(__file__).parent / "sql" / "work.sql")
            self.script(Path(__file__).parent / "sql" / "macros.sql")
            self.old_work_tables: dict[str, str] = dict(self.execute(_WORK_TABLES).fetchall())
            self.run_id: int = self.value("SELECT coalesce(max(run_id), 0) + 1 FROM stored.runs")
            standing = self._views_with_rows() if self.run_id > 1 else set()
            self._withdrawn = standing - _RECORDS
            self.empty = _STORED - (standing & _RECORDS)  # most stay so on most sites, and need no query to say it
            with self.transaction():
                for name in self._withdrawn:
                    self._withdraw(VIEWS[name], "true")
        except BaseException:
            self.connection.close()
            raise

    def start(self, read: Callable[[duckdb.DuckDBPyConnection], Result]) -> Future[Result]:
        """Call `read` on another thread, with a connection that sees the views as the steps so far have left them."""
        return self._other_thread.submit(_with_cursor, read, self.connection.cursor())

    def start_writing_out(self) -> None:
        """Start on the work of `write_out`, for when only reading is left. If this fails, that says why."""
        self.start(lambda cursor: cursor.execute("CHECKPOINT").fetchall())

    def write_out(self) -> None:
        """Write everything to the file. Closing would do it too, but would not report a full disk."""
        self._other_thread.shutdown()
        self.connection.execute("CHECKPOINT")

    def close(self) -> None:
        self._other_thread.shutdown()
        self.connection.close()

    def execute(self, sql: Sql, /, **params: object) -> duckdb.DuckDBPyConnection:
        """Run one statement. A parameter is written `$name`; one that is a frame is read as a table called `name`."""
        sql = sql_text(sql)
        named = {name: value for name, value in params.items() if name in sql}
        frames = {name: value for name, value in named.items() if isinstance(value, pd.DataFrame | pa.Table)}
        for name, frame in frames.items():
            self.connection.register(name, frame)
        self._temporary |= dict.fromkeys(frames, "FRAME") | {name: kind for kind, name in _TEMPORARY.findall(sql)}
        used = set(re.findall(r"\$(\w+)", sql))
        return self.connection.execute(sql, {name: value for name, value in params.items() if name in used})

    def frame(self, sql: Sql, /, **params: object) -> pd.DataFrame:
        return fetch_frame(self.execute(sql, **params))

    def value(self, sql: Sql, /, **params: object) -> Any:
        """The first cell of a result; None where it has no rows."""
        rows = self.execute(sql, **params).fetchall()
        return rows[0][0] if rows else None

    def has(self, view: str) -> bool:
        return view not in self.empty and self.value(f"SELECT true FROM {quoted(view)} LIMIT 1") is not None

    def script(self, path: Path, /, **params: object) -> None:
        """Run the statements of an SQL file. A semicolon at the end of a line ends one."""
        for statement in filter(str.strip, re.split(r";$", sql_text(path), flags=re.MULTILINE)):
            self.execute(statement, **params)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Store everything or nothing, with the ids and arguments of the messages made meanwhile."""
        self.connection.begin()
        try:
            with recording(self.messages.unsaved):
                yield
            self.messages.save()
        except BaseException:
            self.connection.rollback()
            raise
        self.connection.commit()

    @contextmanager
    def taking_step(self, step: str, writes: Iterable[str]) -> Iterator[None]:
        """A transaction that may write only these views. Its temporary tables end with it."""
        self.step, self.writable = step, frozenset(writes)
        try:
            with self.transaction():
                yield
        finally:
            self.step, self.writable = None, frozenset()
        while self._temporary:
            name, kind = self._temporary.popitem()
            if kind == "FRAME":
                self.connection.unregister(name)
            else:
                self.connection.execute(f"DROP {kind} IF EXISTS temp.{quoted(name)}")

    def write(self, name: str, rows: Rows, /, **params: object) -> None:
        """Add rows to a declared view. Columns go by name, a missing one is null, and so is NaN.

        A view that grows with the log is given all its rows in one call, and only the difference is stored.
        """
        view = VIEWS[name]
        if self.step and name not in self.writable:
            raise KeyError(f"The step {self.step} writes {name} without declaring it in flows/steps/")
        self.checksums.pop(name, None)
        if isinstance(rows, str | Path):
            query = sql_text(rows)
        elif len(rows) == 0 and not view.log_sized:
            return
        else:
            query, params["given_rows"] = "FROM given_rows", as_arrow(rows) if isinstance(rows, pd.DataFrame) else rows
        if view.log_sized and self.run_id > 1:
            given = {column[0] for column in self.execute(f"FROM ({query}\n) LIMIT 0", **params).description}
            typed, names = _typed(view, query, given), ", ".join(quoted(column.name) for column in view.columns)
            self._carry_over(view, f"hash({names}) IN (SELECT hash({names}) FROM ({typed}))", **params)
            query = f"FROM ({typed}) WHERE hash({names}) NOT IN (SELECT hash({names}) FROM {quoted(name)})"
        query = f"""SELECT {self.run_id} AS first_run, NULL AS last_run, {literal(self.step or "")} AS written_by, *
            FROM ({query}\n)"""
        if "given_rows" not in params or holds_nan(params["given_rows"]):
            query = _without_nan(view, query)
        if self.value(f"INSERT INTO stored.{quoted(name)} BY NAME {query}", **params):
            self.empty.discard(name)

    def reinstate(self, name: str) -> None:
        """Let the rows that the step in progress had in this view in the last run stand in this one."""
        self.checksums.pop(name, None)
        if name in self._withdrawn:
            view = VIEWS[name]
            self._carry_over(view, "true" if view.log_sized else f"written_by = {literal(self.step or '')}")

    def discard(self, name: str, condition: str, /, **params: object) -> None:
        """Take rows out of this run's results. The steps that wrote them are run again next time."""
        self.checksums.pop(name, None)
        writers = f"SELECT written_by FROM stored.{quoted(name)} WHERE last_run ISNULL AND {condition}"
        for (step,) in self.execute(f"SELECT DISTINCT * FROM ({writers})", **params).fetchall():
            self.fingerprints.pop(step, None)
        self.execute(f"DELETE FROM stored.{quoted(name)} WHERE first_run = {self.run_id} AND {condition}", **params)
        self._withdraw(VIEWS[name], condition, **params)

    def _views_with_rows(self) -> set[str]:
        queries = (
            f"(SELECT {literal(name)} FROM stored.{quoted(name)} WHERE last_run ISNULL LIMIT 1)" for name in _STORED
        )
        return {name for (name,) in self.execute(" UNION ALL ".join(queries)).fetchall()}

    def _carry_over(self, view: View, unchanged: str, /, **params: object) -> None:
        """Leave standing those of the last run's rows that are `unchanged`, and no others."""
        self.empty.discard(view.name)
        if view.name in _RECORDS:
            self._withdraw(view, f"NOT {unchanged}", **params)
        else:
            table = f"stored.{quoted(view.name)}"
            self.execute(
                f"UPDATE {table} SET last_run = NULL WHERE last_run = {self.run_id - 1} AND {unchanged}", **params
            )

    def _withdraw(self, view: View, condition: str, /, **params: object) -> None:
        self.execute(
            f"UPDATE stored.{quoted(view.name)} SET last_run = {self.run_id - 1} WHERE last_run ISNULL AND {condition}",
            **params,
        )


def _with_cursor(read: Callable[[duckdb.DuckDBPyConnection], Result], cursor: duckdb.DuckDBPyConnection) -> Result:
    with closing(cursor):
        return read(cursor.execute("USE draft"))


def _typed(view: View, query: str, given: set[str]) -> str:
    """The query with the view's columns and types. `given` names the columns that it has."""
    if unknown := given - {column.name for column in view.columns}:
        raise KeyError(f"{view.name} declares no column {', '.join(sorted(unknown))}")
    columns = []
    for column in view.columns:
        value = f"CAST({quoted(column.name) if column.name in given else 'NULL'} AS {column.sql_type})"
        value = f"nullif({value}, 'NaN'::DOUBLE)" if column.kind in _FLOATS else value
        columns.append(f"{value} AS {quoted(column.name)}")
    return f"SELECT {', '.join(columns)} FROM ({query}\n)"


def _without_nan(view: View, query: str) -> str:
    """The query with NaN as null in whichever of the view's floats it has. It must have `last_run`, and one more."""
    floats = ", ".join(map(literal, ["last_run", *(c.name for c in view.columns if c.kind in _FLOATS)]))
    return f"""SELECT COLUMNS(lambda c: c NOT IN ({floats})), nullif(COLUMNS(lambda c: c IN ({floats}))::DOUBLE, 'NaN')
        FROM ({query})"""


def sql_text(sql: Sql) -> str:
    return sql.read_text(encoding="utf-8") if isinstance(sql, Path) else sql
