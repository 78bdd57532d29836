"""Checks of a scene's numbers that several kinds of set and function share. A failure is a SceneError."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from drviz import limits
from drviz.arrays import Array
from drviz.errors import SceneError
from drviz.terms.term import Term


def or_origin(point: Array | None, n: int) -> Array:
    return np.zeros(n) if point is None else point


def not_negative(key: str, value: float, otherwise: str = "the function is not convex") -> None:
    """Refuse a negative value. `otherwise` ends the message, and says what would be wrong."""
    if value < 0:
        raise SceneError(f"expected a number that is not negative, found {value:g}: {otherwise}", key)


def not_vanishing(key: str, value: Array | float) -> None:
    """Refuse a weight or a matrix that is not zero, but whose square would be."""
    if 0 < (largest := float(np.abs(value).max(initial=0.0))) < limits.SMALLEST_SCALE:
        what = "its largest entry" if np.ndim(value) else "it"
        raise SceneError(f"{what} is {largest:g}, smaller than the limit of {limits.SMALLEST_SCALE:g}", key)


def wall_distances(rows: Array, offsets: Array | float) -> Array:
    """About how far each plane row·x = offset is from the origin; 0 where there is no such plane."""
    largest = np.abs(np.atleast_2d(rows)).max(axis=1, initial=0.0)
    with np.errstate(over="ignore"):
        found: Array = np.abs(np.where(np.isfinite(offsets), offsets, 0)) / np.where(largest, largest, np.inf)
    return found


def not_too_far(key: str, rows: Array, offsets: Array | float) -> None:
    """Refuse a plane row·x = offset that is further from the origin than the limit."""
    if (far := wall_distances(rows, offsets) > limits.FURTHEST).any():
        which = f"row {far.argmax() + 1}" if np.ndim(offsets) else "the normal"
        cause = f"{which} is so short that its plane is further away than the limit of {limits.FURTHEST:g}"
        raise SceneError(cause, key)


def within_reach(build: Callable[[], Term]) -> Term:
    """The term that is built, unless a product or a ratio of its numbers is too large to work with."""
    with suppress(FloatingPointError, OverflowError), np.errstate(over="raise"):
        if (term := build()).extent <= limits.FURTHEST:
            return term
    raise SceneError(
        "its numbers are too large, or too far apart in size: "
        f"a distance or a slope that follows from them is over the limit of {limits.FURTHEST:g}"
    )
