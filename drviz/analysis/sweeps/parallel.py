"""Sharing a sweep's points among the machine's cores, once that is seen to pay.

The processes are joblib's. Unlike those of `multiprocessing` they never import the calling script, so it
needs no `__main__` guard on Windows or macOS, and may be a notebook.
A sweep runs a scene at many values of its parameters, and a point holds the measurements of one such run.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from drviz.analysis.sweeps.points import Point, SweepRequest, Values
from drviz.core.budget import checkpoint
from drviz.core.temporaries import is_running

Progress = Callable[[int, int], None]

WORTH = 6.0  # seconds of work left that justify processes; each takes one or two to import its libraries
_SAMPLE = 0.5  # seconds of work from which the rest is judged


def compute_points(
    question: SweepRequest,
    places: Sequence[Values],
    progress: Progress | None = None,
    points: list[Point] | None = None,
) -> list[Point]:
    """The sweep's point for each set of parameter values, in order, using other processes if that pays.

    `progress(done, total)` is called after each point, and may raise to stop the work. A caller that wants
    the points that were done by then passes an empty list as `points`.
    """
    points = [] if points is None else points

    def keep(point: Point) -> None:
        """Store a finished point, and report the progress."""
        points.append(point)
        checkpoint()
        if progress is not None:
            progress(len(points), len(places))

    spent, may_share = 0.0, True
    while (done := len(points)) < len(places):
        left = len(places) - done
        if (
            may_share
            and done > 1
            and left > 1
            and spent >= min(_SAMPLE, WORTH)
            and spent / (done - 1) * left >= WORTH
        ):
            may_share = False
            _compute_in_workers(question, places[done:], keep)
            continue
        began = time.thread_time()
        point = question.at(places[done])
        spent += (time.thread_time() - began) * bool(done)  # the first also imports libraries
        keep(point)
    return points


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Block Ctrl+C, so that it prints no traceback in new processes that are still importing."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as lokys_tracker

    # The trackers clear up last, so they must outlive a closed terminal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
    try:
        for tracker in (resource_tracker, lokys_tracker):  # starting one would end the hold on Ctrl+C
            tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_SETMASK, {*before, signal.SIGINT})
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _exit_with_parent(parent_pid: int) -> None:
    """Make this worker exit when its parent process does. It would otherwise live on for minutes."""

    def watch() -> None:
        # Windows gives an orphan no new parent. Elsewhere a killed process seems to run until it is reaped.
        while is_running(parent_pid) if sys.platform == "win32" else os.getppid() == parent_pid:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, name="drviz asker", daemon=True).start()


def _compute_point(question: SweepRequest, parent_pid: int, place: Values) -> Point:
    """Compute one point of the sweep, usually in a worker process."""
    if os.getpid() != parent_pid and sys.platform != "win32":  # from now on, Ctrl+C ends it without a word
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    return question.at(place)


def _compute_in_workers(
    question: SweepRequest, places: Sequence[Values], keep: Callable[[Point], None]
) -> None:
    """Compute the points in worker processes and pass each to `keep`. If workers fail, return early."""
    import warnings
    from concurrent.futures import BrokenExecutor

    from joblib import Parallel, cpu_count, delayed

    ask, cores = (
        delayed(partial(_compute_point, question.light(), os.getpid())),
        min(cpu_count(), len(places)),
    )
    try:
        with _interrupts_held():
            workers = Parallel(
                cores,
                "loky",
                return_as="generator",
                max_nbytes=None,
                initializer=_exit_with_parent,
                initargs=(os.getpid(),),
            )
            results = workers(map(ask, places))
    except (OSError, ImportError, BrokenExecutor):
        return
    try:
        for _ in places:
            try:
                point = next(results)
            except (OSError, BrokenExecutor):
                return
            keep(point)
    finally:
        with warnings.catch_warnings(action="ignore"):  # that the points still to come were cancelled
            results.close()
