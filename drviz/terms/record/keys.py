"""The keys that describe a set or function in a scene file, such as "center" and "radius".

A key's role says how it moves, turns and is dragged, and its shape says how it is read.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from drviz.core.arrays import Array
from drviz.terms.record.tidying import tidy

Role = Literal[
    "point",  # moves and turns with the set
    "direction",  # only turns
    "offset",  # of the planes whose normals are another key
    "length",
    "weight",
    "angle",  # in degrees
    "curvature",  # the matrix of a quadratic form
    "slope",  # the gradient at the origin, beside a curvature
    "exponent",  # the p of a norm
    "flag",
    "parts",  # other sets
    "text",  # stands for other keys
]
# vector: n numbers. rows: any number of vectors. square: n vectors. column: a number for each row of `of`.
Shape = Literal["number", "vector", "rows", "square", "column", "lines", "file", "flag", "parts"]


@dataclass(frozen=True)
class Key:
    """What one key of a set or function means, and how its value is read, shown and edited."""

    role: Role
    shape: Shape
    noun: str = ""  # what one row is called, where it has a handle or can be added
    title: str = ""  # its heading in the side table, if the key itself does not say enough
    of: str = ""  # the key to which an offset or a slope belongs
    sign: int = 1  # an offset's plane is row·x = sign·offset
    walls: bool = True  # the planes of an offset key can be seen in the picture
    sized: bool = False  # a direction whose length matters
    infinite: bool = False  # its entries may be infinite
    largest: float = 0.0  # the largest value of an angle
    rare: bool = False  # it is neither shown nor added to while it has no rows
    choices: tuple[float, ...] = ()  # the only values that a number may have, if they are few
    usual: float = 1.0  # the value of a number that is left out

    def default(self, n: int) -> float | Array:
        """The value of the key in n dimensions when it is left out: its usual number, zeros, or no rows."""
        sizes = {"vector": (n,), "rows": (0, n), "square": (n, n), "column": (0,)}
        return self.usual if self.shape == "number" else np.zeros(sizes[self.shape])

    def row_at(self, point: Array) -> tuple[Array, float]:
        """The row and offset that a click adds: the plane through the point that faces the origin.

        If this offset key has no visible planes, the point itself is the row, and the offset is 0.

        """
        if not self.walls:
            return point, 0.0
        row = tidy(point / np.abs(point).max())
        return row, self.sign * float(row @ point)


POINT = Key("point", "vector")
LENGTH = Key("length", "number")
WEIGHT = Key("weight", "number")
NORM_EXPONENT = Key("exponent", "number", title="norm p", infinite=True, choices=(1, 2, np.inf), usual=2.0)


def directions(noun: str, title: str = "", sized: bool = False) -> Key:
    """A key that holds any number of directions, as rows."""
    return Key("direction", "rows", noun, title, sized=sized)
