"""Doubts: notes that a decision was too close to call in floating point, collected for the result at hand."""

from contextvars import ContextVar

NEARLY_DEGENERATE = "the sets are too close to touching, or to parallel, to tell in floating point"
ILL_CONDITIONED = "a matrix is too close to losing rank to tell in floating point"

_doubts: ContextVar[set[str] | None] = ContextVar("doubts", default=None)


def doubt(*reasons: str) -> None:
    """Add these reasons to the innermost `doubts` block. Outside any, they are dropped."""
    found = _doubts.get()
    if found is not None:
        found.update(reasons)


class doubts:
    """Collects the doubts raised inside its block. They go no further unless the caller raises them again."""

    def __enter__(self) -> set[str]:
        found: set[str] = set()
        self._token = _doubts.set(found)
        return found

    def __exit__(self, *raised: object) -> None:
        _doubts.reset(self._token)
