"""The command `confia`, which is also `python -m confia`."""

import atexit
import os
import sys
from contextlib import suppress

from confia._installation import check_packages


def main() -> None:
    try:
        check_packages()
    except ImportError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    from flows import cli

    cli.main()


def command() -> None:
    """`main`, for a process that ends with it. Python is spared taking its libraries apart, which is slow."""
    status: list[int] = []

    def leave() -> None:
        if status:
            with suppress(OSError, ValueError, AttributeError):  # then the usual ending reports it
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(status[0])

    atexit.register(leave)  # the first to be registered runs after all the others
    try:
        main()
    except SystemExit as ending:
        status += [ending.code] if isinstance(ending.code, int) else []
        raise


if __name__ == "__main__":
    command()
