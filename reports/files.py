"""The report's files that the background process makes, since they need no database and have large libraries."""

import json

from reports.content import Report
from reports.explorer.data import ExplorerData
from reports.language import Translator
from reports.layout import Layout
from reports.message import message
from reports.page import page
from reports.workbook import WorkbookContent


def text_files(
    report: Report, layout: Layout, explorer: ExplorerData | None, t: Translator, run_id: int
) -> dict[str, bytes]:
    """The page and the words of the mail, by the names of their files."""
    return {
        "report.html": page(layout, explorer).encode(),
        "mail.json": json.dumps(message(report, layout, t) | {"run_id": run_id}).encode(),
    }


def workbook_file(content: WorkbookContent) -> bytes:
    from reports.xlsx import xlsx  # only the process that writes the file needs openpyxl

    return xlsx(content)
