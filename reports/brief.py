"""The manager's brief: the alerts, what to do, what to find out and what changed, on at most four pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from reports.advice import Advice
from reports.content import Block, Chart, Findings, Heading, KeyFigures, Paragraph, Report, Section, Table
from reports.language import Translator
from reports.layout import Layout, lay_out, lay_out_section
from reports.pdf import TooManyPages, pdf
from reports.plain import abridge

MOST_PAGES = 4
MOST_ALERTS, MOVED_RESULTS = 8, 5
# The characters allowed to any one text, tried in turn when the brief does not fit even without charts and tables.
TEXT_LIMITS = (600, 300, 120, 40)


def brief(report: Report, to_do: Advice | None, t: Translator) -> Layout:
    """The brief, laid out. It is made of the report's own blocks, so the two cannot disagree."""
    sections = {
        "opening": _what_to_do(report, to_do),
        "find_out": _what_to_find_out(to_do, t),
        "changes": _what_changed(report, t),
        "findings": _other_findings(report, t),
    }
    laid = [lay_out_section(key, section, t) for key, section in sections.items()]
    alerts = list(report.alerts[:MOST_ALERTS])
    if more := len(report.alerts) - len(alerts):
        alerts.append(t("The full report has {n} more.", n=more))
    heading = replace(report, title=t("{title}, in brief", title=report.title), alerts=alerts)
    closing = t("The full report has the figures behind this brief, and all that it leaves out.")
    filled = [section for section in laid if section["headline"] or section["blocks"]]
    return lay_out(heading, filled, t) | {"closing": closing}


def brief_pdf(layout: Layout) -> bytes:
    """The fullest version of the brief that fits its pages."""
    *fuller, shortest = _versions(layout)
    for version in fuller:
        try:
            return pdf(version, MOST_PAGES)
        except TooManyPages:
            continue
    return pdf(shortest, MOST_PAGES)


def _what_to_do(report: Report, to_do: Advice | None) -> Section:
    opening = report.sections["opening"]
    return Section(opening.title, [*to_do.blocks, *to_do.tables] if to_do else (), opening.headline)


def _what_to_find_out(to_do: Advice | None, t: Translator) -> Section:
    blocks = [block for block in to_do.find_out if not isinstance(block, Heading)] if to_do else []
    return Section(t("What to find out"), blocks)


def _what_changed(report: Report, t: Translator) -> Section:
    blocks: list[Block] = []
    changes, month = report.sections.get("changes"), report.sections.get("month")
    month = month if month and month.headline else None
    if changes:
        moved = [block for block in changes.blocks if isinstance(block, Table) and block.view == "changed_results"]
        blocks += [replace(table, limit=MOVED_RESULTS) for table in moved]
    if month:
        blocks += [Heading(month.title), Paragraph(month.headline)] if changes else []
        blocks += [block for block in month.blocks if isinstance(block, KeyFigures | Chart)]
    lead = changes or month
    return Section(lead.title, blocks, lead.headline) if lead else Section("", ())


def _other_findings(report: Report, t: Translator) -> Section:
    listed = [block for block in report.sections["opening"].blocks if isinstance(block, Findings)]
    others = [item for block in listed for item in block.items if item.section not in ("changes", "month")]
    return Section(t("Other findings"), [Findings(others)])


def _versions(layout: Layout) -> Iterator[Layout]:
    """The brief, and then ever shorter ones: with no charts, with no tables, and with its texts abridged."""
    yield layout
    yield _without(layout, ["charts"])
    words = _without(layout, ["charts", "table", "keyfigures"])
    for limit in TEXT_LIMITS:
        yield words | {part: _abridged(words[part], limit) for part in ("site", "alerts", "sections")}


def _without(layout: Layout, types: Sequence[str]) -> Layout:
    sections = [
        section | {"blocks": [block for block in section["blocks"] if block["type"] not in types]}
        for section in layout["sections"]
    ]
    return layout | {"sections": sections}


def _abridged(value: Any, limit: int) -> Any:
    if isinstance(value, dict):
        return {key: _abridged(item, limit) for key, item in value.items()}
    if isinstance(value, list):
        return [_abridged(item, limit) for item in value]
    return abridge(value, limit) if isinstance(value, str) else value
