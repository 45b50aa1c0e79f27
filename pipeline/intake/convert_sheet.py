"""Converts a recognised sheet into typed rows and rejected rows, one chunk at a time."""

from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from contextvars import copy_context
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.intake.parsing import event_log, non_data_rows, order_status, scenario_values, unreadable_cells
from pipeline.intake.parsing.chunk import ParsedChunk
from pipeline.intake.parsing.columns.headers import TEMPORAL, note_of
from pipeline.intake.parsing.columns.matching import find_column
from pipeline.intake.parsing.columns.plan import ReadingPlan
from pipeline.intake.parsing.columns.study_tables import add_total_rate
from pipeline.intake.parsing.row_identity import identity_columns
from pipeline.intake.parsing.row_status import SheetWarnings
from pipeline.intake.parsing.sheet_state import SheetState
from pipeline.intake.parsing.values.cells import matches
from pipeline.intake.parsing.values.units import is_physical
from pipeline.intake.parsing.values.words import listed, parse_texts
from pipeline.intake.parsing.values.zones import second_pass
from pipeline.intake.readers.sheet import Rows, flags, letters
from pipeline.intake.results import SheetReading
from pipeline.intake.validation import row_checks
from schemas.declaration import Kind
from schemas.inputs.spares import COMPONENT_JOINT
from schemas.messages import say

_STORED = {Kind.INTEGER: pa.int64(), Kind.DATE: pa.date32()}
_IN_SERVICE = ("current", "present", "active", "in service", "atual", "ativo", "em operação", "em serviço")


@dataclass(frozen=True)
class ConvertedChunk:
    rows: pa.Table
    rejected: pa.Table
    ignored: int


def convert(state: SheetState, chunks: Iterable[Rows], stem: Path) -> SheetReading:
    """Write the sheet's rows beside `stem`. Raises InputError where the whole sheet is refused."""
    reading = _write(state, chunks, stem)
    if not state.settle():
        state.warnings = SheetWarnings()
        reading = _write(state, map(non_data_rows.without_empty, state.sheet.chunks()), stem)
    state.add_final_warnings()
    plan = state.plan
    if reading.rejected and (plan.source.shape or plan.layout.shape) == "state_changes":
        state.warnings.add(say("In a log of state changes, the state before a rejected row runs on through it."))
    if plan.layout.name and reading.rows_ignored and not (reading.rows or reading.rejected):
        state.warnings.add(say("Every row is left out by its type, flag or status, so the sheet adds no failure."))
    warnings = tuple((None, remark) for remark in plan.remarks) + state.warnings.listed()
    headers = {name: plan.label(name) for name, found in plan.fields.items() if found.column_indexes}
    return replace(reading, warnings=warnings, headers=headers)


def _write(state: SheetState, chunks: Iterable[Rows], stem: Path) -> SheetReading:
    paths = {kind: stem.with_name(f"{stem.name}-{kind}.parquet") for kind in ("rows", "rejected")}
    writers: dict[str, pq.ParquetWriter] = {}
    ignored = 0
    with ExitStack() as files:
        for done in _converted_chunks(state, files.enter_context(closing(_one_ahead(iter(chunks))))):
            ignored += done.ignored
            for kind, table in (("rows", done.rows), ("rejected", done.rejected)):
                if len(table) and kind not in writers:
                    writer = pq.ParquetWriter(paths[kind], table.schema, use_dictionary=False, write_statistics=False)
                    writers[kind] = files.enter_context(writer)
                if len(table):
                    writers[kind].write_table(table)
    rows, rejected = (path.name if kind in writers else None for kind, path in paths.items())
    return SheetReading(state.sheet.name, state.plan.table.name, rows, rejected, ignored)


def _one_ahead(chunks: Iterator[Rows]) -> Generator[Rows, None, None]:
    """The chunks, each read on another thread while the one before is parsed. Arrow does both outside Python's lock."""
    read = partial(copy_context().run, lambda: next(chunks, None))  # the context records a reader's messages
    with ThreadPoolExecutor(1) as reader:
        following = reader.submit(read)
        while (rows := following.result()) is not None:
            following = reader.submit(read)
            yield rows


def _converted_chunks(state: SheetState, chunks: Iterable[Rows]) -> Iterator[ConvertedChunk]:
    plan = state.plan
    for raw_rows in chunks:
        rows = raw_rows.where(raw_rows.numbers > plan.header.last_row)
        if not len(rows):
            continue
        left_out = non_data_rows.repeated_headers(rows, plan) | _rows_matching(
            rows, plan, plan.layout.skip | plan.source.skip
        )
        if plan.table.name == "events":
            cancelled = order_status.cancelled(rows, plan) & ~left_out
            message = say("The row's status says that it was cancelled, so it is left out.")
            state.warnings.add(message, rows.numbers[cancelled])
            left_out |= cancelled
        if left_out.all():
            yield ConvertedChunk(pa.table({}), pa.table({}), len(rows))
            continue
        chunk = ParsedChunk(rows.where(~left_out), state)
        _parse_and_check(chunk)
        ignored = int(left_out.sum() + chunk.status.ignored.sum())
        yield ConvertedChunk(_accepted(chunk), _rejected(chunk), ignored)


def _rows_matching(rows: Rows, plan: ReadingPlan, values: Mapping[str, list[str]]) -> np.ndarray:
    """Flag the rows in which any of these headers holds one of that header's values."""
    found = np.zeros(len(rows), bool)
    for header, codes in values.items():
        if (column_index := find_column(header, plan.header)) is not None:
            found |= listed(rows.column(column_index), codes)
    return found


def _parse_and_check(chunk: ParsedChunk) -> None:
    """Parse the chunk, and mark each row as accepted, ignored or rejected."""
    plan, status = chunk.plan, chunk.status
    short = non_data_rows.reject_malformed(status, plan)
    chunk.parse()
    non_data_rows.reject_dittos(status, plan, chunk.frame)
    if plan.table.name == "events":
        event_log.infer_date_order(chunk)
    chunk.resolve_formats()
    if "retired" in chunk.unread:
        chunk.unread["retired"] &= ~listed(chunk.cells("retired"), _IN_SERVICE)
    if plan.table.name == "events":
        event_log.complete(chunk)
        if plan.source.repairable_on_site:
            mended = pd.Series(_rows_matching(chunk.rows, plan, plan.source.repairable_on_site), dtype="bool[pyarrow]")
            chunk.frame["repairable_on_site"] = chunk.frame.get("repairable_on_site", mended).fillna(mended)
    else:
        if plan.table.name == "scenarios":
            scenario_values.normalise(chunk)
        elif plan.table.name == "spare_families" and "component" in chunk.frame:
            family = chunk.frame["family"]
            chunk.frame["family"] = (family + COMPONENT_JOINT + chunk.frame["component"]).fillna(family)
        elif plan.table.name == "reference_rates":
            add_total_rate(chunk.frame)
        unreadable_cells.settle_unread(chunk)
        _check_times(chunk)
    accepted = chunk.frame if status.accepted.all() else chunk.frame[status.accepted]
    for column, check, index in row_checks.failures(plan.table, accepted):
        rows = np.zeros(len(chunk.rows), bool)
        rows[index] = True
        if unreadable_cells.is_dispensable(plan.table, column):
            chunk.blank(column.name, rows)
        else:
            cells = None if check == "not_nullable" else chunk.cells(column.name)
            status.reject(rows, row_checks.reason(column, check, plan.label(column.name)), cells)
    _ignore_totals(chunk)
    unreadable_cells.warn_of_blanked(chunk)
    _warn_of_units(chunk)
    chunk.warn(short, say("The row has fewer cells than the others. Check that no value is in the wrong column."))


def _check_times(chunk: ParsedChunk) -> None:
    """Check the dates of a table other than the log."""
    frame, timezone = chunk.frame, chunk.state.timezone
    for first, last in (("start", "end"), ("commissioned", "retired")):
        if first in chunk.times and last in chunk.times:
            reason = say(
                "“{header}” is before “{other_header}”. Mend one of the two.",
                header=chunk.plan.label(last),
                other_header=chunk.plan.label(first),
            )
            chunk.status.reject((frame[last] < frame[first]).to_numpy(), reason)
    for name, times in chunk.times.items():
        message = say(
            "“{header}” gives no day, so the first of the month or year is taken.", header=chunk.plan.label(name)
        )
        chunk.warn(times.partial, message)
    if timezone and chunk.plan.table.name == "load" and "time" in frame:
        # When clocks go back, an hourly series shows one hour twice.
        again = frame.duplicated(["system", "time"]).to_numpy() & np.isnan(chunk.times["time"].offset_min)
        frame.loc[again, "time"] = second_pass(frame["time"].to_numpy()[again], timezone)


def _ignore_totals(chunk: ParsedChunk) -> None:
    """Ignore rows of totals and footnotes. A row with a date or a known code is always a record."""
    record_columns = [
        name
        for name, found in chunk.plan.fields.items()
        if found.column_indexes and found.column.kind in (*TEMPORAL, Kind.CODE) and name in chunk.frame
    ]
    candidates = ~chunk.status.ignored
    for name in record_columns:
        candidates &= chunk.frame[name].isna().to_numpy()
    if not candidates.any():
        return
    first, count = non_data_rows.first_cells(chunk.rows.where(candidates))
    total, likely = np.zeros((2, len(candidates)), bool)
    total[candidates] = matches(first, non_data_rows.TOTAL)
    likely[candidates] = matches(first, non_data_rows.LIKE_TOTAL) | non_data_rows.footnotes(first, count)
    likely[candidates] |= non_data_rows.unfilled(chunk.rows.where(candidates), chunk.plan) & (count <= 2)
    chunk.warn(total, say("The row is taken for a row of totals, and is left out. If it is a record, rename it."))
    chunk.status.ignored |= total | (likely & chunk.status.faulty)


def _warn_of_units(chunk: ParsedChunk) -> None:
    """Warn of numbers whose unit had to be assumed, and of percentages that look like fractions."""
    plan = chunk.plan
    for name, numbers in chunk.numbers.items():
        found, label, bare = plan.fields[name], plan.label(name), numbers.bare & chunk.status.accepted
        column = found.column
        if not bare.any() or not found.column_indexes:
            continue
        if is_physical(column.unit) and not (
            found.note or note_of(label, column) or plan.layout.name or plan.source.columns
        ):
            message = say(
                "“{header}” gives no unit, so its numbers are read as {unit}. "
                "If they are not, put the unit in the header, such as (min) or (kW).",
                header=label,
                unit=column.unit,
            )
            chunk.state.warnings.add(message)
        if column.kind is Kind.SHARE and found.scale < 1 and 0.005 < chunk.frame[name][bare].max() <= 0.01:
            message = say(
                "“{header}” says per cent and holds nothing above 1, so all are read as 1% or less. "
                "If they are fractions, take the % out of the header.",
                header=label,
            )
            chunk.state.warnings.add(message)


def _rejected(chunk: ParsedChunk) -> pa.Table:
    labels, subject = chunk.plan.header.labels, chunk.plan.table.subject
    extra = [f"column {letters(column_index)}" for column_index in range(len(labels), len(chunk.rows.columns))]
    subjects = pa.array(chunk.frame[subject]) if subject else pa.nulls(len(chunk.rows), pa.string())
    rejected = chunk.status.rejections([*labels, *extra], subjects)
    if chunk.plan.table.name == "events":
        at = np.searchsorted(chunk.rows.numbers, rejected["source_row"].to_numpy())
        for name in (name for name in ("family", "event_type", "start") if name in chunk.frame):
            rejected = rejected.append_column(name, pa.array(chunk.frame[name].iloc[at], from_pandas=True))
    return rejected


def _accepted(chunk: ParsedChunk) -> pa.Table:
    keep = chunk.status.accepted
    columns = {"source_row": pa.array(chunk.rows.numbers)}
    for column in chunk.plan.table.columns:
        if column.name in chunk.frame:
            columns[column.name] = pa.array(chunk.frame[column.name], from_pandas=True)
        elif column.kind is Kind.LABELS and chunk.plan.strata:
            columns[column.name] = _strata(chunk)
    if chunk.plan.table.name == "events":
        columns |= identity_columns(chunk)
    table = pa.table(columns) if keep.all() else pa.table(columns).filter(keep)
    for column in chunk.plan.table.columns:
        if column.name in columns and column.kind in _STORED:
            at = table.schema.get_field_index(column.name)
            table = table.set_column(at, column.name, table[column.name].cast(_STORED[column.kind]))
    return table


def _strata(chunk: ParsedChunk) -> pa.Array:
    """Return each row's extra columns as a map from header to text."""
    strata, count = chunk.plan.strata, len(chunk.rows)
    by_column = pa.concat_arrays([parse_texts(chunk.rows.column(column_index))[0] for column_index in strata.values()])
    given = flags(by_column.is_valid()).reshape(len(strata), count).T
    rows, columns = np.nonzero(given)
    offsets = np.concatenate([[0], np.cumsum(given.sum(axis=1))]).astype(np.int32)
    return pa.MapArray.from_arrays(
        offsets, pa.array(list(strata)).take(columns), by_column.take(columns * count + rows)
    )
