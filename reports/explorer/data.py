"""Everything that the page's script is given: an index of the tables, and each table's packed rows."""

from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from pipeline.run import Run
from reports.content import Field, Report, Table
from reports.explorer.packing import PackedColumn, pack_json, pack_rows
from reports.explorer.records import Listing, figure_listings, log_listings
from reports.explorer.words import notation, words
from reports.language import Translator
from reports.links import table_key

# Their column `subject` may name an asset or a family, whose page then lists the row.
REMARKS = ("rejected_rows", "warnings")


@dataclass(frozen=True)
class IndexEntry:
    """What the script knows of a table before it unpacks the rows."""

    key: str
    title: str
    section: str
    view: str
    caption: str
    left_out: str  # says which rows the page lacks; empty if it has them all
    length: int
    columns: list[PackedColumn]


@dataclass(frozen=True)
class ExplorerData:
    blocks: dict[str, str]  # base64 text, by the id of the element that holds it
    no_script: str  # what a reader with no scripts is told


@dataclass(frozen=True)
class PackedListing:
    entry: IndexEntry
    blocks: dict[str, str]  # as in ExplorerData


def start_packing_log(run: Run, t: Translator) -> Future[list[PackedListing]]:
    """Fetch and pack the longest tables on another thread. DuckDB, Arrow and zlib all work outside Python's lock."""
    fetch = partial(log_listings, period=run.period, cap=run.settings.report.page_rows, zone=run.settings.timezone, t=t)
    return run.warehouse.start(lambda connection: [pack_listing(listing, t) for listing in fetch(connection)])


def explorer_data(run: Run, report: Report, t: Translator, log: Future[list[PackedListing]]) -> ExplorerData:
    """`log` is from `start_packing_log`."""
    period = (run.period.start, run.period.end) if run.period else None
    listings = [*figure_listings(run, t), *report_listings(report, run.settings.report.page_table_rows, t)]
    packed = [pack_listing(listing, t) for listing in listings]
    return indexed([*packed[:2], *log.result(), *packed[2:]], period, t)  # the log follows the assets and families


def report_listings(report: Report, cap: int, t: Translator) -> Iterator[Listing]:
    """The report's tables, those that only the workbook prints included, each with at most `cap` rows."""
    for section in report.sections.values():
        for table in section.blocks:
            if not isinstance(table, Table) or table.rows.empty or not table.searchable:
                continue
            rows = table.rows
            # A section may have changed the rows since they were fetched, and the longer ones are then not its own.
            if table.longer is not None and table.longer.head(len(rows)).equals(rows):
                rows = table.longer
            fields = list(table.fields)
            if table.view in REMARKS and "subject" in rows and all(field.column != "subject" for field in fields):
                fields.insert(0, Field("subject", t("About")))
            total, kept = int(table.total or len(rows)), t("They are the first in the report's order.")
            yield Listing(
                table_key(table),
                table.title,
                rows.head(cap),
                fields,
                total,
                table.view,
                table.caption,
                kept,
                section.title,
            )


def pack_listing(listing: Listing, t: Translator) -> PackedListing:
    blocks, columns = {}, []
    if len(listing.rows):
        packed = pack_rows(listing.rows, listing.fields, t)
        blocks = {f"arrays-{listing.key}": packed.arrays, f"texts-{listing.key}": packed.texts}
        columns = packed.columns
    cuts = [
        t("Texts under {heading} are cut at {n} characters.", heading=column.heading, n=column.cut_at)
        for column in columns
        if column.cut_at
    ]
    caption, left_out = " ".join([listing.caption, *cuts]).strip(), _left_out(listing, t)
    entry = IndexEntry(
        listing.key, listing.title, listing.section, listing.view, caption, left_out, len(listing.rows), columns
    )
    return PackedListing(entry, blocks)


def indexed(listings: list[PackedListing], period: tuple[datetime, datetime] | None, t: Translator) -> ExplorerData:
    """The packed tables with their index. Of two with one key, the later is kept."""
    kept = {listing.entry.key: listing for listing in listings}.values()
    blocks = {key: text for listing in kept for key, text in listing.blocks.items()}
    index = {
        "tables": [listing.entry for listing in kept],
        "remarks": REMARKS,
        "period": period and [(edge - datetime(1970, 1, 1)).total_seconds() * 1000 for edge in period],
        "words": words(t),
        "notation": notation(t),
    }
    return ExplorerData(
        {"explorer-index": pack_json(index), **blocks},
        t("With scripts allowed, you can search, sort and filter the tables, and open any asset or family."),
    )


def _left_out(listing: Listing, t: Translator) -> str:
    if listing.total <= len(listing.rows):
        return ""
    size = t("This page holds {n} of the {total} rows.", n=len(listing.rows), total=listing.total)
    rest = t("The view {view} has them all.", view=listing.view) if listing.view else ""
    return " ".join([size, listing.kept, rest]).strip()
