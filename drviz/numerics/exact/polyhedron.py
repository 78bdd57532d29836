"""A polyhedron with exact inequalities and exact generators, each found from the other when it is needed."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from drviz.arrays import Array
from drviz.memo import lazy
from drviz.numerics.exact.double_description import generate
from drviz.numerics.exact.vectors import Vector, dot, negated, orthogonal, orthogonal_part, reduced, whole


class Description(NamedTuple):
    """Either inequalities and equations, each as (a, −b), or generators: points and rays, and lines."""

    one_sided: list[Vector]
    two_sided: list[Vector]


class Skeleton(NamedTuple):
    """The fewest generators of a polyhedron. The vertices and rays are at right angles to the lines."""

    members: list[Vector]  # vertices, then rays
    lines: list[Vector]  # orthogonal
    holding: list[int]  # for each member, a bit for each inequality that it meets with equality


def directions(rows: Array) -> list[Vector]:
    """Each row r as the whole-number vector along (r, 0)."""
    return [whole([*row, 0.0]) for row in rows.tolist()]


def points(rows: Array) -> list[Vector]:
    """Each row x as the whole-number vector along (x, 1)."""
    return [whole([*row, 1.0]) for row in rows.tolist()]


def walls(A: Array, b: Array) -> list[Vector]:
    """Each inequality or equation of A and b as the whole-number vector along (a, −b)."""
    return [whole([*row, -bound]) for row, bound in zip(A.tolist(), b.tolist(), strict=True)]


class ExactPolyhedron:
    """A polyhedron, perhaps empty, kept in whole numbers as the cone over it in one more dimension."""

    def __init__(
        self, n: int, rows: Description | None = None, generators: Description | None = None
    ) -> None:
        self.dimension, self.given_rows, self.given_generators = n, rows, generators

    @lazy
    def rows(self) -> Description:
        if self.given_rows is not None:
            return self.given_rows
        facets, equations, _ = generate(*self.generators, self.dimension + 1)
        return Description(facets, equations)

    @lazy
    def generators(self) -> Description:
        return self.given_generators or Description(*self.skeleton[:2])

    @lazy
    def skeleton(self) -> Skeleton:
        n = self.dimension
        found = generate([(0,) * n + (-1,), *self.rows.one_sided], self.rows.two_sided, n + 1)
        lines = orthogonal(found.lines)
        order = sorted(range(len(found.rays)), key=lambda i: not found.rays[i][n])
        members = [orthogonal_part(found.rays[i], lines) for i in order]
        return Skeleton(members, lines, [found.holding[i] >> 1 for i in order])

    @property
    def empty(self) -> bool:
        return not any(member[-1] for member in self.generators.one_sided)

    @lazy
    def basis(self) -> list[Vector]:
        """Orthogonal directions that span the affine hull."""
        members, lines = self.generators
        anchor = next(member for member in members if member[-1])
        return orthogonal([*lines, *(towards(anchor, member) for member in members)])

    def meet(self, other: "ExactPolyhedron") -> "ExactPolyhedron":
        """The intersection of the two polyhedra."""
        both = (mine + theirs for mine, theirs in zip(self.rows, other.rows, strict=True))
        return ExactPolyhedron(self.dimension, Description(*both))

    def shifted(self, shift: Array) -> "ExactPolyhedron":
        *move, scale = points(shift[None])[0]

        def row(a: Vector) -> Vector:
            return reduced([*(scale * entry for entry in a[:-1]), scale * a[-1] - dot(move, a)])

        def member(v: Vector) -> Vector:
            return reduced([scale * x + v[-1] * step for x, step in zip(v, [*move, 0], strict=True)])

        return ExactPolyhedron(
            self.dimension,
            self.given_rows and Description(*(list(map(row, part)) for part in self.given_rows)),
            self.given_generators
            and Description(*(list(map(member, part)) for part in self.given_generators)),
        )

    def image(self, matrix: Array, shift: Array) -> "ExactPolyhedron":
        """{matrix·x + shift}."""
        rows = [
            [*map(Fraction, row), Fraction(move)]
            for row, move in zip(matrix.tolist(), shift.tolist(), strict=True)
        ]

        def mapped(v: Vector) -> Vector:
            return whole([*(sum(map(mul, row, v), Fraction(0)) for row in rows), v[-1]])

        parts = ([image for image in map(mapped, part) if any(image)] for part in self.generators)
        return ExactPolyhedron(len(rows), None, Description(*parts))

    def negated(self) -> "ExactPolyhedron":
        def turned(given: Description | None) -> Description | None:
            return given and Description(*([(*negated(v[:-1]), v[-1]) for v in part] for part in given))

        return ExactPolyhedron(self.dimension, turned(self.given_rows), turned(self.given_generators))

    def cone_of(self, rows: Iterable[int]) -> "ExactPolyhedron":
        """The tangent cone, at the origin, where these inequalities hold with equality."""
        parts = [self.rows.one_sided[row] for row in rows], self.rows.two_sided
        return ExactPolyhedron(self.dimension, Description(*([(*a[:-1], 0) for a in part] for part in parts)))

    def tangent_along(self, part: "ExactPolyhedron") -> "ExactPolyhedron":
        """The tangent cone at the inner points of a subset."""
        spanning = [*part.generators.one_sided, *part.generators.two_sided]
        held = (i for i, row in enumerate(self.rows.one_sided) if not any(dot(row, v) for v in spanning))
        return self.cone_of(held)

    def polar(self) -> "ExactPolyhedron":
        """The polar of this set, which must be a cone with its apex at the origin."""
        members, lines = self.generators
        return ExactPolyhedron(self.dimension, Description([ray for ray in members if not ray[-1]], lines))

    def flattened(self, normals: Sequence[Vector]) -> "ExactPolyhedron":
        """The set projected along these normals, onto the flat through its point generator of least norm."""
        members, lines = self.generators
        across = orthogonal(normals)
        anchor = min((member for member in members if member[-1]), key=_squared_length)

        def moved(v: Vector) -> Vector:
            for normal in across:
                height = dot(normal, v) * anchor[-1] - dot(normal, anchor) * v[-1]
                scale = dot(normal, normal) * anchor[-1]
                v = reduced([scale * x - height * a for x, a in zip(v, normal, strict=True)])
            return v

        return ExactPolyhedron(
            self.dimension, None, Description([*map(moved, members)], [*map(moved, lines)])
        )


def towards(anchor: Vector, member: Vector) -> Vector:
    """The direction from a point to another, or along a ray."""
    return reduced([anchor[-1] * x - member[-1] * a for x, a in zip(member, anchor, strict=True)])


def _squared_length(point: Vector) -> Fraction:
    return Fraction(dot(point[:-1], point), point[-1] ** 2)
