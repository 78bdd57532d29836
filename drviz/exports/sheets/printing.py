"""Pictures for a printed page: serif type of 8 to 10 points, finer strokes, and fewer numbers on the axes."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from drviz.core.arrays import Array
from drviz.figure.drawing.clipping import joined
from drviz.figure.drawing.label_layout import text_width, wrapped
from drviz.figure.drawing.shapes import Curve, Dots, Group, Label, Lines, Picture, Shape
from drviz.text import Text, merged, to_unicode

POINTS = 0.64  # printer's points in one logical unit
SMALLEST = 8 / POINTS  # the smallest type size, in logical units
LEADING = 1.25 * SMALLEST  # the distance between lines of text
NARROWER = 0.88  # the width of printed type over that of the screen's, for which text is measured
_STROKE, _THINNEST = 0.65, 0.3 / POINTS  # printers lose finer lines


def lines_of(text: Text, width: float) -> list[Text]:
    """The text wrapped to a width, in the smallest printed type."""
    return wrapped(text, NARROWER * SMALLEST, width)


def caption_lines(text: Text, width: float) -> list[Text]:
    """A caption wrapped to a width, and broken before its formula if that takes no more lines."""
    lines = lines_of(text, width)
    colon = next((index + 1 for index, span in enumerate(text) if span.text.startswith(": ")), 0)
    return min(lines_of(text[:colon], width) + lines_of(text[colon:], width), lines, key=len)


def for_print(picture: Picture) -> Picture:
    """The picture with serif type, finer strokes and smaller dots."""
    return replace(picture, shapes=list(_restyled(picture.shapes)))


def _restyled(shapes: Iterable[Shape]) -> Iterator[Shape]:
    """The shapes, and those inside groups, with the type, strokes and dots of print."""
    for shape in shapes:
        match shape:
            case Group():
                yield replace(shape, shapes=list(_restyled(shape.shapes)))
            case Label():
                yield from _broken(_label(shape))
            case Lines() | Curve():
                yield replace(shape, width=max(_STROKE * shape.width, _THINNEST))
            case Dots():
                yield replace(shape, radius=min(shape.radius, 1 + 0.55 * shape.radius))
            case _:
                yield shape


def type_size(size: float) -> float:
    """The printed size (8, 9 or 10 points, in logical units) of a label of this size on the screen."""
    return (8 if size < 14 else 9 if size < 17 else 10) / POINTS


def _label(label: Label) -> Label:
    """The label in serif type of a printed size."""
    # A bold symbol means something. A bold heading does not, and the face has no bold for it.
    symbols = all(len(span.text) == 1 and span.text.isalpha() for span in label.text if span.bold)
    text = merged(replace(span, serif=True, bold=span.bold and symbols) for span in label.text)
    return replace(label, text=text, size=type_size(label.size))


def _broken(label: Label) -> list[Label]:
    """A label as it is, or as two close lines if it is a note or heading that is too long for one."""
    lines = lines_of(label.text, label.room + 1) if label.room and label.align == "left" else []
    if len(lines) != 2:
        return [label]
    # In the middle, the second line is clear of the numbers of an axis below.
    label = replace(label, x=label.x + label.room / 2, align="center", size=SMALLEST)
    return [
        replace(label, text=line, y=label.y + shift * SMALLEST)
        for line, shift in zip(lines, (-0.5, 0.5), strict=True)
    ]


def uncrowded(still: Group, moving: list[Shape], faint: str) -> Group:
    """The canvas's still shapes, without the axes' numbers that would touch a label or the run."""
    action = moving[0].shapes if isinstance(moving[0], Group) else ()
    labels = [shape for shape in (*still.shapes, *action) if isinstance(shape, Label)]
    numbers = [label for label in labels if _is_number(label, faint)]
    taken = [_box(label) for label in labels if label not in numbers]
    taken += [(_traced(shape), np.full(2, 2.0)) for shape in action]

    def is_touched(number: Label) -> bool:
        """Whether a number's box meets another label or the drawn run."""
        middle, half = _box(number)
        return any((np.abs(others - middle) < half + reach).all(axis=-1).any() for others, reach in taken)

    touched = list(filter(is_touched, numbers))
    return replace(still, shapes=[shape for shape in still.shapes if shape not in touched])


def _is_number(label: Label, faint: str) -> bool:
    """Whether a label is an axis's number. A scale bar's number, which is aligned left, is not."""
    numeral = re.fullmatch(r"−?[\d.]+", to_unicode(label.text)) is not None  # such as −1.5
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
