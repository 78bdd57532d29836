"""The command line. This module imports next to nothing, so that Ctrl+C is handled from the first moment."""

import os
import signal
import sys
from collections.abc import Sequence

from drviz.core.errors import CANCELLED


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status.

    Without `arguments` the process is drviz's own, and signals are handled. With them it is the caller's.
    """
    own_process = arguments is None
    if own_process and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        try:
            signal.signal(signal.SIGINT, _end_at_once)
        except ValueError:  # this is not the main thread, so another program is in charge
            own_process = False
    from drviz.core.budget import collection_paused

    words = list(sys.argv[1:] if arguments is None else arguments)
    with collection_paused():
        from drviz.cli.subcommands import SUBCOMMANDS, run_command

        if not SUBCOMMANDS.intersection(words[:1]):  # the window collects its own garbage
            return run_command(words, own_process)
    return run_command(words, own_process)


def _end_at_once(number: int, _frame: object) -> None:
    """Ctrl+C while there is nothing to tidy. An import would turn a KeyboardInterrupt into other errors."""
    try:
        os.write(2, f"{CANCELLED}\n".encode())
    finally:
        os._exit(128 + number)
