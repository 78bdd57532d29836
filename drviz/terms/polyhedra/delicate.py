"""Polyhedra that floating point cannot be trusted to describe: slivers, slight creases and far corners.

A piece of the projection is the map w ↦ Mw + q on {Cw ≤ d}. The exact set's `skeleton` has its vertices and
rays (`members`), its lines, and for each member a bit mask of the rows that are tight on it (`holding`).

`slack(x)` is the size to which the tolerance is relative at x.
"""

from itertools import compress

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, length, lengths, longest, unit
from drviz.core.budget import checkpoint
from drviz.core.memo import lazy
from drviz.core.tolerance import EDGE, FAR, NOISE, ROUND_OFF, mixes_scales, negligible
from drviz.numerics.exact import lattice
from drviz.numerics.exact.exact_polyhedron import Description, ExactPolyhedron, directions
from drviz.numerics.exact.nearest import project
from drviz.numerics.exact.whole_vectors import as_directions, as_points, as_wall, orthogonal, orthogonal_part
from drviz.numerics.hull_projection import program_of_mixes
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.quadratic_program import Program
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron


class DelicatePolyhedron(Polyhedron):
    """A polyhedron whose faces are found exactly, and whose projection is evaluated from their pieces.

    A piece is accurate however thin the set is, which the inequalities are not: where two meet at an angle
    of 1e-9, a point 1e-7 past their corner satisfies both to round-off.
    """

    delicate = exact_faces = True

    def __init__(self, exact: ExactPolyhedron, size: float = 0.0) -> None:
        n, members, on_row = exact.dimension, exact.skeleton.members, lattice.facets(exact)
        across = orthogonal([*exact.basis, *directions(np.eye(n))])[len(exact.basis) :]
        normals = [orthogonal_part((*exact.rows.one_sided[row][:n], 0), across) for row in on_row]
        rows = [
            as_wall(normal, members[min(on)]) for normal, on in zip(normals, on_row.values(), strict=True)
        ]
        walls, origin = (
            np.reshape(rows, (-1, n + 1)),
            as_points([orthogonal_part(members[0], exact.basis)], n)[0],
        )
        super().__init__(
            walls[:, :n], walls[:, n], origin, as_directions(exact.basis, n), as_directions(across, n), size
        )
        # These give the exact set, and each row's index among its rows; and say that the prox needs a solver.
        self.as_given, self.row_numbers, self.closed_form = lambda: exact, np.array(list(on_row), int), False

    @lazy
    def _table(self) -> tuple[Array, Array, Array, Array, Array]:
        """All pieces as arrays: their stacked C and d, the first row of each, and their M and q."""
        pieces = self.pieces()
        # A row that always holds keeps each piece's block from being empty.
        C = np.vstack([rows for piece in pieces for rows in (piece.C, 0 * self.origin)])
        d = np.concatenate([bounds for piece in pieces for bounds in (piece.d, [np.inf])])
        starts = np.cumsum([0] + [len(piece.d) + 1 for piece in pieces[:-1]])
        return C, d, starts, np.array([piece.M for piece in pieces]), np.array([piece.q for piece in pieces])

    def _piece_excess(self, points: Array) -> Array:
        """How far each point is outside the region of each piece."""
        C, d, starts, _, _ = self._table
        excess: Array = np.maximum.reduceat(points @ C.T - d, starts, axis=1)
        return excess

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        rows, chunk = np.atleast_2d(points), 1 + 500_000 // len(self._table[1])
        found = [self._project_all(rows[at : at + chunk]) for at in range(0, max(len(rows), 1), chunk)]
        return np.vstack(found).reshape(points.shape)

    def _project_all(self, points: Array) -> Array:
        """Project each row by the piece that holds it, or in fractions if several do and they disagree."""
        checkpoint()
        (*_, M, q), sizes, beyond = self._table, lengths(points), self._piece_excess(points)
        best = beyond.argmin(axis=1)
        found: Array = np.einsum("kij,kj->ki", M[best], points) + q[best]
        which, piece = np.nonzero(beyond <= EDGE * sizes[:, None])
        others = np.einsum("kij,kj->ki", M[piece], points[which]) + q[piece]
        for index in set(which[lengths(others - found[which]) > NOISE * (sizes + lengths(found))[which]]):
            found[index] = project(self.exact, points[index])
        return found

    def discover(self, w: Array) -> Piece:
        """An affine piece of the prox that holds w."""
        return self.pieces()[int(self._piece_excess(w[None]).argmin())]

    def excess(self, points: Array) -> Array:
        """The distance for a point outside; for one inside, the largest Ax − b, but at most 0."""
        away = self.distance(points)
        return np.where(away > 0, away, np.minimum(super().excess(points), 0))

    def active(self, x: Array) -> Array:
        """The rows that hold the smallest face within round-off of x."""
        x, every, (*_, M, q) = self.prox(x), list(faces.lattice(self)), self._table
        feet, slack = M @ x + q, ROUND_OFF * (self.size + np.abs(x) + lengths(x) / 100)
        near = np.flatnonzero((np.abs(feet - x) <= slack).all(axis=1))
        inside = near[self._piece_excess(feet[near])[np.arange(len(near)), near] <= slack.min()]
        face = min((every[index] for index in inside), key=len, default=every[0])
        return np.array([face <= on for on in faces.facets(self).values()], dtype=bool)

    def tangent(self, x: Array) -> Polyhedron:
        """The tangent cone at a point of the set, with its apex at the origin."""
        rows, holding = range(len(self.exact.rows.one_sided)), self.exact.skeleton.holding
        pinned = (row for row in rows if all(held >> row & 1 for held in holding))
        active = compress(lattice.facets(self.exact), self.active(x))
        return DelicatePolyhedron(self.exact.cone_of([*active, *pinned]))

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """The face on which ⟨u, ·⟩ is largest, given one of its points x."""
        if negligible(length(u), self.slack(x)):
            return self
        (vertices, rays, _), (members, lines, _) = faces.generators(self), self.exact.skeleton
        if longest(vertices) > FAR * self.slack(x):  # their heights would be all round-off
            return super().minimisers(x, u)
        heights = vertices @ unit(u)
        top = negligible(heights - heights.max(), self.slack(x) + np.abs(vertices) @ np.abs(unit(u)))
        kept = list(compress(members, np.concatenate([top, negligible(rays @ unit(u))])))
        if len(kept) == len(members):
            return self
        return DelicatePolyhedron(ExactPolyhedron(self.dimension, None, Description(kept, lines)), self.size)

    def polar(self) -> Polyhedron:
        """The polar cone, for a cone with its apex at the origin."""
        return DelicatePolyhedron(self.exact.polar())

    def recession(self) -> Polyhedron:
        """The recession cone: the directions in which the set goes on for ever."""
        return DelicatePolyhedron(self.exact.cone_of(range(len(self.exact.rows.one_sided))))

    def apexes(self) -> Polyhedron | None:
        """The points about which the set is a cone, or None if it is no cone."""
        vertices, _, lines = faces.generators(self)
        return self.affine(vertices[0], lines, self.size) if len(vertices) == 1 else None

    def shifted(self, shift: Array) -> Polyhedron:
        return DelicatePolyhedron(self.exact.shifted(shift), self.slack(shift)) if shift.any() else self

    def image(self, matrix: Array, shift: Array) -> Polyhedron:
        """The set {matrix·x + shift}, found exactly unless it is too large."""
        if not limits.can_be_exact(len(shift), len(self.exact.generators.one_sided)):
            return super().image(matrix, shift)
        size = float(np.linalg.norm(matrix, 2)) * self.size + length(shift)
        return DelicatePolyhedron(self.exact.image(matrix, shift), size)

    def negated(self) -> Polyhedron:
        return DelicatePolyhedron(self.exact.negated(), self.size)

    def program(self) -> Program:
        """The set as a combination of its generators, or by its inequalities if some vertices are far."""
        vertices, rays, lines = faces.generators(self)
        if longest(vertices) > FAR * (self.size or lengths(vertices).min()) or mixes_scales(
            lengths(vertices)
        ):
            return super().program()
        return program_of_mixes(vertices, np.vstack([rays, lines, -lines]))
