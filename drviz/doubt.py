"""Close calls. Whatever makes one says so here, and the result that is being computed takes it up."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

NEARLY = "the sets are too close to touching, or to parallel, to tell in floating point"
ILL_CONDITIONED = "a matrix is too close to losing rank to tell in floating point"

_doubts: ContextVar[set[str] | None] = ContextVar("doubts", default=None)


def doubt(*reasons: str) -> None:
    found = _doubts.get()
    if found is not None:
        found.update(reasons)


@contextmanager
def doubts() -> Iterator[set[str]]:
    """Collect the close calls made inside. They go no further unless the caller raises them again."""
    found: set[str] = set()
    token = _doubts.set(found)
    try:
        yield found
    finally:
        _doubts.reset(token)
