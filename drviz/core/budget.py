"""Time limits and cancellation for long computations, which call `checkpoint` as they go."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_checks: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("checks", default=())


class OverBudgetError(Exception):
    """The exact method would take too long; the caller falls back on a bound."""


def checkpoint() -> None:
    """Run the checks of all enclosing `watched` blocks, which may pause or stop the calling work."""
    for check in _checks.get():
        check()


@contextmanager
def watched(check: Callable[[], None]) -> Iterator[None]:
    """Call `check` at every checkpoint inside. It may wait, or raise to stop the work."""
    token = _checks.set((*_checks.get(), check))
    try:
        yield
    finally:
        _checks.reset(token)


@contextmanager
def allowance(seconds: float) -> Iterator[None]:
    """Raise OverBudgetError at a checkpoint inside, once this thread has used `seconds` of CPU time."""
    deadline = time.thread_time() + seconds

    def check() -> None:
        if time.thread_time() > deadline:
            raise OverBudgetError

    with watched(check):
        yield


@contextmanager
def collection_paused() -> Iterator[None]:
    """Pauses the garbage collector. During a large import it takes a tenth of the time, and finds little."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
