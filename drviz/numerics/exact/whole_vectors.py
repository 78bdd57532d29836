"""Directions as tuples of whole numbers. A point x is the direction (x, 1), and a ray r is (r, 0)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import mul

import numpy as np

from drviz.core.arrays import Array, length, unit

Vector = tuple[int, ...]


def whole(numbers: Iterable[float | Fraction]) -> Vector:
    """The shortest positive multiple of a vector whose entries are whole numbers."""
    ratios = [number.as_integer_ratio() for number in numbers]
    common = lcm(*(below for _, below in ratios))
    return reduced([above * (common // below) for above, below in ratios])


def reduced(entries: Sequence[int]) -> Vector:
    """The entries divided by their greatest common divisor."""
    common = gcd(*entries) or 1
    return tuple(entry // common for entry in entries)


def dot(a: Sequence[int], b: Sequence[int]) -> int:
    """The inner product. If one vector has more entries, its last ones are ignored."""
    total: int = sum(map(mul, a, b))
    return total


def combined(p: int, a: Vector, q: int, b: Vector) -> Vector:
    """The direction of p·a + q·b."""
    return reduced([p * x + q * y for x, y in zip(a, b, strict=True)])


def negated(a: Vector) -> Vector:
    return tuple(-x for x in a)


def orthogonal_part(a: Vector, basis: Iterable[Vector]) -> Vector:
    """The direction of the part of `a` that is at right angles to an orthogonal basis."""
    for b in basis:
        if along := dot(a, b):
            a = combined(dot(b, b), a, -along, b)
    return a


def orthogonal(vectors: Iterable[Vector]) -> list[Vector]:
    """An orthogonal basis of the span of the vectors, by Gram and Schmidt."""
    basis: list[Vector] = []
    for vector in vectors:
        if any(rest := orthogonal_part(vector, basis)):
            basis.append(rest)
    return basis


def as_directions(vectors: Sequence[Vector], n: int) -> Array:
    """The first n entries of each vector as a unit row of floats, right to round-off."""
    rows = []
    for vector in vectors:
        largest = max(map(abs, vector[:n])) or 1
        rows.append([entry / largest for entry in vector[:n]])
    return unit(np.reshape(rows, (len(rows), n)))


def as_points(vectors: Sequence[Vector], n: int) -> Array:
    """The point x that each vector along (x, 1) stands for, as a row of floats."""
    return np.reshape([[entry / vector[n] for entry in vector[:n]] for vector in vectors], (len(vectors), n))


def as_wall(normal: Vector, point: Vector) -> Array:
    """The hyperplane with this normal through the point, in floats: its unit normal, then its offset."""
    largest = max(map(abs, normal))
    wall = np.array([*(entry / largest for entry in normal[:-1]), dot(normal, point) / (largest * point[-1])])
    wall /= length(wall[:-1])
    return wall
