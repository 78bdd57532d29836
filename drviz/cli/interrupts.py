"""Ending a command within a second of Ctrl+C, SIGTERM or SIGHUP, and leaving nothing behind.

The signal raises an exception, which unwinds the work. In compiled code that has to wait its turn, so after
0.4 s a thread ends the process. That thread cannot run while a library holds the interpreter's lock, as
SciPy's LAPACK does, so after 0.8 s the process in `watcher.py` kills it.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from drviz.cli import watcher
from drviz.core import temporaries
from drviz.core.errors import CANCELLED

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Interrupted(KeyboardInterrupt):
    """A signal asked the command to end."""

    def __init__(self, number: int) -> None:
        self.number = number


def exit_status(interrupt: KeyboardInterrupt) -> int:
    """128 plus the signal's number, as shells report it."""
    return 128 + (interrupt.number if isinstance(interrupt, Interrupted) else signal.SIGINT)


@contextmanager
def ending_promptly(output: str | None = None) -> Iterator[None]:
    """Makes a signal end the block within a second. `output` is the file being written, if any.

    Use it only on the main thread of a process that is drviz's own.
    """
    # A background job ignores SIGINT, and one under nohup SIGHUP.
    heeded = [number for number in _SIGNALS if signal.getsignal(number) not in (signal.SIG_IGN, None)]
    with _raising(heeded), _watched(heeded, output):
        yield


@contextmanager
def _raising(signals: list[int]) -> Iterator[None]:
    """Makes the first of these signals raise Interrupted. Later ones are dropped, so that cleanup can end."""
    heard: list[int] = []
    report_unraisable = sys.unraisablehook

    def interrupt(number: int, _frame: object) -> None:
        heard.append(number)
        if len(heard) == 1:
            raise Interrupted(number)

    try:
        with ExitStack() as restore:
            restore.callback(setattr, sys, "unraisablehook", report_unraisable)
            sys.unraisablehook = lambda event: None if heard else report_unraisable(event)
            for number in signals:
                restore.callback(signal.signal, number, signal.signal(number, interrupt))
            yield
    finally:
        if heard:  # a library may have swallowed the exception, or made an ImportError of it
            raise Interrupted(heard[0]) from None


@contextmanager
def _watched(signals: list[int], output: str | None) -> Iterator[None]:
    """Runs the thread and the watcher process that end the command if it does not heed a signal."""
    try:
        process = _start_watcher(signals, output)
    except (OSError, ValueError):
        process = None
    if process is None:
        yield
        return
    assert process.stdin and process.stdout
    told, ended = process.stdout, threading.Event()

    def end_if_stuck() -> None:
        """Wait for a signal's number from the watcher, and exit if the block has not ended 0.4 s later."""
        if (heard := told.read(1)) and not ended.wait(0.4):
            temporaries.remove_own()
            with suppress(OSError):
                os.write(2, f"{CANCELLED}\n".encode())
            os._exit(128 + heard[0])

    if sys.platform != "win32":
        os.set_blocking(process.stdin.fileno(), False)
    before = signal.set_wakeup_fd(process.stdin.fileno())
    listener = threading.Thread(target=end_if_stuck, name="drviz interrupts", daemon=True)
    listener.start()
    try:
        yield
    finally:
        ended.set()
        signal.set_wakeup_fd(before)
        with process, suppress(OSError):  # the watcher may have been sent the signal too
            with process.stdin:
                process.stdin.write(b"\0")
            listener.join()


def _start_watcher(signals: list[int], output: str | None) -> "subprocess.Popen[bytes]":
    """Starts the watcher in a process group of its own, which the terminal's signals do not reach."""
    folder = "" if output is None else Path(os.path.realpath(os.path.expanduser(output))).parent
    arguments = [str(os.getpid()), str(folder), CANCELLED, *(f"{number:d}" for number in signals)]
    return subprocess.Popen(
        [sys.executable, "-I", "-S", watcher.__file__, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
