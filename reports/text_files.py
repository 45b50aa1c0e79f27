"""The two files that are filled in from Jinja templates. They need no database, so another process can make them."""

import json

from reports.content import Report
from reports.explorer.data import ExplorerData
from reports.language import Translator
from reports.layout import Layout
from reports.message import message
from reports.page import page


def text_files(
    report: Report, layout: Layout, explorer: ExplorerData | None, t: Translator, run_id: int
) -> dict[str, bytes]:
    """The page and the words of the mail, by the names of their files."""
    return {
        "report.html": page(layout, explorer).encode(),
        "mail.json": json.dumps(message(report, layout, t) | {"run_id": run_id}).encode(),
    }
