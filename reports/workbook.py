"""What the workbook holds: the report's text on the first sheet, then a sheet for each table."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import numpy as np
import pandas as pd

from pipeline.records import cells_by_column
from reports.content import Block, Bullets, Field, Findings, Heading, KeyFigures, Paragraph, Report, Table
from reports.language import Translator
from reports.layout import QUANTITIES, cell_texts, filled_fields
from reports.plain import shorten

LONGEST_SHEET_NAME = 31  # Excel's limit


@dataclass(frozen=True)
class SummaryLine:
    text: str  # empty for a blank line
    font: Literal["title", "section", "strong", "plain", "link"] = "plain"
    sheet: str = ""  # that it links to


@dataclass(frozen=True)
class SheetColumn:
    heading: str
    values: list[str | float | datetime | None]
    number_format: str = "General"


@dataclass(frozen=True)
class WorkbookContent:
    title: str
    summary_name: str
    summary: list[SummaryLine]
    sheets: dict[str, list[SheetColumn]]


def workbook_content(report: Report, t: Translator) -> WorkbookContent:
    """The cells of the workbook, for `reports.xlsx` to write."""
    summary_name = t("Summary")
    lines = [SummaryLine(report.site, "title"), SummaryLine(f"{report.title}. {report.subtitle}")]
    lines += [SummaryLine(alert, "strong") for alert in report.alerts]
    sheets: dict[str, list[SheetColumn]] = {}
    for section in report.sections.values():
        lines += [SummaryLine(""), SummaryLine(section.title, "section")]
        if section.headline:
            lines.append(SummaryLine(section.headline, "strong"))
        for block in section.blocks:
            lines += [
                SummaryLine(text, "strong" if isinstance(block, Heading) else "plain") for text in _sentences(block)
            ]
            if isinstance(block, Table) and not block.rows.empty:
                name = _sheet_name(block.title, [summary_name, *sheets])
                sheets[name] = list(_columns(block, t))
                lines.append(SummaryLine(_listing(block, t), "link", name))
                if block.caption:
                    lines.append(SummaryLine(block.caption))
    return WorkbookContent(shorten(f"{report.site}: {report.title}", 200), summary_name, lines, sheets)


def _sentences(block: Block) -> list[str]:
    match block:
        case Heading() | Paragraph():
            return [block.text]
        case Bullets():
            items = map(" ".join, zip(block.leads, block.items, strict=True)) if block.leads else block.items
            return [f"{n}. {item}" if block.numbered else f"• {item}" for n, item in enumerate(items, 1)]
        case KeyFigures():
            return [f"{it.label}: {it.value}" + (f" ({it.detail})" if it.detail else "") for it in block.items]
        case Findings():
            return [f"{item.title}: {item.text}" for item in block.items]
    return []


def _listing(table: Table, t: Translator) -> str:
    kept, total = len(table.rows), int(table.total or len(table.rows))
    size = (
        t.plural(kept, "{n} row", "{n} rows") if kept == total else t("first {n} of {total} rows", n=kept, total=total)
    )
    return f"{table.title} ({size}" + ("; " + t("view {view}", view=table.view) if table.view else "") + ")"


def _sheet_name(title: str, taken: list[str]) -> str:
    """A name that Excel allows and that no other sheet has."""
    clean = re.sub(r"[][:*?/\\\U00010000-\U0010ffff]", " ", title.replace("'", "’"))
    used = {name.casefold() for name in taken} | {"history", ""}
    suffixes = ("", *(f" {n}" for n in range(2, len(used) + 2)))
    names = (shorten(clean, LONGEST_SHEET_NAME - len(suffix)) + suffix for suffix in suffixes)
    return next(name for name in names if name.casefold() not in used)


def _columns(table: Table, t: Translator) -> Iterator[SheetColumn]:
    day = "yyyy-mm-dd" if t.language == "en" else "dd/mm/yyyy"
    calendar = {"date": day, "datetime": day + " hh:mm", "month": "mmm yyyy"}
    given = cells_by_column(table.rows)
    for field in filled_fields(table, given):
        values = given[field.column]
        if field.kind in calendar:
            yield SheetColumn(field.heading, [_date(value) for value in values], calendar[field.kind])
        elif field.kind in (*QUANTITIES, "year"):
            parts = {field.column: field.heading}
            if field.interval:
                parts[field.interval[0]] = t("{heading}, lower bound", heading=field.heading)
                parts[field.interval[1]] = t("{heading}, upper bound", heading=field.heading)
            if field.error:
                parts[field.error] = t("{heading}, standard error", heading=field.heading)
            for column, heading in parts.items():
                numbers = np.array(given[column], float)
                cells = np.where(np.isnan(numbers), np.array(None), numbers)
                cells[np.isinf(numbers)] = [t.number(x) for x in numbers[np.isinf(numbers)]]
                yield SheetColumn(heading, cells.tolist(), _number_format(field, numbers, t))
        else:
            if field.kind == "note":
                t.prefetch(values)
            yield SheetColumn(field.heading, [text or None for text in cell_texts(field, values, t)])


def _date(value: Any) -> Any:
    if value is None:
        return None
    moment = pd.Timestamp(value).to_pydatetime(warn=False)
    return moment if moment.year > 1900 else moment.isoformat(" ")  # Excel has no earlier dates


def _number_format(field: Field, numbers: Any, t: Translator) -> str:
    """Enough decimals for two digits of the column's smallest figure. The cell keeps every digit."""
    if field.kind == "year":
        return "0"
    if field.kind == "money":
        return (f'"{t.currency}" ' if t.currency else "") + "#,##0"
    sizes = np.abs(numbers[np.isfinite(numbers)])
    if field.kind == "percent":
        sizes = 100 * np.minimum(sizes, np.abs(1 - sizes))
    sizes = sizes[sizes > 0]
    whole = field.kind == "count" or (sizes % 1 == 0).all()
    decimals = 0 if whole else max(1 - math.floor(math.log10(sizes.min())), 1)
    if field.kind == "percent":
        return f"{0:.{min(decimals, 6)}f}%"
    return f"#,##{0:.{decimals}f}" if decimals <= 6 else "0.00E+00"
