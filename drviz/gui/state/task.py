"""One piece of work on a thread of its own, which can be waited for, stopped, or left behind.

Reading a file or building a hull has no checkpoint at which to give up, so such work never starts on the
interface thread. This module needs no Qt: the command line starts a task before there is a window.
"""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar, copy_context
from typing import Any, Generic, TypeVar

from drviz.core.budget import checkpoint, watched
from drviz.core.errors import CancelledError

Value = TypeVar("Value")

_running: ContextVar["Task[Any] | None"] = ContextVar("task", default=None)


class Task(Generic[Value]):
    """Calls `compute` on a new thread at once. A checkpoint is a call in which the work can be cancelled."""

    patience = 0.25  # seconds for which it is simply waited for, so that quick work shows no progress

    def __init__(self, title: str, compute: Callable[[], Value]) -> None:
        self.title, self.doing = title, ""
        self.step_aside: Callable[[], None] = lambda: None  # called at its checkpoints
        self._started, self._stopped = time.monotonic(), False
        self._value: Value
        self._error: Exception | None = None
        self._thread = threading.Thread(
            target=copy_context().run, args=(self._run, compute), name="drviz task", daemon=True
        )
        self._thread.start()

    @property
    def progress(self) -> str:
        """A line for the user: the title, the part of the work in hand, and the seconds so far."""
        seconds = int(time.monotonic() - self._started)
        return f"{self.title}{': ' * bool(self.doing)}{self.doing}…" + f" {seconds} s" * bool(seconds)

    def wait(self, seconds: float) -> bool:
        """Wait at most `seconds`, and return whether the task has ended."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def result(self) -> Value:
        """The value of a task that has ended. Raises what the work raised."""
        if self._error is not None:
            raise self._error
        return self._value

    def joined(self) -> Value:
        """In another task: wait for the result. Stopping that task stops this one too."""
        try:
            while not self.wait(0.02):
                checkpoint()
        finally:
            self.stop()
        return self.result()

    def stop(self) -> None:
        """Ask the task to end at its next checkpoint."""
        self._stopped = True

    def _check(self) -> None:
        """At each checkpoint: call `step_aside`, and end the work if the task was stopped."""
        self.step_aside()
        if self._stopped:
            raise CancelledError

    def _run(self, compute: Callable[[], Value]) -> None:
        """The thread's body: compute, and keep the value or the error."""
        _running.set(self)
        try:
            with watched(self._check):
                self._value = compute()
        except Exception as error:
            self._error = error


def now_doing(what: str) -> None:
    """In a task: name the part of the work that begins. A task that was stopped ends here."""
    if task := _running.get():
        task.doing = what
        task._check()
