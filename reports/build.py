"""The report's step: one content as a page, a PDF, a brief and a workbook, and the words of its mail."""

import importlib
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import TypeVar

from pipeline.faults import MACHINE_FAULTS, reason_for
from pipeline.run import Run, loader
from reports import opening, sections
from reports.advice import Advice, advice
from reports.brief import MOST_PAGES, brief, brief_pdf
from reports.content import Block, Chart, Heading, Report, Section
from reports.explorer.data import PackedListing, explorer_data, start_packing_log
from reports.files import text_files, workbook_file
from reports.language import Translator
from reports.layout import Layout, lay_out, lay_out_section
from reports.leads import with_leads
from reports.pdf import pdf
from reports.workbook import workbook_content

Made = TypeVar("Made")


@dataclass
class Parts:
    """Makes the parts of a report. One that fails is refused and named at the top, and the rest go on."""

    run: Run
    t: Translator
    faults: list[str] = field(default_factory=list)

    def attempt(self, part: str, make: Callable[[], Made]) -> Made | None:
        run, t = self.run, self.t
        try:
            return make()
        except MACHINE_FAULTS:
            raise
        except Exception as error:
            # A failed query spoils the step's transaction. The report writes nothing in it, so nothing is lost.
            run.warehouse.connection.rollback()
            run.warehouse.connection.begin()
            reason = reason_for(run, error)
            run.refuse(f"report: {part}", reason)
            fault = t("Part of this report is missing: {name}. {reason}", name=part, reason=t.stored(reason))
            self.faults.append(fault)
            return None


def run(run: Run) -> None:
    t = _translator(run)
    parts = Parts(run, t)
    # Laying out waits for the charts, so all that can be done while they are drawn comes first.
    made = {name: parts.attempt(name, partial(section_loader(name), run)) for name in sections.ORDER}
    to_do = parts.attempt("opening", lambda: with_leads(run, t, advice(run, t)))
    written, laid = _lay_out_sections(parts, made)
    report = opening.report(run, t, written, to_do, parts.faults)
    layout = lay_out(report, [lay_out_section("opening", report.sections["opening"], t), *laid], t)
    files = _files(parts, report, layout, to_do)
    run.report_folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (run.report_folder / name).write_bytes(content)


def _lay_out_sections(parts: Parts, made: dict[str, Section | None]) -> tuple[dict[str, Section], list[Layout]]:
    """The sections that have something to show, with the appendix gathered from them, and their layouts."""
    t = parts.t
    written: dict[str, Section] = {}
    laid: list[Layout] = []
    appended: list[Block] = []
    for name, section in made.items():
        if section and (layout := parts.attempt(name, partial(lay_out_section, name, section, t))):
            appended += [Heading(section.title), *section.appendix] if section.appendix else []
            if section.headline or section.blocks:
                written[name] = section
                laid.append(layout)
    appendix = Section(t("Appendix: models compared"), appended)
    layout = parts.attempt("appendix", lambda: lay_out_section("appendix", appendix, t))
    if layout and layout["blocks"]:
        written["appendix"] = appendix
        laid.append(layout)
    return written, laid


def _files(parts: Parts, report: Report, layout: Layout, to_do: Advice | None) -> dict[str, bytes]:
    """Each form of the report, by the name of its file."""
    run, t, attempt, known = parts.run, parts.t, parts.attempt, len(parts.faults)
    # typst sets its pages outside the interpreter's lock, so the other forms are made meanwhile.
    with ThreadPoolExecutor(2) as threads:
        setting = threads.submit(pdf, layout)
        setting_brief = attempt("brief.pdf", lambda: threads.submit(brief_pdf, brief(report, to_do, t)).result)
        writing = attempt("report.xlsx", lambda: run.start(partial(workbook_file, workbook_content(report, t))))
        explorer = attempt("report.html", lambda: explorer_data(run, report, t, _packed_log(run)))
        page_and_mail = partial(text_files, replace(report, sections={}), layout, explorer, t, run.warehouse.run_id)
        filling = run.start(page_and_mail)
        book = attempt("report.xlsx", writing) if writing else None
        texts = filling()
        pages = attempt("report.pdf", setting.result)
    if setting_brief and parts.faults[known:]:  # the brief must name a form that has failed since
        alerted = replace(report, alerts=[*report.alerts, *parts.faults[known:]])
        setting_brief = partial(brief_pdf, brief(alerted, to_do, t))
    short = attempt("brief.pdf", setting_brief) if setting_brief else None
    if parts.faults[known:]:  # and so must the page and the mail
        layout["alerts"] += parts.faults[known:]
        texts = page_and_mail()
    # A form that failed is replaced by the alerts alone, or an earlier run's file would pass for this one's.
    alerts_alone = replace(report, alerts=layout["alerts"], sections={})
    return texts | {
        "report.pdf": pages or pdf(layout | {"sections": []}),
        "brief.pdf": short or pdf(layout | {"sections": [], "alerts": parts.faults[-1:]}, MOST_PAGES),
        "report.xlsx": book or workbook_file(workbook_content(alerts_alone, t)),
    }


@loader()
def _translator(run: Run) -> Translator:
    t = Translator(run.settings.language, run.settings.economics.currency, run.warehouse.messages.find)
    t.name_default_family(is_only=run.warehouse.value("SELECT count(*) FROM family_rates") == 1)
    return t


@loader()
def _packed_log(run: Run) -> Future[list[PackedListing]]:
    return start_packing_log(run, _translator(run))


def start_part(run: Run, name: str) -> None:
    """Make one of `sections.EARLY` ahead of the report's step."""
    if name == sections.LOG:
        _packed_log(run)
    elif name in sections.ORDER:
        section_loader(name)(run)


@cache
def section_loader(name: str) -> Callable[[Run], Section | None]:
    """The function that makes a section, once in a run."""
    return loader()(partial(_section, name))


def _section(name: str, run: Run) -> Section | None:
    section = importlib.import_module(f"{sections.__name__}.{name}").section(run, _translator(run))
    return section and replace(
        section, blocks=_start_drawing(run, section.blocks), appendix=_start_drawing(run, section.appendix)
    )


def _start_drawing(run: Run, blocks: Sequence[Block]) -> list[Block]:
    return [
        replace(one, drawing=run.start(one.drawing)) if isinstance(one, Chart) and callable(one.drawing) else one
        for one in blocks
    ]
