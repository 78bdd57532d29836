"""What the positions along a chart's axis stand for, so that any part of the axis can be given ticks.

A chart holds positions, not values. On a log scale a position may be a logarithm, or lie in a row that is
set aside for zeros; in a sweep, several scales may stand one above another.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from drviz.core.arrays import Array
from drviz.figure.drawing.camera import round_step
from drviz.text import maths, number, to_unicode

Ticks = list[tuple[float, str]]
Interval = tuple[float, float]


@dataclass(frozen=True)
class Scale:
    """A linear or log map from values to positions: `low` to `start`, `high` to `end`, and on beyond both."""

    low: float = 0.0
    high: float = 1.0
    log: bool = False
    whole: bool = False  # its values are whole numbers
    start: float = 0.0
    end: float = 1.0
    extent: Interval = (-math.inf, math.inf)  # the positions that belong to it
    zero: float | None = None  # the position of an exact zero, which a log scale has no other place for
    near_zero: tuple[float, ...] = ()  # the positions of rows below it, for zeros up to round-off
    switchable: bool = False  # it makes sense both as a linear and as a log scale

    def position(self, values: Array | float) -> Array:
        """The position of each value along the axis."""
        with np.errstate(divide="ignore", invalid="ignore"):
            low, high, at = (np.log10(each) if self.log else each for each in (self.low, self.high, values))
            found = np.asarray(self.start + (self.end - self.start) * ((at - low) / (high - low)))
        if self.zero is None:
            return found
        if self.whole:  # steps run evenly from 0 to the first that the log scale holds
            return np.where(
                values < self.low, self.zero + (self.start - self.zero) * values / self.low, found
            )
        return np.where(values == 0, self.zero, found)

    def value(self, positions: Array | float) -> Array:
        """The inverse of `position`, except that it knows no row for zero among fractional values."""
        share = (np.asarray(positions) - self.start) / (self.end - self.start)
        if not self.log:
            return np.asarray(self.low + (self.high - self.low) * share)
        low, high = math.log10(self.low), math.log10(self.high)
        found = np.asarray(10 ** np.clip(low + (high - low) * share, -300, 300))
        if self.zero is None or not self.whole:
            return found
        return np.where(share < 0, self.low * (positions - self.zero) / (self.start - self.zero), found)

    def ticks(self, most: int, between: Interval | None = None) -> Ticks:
        """Round values with their positions: between two positions, or else from `start` to `end`."""
        low, high = sorted(self.value(np.array(between)).tolist()) if between else (self.low, self.high)
        if self.log and self.whole and self.zero is not None:
            low = max(low, self.low)
        if not low < high:
            return []
        ticks = _log_ticks(low, high, most) if self.log else []
        while len(ticks) < 2 and most < 1000:
            ticks, most = _linear_ticks(low, high, most, self.whole), 2 * most
        return [(float(self.position(value)), name) for value, name in ticks]


@dataclass(frozen=True)
class Axis:
    """The scales and named marks along one axis of a chart. By default, a position equals its value."""

    scales: Sequence[Scale] = (Scale(),)
    marks: Sequence[tuple[float, str]] = ()  # named positions outside the scales, such as the row for ∞
    # The shortest range of positions that is worth showing. It is infinite if the axis cannot be zoomed.
    finest: float = 0.0

    @property
    def scale(self) -> Scale:
        """The axis's only scale, or the identity scale if it has several or none."""
        return self.scales[0] if len(self.scales) == 1 else Scale()

    def ticks(self, shown: Interval, pixels: float, spacing: float, clearance: float) -> Ticks:
        """Ticks for the positions that are shown in so many pixels.

        Numbers stand about `spacing` pixels apart, and no tick is nearer than `clearance` to a named mark.
        """
        first, last = shown
        density = pixels / (last - first)
        zeros = [(scale.zero, "0") for scale in self.scales if scale.zero is not None]
        named = [mark for mark in (*zeros, *self.marks) if first <= mark[0] <= last]
        if not self.scales:
            return named[:: max(math.ceil(len(named) * clearance / pixels), 1)]
        ticks: Ticks = []
        for scale in self.scales:
            low, high = max(first, scale.extent[0]), min(last, scale.extent[1])
            if low < high:
                ticks += scale.ticks(max(round((high - low) * density / spacing), 3), (low, high))
        return named + [
            tick for tick in ticks if all(abs(tick[0] - at) * density >= clearance for at, _ in named)
        ]


def _multiples(low: float, high: float, step: float) -> list[float]:
    """The multiples of `step` from low to high."""
    places = step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) + 0.0
    return list(places.tolist())


def even_ticks(low: float, high: float, most: int, whole: bool = False) -> Ticks:
    """Evenly spaced ticks for the whole of an axis whose positions are its values."""
    step = round_step(max((high - low) / most, 1.0 if whole else 1e-300))
    return [
        (at, (f"{at:.0f}" if whole else f"{at:.5g}").replace("-", "−")) for at in _multiples(low, high, step)
    ]


def _linear_ticks(low: float, high: float, most: int, whole: bool) -> Ticks:
    """Evenly spaced values, each written with as many digits as tell it from its neighbours."""
    step, largest = round_step(max((high - low) / most, 1.0 if whole else 1e-300)), max(-low, high, 1e-300)
    digits = min(max(math.ceil(math.log10(largest / step)) + 1, 7 if whole else 5), 15)
    return [(at, _written(at, digits)) for at in _multiples(low, high, step)]


def _log_ticks(low: float, high: float, most: int) -> Ticks:
    """Powers of ten, with their doubles and halves if there is room. Empty for a narrow range."""
    first, last = math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9)
    if high <= 4 * low:
        return []
    powers, count = last - first + 1, 3 * math.log10(high / low)
    if powers < 2 or count <= most * (1.7 if powers == 2 else 1):
        values = (digit * 10.0**power for power in range(first - 1, last + 1) for digit in (1, 2, 5))
        return [(at, _written(at, 5)) for at in values if low * (1 - 1e-9) <= at <= high * (1 + 1e-9)]
    every = 1 + (last - first) // most
    return [(10.0**power, power_text(power)) for power in range(first, last + 1) if power % every == 0]


def _written(value: float, digits: int) -> str:
    """A number as a tick's text, to so many significant digits."""
    return to_unicode(maths(f"${number(value, digits)}$"))


@cache
def power_text(exponent: int) -> str:
    """A power of ten as a tick's text: plain from 0.01 to 100, and otherwise such as 10⁻³."""
    if abs(exponent) <= 2:
        return f"{10.0**exponent:g}"
    return to_unicode(maths(f"$10^{{{exponent}}}$".replace("-", "−")))
