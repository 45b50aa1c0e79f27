"""The command line."""

import atexit
import gc
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from flows.terminal import complain, log_to_terminal, speak
from schemas.messages import InputError, as_message, say

app = typer.Typer(
    help="Turn maintenance records into failure rates, reliability studies and spare-stock advice.",
    epilog="Exit status: 0 done; 1 published, but a whole file or study could not be used; 2 nothing done.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _speak_as_site(folder: Path | None) -> Path | None:
    if folder is not None:
        from pipeline.site import Site

        speak(Site(folder).language() or "en")
    return folder


SiteFolder = Annotated[Path, typer.Argument(metavar="SITE", callback=_speak_as_site, help="The site's folder.")]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"confia {version('confia')}")
        raise typer.Exit


def _log_steps(asked: bool) -> None:
    if asked:
        log_to_terminal()


Verbose = Annotated[bool, typer.Option("--verbose", "-v", callback=_log_steps, help="Log each step and its time.")]


@app.callback()
def options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the release.")] = False,
    verbose: Verbose = False,
) -> None:
    pass  # typer acts on each option as it parses it


@app.command()
def init(
    site: SiteFolder,
    example: Annotated[str | None, typer.Option(metavar="NAME", help="utility, platform, mine or plant.")] = None,
    language: Annotated[
        str | None, typer.Option(metavar="en|pt-BR", help="Of the terminal, the workbook, the comments and the report.")
    ] = None,
) -> None:
    """Make a site with commented settings and a blank workbook, or copy an example."""
    from flows.commands.init import init

    init(site, example, language)


@app.command()
def setup(
    site: SiteFolder,
    yes: Annotated[bool, typer.Option("--yes", help="Ask nothing: write what is certain, and list the rest.")] = False,
    language: Annotated[str | None, typer.Option(metavar="en|pt-BR", help="Of the questions and the report.")] = None,
) -> None:
    """Work out how to read the inbox, ask about what is in doubt, and write confia.toml."""
    from flows.commands.setup import setup

    raise typer.Exit(setup(site, yes, language))


@app.command()
def check(
    target: Annotated[
        Path, typer.Argument(metavar="SITE|FILE", callback=_speak_as_site, help="A site's folder, or one file.")
    ],
) -> None:
    """Show how each sheet is read and what would be rejected. Stores nothing."""
    from flows.commands.check import check

    raise typer.Exit(check(target))


@app.command()
def run(
    site: SiteFolder,
    month: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Report as of this month's end.")] = None,
    prefect: Annotated[bool, typer.Option("--prefect", help="Run the steps as a Prefect flow.")] = False,
    verbose: Verbose = False,
) -> None:
    """Read the inbox, run the studies and write the report. Sends no mail."""
    gc.set_threshold(2_000_000)  # more than a small run makes, so it ends with no search for garbage
    from flows.commands.run import run

    raise typer.Exit(run(site, month, prefect))


@app.command()
def send(
    site: SiteFolder,
    again: Annotated[bool, typer.Option("--again", help="Mail it also to those who have it.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Write the message as report.eml; send nothing.")] = False,
) -> None:
    """Mail the latest report, once, and whatever waits in the outbox."""
    from flows.commands.send import send

    raise typer.Exit(send(site, again, dry_run))


@app.command()
def serve(
    sites: Annotated[list[Path], typer.Argument(metavar="SITE...", help="Each site's folder.")],
    once: Annotated[bool, typer.Option("--once", help="Do it now, without Prefect, and exit: for cron.")] = False,
) -> None:
    """Run the month just ended and mail its report, on each site's schedule."""
    from flows.commands.serve import serve

    raise typer.Exit(serve(sites, once))


@app.command()
def status(site: SiteFolder) -> None:
    """Show the last run, the next, and any mail that is unsent. Exits with 1 if something needs attention."""
    from flows.commands.status import status

    raise typer.Exit(status(site))


@app.command()
def query(
    site: SiteFolder,
    sql: Annotated[str, typer.Argument(metavar="SQL", help="One query, such as 'FROM family_rates'.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print every row, as CSV.")] = False,
) -> None:
    """Print a result from the snapshot."""
    from flows.commands.query import query

    query(site, sql, csv)


@app.command()
def layout(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A layout, such as BD4-AIS.")] = None,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The workbook; NAME.xlsx by default.")] = None,
    site: Annotated[
        Path | None, typer.Option("--site", metavar="SITE", callback=_speak_as_site, help="Use this site's figures.")
    ] = None,
) -> None:
    """Copy a substation layout into a workbook to edit; with no NAME, list the layouts and their figures."""
    from flows.commands.layout import layout

    layout(name, file, site)


@app.command()
def explain(
    site: SiteFolder,
    key: Annotated[str, typer.Argument(metavar="KEY", help="An asset's id or a family's name.")],
    every_row: Annotated[bool, typer.Option("--all", help="List every record, however many.")] = False,
) -> None:
    """Show an asset's or family's figures, and the file, sheet and row of each record behind them."""
    from flows.commands.explain import explain

    explain(site, key, every_row)


def main() -> None:
    # Imports make many objects and little garbage. Searching them often, and again at exit, slows a small run.
    gc.set_threshold(100_000)
    # By default OpenBLAS's threads spin for a while after each use, on a core that the run has other work for.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console's code page may lack a character of the user's text
    try:
        app()
    except InputError as error:
        complain(str(error))
        sys.exit(2)
    except OSError as error:
        place, cause = error.filename or say("The disk"), as_message(error.strerror or str(error))
        complain(say("{place}: {cause}.", place=place, cause=cause))
        sys.exit(2)
    finally:
        speak("en")
