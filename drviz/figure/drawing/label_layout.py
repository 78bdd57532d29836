"""Measuring text without a font, wrapping it, and placing labels so that they avoid each other."""

import re
import unicodedata
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from drviz.core.arrays import Array, unit
from drviz.figure.drawing.areas import Area
from drviz.figure.drawing.shapes import BASELINE, FORMULA_SIZE, SCRIPT_SIZE, Label
from drviz.figure.drawing.theme import mix
from drviz.text import Span, Text

_NARROW, _WIDE = frozenset(" ijlftrI.,:;()|!'·/"), frozenset("mwMW−=+≥≤≈×∞%…—")
# A spot is a side of a point and a gap. The wide gaps need a leader line, and are taken reluctantly.
_SIDES = np.array([[1.0, -1], [1, 0], [0, -1], [-1, -1], [1, 1], [-1, 0], [0, 1], [-1, 1]])
_WAYS = unit(_SIDES)
_SIGNS, _GAPS = np.tile(_SIDES, (4, 1)), np.repeat([6.5, 10.0, 26.0, 46.0], 8)
_OFFSETS = _SIGNS * np.column_stack([_GAPS, np.where(_SIGNS[:, 0], 0.7 * (_GAPS - 9), _GAPS)])
_GAP_COSTS = np.repeat([0.0, 10, 80, 110], 8)
_HALF_LINE = 0.62  # type sizes, from the middle of a line of plain text to its edge
_FIRST_WITH_LEADER = 16  # the first spot that has a leader line
_FARTHEST = 1e15  # pixels: where a longer segment crosses the canvas is lost in round-off


def text_width(text: Text, size: float) -> float:
    """An estimate of the width of one line in the screen's font."""
    ems = 0.0
    for span in text:
        if span.formula:
            ems += FORMULA_SIZE * span.formula.width
        else:
            ems += _ems(span.text) * (SCRIPT_SIZE if span.level else 1.0) * (1.12 if span.bold else 1.0)
    return size * ems


def extra_height(text: Text, size: float) -> float:
    """How much taller than a usual line its formulas make a line, whose middle stays where it is."""
    reach = _HALF_LINE
    for span in text:
        if formula := span.formula:
            above, below = FORMULA_SIZE * formula.ascent - BASELINE, FORMULA_SIZE * formula.descent + BASELINE
            reach = max(reach, above, below)
    return 2 * size * (reach - _HALF_LINE)


def fitted(text: Text, height: float) -> Text:
    """The text adapted to a line that is at most `height` type sizes high.

    A formula that is too tall is set smaller, or spelt out if it would become too small to read.
    """
    return tuple(_fitted(span, height) if span.formula else span for span in text)


@lru_cache(maxsize=64)
def _fitted(span: Span, height: float) -> Span:
    """A formula as it is, set smaller, or as plain text, whichever fits the line's height."""
    assert span.formula is not None
    above, below = (FORMULA_SIZE * each for each in (span.formula.ascent, span.formula.descent))
    excess = max(above / (height / 2 + BASELINE), below / (height / 2 - BASELINE))
    if excess <= 1:
        return span
    if excess < 1.5:
        return replace(span, formula=span.formula.scaled(1 / excess))
    return replace(span, text=span.text.replace("; ", ";\xa0"), formula=None)


@lru_cache(maxsize=2048)
def _ems(text: str) -> float:
    return sum(map(_em, text))


def _em(character: str) -> float:
    """A rough width of one character, in type sizes."""
    if unicodedata.combining(character):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.33 if character in _NARROW else 0.87 if character in _WIDE else 0.62


def wrapped(text: Text, size: float, width: float) -> list[Text]:
    """The text broken into lines of equal height that are no wider than `width`, unless one word is."""
    text = fitted(text, height=1.3)
    if text and text_width(text, size) <= width and not any("\n" in span.text for span in text):
        return [text]
    words: list[Text] = [()]
    for span in text:
        if span.formula:
            words[-1] += (span,)
            continue
        # A word with the space after it, a lone space, or a line end.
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
    """A rectangle of the canvas that a label or a marker takes, by its middle and half its size."""

    middle: Array
    half: Array
    owner: int | None = None  # for a term's name, which can be dragged, the term's index

    def holds(self, pixel: Array) -> bool:
        return bool(np.all(np.abs(pixel - self.middle) <= self.half))


@dataclass(frozen=True, eq=False)
class LabelObstacles:
    """What labels should avoid on the canvas. Costs are in square pixels of overlap between two labels."""

    areas: tuple[Area, ...] = ()
    lines: Array = field(default_factory=lambda: np.zeros((0, 5)))  # rows of middle, half span and cost
    mapped: bool = False  # a coloured map lies under the labels
    tints: tuple[tuple[Area, str, float], ...] = ()  # areas with their colours and opacities


class LabelPlacer:
    """Finds free places for labels on a canvas, and remembers the room that they take."""

    def __init__(
        self,
        width: float,
        height: float,
        paper: str,
        taken: tuple[Box, ...] = (),
        on: LabelObstacles | None = None,
    ) -> None:
        on = on or LabelObstacles()
        self._size, self._paper, self.boxes = np.array([width, height]), paper, list(taken)
        self.areas, self._lines, self.mapped = list(on.areas), on.lines, on.mapped
        self.tints = list(on.tints)
        self.camera_moves = False  # if so, labels ignore lines, since avoiding them would jitter
        self._taken = np.zeros((0, 4))

    def obstacles(self) -> LabelObstacles:
        """The areas, lines and tints noted so far, from which another placer can start."""
        return LabelObstacles(tuple(self.areas), self._lines, self.mapped, tuple(self.tints))

    def copy(self) -> "LabelPlacer":
        other = copy(self)
        other.boxes = list(self.boxes)
        return other

    def reserve(self, pixel: Array, half: Array | float) -> None:
        """Keep labels off the box with this middle and half size."""
        self.boxes.append(Box(pixel, np.zeros(2) + half))

    def avoid(self, segments: Array, cost: float) -> None:
        """Make it cost more for a label to lie over these segments, which are in pixels."""
        segments = segments[np.abs(segments).max(axis=(1, 2), initial=0.0) < _FARTHEST]
        rows = np.full((len(segments), 5), cost, dtype=float)
        rows[:, :2], rows[:, 2:4] = (
            (segments[:, 0] + segments[:, 1]) / 2,
            (segments[:, 1] - segments[:, 0]) / 2,
        )
        self._lines = np.concatenate([self._lines, rows])

    def overlaps(self, places: Array, half: Array) -> Array:
        """The area that a box at each place would share with the boxes already there."""
        if len(self._taken) < len(self.boxes):
            fresh = [[*box.middle.tolist(), *box.half.tolist()] for box in self.boxes[len(self._taken) :]]
            self._taken = np.concatenate([self._taken, fresh])
        x, y, wide, high = self._taken.T
        across = np.maximum(half[0] + wide - np.abs(places[:, :1] - x), 0)
        found: Array = (across * np.maximum(half[1] + high - np.abs(places[:, 1:] - y), 0)).sum(axis=1)
        return found

    def _crossings(self, places: Array, half: Array) -> Array:
        """The cost of the lines that a box at each place would lie over."""
        if self.camera_moves:
            return np.zeros(len(places))
        x, y, dx, dy, costs = self._lines.T
        x, y, (wide, high) = places[:, :1] - x, places[:, 1:] - y, half - 1
        crossed = (np.abs(x) < wide + np.abs(dx)) & (np.abs(y) < high + np.abs(dy))
        crossed &= np.abs(x * dy - y * dx) <= wide * np.abs(dy) + high * np.abs(dx)
        found: Array = np.minimum(crossed @ costs, 90)
        return found

    def is_free(self, places: Array, half: Array) -> Array:
        """Whether a box at each place would lie wholly on the canvas, and touch no other."""
        inside = ((places >= half) & (places <= self._size - half)).all(axis=1)
        found: Array = inside & (self.overlaps(places, half) < 1e-6)
        return found

    def spot(self, pixel: Array, half: Array, away: Array | None = None, leader: bool = True) -> int | None:
        """The best free spot (a side and a gap) for a point's label, towards `away` if possible; or None."""
        count = len(_GAPS) if leader else _FIRST_WITH_LEADER
        places = pixel + _SIGNS[:count] * half + _OFFSETS[:count]
        liking = np.arange(8.0) if away is None else 4 - 4 * _WAYS @ unit(away) + np.arange(8) / 100
        costs = (_GAP_COSTS[:count].reshape(-1, 8) + liking).ravel() + self._crossings(places, half)
        costs[~self.is_free(places, half)] = np.inf
        return best if np.isfinite(costs[best := int(costs.argmin())]) else None

    def among(self, places: Array, half: Array, costs: Array | float = 0.0) -> Array | None:
        """The cheapest of some places at which a box of this half size is free; None if all are taken."""
        places = np.minimum(np.maximum(places, half + 2), self._size - half - 2)
        costs = np.where(self.is_free(places, half), costs + self._crossings(places, half), np.inf)
        return places[best] if np.isfinite(costs[best := costs.argmin()]) else None

    def label(self, place: Array, text: Text, color: str, size: float, owner: int | None = None) -> Label:
        """Make a label and reserve its room. Its halo has the colour beneath it, and only hides lines."""
        self.boxes.append(Box(place, half_size(text, size), owner))
        halo = self._paper
        for area, tint, share in self.tints:
            halo = mix(halo, tint, share) if area.depth(place) > 0 else halo
        return Label(float(place[0]), float(place[1]), text, color, size, halo=halo)


def place_at(pixel: Array, half: Array, spot: int) -> Array:
    """The middle of a point's label at a spot (a side and a gap). A shorter label there lies within it."""
    found: Array = pixel + _SIGNS[spot] * half + _OFFSETS[spot]
    return found


def leader_at(pixel: Array, spot: int) -> Array | None:
    """The segment from a point to its label at a spot; None if the label is near enough to need none."""
    return (
        pixel + np.array([7 * unit(_OFFSETS[spot]), _OFFSETS[spot]]) if spot >= _FIRST_WITH_LEADER else None
    )


def half_size(text: Text, size: float) -> Array:
    """Half the width and height of a label's box, in pixels."""
    return np.array([text_width(text, size) / 2 + 2, _HALF_LINE * size + extra_height(text, size) / 2])
