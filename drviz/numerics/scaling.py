"""Telling small numbers that were meant from round-off, and data whose units defeat a single tolerance."""

import numpy as np

from drviz.core.arrays import Array
from drviz.core.tolerance import FAR, ROUND_OFF

_TYPED_DIGITS = 8
_LARGEST_WHOLE = 2.0**53  # all larger floats are whole, whatever they were rounded from
_SMALL_ENTRY = 1e-4  # an entry is small below this share of the largest in its row


def _is_short(number: float, digits: int) -> bool:
    return float(f"{number:.{digits}g}") == number


def _are_whole(numbers: Array) -> Array:
    whole: Array = (numbers == np.round(numbers)) & (np.abs(numbers) < _LARGEST_WHOLE)
    return whole


def are_exact(numbers: Array) -> bool:
    """Whether all are whole numbers or short decimals, which no computation has rounded."""
    return all(_is_short(number, _TYPED_DIGITS) for number in numbers[~_are_whole(numbers)].tolist())


def without_noise(numbers: Array, sizes: Array | float | None = None) -> Array:
    """The numbers with 0 for round-off such as cos 90° = 6.123e-17, which is long and tiny in its row.

    With `sizes`, an entry is compared with those instead of its row.
    """
    amounts = np.abs(numbers)
    stray = amounts < ROUND_OFF * (
        amounts.max(axis=-1, keepdims=True, initial=0.0) if sizes is None else sizes
    )
    if sizes is None and numbers.ndim == 2:  # an entry like the others of its column is in a small unit
        stray &= amounts < ROUND_OFF * np.where(stray.all(axis=0), np.inf, amounts.max(axis=0, initial=0.0))
    stray &= ~_are_whole(numbers)
    stray[stray] = [not _is_short(number, 2) for number in numbers[stray].tolist()]
    return np.where(stray, 0.0, numbers)


def is_badly_scaled(rows: Array) -> bool:
    """Whether more entries are small in their rows than chance explains, or all are long whole numbers."""
    sizes = np.abs(rows)
    largest = sizes.max(axis=1, keepdims=True, initial=0.0)
    small = (sizes < _SMALL_ENTRY * largest) & (sizes > 0)
    if small.any() and np.count_nonzero(without_noise(rows)[small]) > np.count_nonzero(rows) / 100:
        return True
    return are_long_and_whole(rows)


def are_long_and_whole(numbers: Array) -> bool:
    """Whether the numbers are whole, and so long that their last digits may decide a rank."""
    if np.abs(numbers).max(initial=0.0) <= FAR or not _are_whole(numbers).all():
        return False
    return not all(_is_short(number, 6) for number in numbers.ravel().tolist())
