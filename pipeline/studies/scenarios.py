"""Scenarios applied to a study's input, and the step that refuses those that no study could apply in full."""

import difflib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pipeline.run import Run
from schemas.catalog import RESULTS
from schemas.declaration import Column, Kind
from schemas.messages import InputError, say
from schemas.names import name_key

BASE = "base"
MOST_COMPARED_NAMES = 200  # comparing each wrong name with many more would take minutes
_NUMBERS = (Kind.NUMBER, Kind.SHARE, Kind.HOURS, Kind.INTEGER)
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1", "1.0", "x", "sim", "s", "verdadeiro"), True) | dict.fromkeys(
    ("false", "no", "n", "0", "0.0", "não", "nao", "falso"), False
)
_REJECTED_ROWS = """
    SELECT DISTINCT scenario, origin_of(lost.file, lost.sheet, lost.source_row)
    FROM rejected_rows AS lost JOIN scenarios ON label_key(subject) = label_key(scenario)
    WHERE table_name = 'scenarios' ORDER BY ALL"""


@dataclass(frozen=True)
class Change:
    """One row of `scenarios`."""

    scenario: str
    target: str
    field: str
    value: str
    origin: str  # file, sheet and row, for messages


@dataclass
class Ledger:
    """What the studies have made of the scenarios so far."""

    changes: dict[str, list[Change]]
    applied: set[Change] = field(default_factory=set)
    fields: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # by the key of each known target
    names: list[pd.Series] = field(default_factory=list)  # all that a target could have named
    refused: set[str] = field(default_factory=set)


def ledger(run: Run) -> Ledger:
    """Ask for it with `run.once(ledger)`."""
    changes = defaultdict(list)
    for row in run.warehouse.execute(
        """SELECT scenario, target, field, value, origin_of(file, sheet, source_row)
           FROM scenarios ORDER BY file, sheet, source_row"""
    ).fetchall():
        changes[row[0]].append(Change(*row))
    return Ledger(dict(changes))


def variants(
    run: Run, frame: pd.DataFrame, targets: Sequence[str], columns: Iterable[Column]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """`frame` as `base`, then a changed copy for each scenario that touches it.

    `targets` are the frame's columns that a target may name, from the widest to the narrowest, such as family and
    then asset_id. The narrowest has the last word. `columns` are those that a scenario may set.
    """
    yield BASE, frame
    book = run.once(ledger)
    if not book.changes:
        return
    settable = {column.name: column for column in columns if not column.derived}
    named = [frame.groupby(frame[target].map(name_key, na_action="ignore")).indices for target in targets]
    book.names += [frame[target] for target in targets]
    wanted = {name_key(change.target) for changes in book.changes.values() for change in changes}
    for key in wanted & {key for places in named for key in places}:
        book.fields[key].update(settable)
    for scenario, changes in book.changes.items():
        hits = [
            (change, places[name_key(change.target)])
            for places in named
            for change in changes
            if change.field in settable and name_key(change.target) in places
        ]
        if hits and scenario != BASE and scenario not in book.refused:
            book.applied.update(change for change, _ in hits)
            try:
                changed = _changed(frame, hits, settable)
            except InputError as error:
                book.refused.add(scenario)
                run.refuse(scenario, str(error))
            else:
                yield scenario, changed


def _changed(frame: pd.DataFrame, hits: list[tuple[Change, np.ndarray]], columns: dict[str, Column]) -> pd.DataFrame:
    changed = frame.copy(deep=False)
    for change, places in hits:
        column = columns[change.field]
        values = (
            changed[column.name].to_numpy(object, copy=True) if column.name in changed else np.full(len(frame), None)
        )
        values[places] = typed_value(change, column)
        kind = "Float64" if column.kind in _NUMBERS else "boolean" if column.kind is Kind.BOOLEAN else object
        series = pd.Series(values, index=frame.index, dtype=kind)
        changed[column.name] = series.astype(float) if column.kind in _NUMBERS else series.infer_objects()
    return changed


def typed_value(change: Change, column: Column) -> object:
    """Intake has already written numbers with a decimal point, and times in ISO form."""
    try:
        if column.kind in _NUMBERS:
            return _number(change.value, column)
        if column.kind is Kind.BOOLEAN:
            return _TRUTHS[change.value.casefold()]
        if column.kind is Kind.CODE:
            codes = {name_key(name): code for code, others in column.codes.items() for name in (code, *others)}
            return codes[name_key(change.value)]
        return pd.Timestamp.fromisoformat(change.value) if column.kind in (Kind.TIME, Kind.DATE) else change.value
    except (ValueError, KeyError):
        raise InputError(
            say(
                "{origin}: {value} is not a value that {field} can take.",
                origin=change.origin,
                value=change.value,
                field=change.field,
            )
        ) from None


def _number(text: str, column: Column) -> float:
    number = float(text)
    if (
        not math.isfinite(number)
        or (column.kind is Kind.INTEGER and not number.is_integer())
        or (column.at_least is not None and number < column.at_least)
        or (column.above is not None and number <= column.above)
        or (column.at_most is not None and number > column.at_most)
    ):
        raise ValueError(text)
    return number


def run(run: Run) -> None:
    """A scenario applied in part is not the one that was costed, so all in `refused` lose their results."""
    book = run.once(ledger)
    for scenario, origin in run.warehouse.execute(_REJECTED_ROWS).fetchall():
        book.refused.add(scenario)
        run.refuse(scenario, say("{origin}: this row of the scenario was rejected. Mend it.", origin=origin))
    for scenario, changes in book.changes.items():
        if scenario not in book.refused and (unused := [c for c in changes if c not in book.applied]):
            book.refused.add(scenario)
            for change in unused:
                run.refuse(scenario, _why_unused(change, book))
    if refused := sorted(book.refused - {BASE}):
        for view in RESULTS.values():
            if not view.query and any(column.name == "scenario" for column in view.columns):
                run.warehouse.discard(view.name, "list_contains($refused, scenario)", refused=refused)


def _why_unused(change: Change, book: Ledger) -> str:
    if change.scenario == BASE:
        return say("{origin}: base is the site as given. Give the scenario another name.", origin=change.origin)
    fields = book.fields.get(name_key(change.target))
    if not fields:
        lack = say(
            "{origin}: no study that ran has an asset, component or family called {target}.",
            origin=change.origin,
            target=change.target,
        )
        known = sorted({name for names in book.names for name in names.dropna().head(MOST_COMPARED_NAMES)})
        near = (say("Did you mean {family}?", family=n) for n in difflib.get_close_matches(change.target, known, n=1))
        remedy = say("To add a unit or a component, list it as out_of_service, and let the scenario set that to no.")
        return " ".join([lack, *near, remedy])
    return say(
        "{origin}: {field} is not a field that a scenario can set on {target}. The nearest are: {near}.",
        origin=change.origin,
        field=change.field,
        target=change.target,
        near=", ".join(difflib.get_close_matches(change.field, sorted(fields), n=3, cutoff=0)),
    )
