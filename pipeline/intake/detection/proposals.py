"""The blocks that an inbox needs. Sheets with the same headers are judged together, and each block is tried."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from pipeline.intake.detection import tables
from pipeline.intake.detection.blocks import IGNORED, NOTHING, Edit, applied, keys_of, merged, pattern_of, series_of
from pipeline.intake.detection.event_types import meaning_of
from pipeline.intake.detection.logs import Evidence
from pipeline.intake.detection.questions import Ask, Candidate, Interview, LeftOut, Option, Question
from pipeline.intake.detection.recognised import adds_nothing, is_trusted, sort_unknown_codes
from pipeline.intake.detection.samples import SheetSample, pooled, sample_file, sheet_column
from pipeline.intake.detection.spares import ask_about_spares
from pipeline.intake.parsing.sources import applies
from schemas.messages import as_message, say
from schemas.settings import Settings
from schemas.settings.sources import CONVENTIONS, Source

Samples = Sequence[SheetSample]


@dataclass(frozen=True)
class Proposal:
    """What to write for a group of sheets. There are no `edits` while a question that matters is open."""

    samples: Samples
    edits: tuple[Edit, ...] = ()
    questions: tuple[Question, ...] = ()
    problem: str | None = None  # why no block can mend it

    @property
    def subject(self) -> str:
        return _subject(self.samples)

    @property
    def is_open(self) -> bool:
        return bool(self.problem) or not all(question.optional for question in self.questions)


@dataclass
class Inbox:
    """The files by their names from the inbox, and a sample of every sheet as `settings` read it."""

    paths: Mapping[str, Path]
    settings: Settings
    samples: list[SheetSample]
    logged: set[str] = field(default_factory=set)  # the keys of the assets in the logs judged so far
    asides: set[str] = field(default_factory=set)  # the titles of the sheets of notes and summaries

    @classmethod
    def read(cls, paths: Mapping[str, Path], settings: Settings, progress: Callable[[str], None]) -> "Inbox":
        samples = []
        for name in sorted(paths):
            progress(say("Reading {file}", file=name))
            samples += sample_file(paths[name], name, settings)
        return cls(paths, settings, samples)

    def has(self, table: str) -> bool:
        return any(sample.table == table and sample.accepted for sample in self.samples)


def proposals(inbox: Inbox, ask: Ask | None = None) -> Iterator[Proposal]:
    """A proposal for each group of sheets that needs one. With nobody to `ask`, the questions stay open."""
    groups: dict[object, list[SheetSample]] = {}
    for sample in inbox.samples:
        if sample.header and sample.columns:
            # Sheets named Corrective and Preventive may share their headers, and not their answers.
            kin = re.sub(r"[*\d]+", "", series_of(sample.file)), meaning_of(sample.sheet)
            groups.setdefault((kin, sample.header.names, sample.table, sample.block), []).append(sample)
        elif sample.problem and not any(other.columns for other in inbox.samples if other.file == sample.file):
            yield Proposal([sample], problem=sample.problem)
    judged = [(group, _evidence(group)) for group in groups.values()]
    with_records = {s.file for group, evidence in judged if _holds_records(group, evidence) for s in group}
    for group, evidence in judged:
        if not _holds_records(group, evidence):
            inbox.asides.update(sample.title for sample in group if sample.file in with_records)
    # Logs come first, since a register is judged by their assets.
    judged.sort(
        key=lambda pair: pair[0][0].table != "events" and not (pair[1].named_asset and pair[1].named_asset.repeats)
    )
    drafts = [_proposal(group, evidence, inbox, ask) for group, evidence in judged]
    yield from (draft for draft in drafts if draft.edits or draft.questions or draft.problem)


def _holds_records(group: Samples, evidence: Evidence) -> bool:
    """Whether the sheets are more than a legend, a calendar or a summary, which may be left unread beside a log."""
    if group[0].plan:
        return True
    candidates = tables.table_candidates(evidence, group[0].nearest, ())
    asset, best = evidence.named_asset, next(iter(candidates), None)
    # A log whose dates cannot be read, or a study's table that lacks a column, must not pass for notes.
    if (asset and asset.repeats) or any(c.value not in tables.RECORDS and c.score > 1 for c in candidates):
        return True
    if best and best.value == "events" and best.score >= tables.PLAUSIBLE:
        return bool(best.score > tables.PLAUSIBLE or evidence.named_asset or len(set(evidence.sheets)) > 1)
    return bool(best and best.score >= tables.PLAUSIBLE)


def _subject(group: Samples) -> str:
    return ", ".join(sample.title for sample in group[:3]) + ", ..." * (len(group) > 3)


def _evidence(group: Samples) -> Evidence:
    assert group[0].header
    files = tuple(PurePosixPath(sample.file).stem for sample in group)
    return Evidence(group[0].header, pooled(group), files, tuple(sample.sheet for sample in group), sheet_column(group))


def _proposal(group: Samples, evidence: Evidence, inbox: Inbox, ask: Ask | None) -> Proposal:
    interview = Interview(_subject(group), ask)
    problem = None
    try:
        source = _reading(group, evidence, inbox, interview)
        if interview.is_sure and not source.ignore:
            source, problem = _tried(source, group, evidence, inbox, interview)
    except LeftOut:
        source = IGNORED
    edits = _edits(source, group, inbox) if interview.is_sure and not problem else ()
    return Proposal(group, edits, tuple(interview.open_questions), problem)


def _reading(group: Samples, evidence: Evidence, inbox: Inbox, interview: Interview) -> Source:
    """The block for these sheets, which says nothing where they are read rightly with none."""
    first, plan = group[0], group[0].plan
    if plan and (first.block is not None or is_trusted(plan, group, evidence, inbox.has("generators"))):
        return sort_unknown_codes(plan, group, evidence, interview)
    candidates = tables.table_candidates(evidence, first.nearest, inbox.logged)
    table = candidates[0].value if candidates and candidates[0].score >= tables.PLAUSIBLE else None
    if plan and (table is None or table == plan.table.name == "assets"):
        return sort_unknown_codes(plan, group, evidence, interview)
    if all(sample.title in inbox.asides for sample in group):
        return IGNORED
    table = interview.choose("table", say("What does the sheet hold?"), candidates, leave=table is None)
    source = tables.propose(table, evidence, interview).model_copy(update={"transposed": first.transposed})
    if first.block is not None:  # the user's block does not fit the headers, but what it says of formats still holds
        own = inbox.settings.source[first.block]
        source = merged(source, Source(files="*", **own.model_dump(include=set(CONVENTIONS))))
    return NOTHING if plan and not first.problem and adds_nothing(source, plan) else source


def _tried(
    source: Source, group: Samples, evidence: Evidence, inbox: Inbox, interview: Interview
) -> tuple[Source, str | None]:
    """Read the sheets with the block, and settle what that leaves open. Also returns why they cannot be read, if so."""
    read = _read_with(source, group, inbox)
    if formats := _open_formats(read, interview):
        source = source.model_copy(update=formats)
        read = _read_with(source, group, inbox)
    if bad := next((sample for sample in read if sample.is_mostly_rejected), None):
        text = say(
            "Read in this way, {count:,} of the {total:,} rows {count:is|are} rejected, most for this reason: "
            "{reason} Is it to be read all the same?",
            count=bad.rejected,
            total=bad.rejected + bad.accepted,
            reason=as_message(bad.rejection),
        )
        interview.choose(
            "rejected", text, [Candidate(True, Option(say("Yes, read the rows that can be read")))], leave=True
        )
    if problem := next((sample.problem for sample in read if sample.problem), None):
        return source, problem
    if (plan := read[0].plan) and plan.table.name == "events":
        asset = plan.fields["asset_id"].column_indexes
        inbox.logged.update(key for column in evidence.columns if (column.index,) == asset for key in column.values)
        if (
            inbox.has("spare_families")
            and "repairable_on_site" not in plan.fields
            and not plan.source.repairable_on_site
        ):
            free = [column for column in evidence.columns if column.index not in asset]
            source = merged(source, ask_about_spares(free, interview))
    return source, None


def _open_formats(read: Samples, interview: Interview) -> dict[str, object]:
    formats: dict[str, object] = {}
    if date := next((sample.ambiguous_date for sample in read if sample.ambiguous_date), None):
        orders = [
            Candidate(True, Option(say("The day comes first"))),
            Candidate(False, Option(say("The month comes first"))),
        ]
        formats["day_first"] = interview.choose(
            "day_first", say("How is the date {value} written?", value=date), orders
        )
    if number := next((sample.ambiguous_number for sample in read if sample.ambiguous_number), None):
        marks = [Candidate(",", Option(say("A comma"))), Candidate(".", Option(say("A point")))]
        formats["decimal"] = interview.choose(
            "decimal", say("Which is the decimal mark in {value}?", value=number), marks
        )
    return formats


def _read_with(source: Source, group: Samples, inbox: Inbox) -> Samples:
    if not keys_of(source):
        return group
    blocks = applied(inbox.settings.source, _edits(source, group, inbox))
    settings = inbox.settings.model_copy(update={"source": blocks})
    wanted = {(sample.file, sample.sheet) for sample in group}
    read = (
        sample
        for name in dict.fromkeys(s.file for s in group)
        for sample in sample_file(inbox.paths[name], name, settings)
    )
    return [sample for sample in read if (sample.file, sample.sheet) in wanted or not sample.sheet]


def _edits(source: Source, group: Samples, inbox: Inbox) -> tuple[Edit, ...]:
    """One block serves a series of exports, and next month's too, unless it would catch a sheet that is not alike."""
    block = group[0].block
    if not keys_of(source):
        return ()
    if block is not None and source.maps and not (source.table or source.ignore):
        own = inbox.settings.source[block]
        return (Edit(source.model_copy(update={"files": own.files, "sheet": own.sheet}), amends=block),)
    others = [sample for sample in inbox.samples if sample.columns and not any(sample is one for one in group)]
    others = [sample for sample in others if source.ignore or sample.title not in inbox.asides]
    targets: dict[tuple[str, str | None], None] = {}
    for sample in group:
        for files in (series_of(sample.file), pattern_of(sample.file)):
            caught = [other.sheet for other in others if applies(Source(files=files), other.file)]
            if sample.sheet not in caught and "" not in caught:
                break
        targets[files, sample.sheet if sample.sheet and (caught or source.ignore) else None] = None
    blocks = (source.model_copy(update={"files": files, "sheet": sheet}) for files, sheet in targets)
    return tuple(Edit(one, ahead=block is not None and source.maps) for one in blocks)
