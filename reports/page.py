"""The report as one HTML file that needs nothing else."""

import base64
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from reports.explorer.data import ExplorerData
from reports.explorer.script import script
from reports.layout import Layout

if TYPE_CHECKING:
    from jinja2 import Environment

TEMPLATES = Path(__file__).parent / "templates"


@cache
def templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # As an image, a chart keeps its ids and styles to itself.
    environment.filters["image"] = lambda svg: "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    return environment


def page(layout: Layout, explorer: ExplorerData | None = None) -> str:
    """The page. With no `explorer` it has no script."""
    return templates().get_template("report.html").render(layout, explorer=explorer, script=script())
