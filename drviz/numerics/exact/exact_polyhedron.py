"""A polyhedron in exact arithmetic. Motzkin's method turns its inequalities into generators, and back.

A `Vector` is a tuple of whole numbers that stands for a direction: a point x is (x, 1), and a ray r is (r,
0).
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from drviz.core.arrays import Array
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.memo import lazy
from drviz.numerics.exact.whole_vectors import (
    Vector,
    combined,
    dot,
    negated,
    orthogonal,
    orthogonal_part,
    reduced,
    whole,
)

_MOST_RAYS = 3000  # the limit beyond 3D, where the number of rays explodes


class Cone(NamedTuple):
    """A polyhedral cone, as cone(rays) + span(lines)."""

    rays: list[Vector]
    lines: list[Vector]
    holding: list[int]  # for each ray, a bit for each row that it meets with equality


def generate(rows: Sequence[Vector], equations: Sequence[Vector], width: int) -> Cone:
    """The generators of {v : rows·v ≤ 0, equations·v = 0}, found by adding one row at a time."""
    lines: list[Vector] = [tuple(int(i == j) for j in range(width)) for i in range(width)]
    for equation in equations:
        checkpoint()
        lines = _without_line(lines, equation)[1]
    rank = len(lines)
    rays: list[Vector] = []
    holding: list[int] = []
    for index, row in enumerate(rows):
        checkpoint()
        bit, sides = 1 << index, [dot(row, ray) for ray in rays]
        inward, lines = _without_line(lines, row)
        if inward is not None:  # the row turns a line into a ray, along which the others slide onto it
            depth = -dot(row, inward)
            rays = [combined(depth, ray, side, inward) for ray, side in zip(rays, sides, strict=True)]
            rays, holding = [*rays, inward], [*(held | bit for held in holding), bit - 1]
            continue
        kept = [i for i, side in enumerate(sides) if side <= 0]
        crossings = [
            (combined(sides[out], rays[inside], -sides[inside], rays[out]), shared | bit)
            for out, side in enumerate(sides)
            if side > 0
            for inside in kept
            if (shared := holding[out] & holding[inside]).bit_count() >= rank - len(lines) - 2
            and sides[inside]
            and sum(held & shared == shared for held in holding) == 2  # the two span an edge
        ]
        rays = [rays[i] for i in kept] + [ray for ray, _ in crossings]
        holding = [holding[i] | (0 if sides[i] else bit) for i in kept] + [held for _, held in crossings]
        if width > 4 and len(rays) > _MOST_RAYS:
            raise OverBudgetError
    return Cone(rays, lines, holding)


def _without_line(lines: list[Vector], row: Vector) -> tuple[Vector | None, list[Vector]]:
    """A line that the row cuts, pointing to its inner side, and a basis of those that it does not cut."""
    sides = [dot(row, line) for line in lines]
    cut = next((i for i, side in enumerate(sides) if side), None)
    if cut is None:
        return None, lines
    inward = lines[cut] if sides[cut] < 0 else negated(lines[cut])
    rest = [combined(abs(sides[cut]), lines[i], side, inward) for i, side in enumerate(sides) if i != cut]
    return inward, rest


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
        """The inequalities and equations: as given, or else found from the generators."""
        if self.given_rows is not None:
            return self.given_rows
        facets, equations, _ = generate(*self.generators, self.dimension + 1)
        return Description(facets, equations)

    @lazy
    def generators(self) -> Description:
        """The points and rays, and the lines: as given, or else found from the inequalities."""
        return self.given_generators or Description(*self.skeleton[:2])

    @lazy
    def skeleton(self) -> Skeleton:
        """The fewest generators, with the inequalities that are tight on each."""
        n = self.dimension
        found = generate([(0,) * n + (-1,), *self.rows.one_sided], self.rows.two_sided, n + 1)
        lines = orthogonal(found.lines)
        order = sorted(range(len(found.rays)), key=lambda i: not found.rays[i][n])
        members = [orthogonal_part(found.rays[i], lines) for i in order]
        return Skeleton(members, lines, [found.holding[i] >> 1 for i in order])

    @property
    def empty(self) -> bool:
        """Whether the set is empty, which is when no generator is a point."""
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
        """The set moved by a vector."""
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
        """The set {−x}."""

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
