"""A header row set against one table: by the user's mapping, a known layout, or the declared names."""

import re
from dataclasses import replace
from fractions import Fraction

from pipeline.intake.choosing import Chooser, Sample, holds_clocks
from pipeline.intake.containers.sheet import NUMBER
from pipeline.intake.headers import NUMERIC, TEMPORAL, header_key, headings, note_of
from pipeline.intake.layouts import Layout
from pipeline.intake.plan import Field, Header, Plan
from pipeline.intake.values.cells import plain
from pipeline.intake.values.units import factor
from schemas.declaration import Column, Kind, Table
from schemas.messages import InputError, say
from schemas.settings.sources import Source

# What is left of these words in a label that was cut to its column's width.
_CLOCK_HINTS = {"start": "ini|sta?rt", "end": "fim|fin|end"}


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
        fields = _of_layout(layout, declared, header, sample)
        remarks = _recognise(table, header, sample, source, layout, fields)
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


def _of_layout(layout: Layout, declared: dict[str, Column], header: Header, sample: Sample) -> dict[str, Field]:
    fields = {}
    for name, parts in layout.columns.items():
        if places := _parts_found(parts, header, declared[name]):
            if declared[name].kind in TEMPORAL and len(parts) > 1:
                places = _date_and_clock(name, places, header, sample)
                if holds_clocks(sample, places[0]):  # the list shows the time and not its date
                    continue
            fields[name] = _named(declared[name], places, header)
    return fields


def _date_and_clock(name: str, places: list[int], header: Header, sample: Sample) -> list[int]:
    """SAP may give a date and its time one label, or shorten the time's in a way that no list foresees."""
    if len(places) == 1:
        keys = list(map(header_key, header.names))
        namesakes = [at for at, key in enumerate(keys) if key == keys[places[0]] and at != places[0]]
        after = [at for at in range(len(keys)) if at == places[0] + 1 and re.search(_CLOCK_HINTS[name], keys[at])]
        is_clock = holds_clocks(sample, places[0])
        places = places + [at for at in namesakes + after if holds_clocks(sample, at) != is_clock][:1]
    return sorted(places, key=lambda at: holds_clocks(sample, at))


def _recognise(
    table: Table, header: Header, sample: Sample, source: Source, layout: Layout, fields: dict[str, Field]
) -> list[str]:
    """Add to `fields` the columns that go under their usual names. Gives the remarks on them."""
    declared = {column.name: column for column in table.columns if not column.derived}
    resorts = {name: _parts_found([others], header, declared[name]) for name, others in layout.last_resorts.items()}
    # A hand-typed sheet may share a layout's signature by chance. In a real export, every label has its own meaning.
    is_export = "start" in fields or bool(resorts.get("start"))
    estimates = {place_of(name, header) for name in layout.estimates} if is_export else set()
    chooser = Chooser(table, header, sample, loosely=not is_export)

    def free() -> list[int]:
        taken = estimates | {place for known in fields.values() for place in (*known.places, *known.twins)}
        return [place for place, name in enumerate(header.names) if name and place not in taken]

    for column in sorted(declared.values(), key=lambda column: not column.required):
        if column.name not in fields and (best := chooser.field(column, free())):
            fields[column.name] = best
    for name, places in resorts.items():
        if places and name not in fields:
            fields[name] = _named(declared[name], places, header)
        elif places and declared[name].kind in TEMPORAL:
            fields[name] = replace(fields[name], fallback=places[0])
    has_own_codes = layout.name or source.event_types or "event_type" in source.values
    if table.name == "events" and not has_own_codes and {"asset_id", "start"} <= fields.keys():
        lacks_codes = "event_type" not in fields or chooser.is_strange(fields["event_type"])
        if lacks_codes and (coded := chooser.coded(declared["event_type"], free())):
            fields["event_type"] = coded
    for name in source.values.keys() & fields.keys():  # the user's constant is surer than a wording
        if fields[name].worded:
            del fields[name]
    return chooser.remarks
