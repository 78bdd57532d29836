"""The array type and the few helpers that every layer uses. Vectors are rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def length(vector: Array) -> float:
    return float(vector.dot(vector)) ** 0.5  # type: ignore[no-any-return]


def lengths(rows: Array) -> Array:
    found: Array = np.sqrt(
        np.vecdot(rows, rows) if rows.size < 600 else np.einsum("...i,...i->...", rows, rows)
    )
    return found


def longest(rows: Array) -> float:
    return float(lengths(rows).max(initial=0.0))


def unit(rows: Array) -> Array:
    """Each row scaled to length 1; a zero row stays zero."""
    sizes = lengths(rows)[..., None]
    scaled: Array = rows / np.where(sizes > 0, sizes, 1.0)
    return scaled


def cross(a: Array, b: Array) -> Array:
    """np.cross, without its 20 µs of checks."""
    product: Array = a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)
    return product


def no_rows(n: int) -> Array:
    return np.zeros((0, n))
