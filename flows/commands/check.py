"""confia check"""

import os
from pathlib import Path

from flows import terminal
from pipeline.intake.detection.blocks import block_text
from pipeline.intake.detection.preview import SheetPreview, preview
from pipeline.intake.detection.proposals import Proposal
from pipeline.intake.inbox import inbox_paths
from pipeline.intake.parsing.sources import applies
from pipeline.site import Site
from schemas.messages import InputError, as_message, join_messages, say
from schemas.settings import Settings

MOST_REASONS = 12


def check(target: Path) -> int:
    """The status is 1 where a whole file or sheet could not be used."""
    paths, settings = _file(target) if target.is_file() else _site(target)
    with terminal.progress() as progress:
        sheets, found = preview(paths, settings, progress)
    empty = []
    for sheet in sheets:
        counts = sheet.counts
        if counts["table_name"] and not (counts["rows_read"] or counts["problem"] or sheet.warnings):
            empty.append(_title(sheet))
        else:
            _show(sheet)
    if empty:
        names = ", ".join(empty[:3]) + ", ..." * (len(empty) > 3)
        terminal.tell(say("Headers and no rows: {names} ({n} in all).\n", names=names, n=len(empty)))
    for proposal in found:
        _advise(proposal, target)
    refused = sum(bool(sheet.counts["problem"]) for sheet in sheets)
    taken, rejected = (sum(sheet.counts[name] for sheet in sheets) for name in ("rows_accepted", "rows_rejected"))
    terminal.tell(
        say(
            "In all: {taken:,} {taken:row|rows} would be taken and {rejected:,} rejected. Files or sheets that "
            "could not be used: {refused}. Nothing was stored.",
            taken=taken,
            rejected=rejected,
            refused=refused,
        )
    )
    return int(refused > 0)


def _site(folder: Path) -> tuple[dict[str, Path], Settings]:
    if not folder.exists():
        raise InputError(say("There is no file or site at {path}.", path=folder))
    site = Site.at(folder)
    settings, paths = site.settings(), inbox_paths(site.inbox)
    if not paths:
        raise InputError(
            say("The inbox is empty. Put your spreadsheets in {folder}, and check again.", folder=site.inbox)
        )
    return paths, settings


def _file(path: Path) -> tuple[dict[str, Path], Settings]:
    """A file in a site's inbox is read with that site's settings."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 - resolve() would follow a link out of the inbox
    for folder in path.parents:
        site = Site(folder.parent)
        if folder == site.inbox and site.settings_file.is_file():
            terminal.speak(site.language() or "en")
            name, settings = path.relative_to(folder).as_posix(), site.settings()
            own = [source for source in settings.source if applies(source, name)]
            return {name: path}, settings.model_copy(update={"source": own})
    return {path.name: path}, Settings()


def _title(sheet: SheetPreview) -> str:
    return "{file} [{sheet}]".format_map(sheet.counts) if sheet.counts["sheet"] else sheet.counts["file"]


def _show(sheet: SheetPreview) -> None:
    counts, title = sheet.counts, _title(sheet)
    terminal.tell(say("{name}: {form}", name=title, form=as_message(sheet.form)) if sheet.form else title)
    if counts["table_name"]:
        layout = say(", as {layout}", layout=as_message(sheet.layout)) if sheet.layout else ""
        terminal.tell(
            say(
                "Table: {table}{layout}. Headers in row {row}.",
                table=counts["table_name"],
                layout=layout,
                row=sheet.header_row,
            )
        )
        if counts["rows_read"] or counts["problem"]:
            terminal.table((say("Header"), say("Meaning"), say("Read as")), sheet.columns)
        kinds = ("read", "accepted", "duplicate", "ignored", "rejected")
        terminal.tell(
            say(
                "Rows: {read:,} read, {accepted:,} accepted, {duplicate:,} duplicate, {ignored:,} ignored, "
                "{rejected:,} rejected.",
                **{kind: counts[f"rows_{kind}"] for kind in kinds},
            )
        )
    elif not counts["problem"] and not sheet.warnings:
        terminal.tell(say("Skipped: it holds no table that Confia reads, or confia.toml says to ignore it."))
    for count, first, example, cells in sheet.rejections[:MOST_REASONS]:
        rows = ", ".join(map(str, first)) + (", ..." if count > len(first) else "")
        others = ", ".join(cell for cell in cells or () if not example.startswith(cell))
        likewise = say("Likewise {others}.", others=others) if others else ""
        rejected = (
            say("Rejected, {n:,} (rows {rows}):", n=count, rows=rows)
            if count > 1
            else say("Rejected, 1 (row {row}):", row=rows)
        )
        terminal.tell(join_messages([rejected, example, likewise]))
    if rest := sum(count for count, *_ in sheet.rejections[MOST_REASONS:]):
        terminal.tell(say("Rejected for other reasons: {n:,}.", n=rest))
    for row, message in sheet.warnings:
        terminal.tell(
            say("Warning (row {row}): {text}", row=row, text=message) if row else say("Warning: {text}", text=message)
        )
    if counts["problem"]:
        terminal.tell(say("Not used: {reason}", reason=counts["problem"]))
    terminal.tell()


def _advise(proposal: Proposal, target: Path) -> None:
    """Print the blocks of a reading that is certain, and otherwise what confia setup would ask."""
    names = proposal.subject
    if doubts := [question.text for question in proposal.questions if not question.optional]:
        where = f"confia setup {target}" if target.is_dir() else say("confia setup, with the file in a site's inbox,")
        terminal.tell(
            say(
                "The reading of {names} is in doubt. Run {command} to answer: {question}\n",
                names=names,
                command=where,
                question=doubts[0],
            )
        )
    for edit in proposal.edits:
        advice = say("merge this into its block in") if edit.amends is not None else say("paste this at the end of")
        advice = say("paste this before the other blocks of") if edit.ahead else advice
        terminal.tell(
            say(
                "For {names}, run confia setup, or {advice} confia.toml:\n\n{block}\n",
                names=names,
                advice=advice,
                block=block_text(edit),
            )
        )
