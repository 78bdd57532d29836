"""The words of a picture that lie under the mouse."""

from collections.abc import Iterable

import numpy as np

from drviz.arrays import Array
from drviz.figure.drawing.lettering import half_size
from drviz.figure.drawing.shapes import Group, Label, Shape
from drviz.markup import Text


def text_at(shapes: Iterable[Shape], pixel: Array) -> Text:
    """The text of the first label that covers a pixel; empty if there is none."""
    for shape in shapes:
        if isinstance(shape, Group):
            if found := text_at(shape.shapes, pixel - [shape.x, shape.y]):
                return found
        elif isinstance(shape, Label) and abs(shape.y - pixel[1]) <= shape.size:
            half = half_size(shape.text, shape.size)
            middle = shape.x + {"left": half[0], "center": 0.0, "right": -half[0]}[shape.align]
            if (np.abs(pixel - [middle, shape.y]) <= half + 2).all():
                return shape.text
    return ()
