"""confia serve"""

import signal
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from flows import terminal
from flows.monthly import run_and_mail, working_settings
from flows.schedule import Plan, month_before
from pipeline.site import Site
from reports.mail.smtp import server_for
from schemas import clock
from schemas.messages import InputError


def serve(folders: Sequence[Path], once: bool) -> int:
    folders = list(dict.fromkeys(folder.resolve() for folder in folders))
    if once:
        statuses = [_run_now(folder) for folder in folders]
        return 2 if min(statuses) == 2 else min(max(statuses), 1)
    with ExitStack() as locks:
        plans = []
        for folder in folders:
            try:
                plans.append(_claim(folder, locks))
            except (InputError, OSError) as error:
                terminal.complain(f"{folder} is not served: {error}")
        if not plans:
            return 2
        # A service manager's request to stop, until the runner takes the signal over.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            _serve_on_schedule(plans)
    return 0 if len(plans) == len(folders) else 1


def _run_now(folder: Path) -> int:
    site = Site(folder)
    settings = working_settings(site)
    job = run_and_mail(site, month_before(clock.now(settings.timezone)))
    terminal.log(settings.name, job.lines)
    return job.status


def _claim(folder: Path, locks: ExitStack) -> Plan:
    """Check now what would otherwise fail a month from now."""
    site = Site.at(folder)
    plan = Plan(site, site.settings())
    if plan.settings.email.to:
        server_for(plan.settings.email, site.root)
    site.private.mkdir(exist_ok=True)
    try:
        locks.enter_context(FileLock(site.private / "serve.lock").acquire(blocking=False))
    except Timeout:
        raise InputError("another confia serve has it.") from None
    if plan.handled_until() is None:  # a site served for the first time has missed nothing
        plan.mark_handled(datetime.now(UTC))
    return plan


def _serve_on_schedule(plans: Sequence[Plan]) -> None:
    from flows.prefect_connection import connection
    from flows.prefect_schedule import serve_plans

    with connection(plans[0].site.private / "prefect", pages=True) as own:
        if own:
            terminal.log("Prefect", [f"Its pages are at {own.address}; the password is in {own.password_file}"])
        serve_plans(plans, own, lambda: _announce(plans))


def _announce(plans: Sequence[Plan]) -> None:
    now = datetime.now(UTC)
    for plan in plans:
        lines = [f"Next run at {plan.next_due(now):%Y-%m-%d %H:%M} ({plan.timezone})."]
        if plan.is_owed(now):
            lines.append(f"The run of {plan.last_due(now):%Y-%m-%d %H:%M} was missed, and is made up now.")
        if not plan.settings.email.to:
            lines.append("Its report will not be mailed: [email] names nobody under `to`.")
        terminal.log(plan.settings.name, lines)
