"""The report as finished text in plain lists and dictionaries, which the HTML and typst templates both lay out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import pandas as pd

from pipeline.records import cells_by_column
from reports.content import Block, Chart, Field, Report, Section, Table
from reports.language import BLANK, Translator
from reports.links import cell_link, table_key
from reports.plain import printable, shorten
from schemas.names import DEFAULT_FAMILY

Layout = dict[str, Any]

QUANTITIES = ("count", "number", "percent", "money")
LONG = re.compile(r".{29}|[^ ]{15}")  # a cell that needs a line of its own on a phone
SLACK = 2  # rows past a table's limit that take no more room than saying that they are left out
LONGEST_NAME, LONGEST_CELL, LONGEST_TEXT = 160, 500, 3000  # characters; the workbook has the rest


def lay_out(report: Report, sections: Sequence[Layout], t: Translator) -> Layout:
    """The whole report for the templates. `sections` come from `lay_out_section`, so that each can fail alone."""
    return {
        "language": t.language,
        "site": shorten(report.site, LONGEST_NAME),
        "title": report.title,
        "subtitle": report.subtitle,
        "alerts": _printable(list(report.alerts)),
        "sections": list(sections),
        "words": {
            "contents": t("Contents"),
            "page": t("Page"),
            "of": t("of"),
            "maker": t("Made with Confia"),
            "unfold": t("Show more rows"),
        },
    }


def lay_out_section(key: str, section: Section, t: Translator) -> Layout:
    blocks: list[Layout] = []
    for block in filter(_is_shown, section.blocks):
        if isinstance(block, Chart):
            if block.wide or not blocks or blocks[-1]["type"] != "charts" or blocks[-1]["wide"]:
                blocks.append({"type": "charts", "wide": block.wide, "items": []})
            blocks[-1]["items"].append(
                _printable({"title": block.title, "caption": block.caption}) | {"svg": block.svg}
            )
        else:
            fields = _table(block, t) if isinstance(block, Table) else asdict(block)
            blocks.append({"type": type(block).__name__.lower()} | _printable(fields))
    # A heading whose tables all turned out empty has nothing left to head.
    types = [block["type"] for block in blocks] + ["heading"]
    blocks = [block for n, block in enumerate(blocks) if (types[n], types[n + 1]) != ("heading", "heading")]
    return _printable({"key": key, "title": section.title, "headline": section.headline}) | {"blocks": blocks}


def filled_fields(table: Table, cells: Mapping[str, list[Any]]) -> list[Field]:
    """The fields that have something to show in these cells, which are as `cells_by_column` gives them."""

    def has_any(column: str) -> bool:
        return any(value if isinstance(value, str) else value is not None for value in cells[column])

    return [field for field in table.fields if has_any(field.column) or (field.interval and has_any(field.interval[1]))]


def cell_text(field: Field, value: Any, t: Translator) -> str:
    """The full text of a cell that is not a quantity or a date."""
    if not isinstance(value, str):
        if pd.api.types.is_list_like(value):
            return ", ".join(cell_text(field, item, t) for item in value)
        if pd.isna(value):
            return ""
    if field.labels is not None and value in field.labels:
        return field.labels[value]
    if field.kind == "flag":
        return t("Yes") if value else t("No")
    return t.stored(value) if field.kind == "note" else t.with_family(field.column, str(value))


def cell_texts(field: Field, values: Iterable[Any], t: Translator) -> list[str]:
    """`cell_text` of a whole column, in which most values repeat."""
    once = lru_cache(maxsize=None, typed=True)(lambda value: cell_text(field, value, t))
    return [cell_text(field, value, t) if type(value).__hash__ is None else once(value) for value in values]


def _is_shown(block: Block) -> bool:
    if isinstance(block, Table):
        return block.limit > 0 and not block.rows.empty
    return bool(getattr(block, "items", True) and getattr(block, "text", True))


def _table(table: Table, t: Translator) -> Layout:
    shown = table.rows if len(table.rows) <= table.limit + SLACK else table.rows.head(table.limit)
    cells = cells_by_column(shown)
    fields = [field for field in filled_fields(table, cells) if not field.workbook_only]
    if "family" in cells and set(cells["family"]) == {DEFAULT_FAMILY}:  # the column would say nothing
        fields[1:] = [field for field in fields[1:] if field.column != "family"]
    t.prefetch(value for field in fields if field.kind == "note" for value in cells[field.column])
    footnoted = [field for field in fields[1:] if field.kind == "note" and field.column == "note"]
    fields = [field for field in fields if field not in footnoted]
    notes: dict[str, int] = {}
    rows: list[Layout] = []
    for row in (dict(zip(cells, across, strict=True)) for across in zip(*cells.values(), strict=True)):
        note = "".join(cell_text(field, row[field.column], t) for field in footnoted)
        rows.append(
            {
                "cells": [_cell(field, row, t) for field in fields],
                "note": str(notes.setdefault(note, len(notes) + 1)) if note else "",
                "stressed": bool(table.highlight and pd.notna(row[table.highlight]) and row[table.highlight]),
            }
        )
    columns = [
        {
            "heading": field.heading,
            "numeric": field.kind in QUANTITIES,
            "long": field.kind == "note"
            or (field.kind == "text" and any(LONG.search(row["cells"][n]["text"]) for row in rows)),
        }
        for n, field in enumerate(fields)
    ]
    return {
        "key": table_key(table),
        "title": table.title,
        "columns": columns,
        "wide": len(columns) + any(column["long"] for column in columns) > 3,  # too wide for a phone
        # The column that names a row, which takes its footnote mark: not a rank in front of it.
        "lead": next((n for n, field in enumerate(fields[:2]) if field.kind not in QUANTITIES), 0),
        "rows": rows,
        "notes": [note[:1].upper() + note[1:] for note in notes],
        "caption": " ".join(filter(None, (table.caption, _remainder(table, len(shown), t)))),
    }


def _cell(field: Field, row: dict[Any, Any], t: Translator) -> Layout:
    value, detail = row[field.column], ""
    match field.kind:
        case "count" | "number" | "percent" | "money":
            if field.interval and pd.notna(row[field.interval[0]]) and pd.notna(row[field.interval[1]]):
                text, detail = t.bounded(value, row[field.interval[0]], row[field.interval[1]], field.kind)
                detail = detail.replace(t.currency, "").replace("\u00a0", "") if t.currency else detail
            elif field.error and pd.notna(row[field.error]):
                text = t.simulated(value, row[field.error], field.kind)
            else:
                text = t.quantity(value, field.kind, field.digits)
        case "date" | "datetime" | "month":
            text = getattr(t, field.kind)(value)
        case "year":
            text = BLANK if pd.isna(value) else str(int(value))
        case _:
            text = shorten(cell_text(field, value, t), LONGEST_NAME if field.kind == "text" else LONGEST_CELL) or BLANK
    return {"text": text, "detail": detail, "link": cell_link(field, value, t)}


def _remainder(table: Table, printed: int, t: Translator) -> str:
    """A sentence that says where to find the rows that the page leaves out."""
    kept, total = len(table.rows), table.total or len(table.rows)
    if total <= printed:
        return ""
    shown = t("Showing {shown} of {total} rows.", shown=printed, total=int(total))
    if not table.view:
        return shown + " " + t("The workbook has {kept}.", kept=kept)
    if kept == total:
        return shown + " " + t("The rest are in the workbook and in the view {view}.", view=table.view)
    return shown + " " + t("The workbook has {kept}, and the view {view} has them all.", kept=kept, view=table.view)


def _printable(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value if len(value) <= LONGEST_TEXT else value[:LONGEST_TEXT] + "…")
    if isinstance(value, dict):
        return {key: _printable(item) for key, item in value.items()}
    return [_printable(item) for item in value] if isinstance(value, list | tuple) else value
