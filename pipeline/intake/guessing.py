"""What the columns of an unrecognised sheet probably are, judged by their headers and values.

A guess is only ever shown to the user. It never enters a figure.
"""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from pipeline.intake.choosing import Sample
from pipeline.intake.conventions import Votes
from pipeline.intake.doubts import PLACES, date_columns
from pipeline.intake.headers import header_key, known_keys, match, words_of
from pipeline.intake.layouts import Layout
from pipeline.intake.log import STILL_OUT
from pipeline.intake.matching import plan_for
from pipeline.intake.plan import Header, Plan
from pipeline.intake.values.numbers import parse_numbers
from pipeline.intake.values.times import parse_times
from pipeline.intake.values.truths import TRUTHS
from pipeline.intake.values.words import code_key, code_lookup
from schemas.catalog import TABLES
from schemas.inputs.records import EVENT_TYPES

MOST_CODES = 40
# Patterns for the words of a header, from the most telling to the least.
_HINTS = {
    "start": (
        r"start|in[ií]c|dtini|begin|\b(out|off|from|down|trip)\b|deslig|saida|ocorr|fail|falha",
        "open|abert|report",
    ),
    "end": (
        r"\b(end|in|on|to|up)\b|fim|final|finish|termin|restor|return|retorn|relig|restab|normaliz",
        "clos|conclu|compl",
    ),
    "event_type": (
        r"(outage|event|work|order|pm|maint\w*) type|tipo (parada|manut|deslig)",
        r"type|tipo|\btp",
        "state|estado|class|kind|categ|natur",
    ),
    "asset_id": (
        r"asset|equip|\btag\b|ativo|resource|machine|maquina|\buge\b|feeder|alimentador|transformer|trafo|turbin",
        r"\b(unit|ug)\b|unidade|\bline\b|linha|circuit|device|element|component|facility|\bitem\b",
        r"\bname\b|\bnome\b|locat|\blocal",
    ),
    "duration_h": (r"durat|durac|downtime|tempo|\bttr\b", r"hours|horas|minut"),
    "unavailable_mw": (r"(curtail|derat|unavail|lost|reduc|indisp).*\b[mk]w\b|\b[mk]w (lost|curtail|unavail)",),
    "available_mw": (r"\b(avail|dispon).*\b[mk]w\b",),
    "capacity_mw": (r"pmax|rated|nominal|install?ed|nameplate", "capaci"),
    "customers": (r"customer|client|consumidor",),
    "cause": (r"cause|causa|reason|motivo|nature",),
    "failure_mode": (r"(problem|failure|fault|damage) (code|mode)|modo|sintoma|symptom|defeito",),
    "event_id": (r"^(wo|os|work order|ordem( servico)?|notification|nota|ticket)( no| num\w*| id)?$",),
    "family": (r"famil|class|categ|(asset|equipment) (type|group)",),
    "description": (r"descri|text|comment|observ|remark",),
    "age_years": (r"age|idade|time|tempo|life|vida|durat",),
    "entry_age_years": (r"entry|entrada|trunc",),
}
_CODE_HINTS = {
    "failure": r"^(auto|un(plan|sched)|naoprog|forc|emerg|corr|fail|falha|fault|trip|break|[ce]m$|"
    r"avaria|quebra|defeito|queima)",
    "planned": r"^(plan|prev|prog|sched|insp|overhaul|revis|pm$)",
    "running": r"^(on$|up$|run|operando|ligad)",
    "reserve": r"^(standby|reserv)",
}


@dataclass
class Guess:
    table: str
    columns: dict[str, list[int]] = field(default_factory=dict)
    options: dict[str, str | bool] = field(default_factory=dict)
    skip: dict[int, list[str]] = field(default_factory=dict)


def meaning_of_code(code: str) -> str | None:
    key = code_key(code)
    return _DECLARED_CODES.get(key) or next((kind for kind, hint in _CODE_HINTS.items() if re.match(hint, key)), None)


_DECLARED_CODES = code_lookup(EVENT_TYPES)


def guess(header: Header, sample: Sample, nearest: Plan | None) -> Guess | None:
    sheet = _Columns(header, sample)
    is_other = nearest and len(nearest.used) > 1 and nearest.table.name not in ("events", "maintenance_plan")
    if sheet.dates and not is_other:
        return _log(sheet)
    if nearest and not is_other and "asset_id" in nearest.fields and not sheet.truths:  # assets, and no dates
        return _completed(plan_for(TABLES["assets"], header, sample, nearest.source, Layout()), sheet)
    if nearest and (is_other or not sheet.truths):
        return _completed(nearest, sheet)
    return _lifetimes(sheet) if sheet.truths and sheet.figures - sheet.truths else None


class _Columns:
    """The sheet's columns by what they hold. Each is given out once."""

    def __init__(self, header: Header, sample: Sample) -> None:
        self.header, self.rows = header, len(sample)
        self.keys = [[code_key(row[place]) for row in sample] for place in range(len(header.names))]
        self.free = {place for place, name in enumerate(header.names) if name and any(self.keys[place])}
        cells = {place: pa.array([row[place] for row in sample], pa.string()) for place in self.free}
        self.times = {place: parse_times(cells[place]) for place in self.free}
        self.dates = set(date_columns(header, sample)) | {
            place
            for place, times in self.times.items()
            if re.search(r"\b(date|data|dt)\b", self.words(place)) and _mostly(~np.isnat(times.day_first), times.blank)
        }
        self.clocks = {place for place, times in self.times.items() if _mostly(times.clock_only, times.blank)}
        numbers = {place: parse_numbers(cells[place], "h") for place in self.free - self.dates}
        self.figures = {
            at for at, n in numbers.items() if _mostly(~np.isnan(np.fmin(n.with_point, n.with_comma)), n.blank)
        }
        self.truths = {place for place in self.free if set(self.keys[place]) <= {"", *code_lookup(TRUTHS)}}

    def words(self, place: int) -> str:
        return " ".join(words_of(self.header.names[place]))

    def variety(self, place: int) -> int:
        return len(set(self.keys[place]))

    def day_first(self, place: int) -> bool | None:
        votes = Votes()
        votes.count(self.times[place].day_first, self.times[place].month_first, lambda at: (0, ""))
        return votes.verdict

    def hint(self, name: str, place: int) -> float:
        declared = (column for table in TABLES.values() for column in table.columns if column.name == name)
        if any(match(self.header.names[place], column) for column in declared):
            return 4
        return next((3 - rank for rank, hint in enumerate(_HINTS[name]) if re.search(hint, self.words(place))), 0)

    def take(self, scores: dict[int, float]) -> list[int]:
        best = max(sorted(self.free & scores.keys()), key=scores.__getitem__, default=None)
        if best is None or scores[best] <= 0:
            return []
        self.free.remove(best)
        return [best]

    def take_hinted(self, name: str, among: Iterable[int]) -> list[int]:
        return self.take({place: self.hint(name, place) for place in among})


def _mostly(fits: np.ndarray, blank: np.ndarray) -> bool:
    return bool(fits.sum() > 0.7 * (~blank).sum())


def _log(sheet: _Columns) -> Guess:
    found = {"start": sheet.take({at: 9 + sheet.hint("start", at) - sheet.hint("end", at) for at in sheet.dates})}
    pair = len(sheet.dates) == 2 and not any(
        re.search("creat|cria|modif|updat|atualiz", sheet.words(at)) for at in sheet.dates
    )
    found["end"] = sheet.take({at: sheet.hint("end", at) + pair for at in sheet.dates})
    for name in ("start", "end"):
        if found[name] and not sheet.times[found[name][0]].clock_us.any():
            found[name] += sheet.take({at: sheet.hint(name, at) + (at == found[name][0] + 1) for at in sheet.clocks})
    if not found["end"] and len(found["start"]) == 2:
        found["end"] = sheet.take_hinted("end", sheet.clocks)
    words = sheet.free - sheet.dates - sheet.clocks
    found["event_type"] = sheet.take({at: _like_codes(sheet, at) for at in words if sheet.variety(at) <= MOST_CODES})
    found["asset_id"] = sheet.take({at: _like_ids(sheet, at) for at in words})
    for place in sorted(sheet.free) if found["asset_id"] else []:
        pairs = set(zip(sheet.keys[found["asset_id"][-1]], sheet.keys[place], strict=True))
        if header_key(sheet.header.names[place]) in map(header_key, PLACES) and len(pairs) > len(dict(pairs)):
            found["asset_id"] = sheet.take({place: 1}) + found["asset_id"]
    if not found["end"]:
        found["duration_h"] = sheet.take_hinted("duration_h", sheet.figures)
    for name in ("unavailable_mw", "available_mw", "capacity_mw", "customers"):
        found[name] = sheet.take_hinted(name, sheet.figures)
    found["event_id"] = sheet.take_hinted("event_id", (at for at in words if sheet.variety(at) > 0.9 * sheet.rows))
    if found["asset_id"]:
        ids = sheet.keys[found["asset_id"][-1]]
        steady = (at for at in words if len(set(zip(ids, sheet.keys[at], strict=True))) == len(set(ids)) < sheet.rows)
        found["family"] = sheet.take_hinted("family", steady)
    for name in ("failure_mode", "cause", "description"):
        found[name] = sheet.take_hinted(name, words - sheet.figures)
    skip = {
        place: ["cancel*"]
        for place in sorted(sheet.free & words)
        if sheet.variety(place) <= MOST_CODES
        and any(re.fullmatch(r"cancel(l?ed|ad[ao])?", k) for k in sheet.keys[place])
    }

    options: dict[str, str | bool] = {}
    # Next month's export may be too short to settle the order by itself.
    orders = {sheet.day_first(found[name][0]) for name in ("start", "end") if found[name]} - {None}
    if len(orders) == 1:
        options["day_first"] = bool(orders.pop())
    if found["end"]:
        # One open order among many with no end must not leave them all out of service to this day.
        blank = np.flatnonzero(sheet.times[found["end"][0]].blank & ~sheet.times[found["start"][0]].blank)
        unended = [{keys[row] for keys in sheet.keys} for row in blank]
        if 2 * sum(not cells.isdisjoint(map(code_key, STILL_OUT)) for cells in unended) > len(unended):
            options["blank_end"] = "open"
    elif not found["duration_h"] and any(
        "running" in map(meaning_of_code, sheet.keys[at]) for at in found["event_type"]
    ):
        options["shape"] = "state_changes"
    return Guess("events", {name: places for name, places in found.items() if places}, options, skip)


def _like_codes(sheet: _Columns, place: int) -> float:
    keys = sheet.keys[place]
    return sheet.hint("event_type", place) + 4 * sum(meaning_of_code(key) is not None for key in keys) / len(keys)


def _like_ids(sheet: _Columns, place: int) -> float:
    """Assets come again and again in a log, and their ids are short."""
    keys, hint = sheet.keys[place], sheet.hint("asset_id", place)
    is_code = bool(re.search(r"\b(id|code|codigo|cod|no|number|numero)\b", sheet.words(place)))
    repeats = 1 < sheet.variety(place) < 0.9 * len(keys)
    return hint + 0.3 * is_code + 0.4 * repeats + 0.2 * (place not in sheet.figures) - 0.5 * (max(map(len, keys)) > 60)


def _lifetimes(sheet: _Columns) -> Guess:
    found = {"failed": sheet.take(dict.fromkeys(sheet.truths, 1))}
    found["entry_age_years"] = sheet.take_hinted("entry_age_years", sheet.figures)
    found["age_years"] = sheet.take({at: 1 + sheet.hint("age_years", at) for at in sheet.figures})
    found["family"] = sheet.take(dict.fromkeys(sheet.free - sheet.figures, 1))
    return Guess("lifetimes", {name: places for name, places in found.items() if places})


def _completed(nearest: Plan, sheet: _Columns) -> Guess:
    """The headers that were recognised, and for each missing column the header most like its names."""
    found = {name: list(known.places) for name, known in nearest.fields.items() if known.places}
    sheet.free -= nearest.used
    for column in (column for column in nearest.table.columns if column.name in nearest.missing):
        names = [
            *known_keys(column),
            *(("type", "tipo", "category", "model", "grupo") if column.name == "family" else ()),
        ]
        likeness = {
            place: max(difflib.SequenceMatcher(None, header_key(sheet.header.names[place]), n).ratio() for n in names)
            for place in sheet.free
        }
        found[column.name] = sheet.take({place: ratio - 0.6 for place, ratio in likeness.items()})
    if nearest.table.name == "assets":  # a mapping keeps only the strata that it names
        declared = [column.name for column in nearest.table.columns]
        labels = {sheet.header.labels[place]: [place] for place in sorted(sheet.free)}
        found |= {name: at for name, at in labels.items() if not difflib.get_close_matches(name, declared, 1, 0.85)}
    return Guess(nearest.table.name, {name: places for name, places in found.items() if places})
