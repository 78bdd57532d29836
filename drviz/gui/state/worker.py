"""Work off the interface thread. Only the latest request matters, so it cancels the one before."""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from drviz.core.budget import checkpoint, watched
from drviz.core.errors import CancelledError
from drviz.gui.state.thread_sharing import YieldToWindow, processor


@dataclass(eq=False)
class _Request:
    """A job, the receiver of its results, and any receiver of those that come after it was overtaken."""

    job: Callable[[], Iterable[Any]]
    receive: Callable[[Any], None]
    late: Callable[[Any], None] | None


class Worker(QObject):
    """Runs one job at a time on a thread.

    A job yields results, which `receive` gets on the interface thread. A `polite` worker pauses its job while
    the window is busy.
    """

    busy_changed = Signal()
    failed = Signal(object)
    _posted = Signal(object)

    def __init__(self, parent: QObject, polite: bool = True) -> None:
        super().__init__(parent)
        self.busy = False
        self._polite, self._closed = polite, False
        self._wanted: _Request | None = None
        self._waiting: _Request | None = None
        self._wake = threading.Condition()
        self._thread: threading.Thread | None = None
        self._posted.connect(self._run_posted)

    def submit(
        self,
        job: Callable[[], Iterable[Any]],
        receive: Callable[[Any], None],
        late: Callable[[Any], None] | None = None,
    ) -> None:
        """Start a job, and cancel the one before.

        With `late`, a job that is overtaken gets a moment to finish its first result, which goes to `late`.
        So a drag, which submits a job at every move, still gets some results.
        """
        if self._closed:
            return
        with self._wake:
            self._wanted = self._waiting = _Request(job, receive, late)
            self._wake.notify()
        if self._thread is None:
            self._thread = threading.Thread(target=self._serve, name="drviz worker", daemon=True)
            self._thread.start()
        self._set_busy(True)

    def cancel(self) -> None:
        """Drop the waiting job, and stop the running one at its next checkpoint. No more results arrive."""
        with self._wake:
            self._wanted = self._waiting = None
        self._set_busy(False)

    def close(self, patience: float | None = None) -> None:
        """End the thread, waiting for the job's next checkpoint, but at most `patience` seconds if given."""
        with self._wake:
            self._closed, self._wanted = True, None
            self._wake.notify()
        self.busy = False
        if self._thread is not None:
            self._thread.join(patience)
            self._thread = None

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy = busy
            self.busy_changed.emit()

    def _post(self, action: Callable[[], None]) -> None:
        """From the worker's thread, have `action` run on the interface thread."""
        if not self._closed:  # a job that was left behind may have outlived the window
            self._posted.emit(action)

    def _run_posted(self, action: Callable[[], None]) -> None:
        if not self._closed:
            processor.claim()  # polite jobs wait while the window handles this
            action()

    def _serve(self) -> None:
        """The thread's loop: run each waiting request, until the worker is closed."""
        if self._polite:
            processor.wait(2.0)  # the first job imports libraries, which has no checkpoint
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._closed or self._waiting)
                request, self._waiting = self._waiting, None
            if self._closed or request is None:
                return
            self._work(request)

    def _work(self, request: _Request) -> None:
        """Run one job on the worker's thread, posting each result, until it ends or is cancelled."""
        step_aside = YieldToWindow()
        grace = time.thread_time() + (0.2 if request.late else 0.0)

        def check() -> None:
            if self._polite:
                step_aside()
            if request is not self._wanted and (self._wanted is None or time.thread_time() > grace):
                raise CancelledError

        failure = None
        try:
            with watched(check):
                for result in request.job():
                    grace = 0.0
                    self._post(partial(self._deliver, request, result))
                    checkpoint()
        except CancelledError:
            return
        except Exception as error:
            failure = error
        self._post(lambda: self._finish(request, failure))

    def _deliver(self, request: _Request, result: object) -> None:
        """Pass a result to its receiver, or to `late` if a newer request has overtaken this one."""
        if request is self._wanted:
            request.receive(result)
        elif request.late and self._wanted:
            request.late(result)

    def _finish(self, request: _Request, failure: Exception | None) -> None:
        if request is self._wanted:
            self._wanted = None
            if failure is not None:
                self.failed.emit(failure)
            self._set_busy(self._wanted is not None)


def pause(seconds: float) -> None:
    """In a job: wait, in case a newer request is about to arrive."""
    for _ in range(int(seconds / 0.01)):
        time.sleep(0.01)
        checkpoint()
