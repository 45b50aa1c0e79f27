"""A log's optional columns, and the rows to leave out. These are mapped where they are plain, and never asked about."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from pipeline.intake.detection.event_types import says_nothing_happened
from pipeline.intake.detection.profiles import MOST_CODES, Profile
from pipeline.intake.parsing.columns.layouts import Layout
from pipeline.intake.parsing.columns.matching import plan_for
from pipeline.intake.parsing.columns.plan import Header
from pipeline.intake.parsing.values.cells import folded
from schemas.declaration import Table
from schemas.settings.sources import Source

# The reader leaves out the usual words for a cancelled order, under the usual headers for a status.
_CANCELLED = "cancell?ed|cancelad[ao]|anulad[ao]|annulee?|storniert"
_RARER_STATUS = "can|cancel|annulee?|storniert|duplicate|duplicad[ao]"

PROSE_WORDS = 3  # cells with so many words on average are descriptions, whatever their header


def declared_columns(table: Table, header: Header, columns: Sequence[Profile]) -> dict[str, list[Profile]]:
    """The table's columns that the sheet has under their usual names."""
    by_index = {column.index: column for column in columns}
    rows = min(len(columns[0].cells), 200)
    cells = [by_index[i].cells[:rows].to_pylist() if i in by_index else [""] * rows for i in range(len(header.labels))]
    plan = plan_for(table, header, list(zip(*cells, strict=True)), Source(files="*"), Layout())
    found = {
        name: [by_index[i] for i in source.column_indexes if i in by_index] for name, source in plan.fields.items()
    }
    return {name: parts for name, parts in found.items() if parts}


def optional_columns(
    free: Sequence[Profile], asset: Sequence[Profile], declared: dict[str, list[Profile]]
) -> dict[str, list[Profile]]:
    """The columns among the `free` that have a declared name, or that alone fit a rule."""

    def of_asset(column: Profile) -> bool:
        return any(part.determines(column) for part in asset)

    def is_text(column: Profile) -> bool:
        return not (column.is_number or column.is_date or column.is_clock or column.is_flag)

    def is_other(column: Profile) -> bool:
        return column.words.has("asset", "unit", "thing", "plant", "area", "person", "attribute", "status", "type")

    def is_about_work(column: Profile) -> bool:
        return column.words.has("failure", "work", "repair") and column.words.only(
            "failure", "work", "repair", "actual"
        )

    def is_figure(column: Profile, tag: str, *beside: str) -> bool:
        return column.is_number and column.words.has(tag) and column.words.only(tag, "measure", *beside)

    rules: list[tuple[str, Callable[[Profile], bool]]] = [
        ("event_id", lambda c: c.words.has("order") and c.words.only("order", "work", "id") and _is_unique(c)),
        ("family", lambda c: c.words.has("family") and c.words.only("family", "asset") and of_asset(c) and is_text(c)),
        (
            "family",
            lambda c: c.words.has("type") and c.words.only("type", "asset", "unit") and of_asset(c) and c.repeats,
        ),
        ("cause", lambda c: c.words.has("cause") and is_text(c)),
        ("failure_mode", lambda c: is_text(c) and c.words.has("failure", "mode") and c.words.has("mode", "id", "type")),
        (
            "component",
            lambda c: is_text(c) and c.words.has("component") and c.words.only("component", "failure", "name"),
        ),
        (
            "description",
            lambda c: is_text(c) and c.words.has("text") and not c.words.has("asset", "unit", "thing", "type"),
        ),
        ("description", lambda c: is_text(c) and c.mean_words >= 2 and is_about_work(c)),
        ("description", lambda c: is_text(c) and c.mean_words >= PROSE_WORDS and not (of_asset(c) or is_other(c))),
        ("cost", lambda c: is_figure(c, "cost", "actual", "work", "repair", "order")),
        ("cost", lambda c: c.is_number and c.words.has("currency") and c.words.only("currency", "actual", "work")),
        ("meter", lambda c: c.is_number and c.words.has("meter") and not c.words.has("promised", "unrelated", "end")),
        ("capacity_mw", lambda c: c.is_number and c.words.has("power") and c.words.has("rated_power")),
        ("unavailable_mw", lambda c: c.is_number and c.words.has("power") and c.words.has("lost_power")),
    ]
    found = {name: parts for name, parts in declared.items() if all(part in free for part in parts)}
    for name, rule in rules:
        fitting = [column for column in free if rule(column) and not any(column in parts for parts in found.values())]
        if name in ("description", "family"):  # any of several will do: the fullest text, and the widest group
            fitting = sorted(
                fitting, key=lambda c: len(c.values) if name == "family" else -c.mean_words * c.filled.mean()
            )[:1]
        # Megawatts lost are a derating only against a capacity. Without one they are as likely the load that was cut.
        if name not in found and len(fitting) == 1 and (name != "unavailable_mw" or "capacity_mw" in found):
            found[name] = fitting
    return found


def rows_to_skip(free: Sequence[Profile], all_fail: bool) -> dict[str, list[str]]:
    """Cancelled orders that the reader would miss, and where every row is a failure, those that say there was none."""
    skip = {}
    for column in (column for column in free if len(column.values) <= MOST_CODES * (10 if all_fail else 1)):
        pattern = _RARER_STATUS if column.words.has("status") else _CANCELLED if not column.words.is_known else "(?!)"
        codes = [c for c in column.codes if re.fullmatch(pattern, folded(c)) or (all_fail and says_nothing_happened(c))]
        if codes:
            skip[column.label] = codes
    return skip


def count_of_failures(free: Sequence[Profile]) -> Profile | None:
    """A column that says that a row stands for several failures."""
    for column in (column for column in free if column.is_whole and np.nanmax(column.numbers) > 1):
        words = column.words
        if words.has("tally") and words.only("tally", "count", "id"):
            return column
        if words.has("count") and words.has("failure", "stop") and words.only("count", "failure", "stop"):
            return column
    return None


def _is_unique(column: Profile) -> bool:
    return len(column.values) >= 0.98 * len(column.cells) and not (column.is_date or column.is_prose)
