"""confia setup"""

import locale
import os
from collections.abc import Sequence
from pathlib import Path

from flows import terminal
from flows.commands.prompts import Prompter
from flows.trial import Trial, trial_of
from pipeline.disk import write_whole
from pipeline.intake.detection.blocks import edited
from pipeline.intake.detection.proposals import Inbox, Proposal, proposals
from pipeline.intake.inbox import inbox_paths
from pipeline.site import Site
from reports.language import Translator
from schemas.messages import InputError
from schemas.settings.parsing import check_language


def setup(folder: Path, yes: bool, language: str | None) -> int:
    """Write the blocks that the inbox needs. The status is 1 where a question is left open or a file cannot be read."""
    check_language(language)
    spoken = language or Site(folder).language() or _system_language()
    terminal.speak(spoken)
    site = Site.at(folder)
    text = site.settings_text()
    settings = site.settings(text)
    t = Translator(spoken)
    if not (paths := inbox_paths(site.inbox)):
        raise InputError(
            t("The inbox is empty. Put your spreadsheets in {folder}, and try again.", folder=str(site.inbox))
        )
    with terminal.progress() as progress:
        inbox = Inbox.read(paths, settings, progress)
    prompter = Prompter(t)
    found = list(proposals(inbox, None if yes else prompter.ask))
    # The report follows the language of the questions. A script's surroundings must not change it, though.
    new_language = spoken if spoken != settings.language and (language or not yes) else None

    def with_blocks(chosen: Sequence[Proposal]) -> str:
        edits = [edit for proposal in chosen for edit in proposal.edits]
        return edited(text, edits, new_language) if edits or new_language else text

    with terminal.progress() as progress:
        progress(t("Trying the settings"))
        trial = trial_of(paths, site.settings(with_blocks(found)))
    _show_sheets(trial, found, t)
    unsettled = [proposal for proposal in found if proposal.is_open]
    if not any(proposal.questions for proposal in unsettled):
        _show_figures(trial, t)
    if yes:  # a block whose results cannot be real is not certain
        unsettled += [p for p in found if p.edits and any(s.file in trial.misread for s in p.samples)]
    new_text = with_blocks([proposal for proposal in found if proposal not in unsettled])
    _show_open(found, prompter, t)

    if new_text == text:
        terminal.tell(t("{file} was not changed.", file=str(site.settings_file)))
    elif yes or prompter.confirm(t("Save these settings?"), default=not trial.misread):
        if site.settings_text() != text:
            raise InputError(t("confia.toml was changed meanwhile, so nothing was saved. Run confia setup again."))
        _save(site.settings_file, new_text)
        terminal.tell(t("Saved {file}.", file=str(site.settings_file)))
    else:
        terminal.tell(t("{file} was not changed.", file=str(site.settings_file)))
        return 1
    if yes and any(not proposal.problem for proposal in unsettled):
        terminal.tell(t("To answer what is open: confia setup {site}", site=str(folder)))
    elif any(sheet.accepted for sheet in trial.sheets):
        terminal.tell(t("Next: confia run {site}", site=str(folder)))
    return int(bool(unsettled or trial.refused))


def _system_language() -> str:
    names = [os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG")]
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return "pt-BR" if name.lower().startswith(("pt", "portug")) else "en"


def _save(path: Path, text: str) -> None:
    """Replace the file whole, keeping its permissions, its line ends and any link to it."""
    path = path.resolve()
    mode = path.stat().st_mode if path.exists() else None
    write_whole(path, text.replace("\r\n", "\n") if os.linesep != "\n" else text)
    if mode is not None:
        path.chmod(mode)


def _show_sheets(trial: Trial, found: Sequence[Proposal], t: Translator) -> None:
    """Say how each sheet is read, so that a choice made with no question can be seen."""
    in_doubt = {(sample.file, sample.sheet) for proposal in found if proposal.is_open for sample in proposal.samples}
    shown: dict[str, str] = {}
    hint = False
    terminal.tell()
    for sheet in (sheet for sheet in trial.sheets if (sheet.file, sheet.sheet) not in in_doubt):
        title = f"{sheet.file} [{sheet.sheet}]" if sheet.sheet else sheet.file
        if sheet.problem:
            terminal.tell(f"{title}: {t.stored(sheet.problem)}")
        elif not sheet.table:
            terminal.tell(t("{file}: left unread.", file=title))
        elif sheet.accepted or sheet.rejected or sheet.duplicate:
            counts = {kind: getattr(sheet, kind) for kind in ("accepted", "rejected", "duplicate", "ignored")}
            terminal.tell(
                t(
                    "{file}: {table}. Rows: {accepted} taken, {rejected} rejected, {duplicate} duplicate, "
                    "{ignored} ignored.",
                    file=title,
                    table=sheet.table,
                    **counts,
                )
            )
            if sheet.headers != shown:
                terminal.tell("  " + "; ".join(f"{name} = {header}" for name, header in sheet.headers.items()))
                if unmapped := trial.unmapped.get((sheet.file, sheet.sheet)):
                    terminal.tell("  " + t("Not mapped: {headers}", headers="; ".join(unmapped)))
                    hint = True
            shown = sheet.headers
    if hint:
        terminal.tell(t("To use a column that is not mapped, add it under [source.columns] in confia.toml."))
    if any(sheet.rejected for sheet in trial.sheets):
        terminal.tell(t("confia check says why each row is rejected."))


def _show_figures(trial: Trial, t: Translator) -> None:
    if trial.period:
        first, last = trial.period
        terminal.tell()
        terminal.tell(
            t(
                "Assets: {assets}. Period: {first} to {last}. Failures: {failures}.",
                assets=trial.assets,
                first=first,
                last=last,
                failures=trial.failures,
            )
        )
    if trial.worst:
        terminal.tell(t("The assets with most failures:"))
        rows = [(asset, failures, t.number(hours or None)) for asset, failures, hours in trial.worst]
        terminal.table((t("Asset"), t("Failures"), t("Hours out")), rows)
    if trial.lives:
        terminal.tell(
            t(
                "Lifetimes: {units}, of which {failed} ended in failure. Longest: {years} years.",
                units=trial.lives.units,
                failed=trial.lives.failed,
                years=t.number(trial.lives.longest_years),
            )
        )
    for alert in trial.alerts:
        terminal.tell(t("Alert: {text}", text=t.stored(alert)))
    terminal.tell()


def _show_open(found: Sequence[Proposal], prompter: Prompter, t: Translator) -> None:
    for proposal in found:
        for question in proposal.questions:
            prompter.show(question, t("Optional question") if question.optional else t("Open question"))
        if proposal.problem:
            terminal.tell(f"{proposal.samples[0].title}: {t.stored(proposal.problem)}")
    if any(proposal.questions for proposal in found):
        terminal.tell()
