"""The vertices, edges and faces of a polyhedron, and the pieces of its projection.

The polyhedron is Ax ≤ b within an affine hull, which `basis` spans and to which `normals` are orthogonal. A
`Piece` is the affine map w ↦ Mw + q on the polyhedron Cw ≤ d.
"""

from collections import defaultdict
from typing import Protocol

import numpy as np

from drviz.core.arrays import Array, length, lengths, longest, unit
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.memo import remembered
from drviz.core.tolerance import ROUND_OFF, TOLERANCE
from drviz.numerics import hull
from drviz.numerics.contacts import grouped, maximal, near_walls, products_at_least
from drviz.numerics.exact import lattice as exactly
from drviz.numerics.exact.exact_polyhedron import ExactPolyhedron
from drviz.numerics.incidence import MOST_FACES, Face, Generators, borders_of, inner_point
from drviz.numerics.linear import split_space
from drviz.numerics.piecewise.piece import Piece


class PolyhedronLike(Protocol):
    """The attributes of a Polyhedron that this module needs. It cannot import the class, which imports it."""

    A: Array
    b: Array
    basis: Array
    normals: Array
    dimension: int
    size: float  # the length to which tolerances are relative
    exact_faces: bool  # its vertices and faces come from exact arithmetic
    # The vertices of a polytope, if they are known already.
    corners: Array | None

    @property
    def rank(self) -> int:
        """The dimension of the set itself."""

    @property
    def exact(self) -> ExactPolyhedron:
        """The set in exact arithmetic."""

    def point(self) -> Array:
        """Some point of the set."""

    def active(self, x: Array) -> Array:
        """A mask of the inequalities that x meets with equality, or violates."""

    def piece_count(self) -> float:
        """About how many faces there are, without finding them."""


def corner(shape: PolyhedronLike) -> Array:
    """A point of a minimal face, in any dimension: walk along the active rows until no row can stop it."""
    x = shape.point()
    for _ in range(shape.rank):
        free = split_space(np.vstack([shape.A[shape.active(x)], shape.normals]))[1]
        slopes = shape.A @ free.T
        if longest(slopes) <= TOLERANCE:
            break
        direction = unit(slopes[lengths(slopes).argmax()]) @ free
        speeds = shape.A @ direction
        ahead = speeds > TOLERANCE
        x = x + direction * ((shape.b - shape.A @ x)[ahead] / speeds[ahead]).min()
    return x


@remembered
def generators(shape: PolyhedronLike) -> Generators:
    """The vertices, rays and lines of the polyhedron."""
    if shape.exact_faces:
        return exactly.generators(shape.exact)
    if shape.corners is not None:
        return Generators(shape.corners, shape.corners[:0], shape.corners[:0])
    span, lines = split_space(shape.A @ shape.basis.T)
    span, lines = span @ shape.basis, lines @ shape.basis
    x = shape.point()
    x = x - (lines @ x) @ lines
    A, room = shape.A @ span.T, np.where(shape.active(x), 0.0, shape.b - shape.A @ x)
    if not room.any():
        return Generators(x[None], hull.polar(A)[0] @ span, lines)
    scale = float(np.sqrt(room[room > 0].min()) * np.sqrt(room.max()))
    found, _ = hull.polar(np.vstack([np.column_stack([A, -room / scale]), -np.eye(len(span) + 1)[-1]]))
    finite = found[:, -1] > ROUND_OFF
    vertices = x + scale * (found[finite, :-1] / found[finite, -1:]) @ span
    return Generators(vertices, unit(found[~finite, :-1] @ span), lines)


@remembered
def facets(shape: PolyhedronLike) -> dict[int, frozenset[int]]:
    """The rows that are not redundant, each with the vertices and rays on it."""
    if shape.exact_faces:
        return dict(enumerate(exactly.facets(shape.exact).values()))
    vertices, rays, _ = generators(shape)
    room = TOLERANCE * (shape.size + longest(vertices) / 100 + lengths(vertices))
    row, vertex, excess = near_walls(shape.A, shape.b, vertices, room.max(initial=0.0))
    on = excess >= -room[vertex]
    along = grouped(*products_at_least(shape.A, rays, -TOLERANCE)[:2])
    members = {
        row: held.union(len(vertices) + ray for ray in along.get(row, ()))
        for row, held in grouped(row[on], vertex[on]).items()
    }
    return {row: members[row] for row in maximal(members)}


@remembered
def lattice(shape: PolyhedronLike) -> dict[frozenset[int], Face]:
    """Every nonempty face, the whole set first."""
    if shape.rank > 3 and shape.piece_count() > 20 * MOST_FACES:
        raise OverBudgetError
    if shape.exact_faces:
        return exactly.lattice(shape.exact)
    spanning = generators(shape)
    count = len(spanning.vertices)
    found: dict[frozenset[int], Face] = {}
    along: dict[frozenset[int], Array] = {}
    for members, borders in borders_of(facets(shape), count, count + len(spanning.rays)).items():
        checkpoint()
        directions = along.get(members, shape.basis[:0]) if found else shape.basis
        found[members] = Face(members, inner_point(spanning, members), directions, borders)
        for cut, row in borders.items():
            if cut not in along and len(directions):
                along[cut] = split_space(unit(directions @ shape.A[row])[None])[1] @ directions
    return found


@remembered
def pieces(shape: PolyhedronLike) -> list[Piece]:
    """The affine pieces of the projection, one for each face. Its region is the face plus its normal cone."""
    every = lattice(shape)
    if shape.exact_faces:
        return exactly.pieces(shape.exact)
    vertices = generators(shape).vertices
    walls: dict[frozenset[int], list[Array]] = defaultdict(list)
    for members, face in every.items():
        checkpoint()
        for cut, row in face.borders.items():
            outward = (face.directions @ shape.A[row]) @ face.directions
            outward /= length(outward) or 1.0
            wall = np.append(outward, outward @ vertices[min(cut)])
            walls[members].append(wall)
            walls[cut].append(-wall)
    found = []
    for members, face in every.items():
        M, anchor = face.directions.T @ face.directions, vertices[min(members)]
        rows = np.reshape(walls[members], (-1, shape.dimension + 1))
        found.append(Piece(M, anchor - M @ anchor, rows[:, :-1], rows[:, -1]))
    return found
