"""The one tolerance that decides whether things touch, are parallel or are flat.

It is always relative: to the numbers that take part for lengths, and to 1 for angles. A quantity between
ROUND_OFF and TOLERANCE is too large to be noise and too small to be trusted, so it is taken as zero and the
doubt is recorded.
"""

import numpy as np

from drviz.arrays import Array
from drviz.doubt import NEARLY, doubt

TOLERANCE = 1e-10
ROUND_OFF = 1e-12
EPSILON = float(np.finfo(float).eps)
NOISE = 1e-13  # what a short computation leaves of a quantity that is zero
EDGE = 16 * EPSILON  # a point this near to a piece, relative to its length, counts as inside
FAR = 1e6  # lengths this many times apart are not handled at one scale


def negligible(amounts: Array | float, size: Array | float = 1.0) -> Array:
    amounts = np.abs(amounts)
    small: Array = amounts <= TOLERANCE * size
    if (small & (amounts > ROUND_OFF * size)).any():
        doubt(NEARLY)
    return small


def too_narrow(singular: Array) -> bool:
    """Whether a matrix with these singular values has one that is real, but is lost when it is squared."""
    largest = singular.max(initial=0.0)
    return bool(np.any((singular > ROUND_OFF * largest) & (singular**2 <= TOLERANCE * largest**2)))


def sign(amount: float, size: float = 1.0) -> int:
    return 0 if negligible(amount, size) else 1 if amount > 0 else -1


def mixes_scales(sizes: Array) -> bool:
    """Whether some of these lengths are far beyond others that are not zero."""
    return bool(sizes.max(initial=0.0) > FAR * sizes[sizes > 0].min(initial=np.inf))
