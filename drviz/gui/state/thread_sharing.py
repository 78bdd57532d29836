"""Sharing Python between the window and background jobs: which thread runs, and which collects garbage."""

import gc
import math
import sys
import time

from PySide6.QtCore import QObject, QTimer

_FROZEN_BY_PYTHON = 1000  # 3.12 starts with a few hundred frozen objects


class _Processor:
    """Python runs one thread at a time, so jobs step aside while the window works."""

    def __init__(self) -> None:
        self._free_from = 0.0

    def claim(self) -> None:
        """Make background jobs wait until the window has handled its pending events, and 3 ms more."""
        if self._free_from != math.inf:
            self._free_from = math.inf
            QTimer.singleShot(0, self.release)

    def release(self) -> None:
        """Let background jobs go on, 3 ms from now."""
        self._free_from = time.monotonic() + 0.003

    def wait(self, longest: float) -> bool:
        """In a job: sleep until the window is idle, at most `longest` seconds.

        Returns whether it became idle.
        """
        deadline = time.monotonic() + longest
        while (now := time.monotonic()) < min(self._free_from, deadline):
            time.sleep(0.008)
        return now < deadline


processor = _Processor()


class YieldToWindow:
    """A callable for a background job's checkpoints, which pauses the job while the window is busy."""

    def __init__(self) -> None:
        self._turn_ends = 0.0

    def __call__(self) -> None:
        if time.monotonic() > self._turn_ends and not processor.wait(0.04):
            self._turn_ends = time.monotonic() + 0.002  # a window that is never idle must not starve the job


class GarbageCollector(QObject):
    """Collects garbage on the interface thread, since Qt objects must not die in a job.

    The last window to close puts the interpreter's settings back as the first one found them.
    """

    _windows = 0
    _collecting, _interval, _may_freeze = True, 0.005, True

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, interval=1000)
        self._timer.timeout.connect(self._collect)
        self._timer.start()
        self._modules = 0
        if not GarbageCollector._windows:
            GarbageCollector._collecting, GarbageCollector._interval = gc.isenabled(), sys.getswitchinterval()
            # Thawing is all or nothing, so objects that the program froze itself forbid it.
            GarbageCollector._may_freeze = gc.get_freeze_count() < _FROZEN_BY_PYTHON
        GarbageCollector._windows += 1
        gc.disable()
        processor.claim()
        sys.setswitchinterval(0.001)  # so that the window never waits long for its turn

    def _collect(self) -> None:
        """Freeze all objects if modules were imported since last time, or else collect if enough are new."""
        young, middle, old = gc.get_count()
        # Searching the objects of the libraries loaded so far would take a tenth of a second.
        if self._may_freeze and len(sys.modules) != self._modules:
            self._modules = len(sys.modules)
            gc.freeze()
        elif young > 700:
            gc.collect(2 if old > 10 else 1 if middle > 5 else 0)

    def close(self) -> None:
        """Stop collecting for this window, and restore the interpreter's settings if it is the last."""
        if not self._timer.isActive():
            return
        self._timer.stop()
        processor.release()
        GarbageCollector._windows -= 1
        if not GarbageCollector._windows:
            if self._may_freeze:
                gc.unfreeze()
            if self._collecting:
                gc.enable()
            sys.setswitchinterval(self._interval)
