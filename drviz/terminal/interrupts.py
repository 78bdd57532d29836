"""Ctrl+C within a second, even in compiled code, where Python's KeyboardInterrupt has to wait its turn.

After 0.4 s a thread ends the process. That thread cannot run while a library holds the interpreter's lock,
as SciPy's LAPACK does, so after 0.8 s a small process of its own does.
"""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from drviz import temporaries

STATUS = 130  # as shells report it
MESSAGE = "\ndrviz: cancelled"

# Python writes the number of each signal to this program's input, and closes that when the command ends.
_WATCHER = f"""
import os, sys, threading
while (heard := os.read(0, 1)) != bytes([{signal.SIGINT:d}]):
    if not heard:
        sys.exit()
os.write(1, heard)
def end():
    os.kill(int(sys.argv[1]), {STATUS if os.name == "nt" else signal.SIGTERM:d})
    print({MESSAGE!r}, file=sys.stderr)
(timer := threading.Timer(0.8, end)).start()
sys.stdin.buffer.read()
timer.cancel()
"""


@contextmanager
def ending_promptly() -> Iterator[None]:
    """Only for the main thread of a process that is drviz's own."""
    watcher = None
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a background job ignores it
        with suppress(OSError):
            watcher = _start_watcher()
    if watcher is None:
        yield
        return
    assert watcher.stdin and watcher.stdout
    told, ended = watcher.stdout, threading.Event()

    def end_if_stuck() -> None:
        if told.read(1) and not ended.wait(0.4):
            temporaries.remove_own()
            with suppress(OSError):
                os.write(2, f"{MESSAGE}\n".encode())
            os._exit(STATUS)

    if sys.platform != "win32":
        os.set_blocking(watcher.stdin.fileno(), False)
    before = signal.set_wakeup_fd(watcher.stdin.fileno())
    listener = threading.Thread(target=end_if_stuck, name="drviz interrupts", daemon=True)
    listener.start()
    try:
        yield
    finally:
        ended.set()
        signal.set_wakeup_fd(before)
        with watcher:
            watcher.stdin.close()
            listener.join()


def _start_watcher() -> "subprocess.Popen[bytes]":
    """In a group of its own, which the terminal's Ctrl+C does not reach."""
    return subprocess.Popen(
        [sys.executable, "-I", "-S", "-c", _WATCHER, str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
