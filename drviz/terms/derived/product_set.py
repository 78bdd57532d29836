"""The Cartesian product of several sets, and the diagonal of the product space."""

from collections.abc import Sequence

import numpy as np

from drviz.core.arrays import Array, no_rows
from drviz.terms.abilities import subdifferential_of
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet, Formula, NotOfferedError, formula_of


def diagonal(n: int, count: int) -> Polyhedron:
    """The subspace of the points (x, …, x), with `count` copies of an x of n dimensions."""
    return Polyhedron.affine(np.zeros(n * count), np.tile(np.eye(n), count))


def product_of(sets: Sequence[ClosedSet]) -> ClosedSet:
    """The Cartesian product of the sets, as a Polyhedron if all are ordinary polyhedra."""
    flat = [shape for shape in sets if isinstance(shape, Polyhedron)]
    return (
        PolyhedralProduct(flat)
        if len(flat) == len(sets) and not any(s.delicate for s in flat)
        else Product(sets)
    )


def _project_each(sets: Sequence[ClosedSet], points: Array) -> Array:
    """The projection on the product: each block of coordinates is projected on its own set."""
    parts = np.split(points, len(sets), axis=-1)
    return np.concatenate([shape.prox(part) for shape, part in zip(sets, parts, strict=True)], axis=-1)


def _block_diagonal(parts: Sequence[Array]) -> Array:
    n, count = parts[0].shape[1], len(parts)
    return np.vstack(
        [
            no_rows(n * count),
            *(np.pad(rows, ((0, 0), (n * i, n * (count - 1 - i)))) for i, rows in enumerate(parts)),
        ]
    )


class PolyhedralProduct(Polyhedron):
    """The Cartesian product of polyhedra, which is projected on one factor at a time."""

    def __init__(self, factors: Sequence[Polyhedron]) -> None:
        self.factors = factors
        A, basis, normals = (
            _block_diagonal([getattr(each, key) for each in factors]) for key in ("A", "basis", "normals")
        )
        b, origin = (np.concatenate([getattr(each, key) for each in factors]) for key in ("b", "origin"))
        super().__init__(A, b, origin, basis, normals, max(each.size for each in factors))

    def prox(self, points: Array) -> Array:
        return _project_each(self.factors, points)


class Product(ClosedSet):
    """The Cartesian product of any sets of one dimension."""

    def __init__(self, factors: Sequence[ClosedSet]) -> None:
        self.factors, self.convex = factors, all(each.convex for each in factors)
        self.dimension, self.size = (
            sum(each.dimension for each in factors),
            max(each.size for each in factors),
        )

    def prox(self, points: Array) -> Array:
        return _project_each(self.factors, points)

    def subdifferential(self, x: Array) -> Polyhedron:
        """The normal cone at x, as the product of the factors'. It is offered only if all are polyhedra."""
        parts = np.split(x, len(self.factors))
        cones = [
            subdifferential_of(each.in_scene(self.size), part)
            for each, part in zip(self.factors, parts, strict=True)
        ]
        flat = [cone for cone in cones if isinstance(cone, Polyhedron)]
        if len(flat) < len(cones):
            raise NotOfferedError
        return PolyhedralProduct(flat)


class Repeated(ClosedSet):
    """The points of a set, each written several times end to end."""

    convex = True

    def __init__(self, original: ClosedSet, count: int) -> None:
        self.original, self.count, self.rank = original, count, original.rank
        self.dimension, self.size = count * original.dimension, original.size

    def prox(self, points: Array) -> Array:
        """The projection: that of the blocks' mean on the original set, repeated."""
        return np.tile(self.original.prox(np.mean(np.split(points, self.count, axis=-1), axis=0)), self.count)

    def formula(self) -> Formula:
        """The projection as plain data, from which a web page computes it."""
        return {"form": "repeated", "inner": formula_of(self.original), "count": self.count}
