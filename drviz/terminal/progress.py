"""A line on standard error that says what a long command is doing. A short command prints nothing."""

import sys
import threading
import time
import traceback
from contextlib import suppress

from drviz.terminal.spelling import say

DELAY = 2.0  # seconds before the first word
_EVERY = {True: 0.25, False: 5.0}  # seconds between reports: on a terminal, and in a log

# What it means to be inside each package; the first that is on the stack counts.
ACTIVITIES = {
    "drviz.scene.reading": "reading the scene",
    "drviz.analysis.constants": "computing the constants",
    "drviz.analysis.fixed_set": "finding the fixed set",
    "drviz.solve": "taking the steps",
    "drviz.analysis.runs": "measuring the run",
    "drviz.figure": "drawing",
}


class ProgressLine:
    """Reports on standard error what the thread that made it is doing, while its `with` block runs.

    It watches from another thread, since Qhull or LAPACK can take minutes without calling back.
    """

    def __init__(self) -> None:
        self._watched = threading.get_ident()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._report, name="drviz progress", daemon=True)
        self._frames = ""

    def __enter__(self) -> "ProgressLine":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def count_frames(self, done: int, total: int) -> None:
        self._frames = f"frame {done} of {total}" if total > 1 else ""

    def count_share(self, done: int, total: int) -> None:
        self._frames = f"{done / total:.0%} of the page" if done else ""

    def count_points(self, done: int, total: int) -> None:
        self._frames = f"point {done:,} of {total:,}" if done < total else ""

    def _activity(self) -> str:
        innermost = sys._current_frames()[self._watched]
        modules = [f"{frame.f_globals.get('__name__')}." for frame, _ in traceback.walk_stack(innermost)]
        for package, activity in ACTIVITIES.items():
            if any(module.startswith(f"{package}.") for module in modules):
                return activity
        return "working"

    def _report(self) -> None:
        began, wait, width = time.monotonic(), DELAY, 0
        with suppress(OSError, AttributeError):  # standard error may be closed, or absent
            live = sys.stderr.isatty()
            while not self._ended.wait(wait):
                line = f"drviz: {self._frames or self._activity()} ({time.monotonic() - began:.0f} s)"
                wait, width = _EVERY[live], max(width, len(line))
                say(f"\r{line:{width}}" if live else line, sys.stderr, end="" if live else "\n")
            if live and width:
                say(f"\r{'':{width}}\r", sys.stderr, end="")
