"""Columns of a recognised sheet that are left out, and may have been meant to count."""

import difflib
import re

import numpy as np
import pyarrow as pa

from pipeline.intake.choosing import Sample, cells_at, holds_clocks, holds_numbers
from pipeline.intake.containers.sheet import NUMBER
from pipeline.intake.headers import NUMERIC, header_key, known_keys, words_of
from pipeline.intake.plan import Header, Plan
from pipeline.intake.values.times import parse_times
from pipeline.intake.values.words import code_key
from schemas.messages import say

PLACES = ("station", "plant", "substation", "site", "usina", "subestação", "planta", "instalação", "se")
_BARE_NUMBER = re.compile(rf"{NUMBER}? *[0-9]+([.,][0-9]+)? *")  # more likely an id or a cost than a serial date
_LENGTH = re.compile("dura[ct]|downtime|tempo|hours|horas|minut")


def date_columns(header: Header, sample: Sample) -> list[int]:
    """The places of the columns that hold dates."""
    found = []
    for place in range(len(header.labels)):
        cells = [row[place] for row in sample]
        times = parse_times(pa.array(cells, pa.string()))
        dated = ~np.isnat(np.fmin(times.day_first, times.month_first))
        written = np.array([not _BARE_NUMBER.fullmatch(cell) for cell in cells], bool)
        if (dated & ~times.partial & written).sum() > 0.7 * (~times.blank).sum():
            found.append(place)
    return found


def doubts(plan: Plan, sample: Sample) -> list[str]:
    if plan.source.columns:
        return []
    header, used, found = plan.header, plan.used, []
    spare = [place for place, name in enumerate(header.names) if name and place not in used]
    lacking = [column for column in plan.table.columns if column.name not in plan.fields and not column.derived]
    keys = {key: column.name for column in lacking for key in known_keys(column)}
    likely = {
        place: keys[near]
        for place in spare
        for near in difflib.get_close_matches(header_key(header.names[place]), keys, n=1, cutoff=0.86)
    }
    if plan.table.name == "events":
        likely |= _unread_times(plan, sample, spare)
        found += _unread_clocks(plan, sample, spare)
        if not plan.fields.keys() & {"available_mw", "unavailable_mw"}:  # deratings would count as whole outages
            powers = (at for at in spare if re.search(r"\b[mk]w\b", " ".join(words_of(header.names[at]))))
            likely |= dict.fromkeys(powers, "available_mw / unavailable_mw")
    elif plan.table.name == "assets" and "commissioned" not in plan.fields:
        likely = dict.fromkeys(set(date_columns(header, sample)) - used, "commissioned") | likely
    elif plan.table.name != "assets" and any(column.kind in NUMERIC for column in lacking):
        found += _unread_figures(plan, sample, [place for place in spare if place not in likely])
    if plan.layout.name:
        return found
    for place, name in likely.items():
        found.append(
            say(
                "The column “{header}” is not read. If it is {column}, give it that header.",
                header=header.labels[place],
                column=name,
            )
        )
    if plan.table.name == "events" and (ids := plan.fields["asset_id"].places):
        for place in (place for place in spare if header_key(header.names[place]) in map(header_key, PLACES)):
            pairs = {(code_key(row[ids[0]]), code_key(row[place])) for row in sample if code_key(row[place])}
            if len(pairs) > len(dict(pairs)):
                found.append(
                    say(
                        "One id comes under more than one “{header}”, and is taken as one asset. "
                        "If they are different assets, give asset_id both columns under [source.columns].",
                        header=header.labels[place],
                    )
                )
    return found


def _unread_figures(plan: Plan, sample: Sample, spare: list[int]) -> list[str]:
    """A blank figure is filled in from elsewhere, so one that is left unread would never be missed."""
    labels = [plan.header.labels[place] for place in spare if holds_numbers(sample, place, "money")]
    message = say(
        "These columns hold figures and are not read: {header}. "
        "If one should count, give it a header of the table {table}.",
        header=", ".join(labels),
        table=plan.table.name,
    )
    return [message] if labels else []


def _unread_clocks(plan: Plan, sample: Sample, spare: list[int]) -> list[str]:
    """Times of day that are left out, where the start or the end has none."""
    places = [plan.fields[name].places for name in ("start", "end") if name in plan.fields]
    bare = [at[0] for at in places if len(at) == 1 and not parse_times(cells_at(sample, at[0])).clock_us.any()]
    return [
        say(
            "“{header}” gives no time of day, and “{other_header}” is not read. "
            "If they go together, list both under [source.columns].",
            header=plan.header.labels[bare[0]],
            other_header=plan.header.labels[place],
        )
        for place in (spare if bare else [])
        if holds_clocks(sample, place)
    ][:1]


def _unread_times(plan: Plan, sample: Sample, spare: list[int]) -> dict[int, str]:
    """The columns that could give a log the lengths that it lacks, or a better start than a bare Date."""
    header = plan.header
    if not plan.fields.keys() & {"end", "duration_h"} and not plan.source.shape:
        lengths = {place: "duration_h" for place in spare if _LENGTH.search(header_key(header.names[place]))}
        return lengths | {place: "end" for place in date_columns(header, sample) if place in spare}
    start = plan.fields["start"].places if "start" in plan.fields else ()
    if start and header_key(header.names[start[0]]) in ("date", "data"):
        return {place: "start" for place in date_columns(header, sample) if place in spare}
    return {}
