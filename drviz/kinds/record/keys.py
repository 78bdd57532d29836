"""The keys of a kind. A key's role says how it moves, turns and is dragged; its shape, how it is read."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from drviz.arrays import Array
from drviz.kinds.record.tidying import tidy

Role = Literal[
    "point",  # moves and turns with the set
    "direction",  # only turns
    "offset",  # of the planes whose normals are another key
    "length",
    "weight",
    "angle",  # in degrees
    "curvature",  # the matrix of a quadratic form
    "slope",  # the gradient at the origin, beside a curvature
    "flag",
    "parts",  # other sets
    "text",  # stands for other keys
]
# vector: n numbers. rows: any number of vectors. square: n vectors. column: a number for each row of `of`.
Shape = Literal["number", "vector", "rows", "square", "column", "lines", "file", "flag", "parts"]


@dataclass(frozen=True)
class Key:
    role: Role
    shape: Shape
    noun: str = ""  # for one row, where it has a handle or can be added
    title: str = ""  # in the side table, if the key itself does not say enough
    of: str = ""  # the key to which an offset or a slope belongs
    sign: int = 1  # an offset's plane is row·x = sign·offset
    walls: bool = True  # those planes can be seen in the picture
    sized: bool = False  # a direction whose length matters
    infinite: bool = False  # its entries may be
    largest: float = 0.0  # of an angle
    rare: bool = False  # it is neither shown nor added to while it has no rows

    def default(self, n: int) -> float | Array:
        sizes = {"vector": (n,), "rows": (0, n), "square": (n, n), "column": (0,)}
        return 1.0 if self.shape == "number" else np.zeros(sizes[self.shape])

    def row_at(self, point: Array) -> tuple[Array, float]:
        """For offsets: the row and offset of the plane through a point that faces the origin.

        Where no planes are seen, the point itself is the row.
        """
        if not self.walls:
            return point, 0.0
        row = tidy(point / np.abs(point).max())
        return row, self.sign * float(row @ point)


POINT = Key("point", "vector")
LENGTH = Key("length", "number")
WEIGHT = Key("weight", "number")


def directions(noun: str, title: str = "", sized: bool = False) -> Key:
    return Key("direction", "rows", noun, title, sized=sized)
