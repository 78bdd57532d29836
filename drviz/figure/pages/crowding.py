"""Thinning the numbers on a canvas's axes, which are larger in print than they were laid out to be."""

import re
from dataclasses import replace

import numpy as np

from drviz.arrays import Array
from drviz.figure.drawing.lettering import text_width
from drviz.figure.drawing.shapes import Curve, Dots, Group, Label, Lines, Shape
from drviz.figure.pages.printing import NARROWER, type_size
from drviz.figure.solids.clipping import joined
from drviz.markup import to_unicode


def uncrowded(still: Group, moving: list[Shape], faint: str) -> Group:
    """The canvas's still shapes, without the axes' numbers that would touch a label or the run."""
    action = moving[0].shapes if isinstance(moving[0], Group) else ()
    labels = [shape for shape in (*still.shapes, *action) if isinstance(shape, Label)]
    numbers = [label for label in labels if _is_number(label, faint)]
    taken = [_box(label) for label in labels if label not in numbers]
    taken += [(_traced(shape), np.full(2, 2.0)) for shape in action]

    def is_touched(number: Label) -> bool:
        middle, half = _box(number)
        return any((np.abs(others - middle) < half + reach).all(axis=-1).any() for others, reach in taken)

    touched = list(filter(is_touched, numbers))
    return replace(still, shapes=[shape for shape in still.shapes if shape not in touched])


def _is_number(label: Label, faint: str) -> bool:
    """Whether a label is an axis's number. A scale bar's number, which is aligned left, is not."""
    numeral = re.fullmatch(r"−?[\d.]+", to_unicode(label.text)) is not None
    return numeral and label.color == faint and label.align != "left"


def _box(label: Label) -> tuple[Array, Array]:
    """The middle of a label as it is printed, and half its size."""
    size = type_size(label.size)
    half = NARROWER * text_width(label.text, size) / 2
    across = {"left": half, "center": 0.0, "right": -half}[label.align]
    return np.array([label.x + across, label.y]), np.array([half + 1.5, 0.45 * size])


def _traced(shape: Shape) -> Array:
    """Points along a shape, if it is strong enough to make a number hard to read."""
    if isinstance(shape, Dots):
        return shape.points
    if not isinstance(shape, Lines | Curve) or shape.alpha < 0.6:
        return np.zeros((0, 2))
    segments = (shape.segments if isinstance(shape, Lines) else joined(shape.points))[:500]
    return np.linspace(segments[:, 0], segments[:, 1], 80).reshape(-1, 2)
