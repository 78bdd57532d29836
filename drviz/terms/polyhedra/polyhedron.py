"""Polyhedra, including subspaces, cones and single points. A wall is the hyperplane of one inequality.

A piece of the projection is the map w ↦ Mw + q on {Cw ≤ d}; `discover` finds the one at w. `slack(x)` is the
size to which tolerances are relative at x. A doubt is a note that floating point could not settle a decision.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, length, lengths, longest, no_rows, unit
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.doubt import NEARLY_DEGENERATE, doubt
from drviz.core.memo import lazy
from drviz.core.tolerance import (
    CLEARLY_LEAVES,
    EDGE,
    LAST_RESORT,
    ROUND_OFF,
    THIN_CORNER,
    TOLERANCE,
    negligible,
)
from drviz.numerics import hull
from drviz.numerics.exact import lattice as exactly
from drviz.numerics.exact.exact_polyhedron import Description, ExactPolyhedron, directions, points, walls
from drviz.numerics.exact.nearest import project
from drviz.numerics.least_distance import nearest, supporting
from drviz.numerics.linear import kernel, pseudo_inverse, split_space, unit_rows
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.pivoting import nearest_by_blocks, times
from drviz.numerics.precise.optimality import prox_piece
from drviz.numerics.quadratic_program import Program
from drviz.numerics.scaling import without_noise
from drviz.terms.abilities import Activity, walls_reached
from drviz.terms.piecewise import Piecewise, listed, program_of
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.facet_names import FacetNames
from drviz.terms.term import AffineHull, ClosedSet, ConvexSet, Formula, NotOfferedError

_BY_BLOCKS = 150  # from this dimension on, taking in one active row at a time is slow
_NO_GUESS = np.zeros(0, dtype=np.intp)


class Polyhedron(ConvexSet, Piecewise):
    """{x : Ax ≤ b} within the affine hull origin + span(basis), in which it has an interior.

    The rows of A are unit vectors of that span; `normals` and `basis` are orthonormal, and complementary.
    """

    flat = True  # piecewise linear
    roundness = 1  # of two sets, the one with the higher number finds their intersection
    given_by: tuple[Array, Array] | None = None  # the user's vertices and rays, which then name the facets
    as_given: Callable[[], ExactPolyhedron] | None = None  # builds it exactly from the user's numbers
    given_as_program: Callable[[], Program] | None = None  # builds its program from the user's numbers
    corners: Array | None = None  # the vertices of a polytope, if they were found with its walls
    exact_faces = False  # its vertices and faces come from exact arithmetic

    def __init__(
        self, A: Array, b: Array, origin: Array, basis: Array, normals: Array, size: float = 0.0
    ) -> None:
        self.A, self.b, self.origin, self.basis, self.normals = A, b, origin, basis, normals
        self.dimension, self.rank = len(origin), len(basis)
        # A wall counts only if it keeps the set from the origin: a far bound takes no part in decisions here.
        self.size = max(size, length(origin), -float(b.min(initial=0.0)))
        self.closed_form = len(b) <= 1
        self.convexity = 0.0 if self.rank else np.inf
        self.smoothness = np.inf if len(b) or len(normals) else 0.0
        self.row_numbers: Array = np.arange(len(b))  # each row's place among the rows given

    # Making one

    @staticmethod
    def affine(point: Array, directions: Array | None = None, size: float = 0.0) -> "Polyhedron":
        """point + span(directions)."""
        n = len(point)
        basis, normals = split_space(no_rows(n) if directions is None else unit(directions))
        origin = (normals @ point) @ normals
        return Polyhedron(
            no_rows(n),
            np.zeros(0),
            origin,
            basis,
            normals,
            max(size, length(np.abs(normals) @ np.abs(point))),
        )

    @staticmethod
    def whole_space(n: int) -> "Polyhedron":
        return Polyhedron(no_rows(n), np.zeros(0), np.zeros(n), np.eye(n), no_rows(n))

    @staticmethod
    def spanned_by(shape: ClosedSet) -> "Polyhedron":
        """The affine hull of any set."""
        return Polyhedron(no_rows(shape.dimension), np.zeros(0), *shape.affine_hull(), shape.size)

    @staticmethod
    def from_rows(
        A: Array, b: Array, E: Array | None = None, e: Array | None = None, size: float = 0.0
    ) -> "Polyhedron | None":
        """{x : Ax ≤ b, Ex = e}, or None if that is empty. Rows that can only hold as equations become so."""
        if E is None or e is None:
            E, e = no_rows(A.shape[1]), np.zeros(0)
        loose = _within_equations(*unit_rows(A, b), *unit_rows(E, e), size)
        return loose and loose._tightened()

    def _tightened(self) -> "Polyhedron | None":
        """The set with its implicit equations moved into the affine hull, or None if it is empty."""
        if (x := self._feasible_point()) is None:
            return None
        active = np.flatnonzero(self.active(x))
        pinned = active[_implicit_equations(self._reduced[active])]
        if not len(pinned):
            return self
        normals, basis = split_space(np.vstack([self.normals, self.A[pinned]]))
        tight = _in_affine_set(
            self.A, self.b, (normals @ x) @ normals, basis, normals, self.slack(x), check=False
        )
        assert tight is not None
        tight.row_numbers = self.row_numbers[tight.row_numbers]
        return tight

    @staticmethod
    def cone(A: Array, E: Array | None = None) -> "Polyhedron":
        """{d : Ad ≤ 0, Ed = 0}."""
        found = Polyhedron.from_rows(A, np.zeros(len(A)), E, None if E is None else np.zeros(len(E)))
        assert found is not None
        return found

    @staticmethod
    def from_generators(
        vertices: Array, rays: Array | None = None, size: float = 0.0, most: int = limits.FACETS
    ) -> "Polyhedron":
        """conv(vertices) + cone(rays). Raises TooCostlyError for more than about `most` facets."""
        n = vertices.shape[1]
        rays = no_rows(n) if rays is None else unit(rays)
        size = max(size, longest(vertices))
        centre = vertices.mean(axis=0)
        spread = longest(vertices - centre)
        if spread <= ROUND_OFF * size:
            A, E = hull.polar(rays, most)
            b = A @ centre
        else:
            lifted = np.block(
                [[(vertices - centre) / spread, np.ones((len(vertices), 1))], [rays, 0 * rays[:, :1]]]
            )
            # Round-off in the vertices, which is relative to their size, must not give the set a thickness.
            if len(across := split_space(np.vstack([(vertices - centre) / size, rays]))[1]):
                lifted[:, :n] -= lifted[:, :n] @ across.T @ across
            A, E = (rows[:, :n] for rows in hull.polar(lifted, most))
            A = unit(A[lengths(A) > TOLERANCE])
            b = _support_values(A, vertices)
        normals, basis = split_space(unit(E))
        found = _in_affine_set(A, b, (normals @ centre) @ normals, basis, normals, size, check=False)
        assert found is not None
        return found

    def _feasible_point(self) -> Array | None:
        """The set's point nearest to the origin, allowing ever more violation; None if it is empty."""
        reach = 2 * self.size
        for slack, persist in ((0.0, False), (ROUND_OFF / 10, False), (TOLERANCE / 2, True)):
            if found := nearest(self._reduced, self.b, np.zeros(self.rank), slack * reach, persist):
                x: Array = self.origin + found[0] @ self.basis
                return x
        return None

    @lazy
    def exact(self) -> ExactPolyhedron:
        """The set in exact arithmetic: from the user's numbers, unless those give another dimension."""
        given = self.as_given() if self.as_given else None
        if given is not None and not given.empty and len(given.basis) == self.rank:
            return given
        n = self.dimension
        if not len(self.b):
            return ExactPolyhedron(n, None, Description(points(self.origin[None]), directions(self.basis)))
        return ExactPolyhedron(
            n, Description(walls(self.A, self.b), walls(self.normals, self.normals @ self.origin))
        )

    @property
    def can_be_exact(self) -> bool:
        return limits.can_be_exact(self.dimension, len(self.b))

    # Projection

    @lazy
    def _reduced(self) -> Array:
        """The rows of A in the coordinates of `basis`."""
        return self.A @ self.basis.T

    @lazy
    def _gram(self) -> Array:
        return self._reduced @ self._reduced.T

    @lazy
    def _onto_hull(self) -> Array:
        return self.basis.T @ self.basis

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        found = self._project(points)
        if self.size or not len(self.b):
            return found
        # A cone at the origin has no size by which to forgive a point that misses its apex by round-off.
        return np.where((lengths(found) > EDGE * lengths(points))[..., None], found, 0.0)

    def point(self) -> Array:
        """The point of the set that is nearest to the origin."""
        if not self.closed_form and not self.exact_faces and self.b.min() >= 0:
            return self.origin.copy()
        return super().point()

    def _project(self, points: Array) -> Array:
        """Project by a closed form, by the cached pieces if the set is small, or else row by row."""
        if self.closed_form:
            on_hull: Array = points @ self._onto_hull + self.origin if len(self.normals) else points
            return on_hull - np.maximum(on_hull @ self.A.T - self.b, 0) @ self.A if len(self.b) else on_hull
        if self.dimension <= 6 and len(self.b) <= 40:
            return super().prox(points)
        rows = np.atleast_2d(points)
        found = [self._project_each(rows[at : at + 512]) for at in range(0, max(len(rows), 1), 512)]
        return np.vstack(found).reshape(points.shape)

    def _project_each(self, points: Array) -> Array:
        """Project row by row, without the cache of pieces. Each row starts from the last active set."""
        found: Array = points @ self._onto_hull + self.origin
        left: Array = np.asarray((found @ self.A.T > self.b).any(axis=1))
        active, previous, repeats = _NO_GUESS, b"", 0
        for index in np.flatnonzero(left):
            if not left[index]:
                continue
            checkpoint()
            found[index], active = self._nearest(points[index], active)
            left[index] = False
            repeats, previous = (repeats + 1 if active.tobytes() == previous else 0), active.tobytes()
            if repeats == 3 and self.rank < _BY_BLOCKS:
                piece, rest = self._piece_on(active), np.flatnonzero(left)
                edge = EDGE * (self.size + lengths(points[rest]))
                rest = rest[(points[rest] @ piece.C.T - piece.d <= edge[:, None]).all(axis=1)]
                found[rest], left[rest] = piece(points[rest]), False
        return found

    def _nearest(self, w: Array, guess: Array = _NO_GUESS) -> tuple[Array, Array]:
        """The projection of w and its active rows, from the first of several solvers that succeeds."""
        wide = self.rank >= _BY_BLOCKS and 0 < len(self.b) <= 4 * limits.DIMENSION
        if wide and (
            found := nearest_by_blocks(self._reduced, self._gram, self.b, times(self.basis, w), guess)
        ):
            return self.origin + times(self.basis.T, found[0]), found[1]
        for slack in (EDGE * self.size, ROUND_OFF * self.slack(w)):
            if found := nearest(self._reduced, self.b, self.basis @ w, slack):
                return self.origin + found[0] @ self.basis, found[1]
        if self.can_be_exact and not self.exact.empty:
            x = project(self.exact, w)
            return x, supporting(self.A, np.flatnonzero(self.b - self.A @ x <= EDGE * self.slack(x)), w - x)
        with suppress(OverBudgetError, ArithmeticError):
            x = prox_piece(self.given_program(), w)(w)
            return x, supporting(self.A, np.flatnonzero(self.b - self.A @ x <= EDGE * self.slack(x)), w - x)
        doubt("a projection could not be found to round-off")
        for slack in (TOLERANCE * self.slack(w), LAST_RESORT * self.slack(w)):
            if found := nearest(self._reduced, self.b, self.basis @ w, slack):
                return self.origin + found[0] @ self.basis, found[1]
        raise ArithmeticError("the projection onto a nearly degenerate polyhedron failed")

    def discover(self, w: Array) -> Piece:
        """A piece of the projection that holds w."""
        return self._piece_on(self._nearest(w)[1])

    def _piece_on(self, active: Array) -> Piece:
        """The piece of the projection on which these independent rows are active."""
        if not len(active):
            return Piece(self._onto_hull, self.origin, self.A, self.b)
        rows = self.A.take(active, axis=0)
        inverse = pseudo_inverse(rows)
        M, q = self._onto_hull - inverse @ rows, self.origin + inverse @ self.b[active]
        pushed = -unit(inverse.T)  # the multipliers are not negative
        return Piece.around(
            M, q, np.concatenate([pushed, self.A @ M]), np.concatenate([pushed @ q, self.b - self.A @ q])
        )

    def formula(self) -> Formula:
        """The projection as data for a web page: the walls, or the pieces if floats cannot trust those."""
        if self.delicate:
            return super().formula()
        return listed(exactly.pieces(self.exact)) if self._has_thin_corner else self.as_walls()

    @lazy
    def _has_thin_corner(self) -> bool:
        """Whether moving its walls by round-off would move some corner a great many times as far."""
        if len(self.b) < 2 or self.rank > 3:
            return False
        for corner in faces.generators(self).vertices:
            walls = self._reduced[self.active(corner)]
            inward = nearest(walls, -np.ones(len(walls)), np.zeros(self.rank))
            if inward is None or THIN_CORNER * length(inward[0]) > 1:
                return True
        return False

    def as_walls(self) -> Formula:
        """The inequalities and the affine hull, as plain data for a web page.

        The hull is given by the directions along it or by those across it, whichever are fewer.
        """
        if self._has_thin_corner:
            raise NotOfferedError
        along = self.rank < len(self.normals)
        hull = {"origin": self.origin, "along": along, "axes": self.basis if along else self.normals}
        return {"form": "walls", "A": self.A, "b": self.b, "size": self.size, "solids": [], **hull}

    def pieces(self) -> list[Piece]:
        """The maximal polyhedra on which the projection is affine, one for each face."""
        return faces.pieces(self)

    def pieces_near(self, w: Array) -> list[Piece]:
        """The pieces of the derivative at w, which projects on the critical cone T(x) ∩ (w − x)⊥."""
        x = self.prox(w)
        tangent = self.in_scene(length(w)).tangent(x)
        if negligible(length(w - x), self.slack(w)):
            return tangent.pieces()
        return Polyhedron.cone(tangent.A, np.vstack([tangent.normals, unit(w - x)])).pieces()

    def piece_count(self) -> float:
        """About how many pieces the projection has, without finding them."""
        return float(6 * len(self.b) + 1 if self.rank <= 3 else 2.0 ** min(len(self.b), 99))

    # Geometry

    def excess(self, points: Array) -> Array:
        """Each point's largest violation of a wall or the affine hull; positive just outside the set."""
        worst: Array = (points @ self.A.T - self.b).max(axis=-1, initial=-np.inf)
        return (
            np.maximum(worst, lengths((points - self.origin) @ self.normals.T))
            if len(self.normals)
            else worst
        )

    def active(self, x: Array) -> Array:
        """A mask of the inequalities that x meets with equality, to the tolerance, or violates."""
        excess = self.A @ x - self.b
        on: Array = negligible(excess, self.size + np.abs(self.A) @ np.abs(x) + length(x) / 100) | (
            excess > 0
        )
        return on

    def activity(self, points: Array) -> Activity:
        """Which inequalities hold with equality at the projection of each point."""
        x = self.prox(points)
        active = x @ self.A.T - self.b >= -ROUND_OFF * (self.size + lengths(points))[:, None]
        return Activity("active constraints", self.row_labels(), active)

    def activity_formula(self) -> Formula:
        """The test for active inequalities, as plain data for a web page."""
        return walls_reached(self.A, self.b, ROUND_OFF, self.size)

    def row_labels(self) -> Sequence[str]:
        """A row's number as given, or for a set given by generators, the names of those on its facet."""
        if self.given_by is None:
            return [str(number + 1) for number in self.row_numbers]
        return FacetNames(self.A, self.b, *self.given_by, self.size)

    def tangent(self, x: Array) -> "Polyhedron":
        """The tangent cone at a point of the set, with its apex at the origin."""
        rows = self.A[self.active(x)]
        return Polyhedron(rows, np.zeros(len(rows)), 0 * self.origin, self.basis, self.normals)

    def polar(self) -> "Polyhedron":
        """The polar of this set, which must be a cone with its apex at the origin."""
        rays, lines = hull.polar(self._reduced)
        normals, basis = split_space(lines @ self.basis)
        return Polyhedron(rays @ self.basis, np.zeros(len(rays)), 0 * self.origin, basis, normals)

    def recession(self) -> "Polyhedron":
        """The recession cone: the directions in which the set is unbounded."""
        return Polyhedron.cone(self.A, self.normals)

    def slopes(self) -> "Polyhedron":
        """The domain of the support function, which is the polar of the recession cone."""
        return self.recession().polar()

    def minimisers(self, x: Array, u: Array) -> "Polyhedron":
        """The face on which ⟨u, ·⟩ is largest, given its point x."""
        if negligible(length(u), self.slack(x)):
            return self
        return self.cut(
            no_rows(self.dimension), np.zeros(0), unit(u)[None], unit(u)[None] @ x
        ) or self.affine(x)

    def support(self, u: Array) -> float:
        """The largest ⟨u, x⟩ over the set, which may be infinite."""
        vertices, rays, lines = faces.generators(self)
        if max((rays @ u).max(initial=0.0), np.abs(lines @ u).max(initial=0.0)) > TOLERANCE * length(u):
            return np.inf
        return float((vertices @ u).max())

    def affine_hull(self) -> AffineHull:
        return AffineHull(self.origin, self.basis, self.normals)

    def landmarks(self, near: Array) -> Array:
        """Points that a picture should show: the vertices, or one point by `near` if the set holds a line."""
        vertices, _, lines = faces.generators(self)
        return (self.apexes() or self).prox(near)[None] if len(lines) else vertices

    def apexes(self) -> "Polyhedron | None":
        """The points about which the set is a cone, or None if it is no cone."""
        x = faces.corner(self)
        tangent = self.tangent(x)
        if not negligible(lengths(tangent.prox(self.A[~self.active(x)]))).all():
            return None  # some row that is slack at the corner cuts its cone
        return self.affine(x, kernel(np.vstack([tangent.A, self.normals])), self.size)

    def shifted(self, shift: Array) -> "Polyhedron":
        origin = self.origin + (self.normals @ shift) @ self.normals
        moved = Polyhedron(
            self.A, self.b + self.A @ shift, origin, self.basis, self.normals, self.slack(shift)
        )
        moved.row_numbers = self.row_numbers
        return moved

    def negated(self) -> "Polyhedron":
        return Polyhedron(-self.A, self.b, -self.origin, self.basis, self.normals, self.size)

    def image(self, matrix: Array, shift: Array) -> "Polyhedron":
        """{matrix·x + shift : x is in this set}, for any matrix."""
        stretch = float(np.linalg.norm(matrix, 2))
        size = stretch * self.size + length(shift)
        if matrix.shape[0] == matrix.shape[1] and not len(kernel(matrix)):
            inverse = np.linalg.inv(matrix)
            if found := self.preimage(inverse, -inverse @ shift, size):
                return found
        vertices, rays, lines = faces.generators(self)
        rays = np.vstack([rays, lines, -lines]) @ matrix.T
        rays = rays[~negligible(lengths(rays), stretch)]
        vertices, size = vertices @ matrix.T + shift, size + stretch * longest(vertices)
        return (
            self.from_generators(vertices, rays, size)
            if len(self.b)
            else self.affine(vertices[0], rays, size)
        )

    def preimage(self, matrix: Array, shift: Array, size: float | None = None) -> "Polyhedron | None":
        """{x : matrix·x + shift is in this set}."""
        stretch = float(np.linalg.norm(matrix, 2)) or 1.0
        A, E = self.A @ matrix / stretch, self.normals @ matrix / stretch
        for rows in (A, E):
            rows[negligible(lengths(rows))] = 0
        b, e = (self.b - self.A @ shift) / stretch, self.normals @ (self.origin - shift) / stretch
        return self.from_rows(A, b, E, e, self.slack(shift) / stretch if size is None else size)

    def cut(self, A: Array, b: Array, E: Array, e: Array, size: float = 0.0) -> "Polyhedron | None":
        """The set with the further constraints Ax ≤ b and Ex = e, or None if that is empty."""
        return self.from_rows(
            np.vstack([self.A, A]),
            np.concatenate([self.b, b]),
            np.vstack([self.normals, E]),
            np.concatenate([self.normals @ self.origin, e]),
            max(self.size, size),
        )

    def common_part(self, other: ClosedSet) -> "Polyhedron | None":
        """The intersection with another polyhedron, or None if it is empty."""
        if not isinstance(other, Polyhedron):
            raise NotOfferedError
        for shape, whole in ((self, other), (other, self)):
            if not len(whole.b) and not len(whole.normals) and shape.exact_faces:
                return shape
        if self.dimension >= _BY_BLOCKS and not (len(self.normals) and len(other.normals)):
            flat = self if len(self.normals) else other  # its affine hull need not be factorised again
            A, b = np.vstack([self.A, other.A]), np.concatenate([self.b, other.b])
            loose = _in_affine_set(A, b, *flat.affine_hull(), max(self.size, other.size), check=True)
            return loose and loose._tightened()
        return self.cut(other.A, other.b, other.normals, other.normals @ other.origin, other.size)

    def gap_from(self, other: ClosedSet) -> Array:
        """The shortest vector from the other set to this one."""
        a, b = self.nearest_pair(other)
        gap: Array = a - b
        return gap

    def nearest_pair(self, other: ClosedSet) -> tuple[Array, Array]:
        """A point of this set and a point of the other that are nearest to each other."""
        n, first = self.dimension, self.program()
        size = max(self.slack(self.point()), other.slack(other.point()))
        both = first.beside(program_of(other))
        difference = np.hstack([first.widened(np.eye(n)), -np.eye(n)])
        v = both.plus_squared_distance(difference, np.zeros(n)).solve(size).v
        return v[:n], v[len(first.c) :][:n]

    def program(self) -> Program:
        """The set's indicator function as a quadratic program."""
        return Program.of_rows(self.A, self.b, self.normals, self.normals @ self.origin)

    def given_program(self) -> Program:
        """The program in the user's own numbers if they were kept, or else with round-off entries zeroed."""
        if self.given_as_program is not None:
            return self.given_as_program()
        A, E = without_noise(self.A), without_noise(self.normals)
        b, e = (without_noise(offsets, self.size) for offsets in (self.b, self.normals @ self.origin))
        return Program.of_rows(A, b, E, e)


def _support_values(A: Array, vertices: Array) -> Array:
    """The largest value of each row of A over the vertices."""
    heights, chunk = np.empty(len(A)), 1 + 100_000 // len(vertices)
    for at in range(0, len(A), chunk):
        checkpoint()
        heights[at : at + chunk] = (A[at : at + chunk] @ vertices.T).max(axis=1)
    return heights


def _within_equations(A: Array, b: Array, E: Array, e: Array, size: float) -> Polyhedron | None:
    """Ax ≤ b restated within {x : Ex = e}; None if the equations, or a row constant there, fail."""
    normals, basis = split_space(E)
    origin = np.zeros(A.shape[1])
    if len(normals) and e.any():
        origin = np.linalg.lstsq(E @ normals.T, e, rcond=None)[0] @ normals
    if not negligible(E @ origin - e, size + length(origin)).all():
        return None
    return _in_affine_set(A, b, origin, basis, normals, size, check=True)


def _in_affine_set(
    A: Array, b: Array, origin: Array, basis: Array, normals: Array, size: float, check: bool
) -> Polyhedron | None:
    """Restate unit rows inside an affine set, dropping those that are constant on it.

    With `check`, the result is None if a dropped row is violated.
    """
    if len(normals):
        A, b = A @ basis.T @ basis, b - A @ origin
    norms = lengths(A)
    kept = ~negligible(norms)
    if check and not kept.all() and not negligible(np.minimum(b[~kept], 0), size + length(origin)).all():
        return None
    norms = norms[kept]
    found = Polyhedron(A[kept] / norms[:, None], b[kept] / norms, origin, basis, normals, size)
    found.row_numbers = kept.nonzero()[0]
    return found


def _implicit_equations(rows: Array) -> Array:
    """The indices of the rows that vanish on all of {d : rows·d ≤ 0}.

    Project minus the sum of the rows onto that cone. If the result is zero they all vanish; otherwise it
    leaves some row, which is then set aside.
    """
    left = np.arange(len(rows))
    while len(left) > 1:
        checkpoint()
        found = nearest(rows[left], np.zeros(len(left)), -rows[left].sum(axis=0), TOLERANCE / 2)
        if found is None:
            doubt(NEARLY_DEGENERATE)
        if found is None or negligible(length(found[0]), len(left)):
            return left
        leaving = rows[left] @ unit(found[0])
        if (rows[left] @ found[0]).max() > ROUND_OFF * len(left):
            doubt(NEARLY_DEGENERATE)
        left = left[leaving > CLEARLY_LEAVES * leaving.min()] if leaving.min() < 0 else left[:0]
    return left[:0]
