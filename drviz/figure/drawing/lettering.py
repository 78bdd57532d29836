"""Measuring text without a font, wrapping it, and placing labels so that they avoid each other."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from drviz.arrays import Array
from drviz.figure.drawing.areas import Area
from drviz.figure.drawing.shapes import SCRIPT_SIZE, Label
from drviz.markup import Text

_NARROW, _WIDE = frozenset(" ijlftrI.,:;()|!'·/"), frozenset("mwMW−=+≥≤≈×∞%…—")
_AROUND = np.array([[0.8, -0.8], [1, 0], [0, -1], [-0.8, -0.8], [0.8, 0.8], [-1, 0], [0, 1], [-0.8, 0.8]])
_GAPS = np.array([6.0, 15.0])[:, None, None]
_RELUCTANCE = np.concatenate([np.arange(8.0), 35 + np.arange(8.0)])  # a far label may seem another point's


def text_width(text: Text, size: float) -> float:
    return size * sum(
        _ems(span.text) * (SCRIPT_SIZE if span.level else 1.0) * (1.12 if span.bold else 1.0) for span in text
    )


@lru_cache(maxsize=2048)
def _ems(text: str) -> float:
    return sum(map(_em, text))


def _em(character: str) -> float:
    if unicodedata.combining(character):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.33 if character in _NARROW else 0.87 if character in _WIDE else 0.62


def wrapped(text: Text, size: float, width: float) -> list[Text]:
    if text and text_width(text, size) <= width and not any("\n" in span.text for span in text):
        return [text]
    words: list[Text] = [()]
    for span in text:
        for part in re.findall(r"[^ \n]+ ?| |\n", span.text):
            words[-1] += (replace(span, text=part),)
            if part[-1] in " \n":
                words.append(())
    lines: list[Text] = [()]
    for word in words:
        if lines[-1] and text_width(lines[-1] + word, size) > width:
            lines.append(())
        lines[-1] += tuple(span for span in word if span.text != "\n")
        if word and word[-1].text == "\n":
            lines.append(())
    return [line for line in lines if line]


@dataclass(frozen=True, eq=False)
class Box:
    middle: Array
    half: Array
    owner: int | None = None  # the side whose name it is, which may be dragged

    def holds(self, pixel: Array) -> bool:
        return bool(np.all(np.abs(pixel - self.middle) <= self.half))


@dataclass(frozen=True, eq=False)
class Ground:
    """What is already on the canvas. Costs are in square pixels of overlap between two labels."""

    areas: tuple[Area, ...] = ()
    lines: Array = field(default_factory=lambda: np.zeros((0, 5)))  # middle, half its span, and its cost
    mapped: bool = False


class Placer:
    def __init__(
        self, width: float, height: float, paper: str, taken: tuple[Box, ...] = (), on: Ground | None = None
    ) -> None:
        on = on or Ground()
        self._size, self._paper, self.boxes = np.array([width, height]), paper, list(taken)
        self.areas, self._lines, self.mapped = list(on.areas), on.lines, on.mapped
        self._taken = np.zeros((0, 4))

    def ground(self) -> Ground:
        return Ground(tuple(self.areas), self._lines, self.mapped)

    def reserve(self, pixel: Array, half: Array | float) -> None:
        self.boxes.append(Box(pixel, np.zeros(2) + half))

    def avoid(self, segments: Array, cost: float) -> None:
        """Segments in pixels, over which a label should not lie."""
        rows = np.full((len(segments), 5), cost)
        rows[:, :2], rows[:, 2:4] = (
            (segments[:, 0] + segments[:, 1]) / 2,
            (segments[:, 1] - segments[:, 0]) / 2,
        )
        self._lines = np.concatenate([self._lines, rows])

    def overlaps(self, places: Array, half: Array) -> Array:
        """The area that a box of this size would share with those already there."""
        if len(self._taken) < len(self.boxes):
            fresh = [[*box.middle.tolist(), *box.half.tolist()] for box in self.boxes[len(self._taken) :]]
            self._taken = np.concatenate([self._taken, fresh])
        x, y, wide, high = self._taken.T
        across = np.maximum(half[0] + wide - np.abs(places[:, :1] - x), 0)
        found: Array = (across * np.maximum(half[1] + high - np.abs(places[:, 1:] - y), 0)).sum(axis=1)
        return found

    def _crossings(self, places: Array, half: Array) -> Array:
        x, y, dx, dy, costs = self._lines.T
        x, y, (wide, high) = places[:, :1] - x, places[:, 1:] - y, half - 1
        crossed = (np.abs(x) < wide + np.abs(dx)) & (np.abs(y) < high + np.abs(dy))
        crossed &= np.abs(x * dy - y * dx) <= wide * np.abs(dy) + high * np.abs(dx)
        found: Array = np.minimum(crossed @ costs, 90)
        return found

    def has_room(self, pixel: Array, text: Text, size: float) -> bool:
        """Whether a label could stand right next to the point."""
        half = half_size(text, size)
        return bool(self.overlaps(pixel + _AROUND * (half + _GAPS[0]), half).min() <= 8)

    def beside(
        self,
        pixel: Array,
        text: Text,
        color: str,
        size: float = 15.0,
        away: Array | None = None,
        owner: int | None = None,
        nudge: Array | None = None,
    ) -> Label:
        """Next to a point, if possible on the side `away`."""
        around = _AROUND if away is None else _AROUND[np.argsort(-_AROUND @ away, kind="stable")]
        places = (pixel + around * (half_size(text, size) + _GAPS)).reshape(-1, 2)
        return self.among(places, text, color, size, owner, nudge, _RELUCTANCE)

    def among(
        self,
        places: Array,
        text: Text,
        color: str,
        size: float,
        owner: int | None = None,
        nudge: Array | None = None,
        costs: Array | float = 0.0,
    ) -> Label:
        """At the first free one of some places, or else the least crowded."""
        half = half_size(text, size)
        places = np.minimum(np.maximum(places, half + 2), self._size - half - 2)
        overlaps = self.overlaps(places, half)
        place = places[(costs + overlaps + 100 * (overlaps > 8) + self._crossings(places, half)).argmin()]
        place = place if nudge is None else place + nudge
        self.boxes.append(Box(place, half, owner))
        # A backing clears lines away unseen on bare paper, but on a tint it would show as a blot.
        bare = self.mapped or all(area.depth(place) < -half[0] for area in self.areas)
        return Label(float(place[0]), float(place[1]), text, color, size, halo=self._paper * bare)


def half_size(text: Text, size: float) -> Array:
    return np.array([text_width(text, size) / 2 + 2, 0.62 * size])
