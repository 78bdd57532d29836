"""Rounding the numbers that dragging and drawing produce, so that they stay short."""

import numpy as np

from drviz.core.arrays import Array, length, unit
from drviz.core.tolerance import LOOSE, ROUND_OFF, SHORT_DECIMAL


def tidy(values: Array) -> Array:
    """The values, with round-off removed from entries that are all but short decimals."""
    size = float(np.abs(values).max(initial=0.0)) or 1.0
    short = np.round(values, 6 - int(np.floor(np.log10(size))))
    return np.where(np.abs(short - values) <= SHORT_DECIMAL * size, short, values) + 0.0


def whole_rows(rows: Array, n: int) -> Array:
    """Each row scaled to small whole numbers in its first n entries, where that is possible."""
    scaled = []
    for row in rows:
        row = row / np.abs(row[:n]).max()
        tries = np.outer(np.arange(1, 201), row)
        whole = np.abs(tries - np.round(tries))[:, :n].max(axis=1) < ROUND_OFF
        scaled.append(tidy(tries[whole.argmax()]))
    return np.reshape(scaled, rows.shape)


def turn_between(start: Array, end: Array) -> Array:
    """The least rotation that takes one direction to another: two reflections."""
    a, b = unit(start), unit(end)
    if not length(b) or length(a + b) < LOOSE:
        b = unit(b + LOOSE * np.roll(a, 1) * np.where(np.arange(len(a)), 1, -1)) if length(b) else a
    half, eye = unit(a + b), np.eye(len(a))
    turn: Array = (eye - 2 * np.outer(b, b)) @ (eye - 2 * np.outer(half, half))
    return turn
