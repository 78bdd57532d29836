"""Polyhedra of any dimension that floating point cannot describe, and whose faces are too many for fractions.

High-precision decimals find their affine hulls and inequalities, and any projection that floats cannot.
A program states a set as an optimisation problem, and an `Outline` is its affine hull with inequalities. A
piece is one affine part of a projection: `discover` finds the one at w, and `atlas` keeps those found. A
doubt is a note that floating point could not settle a decision.
"""

from collections.abc import Callable

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import OverBudgetError
from drviz.core.doubt import doubt, doubts
from drviz.core.tolerance import FACET_NEAR_VERTEX, NOISE, SLIGHT_ANGLE, WEAK_PIVOT
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.precise.optimality import prox_piece, solved
from drviz.numerics.precise.solution_sets import Outline, SolutionSets
from drviz.numerics.quadratic_program import Program
from drviz.terms.polyhedra.generator_hull import Facetless, Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import AffineHull, ClosedSet

_SMALL = 3000  # up to this many entries of A, high precision takes a small part of a second


def outline_of(program: Program, n: int) -> Outline:
    """The feasible set of a program with no cost, in its first n variables; or raises NoMinimiserError."""
    with solved(program) as found:
        return SolutionSets(found).outline(np.arange(n), found.slacks)


def precise_piece(program: Program, w: Array, in_floats: Callable[[Array], Piece]) -> Piece:
    """The piece at w of the program's prox, in high precision, or else from `in_floats` with a doubt."""
    try:
        return prox_piece(program, w)
    except (OverBudgetError, ArithmeticError):
        doubt("a projection could not be found to round-off")
        return in_floats(w)


def set_from_outline(outline: Outline, size: float = 0.0) -> "PrecisePolyhedron | ProjectedPolyhedron":
    """The set that an Outline describes."""
    return ProjectedPolyhedron(outline, size) if outline.hidden.size else PrecisePolyhedron(outline, size)


class PrecisePolyhedron(Polyhedron):
    """A polyhedron found in high precision. Floats project on it, except near nearly dependent rows."""

    badly_scaled = True

    def __init__(self, outline: Outline, size: float = 0.0) -> None:
        super().__init__(outline.A, outline.b, outline.origin, outline.basis, outline.normals, size)
        self.row_numbers = outline.row_numbers

    def _project(self, points: Array) -> Array:
        """The projection of each point: by a formula if there is one, and else by the piece that holds it."""
        if self.closed_form:
            return super()._project(points)
        return self.atlas.apply(np.atleast_2d(points)).reshape(points.shape)

    def discover(self, w: Array) -> Piece:
        """The projection's piece at w: in floats, unless they raise a doubt or near rows almost depend."""
        with doubts() as raised:
            x, active = self._nearest(w)
        near = self.A[self.b - self.A @ x <= FACET_NEAR_VERTEX * self.slack(w)]
        singular = np.linalg.svd(near, compute_uv=False)
        sharp = WEAK_PIVOT if self.A.size <= _SMALL else SLIGHT_ANGLE
        if not raised and not np.any((singular > NOISE / 100) & (singular < sharp)):
            return self._piece_on(active)
        return precise_piece(self.given_program(), w, lambda _: self._piece_on(active))


class PreciseHull(Hull):
    """A hull whose generators are far apart in size, or whose coordinates are."""

    badly_scaled = True

    def __init__(self, vertices: Array, rays: Array, size: float) -> None:
        super().__init__(vertices, rays)
        self._affine_hull = AffineHull(*outline_of(self.given_program(), self.dimension)[:3])
        self.size = max(size, length(self.discover(np.zeros(self.dimension)).q))

    def affine_hull(self) -> AffineHull:
        return self._affine_hull

    def discover(self, w: Array) -> Piece:
        """The projection's piece at w, in high precision where that succeeds."""
        return precise_piece(self.given_program(), w, super().discover)

    def _nearest(self, w: Array) -> Array:
        """The projection of one point."""
        return self.atlas.locate(w)(w)

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
        """The intersection with another set, or None if it is empty. It always raises a doubt."""
        doubt("the generators of a hull in more than three dimensions are too far apart in size")
        return super().common_part(other)


class ProjectedPolyhedron(Facetless):
    """The x for which some further variables satisfy a list of inequalities."""

    badly_scaled = True

    def __init__(self, outline: Outline, size: float = 0.0) -> None:
        self._outline, self.dimension = outline, len(outline.origin)
        self.size = max(size, length(outline.origin))

    def affine_hull(self) -> AffineHull:
        return AffineHull(self._outline.origin, self._outline.basis, self._outline.normals)

    def program(self) -> Program:
        """The set as the constraints of a program in x and the further (hidden) variables."""
        origin, _, normals, A, hidden, b, _ = self._outline
        level = np.hstack([normals, np.zeros((len(normals), hidden.shape[1]))])
        return Program.of_rows(np.hstack([A, hidden]), b, level, normals @ origin)

    def discover(self, w: Array) -> Piece:
        """The projection's piece at w, in high precision where that succeeds."""
        program = self.program()
        return precise_piece(program, w, lambda _: program.prox_piece(np.eye(len(w)), 0 * w, w, self.size))

    def _nearest(self, w: Array) -> Array:
        """The projection of one point."""
        return self.atlas.locate(w)(w)
