"""The one tolerance that decides whether things touch, are parallel or are flat.

It is always relative: to the size of the data for lengths, and to 1 for angles. A quantity between
ROUND_OFF and TOLERANCE is too large to be noise and too small to be trusted, so it is taken as zero and the
doubt is recorded.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from drviz.arrays import Array

TOLERANCE = 1e-10
ROUND_OFF = 1e-12
EPSILON = float(np.finfo(float).eps)

NEARLY = "the sets are too close to touching, or to parallel, to tell in floating point"
ILL_CONDITIONED = "a matrix is too close to losing rank to tell in floating point"

_doubts: ContextVar[set[str] | None] = ContextVar("doubts", default=None)


def doubt(reason: str) -> None:
    found = _doubts.get()
    if found is not None:
        found.add(reason)


@contextmanager
def doubts() -> Iterator[set[str]]:
    """Collect the close calls made inside."""
    found: set[str] = set()
    token = _doubts.set(found)
    try:
        yield found
    finally:
        _doubts.reset(token)


def negligible(amounts: Array | float, size: Array | float = 1.0) -> Array:
    amounts = np.abs(amounts)
    small: Array = amounts <= TOLERANCE * size
    if _doubts.get() is not None and np.any(small & (amounts > ROUND_OFF * size)):
        doubt(NEARLY)
    return small


def too_narrow(singular: Array) -> bool:
    """Whether a matrix with these singular values has one that is real, but is lost when it is squared."""
    largest = singular.max(initial=0.0)
    return bool(np.any((singular > ROUND_OFF * largest) & (singular**2 <= TOLERANCE * largest**2)))


def sign(amount: float, size: float = 1.0) -> int:
    return 0 if negligible(amount, size) else 1 if amount > 0 else -1
