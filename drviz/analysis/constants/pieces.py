"""The polyhedra on which G = I − F is affine, and their relative Hoffman constants (Theorem 3).

F is the Douglas–Rachford step, and W̄ the set of its fixed points. A piece's Hoffman constant H(G|P) is the
largest ratio, on that piece P, of dist(w, W̄ ∩ P) to ‖G(w)‖.
"""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.constants.constant import BUDGET
from drviz.analysis.constants.largest_ratio import LargestRatio
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet, UnknownFixedSet
from drviz.core.arrays import Array, length
from drviz.core.budget import OverBudgetError, allowance, checkpoint
from drviz.core.doubt import doubts
from drviz.core.memo import remembered
from drviz.core.tolerance import STRAY_ENTRY, TOLERANCE
from drviz.methods.problem import Problem, displacement_piece
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.quadratic_program import Program
from drviz.terms.abilities import intersection
from drviz.terms.piecewise import as_piecewise
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.conditioning import are_well_conditioned
from drviz.terms.polyhedra.polyhedron import Polyhedron


@dataclass(frozen=True, eq=False)
class Region:
    """One polyhedron P on which G = I − F is affine."""

    shape: Polyhedron
    hoffman: float | None  # H(G|P), if the piece meets W̄
    least_residual: float  # the least ‖G‖ on the piece

    def constant(self, reach: float) -> float:
        """The constant H^R(G|P), which holds on this piece within the distance R = reach of W̄."""
        if self.hoffman is not None:
            return self.hoffman
        return reach / self.least_residual if self.least_residual else np.inf

    def is_clear(self, size: float) -> bool:
        """Whether the piece meets W̄, or misses it by more than round-off could blur."""
        return self.hoffman is not None or self.least_residual > 100 * TOLERANCE * size


@remembered
def regions(problem: Problem) -> list[Region] | None:
    """The pieces of I − F. None if it is not piecewise affine, or they are too many or too thin to trust."""
    if not problem.piecewise or not are_well_conditioned(problem.f, problem.g):
        return None
    if as_piecewise(problem.f).piece_count() * as_piecewise(problem.g).piece_count() > (
        30_000 if problem.dimension <= 3 else 100
    ):
        return None
    fixed = fixed_set(problem)
    if isinstance(fixed, UnknownFixedSet) or (isinstance(fixed, FixedSet) and fixed.delicate):
        return None
    found = []
    try:
        with allowance(BUDGET), doubts() as raised:
            seconds = as_piecewise(problem.g).pieces()
            for first in as_piecewise(problem.f).pieces():
                for piece in filter(None, (displacement_piece(first, second) for second in seconds)):
                    checkpoint()
                    shape = Polyhedron.from_rows(piece.C, piece.d, size=problem.size)
                    if shape is not None and shape.rank == problem.dimension:
                        zeros = intersection(shape, fixed.shape) if isinstance(fixed, FixedSet) else None
                        if isinstance(zeros, Polyhedron):
                            found.append(Region(shape, _hoffman(piece, shape, zeros), 0.0))
                        else:
                            found.append(Region(shape, None, _least_residual(piece, shape)))
    except OverBudgetError:
        return None
    return None if raised else found


def _hoffman(piece: Piece, shape: Polyhedron, zeros: Polyhedron) -> float:
    """The supremum over the piece of dist(w, zeros) / ‖G(w)‖, where `zeros` is its part of W̄."""
    worst = LargestRatio()
    for w in faces.generators(zeros).vertices:
        cone = shape.tangent(w)
        numerators = [part.complement() for part in zeros.tangent(w).pieces()]
        worst.search(numerators, [Piece(piece.M, 0 * w, cone.A, cone.b)], w, np.eye(len(w)))
    return worst.value


def _least_residual(piece: Piece, shape: Polyhedron) -> float:
    """The least ‖G(w)‖ over the piece, by a quadratic program."""
    G: Array = np.where(np.abs(piece.M) > STRAY_ENTRY, piece.M, 0.0)
    program = Program.of(G.T @ G, piece.q @ G, shape.A, shape.b)
    return length(piece(program.solve(shape.slack(shape.point())).v))


def region_at(every: list[Region], w: Array) -> Region:
    """The region that holds w, or whose inequalities w violates least."""
    return min(every, key=lambda region: float(region.shape.excess(w)))
