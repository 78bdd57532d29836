"""The array type and the few helpers that every layer uses. Vectors are rows."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

SMALLEST_LENGTH = 1e-150  # the square of a shorter one is lost

_FEW = 60  # entries, up to which math.hypot is quicker than numpy
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def length(vector: Array) -> float:
    """The Euclidean length. It is right at any size, though the squares of the entries may not be floats."""
    if len(vector) <= _FEW:
        return math.hypot(*vector.tolist())
    largest = float(np.abs(vector).max())
    return largest * math.sqrt((scaled := vector / (largest or 1.0)).dot(scaled))


def lengths(rows: Array) -> Array:
    """The length of each row. For speed it squares the entries, so one below 1e-150 may come out as 0."""
    found: Array = np.sqrt(
        np.vecdot(rows, rows) if rows.size < 600 else np.einsum("...i,...i->...", rows, rows)
    )
    return found


def longest(rows: Array) -> float:
    """The length of the longest row; 0 if there are no rows."""
    found = float(lengths(rows).max(initial=0.0))
    if found < SMALLEST_LENGTH and (largest := float(np.abs(rows).max(initial=0.0))):
        return largest * float(lengths(rows / largest).max())
    return found


def unit(rows: Array) -> Array:
    """Each row scaled to length 1; a zero row stays zero."""
    sizes = lengths(rows)[..., None]
    if np.count_nonzero(sizes < SMALLEST_LENGTH):
        largest = np.abs(rows).max(axis=-1, keepdims=True, initial=0.0)
        rows = rows / np.where((sizes < SMALLEST_LENGTH) & (largest > 0), largest, 1.0)
        sizes = np.where(largest > 0, lengths(rows)[..., None], 1.0)
    scaled: Array = rows / sizes
    return scaled


def cross(a: Array, b: Array) -> Array:
    """np.cross, without its 20 µs of checks."""
    product: Array = a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)
    return product


def no_rows(n: int) -> Array:
    """An empty matrix with n columns."""
    return np.zeros((0, n))
