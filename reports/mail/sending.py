"""Mailing a site's latest report to those who do not have it yet."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline import archive
from pipeline.archive import Manifest
from pipeline.site import Site
from reports.language import Translator
from reports.mail import log
from reports.mail.message import read_wording, report_message
from reports.mail.smtp import Refusal, deliver, server_for
from schemas.messages import InputError
from schemas.settings.delivery import split_address

_DRAFT_SENDER = "confia@example.invalid"


@dataclass(frozen=True)
class Sending:
    month: str
    had_it: Sequence[str]
    sent: Sequence[str] = ()
    refused: Mapping[str, Refusal] = field(default_factory=dict)
    left_out: Sequence[str] = ()

    @property
    def status(self) -> int:
        """The command's exit status: 1 where only some recipients have the report, and 2 where none has."""
        return 0 if not self.refused else 1 if self.sent or self.had_it else 2

    @property
    def problems(self) -> list[str]:
        by_reason: dict[str, list[str]] = {}
        for mailbox, refusal in self.refused.items():
            by_reason.setdefault(refusal.reason, []).append(mailbox)
        return [f"Not sent to {', '.join(mailboxes)}: {reason}" for reason, mailboxes in by_reason.items()]


def send_report(site: Site, again: bool = False) -> Sending:
    settings = site.settings()
    email = settings.email
    if not email.to:
        raise InputError('confia.toml names nobody to mail. Add to = ["assets@example.com"] under [email].')
    server = server_for(email, site.root)
    run = _latest(site)
    interim = f"{run.started_at:%Y-%m}" == run.month
    mail_log = site.private / "mail.log"
    with _sole_sender(site):
        have = set() if again else _have_it(log.entries(mail_log), run.month, interim)
        everyone = mailboxes(email.to)
        had_it, waiting = ([box for box in everyone if (box.casefold() in have) is wanted] for wanted in (True, False))
        if not waiting:
            return Sending(run.month, had_it)
        mail_log.touch()  # a sending that could not be recorded would be repeated
        message, left_out = report_message(
            site.reports / run.month, email, str(email.sender), Translator(settings.language)
        )

        def record(reached: Sequence[str]) -> None:
            now = datetime.now().astimezone().isoformat(timespec="seconds")
            log.record(mail_log, log.Entry(run.month, now, message["Message-ID"], reached, interim))

        refused = deliver(server, message.as_bytes(), waiting, record)
    return Sending(run.month, had_it, [box for box in waiting if box not in refused], refused, left_out)


def write_draft(site: Site) -> tuple[Path, Sequence[str]]:
    """Write the message beside its report, and give its path and the attachments left out. It needs no server."""
    settings = site.settings()
    folder = site.reports / _latest(site).month
    sender = settings.email.sender or _DRAFT_SENDER
    message, left_out = report_message(folder, settings.email, sender, Translator(settings.language))
    (folder / "report.eml").write_bytes(message.as_bytes())
    return folder / "report.eml", left_out


def mailboxes(addresses: Sequence[str]) -> list[str]:
    """Each mailbox once, however it is written."""
    return list({box.casefold(): box for _, box in map(split_address, addresses)}.values())


def _latest(site: Site) -> Manifest:
    """The last run. Where it made no report, an older one must not go out in its name."""
    run = next(iter(archive.manifests(site, newest_first=True)), None)
    if run is None:
        raise InputError(f"{site.root} has no report yet. Make one with confia run.")
    if read_wording(site.reports / run.month).run_id != run.run_id:
        raise InputError(f"The last run of {site.root} made no report. Run it again, and mend what it names.")
    return run


def _have_it(entries: Sequence[log.Entry], month: str, interim: bool) -> set[str]:
    """A report mailed in the course of its month does not stand in for the one that closes the month."""
    counted = (entry for entry in entries if entry.month == month and (interim or not entry.interim))
    return {box.casefold() for entry in counted for box in entry.recipients}


@contextmanager
def _sole_sender(site: Site) -> Iterator[None]:
    try:
        lock = FileLock(site.private / "mail.lock").acquire(blocking=False)
    except Timeout:
        raise InputError(f"The report of {site.root} is being mailed by another process.") from None
    with lock:
        yield
