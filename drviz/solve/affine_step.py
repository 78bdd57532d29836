"""A step as one matrix, where each prox stays on one affine piece."""

from typing import NamedTuple

import numpy as np

from drviz.arrays import Array
from drviz.numerics.piecewise.piece import Piece
from drviz.solve.problem import Problem
from drviz.solve.step import Algorithm, Step
from drviz.terms.piecewise import as_piecewise


class AffineStep(NamedTuple):
    """Each acts on (w, 1)."""

    matrix: Array  # gives the next (w, 1)
    walls: Array  # none is positive while the pieces hold
    readout: Array  # gives w and its projections, end to end

    @staticmethod
    def on(pieces: tuple[Piece, ...], algorithm: Algorithm) -> "AffineStep":
        """The method itself makes the matrices, if it is given matrices for points."""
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
    """Those on which a step from w takes each prox."""
    pieces: list[Piece] = []

    def locate(side: int, at: Array) -> Array:
        pieces.append(as_piecewise(problem.terms[side]).atlas.locate(at))
        return pieces[-1](at)

    Step(algorithm, locate, w, [])
    return tuple(pieces)
