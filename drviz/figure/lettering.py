"""Measuring text without a font, wrapping it, and placing labels so that they avoid each other."""

import re
from dataclasses import dataclass, replace

import numpy as np

from drviz.arrays import Array
from drviz.figure.shapes import SCRIPT_SIZE, Label
from drviz.markup import Span, Text

_NARROW, _WIDE = frozenset(" ijlftrI.,:;()|!'·/"), frozenset("mwMW−=+≥≤≈×∞%…—")
_AROUND = np.array([[0.8, -0.8], [1, 0], [0, -1], [-0.8, -0.8], [0.8, 0.8], [-1, 0], [0, 1], [-0.8, 0.8]])


def text_width(text: Text, size: float) -> float:
    def width(span: Span) -> float:
        ems = sum(0.35 if c in _NARROW else 0.87 if c in _WIDE else 0.63 for c in span.text)
        return ems * (SCRIPT_SIZE if span.level else 1.0) * (1.12 if span.bold else 1.0)

    return size * sum(map(width, text))


def wrapped(text: Text, size: float, width: float) -> list[Text]:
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


class Placer:
    def __init__(self, width: float, height: float, paper: str, taken: tuple[Box, ...] = ()) -> None:
        self._size, self._paper, self.boxes = np.array([width, height]), paper, list(taken)

    def reserve(self, pixel: Array, half: Array | float) -> None:
        self.boxes.append(Box(pixel, np.zeros(2) + half))

    def beside(
        self, pixel: Array, text: Text, color: str, size: float = 15.0, away: Array | None = None
    ) -> Label:
        """Next to a point, if possible on the side `away`."""
        half = np.array([text_width(text, size) / 2 + 2, 0.62 * size])
        around = _AROUND if away is None else _AROUND[np.argsort(-_AROUND @ away, kind="stable")]
        places = np.vstack([pixel + around * (half + gap) for gap in (7, 22)])
        return self.among(places, text, color, size)

    def among(
        self,
        places: Array,
        text: Text,
        color: str,
        size: float,
        owner: int | None = None,
        nudge: Array | None = None,
    ) -> Label:
        """At the first free one of some places, or else the least crowded."""
        half = np.array([text_width(text, size) / 2 + 2, 0.62 * size])
        places = np.minimum(np.maximum(places, half + 2), self._size - half - 2)
        crowding = np.zeros(len(places))
        if self.boxes:
            middles, halves = (
                np.array([box.middle for box in self.boxes]),
                np.array([box.half for box in self.boxes]),
            )
            crowding = (
                np.maximum(half + halves - np.abs(places[:, None] - middles), 0).prod(axis=2).sum(axis=1)
            )
        place = places[crowding.argmin()] + (0 if nudge is None else nudge)
        self.boxes.append(Box(place, half, owner))
        return Label(float(place[0]), float(place[1]), text, color, size, halo=self._paper)
