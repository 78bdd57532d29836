"""A method's step as one matrix, valid while each piecewise affine prox stays on one of its pieces.

w is the iterate. A piece is the map w ↦ Mw + q on {Cw ≤ d}, and `side` is the index of a set or function.
"""

from typing import NamedTuple

import numpy as np

from drviz.core.arrays import Array
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm, Step
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.piecewise import as_piecewise


class AffineStep(NamedTuple):
    """The matrices of one step. Each acts on the vector (w, 1)."""

    matrix: Array  # gives the next (w, 1)
    walls: Array  # gives the pieces' inequalities: no entry is positive while w stays on them
    readout: Array  # gives w and its projections, end to end

    @staticmethod
    def on(pieces: tuple[Piece, ...], algorithm: Algorithm) -> "AffineStep":
        """Build the matrices for these pieces, by running the method's step on matrices, not points."""
        whole, waiting, walls = np.eye(len(pieces[0].q) + 1), iter(pieces), []

        def on_piece(side: int, at: Array) -> Array:
            piece = next(waiting)
            walls.append(piece.C @ at)
            value: Array = piece.M @ at
            walls[-1][:, -1] -= piece.d
            value[:, -1] += piece.q
            return value

        step = Step(algorithm, on_piece, whole[:-1], [])
        readout = np.concatenate([point.at for point in (step.w, *step.projections)])
        return AffineStep(np.concatenate([step.next, whole[-1:]]), np.concatenate(walls), readout)


def pieces_at(problem: Problem, w: Array, algorithm: Algorithm) -> tuple[Piece, ...]:
    """The affine piece of each prox that a step from w uses, in order."""
    pieces: list[Piece] = []

    def locate(side: int, at: Array) -> Array:
        pieces.append(as_piecewise(problem.terms[side]).atlas.locate(at))
        return pieces[-1](at)

    Step(algorithm, locate, w, memory=[])
    return tuple(pieces)
