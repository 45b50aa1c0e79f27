"""confia send"""

from collections.abc import Sequence
from pathlib import Path

from flows import terminal
from pipeline.site import Site
from reports.mail.sending import send_report, write_draft


def send(folder: Path, again: bool, dry_run: bool) -> int:
    site = Site.at(folder)
    if dry_run:
        draft, left_out = write_draft(site)
        _name_left_out(left_out)
        terminal.tell(f"Nothing was sent. The message is in {draft}")
        return 0
    sending = send_report(site, again)
    _name_left_out(sending.left_out)
    if sending.had_it:
        terminal.tell(
            f"The report of {sending.month} was already sent to {', '.join(sending.had_it)}. --again sends it again."
        )
    if sending.sent:
        terminal.tell(f"Sent the report of {sending.month} to {', '.join(sending.sent)}.")
    for problem in sending.problems:
        terminal.complain(problem)
    return sending.status


def _name_left_out(files: Sequence[str]) -> None:
    if files:
        terminal.complain(f"Too large for email.max_size_mb, and not attached: {', '.join(files)}.")
