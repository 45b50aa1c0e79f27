"""What a report says, apart from how it is laid out. The page, the PDF, the workbook and the mail all read this.

Every string here is plain text in the report's language. None is markup: each form escapes it in its own way.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

# text: the user's own words, left alone. note: a stored English sentence, which is translated; that of a
# column named `note` becomes a footnote to its row.
# percent: a share between 0 and 1. year: a whole number with no grouping. flag: yes or no.
Kind = Literal["text", "note", "count", "number", "percent", "money", "date", "datetime", "month", "year", "flag"]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Literal["plain", "aside", "warning"] = "plain"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    numbered: bool = False
    leads: Sequence[str] = ()  # if given, words in bold to go before each item


@dataclass(frozen=True)
class Figure:
    """One number shown large, such as `Figure(t("Failures"), t.count(12), t("in 2024"))`."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class KeyFigures:
    items: Sequence[Figure]


@dataclass(frozen=True)
class Field:
    """A column of a table. Its heading carries the unit."""

    column: str
    heading: str
    kind: Kind = "text"
    interval: tuple[str, str] | None = None  # the columns that hold the lower and upper bound
    error: str | None = None  # the column that holds a simulated figure's standard error
    digits: int = 3  # significant digits, where no interval or error says how many to show
    labels: Mapping[str, str] | None = None  # words for stored codes, such as {"passive": t("Passive")}
    workbook_only: bool = False


@dataclass(frozen=True)
class Table:
    """A table, with the most important rows first. The page and the PDF show `limit` rows, and the workbook all.

    A table with no rows is left out, and so is a column with nothing in it. `limit=0` makes a sheet only.
    """

    title: str
    rows: pd.DataFrame
    fields: Sequence[Field]
    view: str = ""  # the warehouse view that holds every row
    limit: int = 12
    total: int | None = None  # how many rows there are, where `rows` holds only the first of them
    caption: str = ""
    highlight: str | None = None  # a column that is true on the rows to stress
    longer: pd.DataFrame | None = None  # `rows` and those that follow them, for the page to search
    searchable: bool = True  # false where the page has the same rows in a table of its own


@dataclass(frozen=True)
class Chart:
    """A chart from `reports.charts`. Charts that follow each other share a line where there is room."""

    title: str
    drawing: str | Callable[[], str]  # the SVG, or a function that draws it, perhaps in another process
    caption: str = ""
    wide: bool = False  # a drawing that needs the whole line

    @property
    def svg(self) -> str:
        return self.drawing if isinstance(self.drawing, str) else self.drawing()


@dataclass(frozen=True)
class Finding:
    section: str  # the key of the section that it comes from, which the page and the PDF link to
    title: str
    text: str


@dataclass(frozen=True)
class Findings:
    items: Sequence[Finding]


Block = Heading | Paragraph | Bullets | KeyFigures | Table | Chart | Findings


@dataclass(frozen=True)
class Section:
    """A section of the report.

    `headline` is its finding, in one or two sentences with figures. The opening and the mail repeat it, so it must
    make sense alone. The blocks in `appendix` compare models, and go to the end of the report. A section that has
    nothing else appears only there.
    """

    title: str
    blocks: Sequence[Block]
    headline: str = ""
    appendix: Sequence[Block] = ()


@dataclass(frozen=True)
class Report:
    site: str
    title: str
    subtitle: str
    subject: str  # the whole point in one line, for the mail
    alerts: Sequence[str]  # what a reader must know before trusting the rest
    sections: Mapping[str, Section]  # by the name of the module that wrote each, in reading order
