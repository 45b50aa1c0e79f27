"""A header row set against one table: by the user's mapping, a known layout, or the declared names."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pyarrow as pa

from pipeline.intake.containers.sheet import NUMBER
from pipeline.intake.headers import CLOCK_WORDS, NUMERIC, TEMPORAL, clock_keys, header_key, headings, match, note_of
from pipeline.intake.layouts import Layout
from pipeline.intake.plan import Field, Header, Plan
from pipeline.intake.values.cells import plain
from pipeline.intake.values.times import parse_times
from pipeline.intake.values.units import factor
from pipeline.intake.values.words import code_key, code_lookup
from schemas.declaration import Column, Kind, Table
from schemas.inputs.records import ASSETS
from schemas.messages import InputError, say
from schemas.settings.sources import Source

Sample = Sequence[Sequence[str]]  # the first rows under the header
_BARE_CLOCKS = frozenset(map(header_key, CLOCK_WORDS))


def plan_for(table: Table, header: Header, sample: Sample, source: Source, layout: Layout) -> Plan:
    """The plan may lack required columns; see its `missing`."""
    declared = {column.name: column for column in table.columns if not column.derived}
    fields: dict[str, Field] = {}
    strata: dict[str, int] = {}
    remarks: list[str] = []
    for name, wanted in source.headers.items():
        places = [place for part in wanted if (place := place_of(part, header)) is not None]
        if len(places) == len(wanted) and name in declared:
            fields[name] = _named(declared[name], places, header)
        elif len(places) == len(wanted):
            strata[name] = places[0]
    if not source.columns:
        for name, parts in layout.columns.items():
            if places := _parts_found(parts, header, declared[name]):
                fields[name] = _named(declared[name], places, header)
        for column in sorted(declared.values(), key=lambda column: not column.required):
            taken = {place for known in fields.values() for place in (*known.places, *known.twins)}
            free = [place for place, name in enumerate(header.names) if name and place not in taken]
            if column.name not in fields and (best := _recognised(column, header, free, sample, remarks)):
                fields[column.name] = best
        for name, others in layout.last_resorts.items():
            if name not in fields and (places := _parts_found([others], header, declared[name])):
                fields[name] = _named(declared[name], places, header)
    for name, value in source.values.items():
        if name in declared:
            constant = f"{NUMBER}{value!r}".removesuffix(".0") if type(value) is float else str(value)
            fields.setdefault(name, Field(declared[name], constant=constant))
    for name in source.units.keys() & fields.keys():
        given, column = source.units[name], declared[name]
        scale = factor(given, column.unit) if column.kind in NUMERIC else None
        if scale is None:
            raise InputError(
                say("Under [source.units], “{text}” is not a unit that {column} can have.", text=given, column=name)
            )
        fields[name] = replace(fields[name], note=given, scale=scale)
    plan = Plan(table, header, fields, source, layout, strata, tuple(remarks))
    if not source.columns and any(column.kind is Kind.LABELS for column in table.columns):
        used = plan.used
        strata.update({header.labels[at]: at for at, name in enumerate(header.names) if name and at not in used})
    return plan


def place_of(wanted: str, header: Header) -> int | None:
    """The column under a header that a mapping names: as typed if it is there, and else loosely."""
    if plain(wanted) in header.labels:
        return header.labels.index(plain(wanted))
    key = header_key(wanted)
    for depth in (1, 2):
        for place, label in enumerate(header.labels):
            if key and any(part.key == key for part in headings(label)[:depth] if part.bracketed or not part.note):
                return place
    return None


def _parts_found(parts: list[list[str]], header: Header, column: Column) -> list[int]:
    """A key is made of the parts that are there. A time of day or a unit means nothing without the first part."""
    places: list[int] = []
    for part in parts:
        places += [at for name in part if (at := place_of(name, header)) is not None and at not in places][:1]
        if not places and column.kind is not Kind.ID:
            break
    return places


def _named(column: Column, places: list[int], header: Header) -> Field:
    name = header.names[places[0]]
    note = note_of(name, column)
    scale = factor(note, column.unit) if note and column.kind in NUMERIC else None
    return Field(column, tuple(places), note=note, scale=scale or Fraction(1))


def _recognised(column: Column, header: Header, free: list[int], sample: Sample, remarks: list[str]) -> Field | None:
    found = {place: fit for place in free if (fit := match(header.names[place], column))}
    usable = [place for place in found if found[place].scale]
    if not usable:
        remarks += [
            say(
                "The column “{header}” is not read as {column}, because “{text}” cannot be converted to {unit}. "
                "If it can be taken as it is, name it under [source.columns].",
                header=header.labels[place],
                column=column.name,
                text=fit.note,
                unit=column.unit or column.name,
            )
            for place, fit in found.items()
            # A register of transformers gives their MVA, which is rightly kept as a stratum.
            if not (column in ASSETS.columns and fit.note.casefold() in ("mva", "kva"))
        ]
        return None

    def is_clock(place: int) -> bool:
        """Under a header such as Start time may stand whole dates, or only the times of day."""
        if column.kind not in TEMPORAL or not _keys(header, place) & (clock_keys(column) | _BARE_CLOCKS):
            return False
        times = parse_times(pa.array([row[place] for row in sample], pa.string()))
        dated = ~np.isnat(np.fmin(times.day_first, times.month_first)) & ~times.partial
        return bool(2 * dated.sum() <= (~times.blank).sum())

    def standing(place: int) -> tuple[bool, bool, bool, int]:
        cells = [key for row in sample if (key := code_key(row[place]))]
        strange = bool(column.codes) and not code_lookup(column.codes).keys() & set(cells)
        return not cells, strange, is_clock(place), found[place].rank

    best = min(usable, key=standing) if len(usable) > 1 else usable[0]
    places = [best]
    if column.kind in TEMPORAL and not is_clock(best):
        clocks = [at for at in free if _keys(header, at) & clock_keys(column) and at != best]
        clocks += [at for at in free if _keys(header, at) & _BARE_CLOCKS and (at == best + 1 or at in found)]
        places += [at for at in clocks if is_clock(at)][:1]
    others = [place for place in usable if place not in places]
    if column.kind in TEMPORAL:  # a time of day with no date of its own is no rival
        others = [place for place in others if not is_clock(place) or is_clock(best)]
    twins = [at for at in others if (found[at].rank, found[at].scale) == (found[best].rank, found[best].scale)]
    if column.kind is not Kind.TEXT and (rivals := [at for at in others if at not in twins]):
        remarks.append(
            say(
                "Both “{header}” and “{other_header}” could be {column}, and the first was taken. "
                "If that is wrong, name the columns under [source.columns].",
                header=header.labels[best],
                other_header=header.labels[rivals[0]],
                column=column.name,
            )
        )
    scale = found[best].scale or Fraction(1)
    return Field(column, tuple(places), note=found[best].note, scale=scale, twins=tuple(twins))


def _keys(header: Header, place: int) -> set[str]:
    return {part.key for part in headings(header.names[place]) if part.bracketed or not part.note}
