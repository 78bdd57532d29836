"""Close calls. Whatever makes one says so here, and the result that is being computed takes it up."""

from contextvars import ContextVar

NEARLY = "the sets are too close to touching, or to parallel, to tell in floating point"
ILL_CONDITIONED = "a matrix is too close to losing rank to tell in floating point"

_doubts: ContextVar[set[str] | None] = ContextVar("doubts", default=None)


def doubt(*reasons: str) -> None:
    found = _doubts.get()
    if found is not None:
        found.update(reasons)


class doubts:
    """Collect the close calls made inside. They go no further unless the caller raises them again."""

    def __enter__(self) -> set[str]:
        found: set[str] = set()
        self._token = _doubts.set(found)
        return found

    def __exit__(self, *raised: object) -> None:
        _doubts.reset(self._token)
