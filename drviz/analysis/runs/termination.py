"""Whether a run that reaches round-off would also reach W̄ in exact arithmetic."""

import numpy as np

from drviz.arrays import Array, length, lengths, unit
from drviz.budget import checkpoint
from drviz.numerics.piecewise.piece import Piece
from drviz.solve.problem import Problem
from drviz.solve.step import Algorithm, Step
from drviz.tolerance import ROUND_OFF


def ends_exactly(problem: Problem, path: Array, floor: float, left: float, algorithm: Algorithm) -> bool:
    """For a path whose last point is its first within `floor` of W̄, and has the residual `left`."""
    if len(path) == 1:
        return True
    if not _lands(problem, path, floor, left, algorithm):
        return False
    return not (problem.piecewise and _hides_an_error(problem, path, floor, algorithm))


def _derivative(problem: Problem, w: Array, algorithm: Algorithm) -> Array:
    """The matrix of a step on the piece that holds w."""
    pieces: list[Piece] = []

    def on_piece(side: int, at: Array) -> Array:
        pieces.append(problem.terms[side].discover(at))
        return pieces[-1](at)

    Step(algorithm, on_piece, w, [])
    return Step(algorithm, lambda side, at: pieces[side].M @ at, np.eye(problem.dimension), []).next


def _lands(problem: Problem, path: Array, floor: float, left: float, algorithm: Algorithm) -> bool:
    """A long last step that leaves nothing lands. Any rate reaches round-off, so a short one needs more."""
    move = path[-2] - path[-1]
    if length(move) >= 1e7 * floor and left <= 1e-8 * length(move):
        return True
    if length(move) < 100 * floor or left > 1e-4 * length(move):
        return False
    if not problem.piecewise:  # the drop must be more than even cubic convergence would explain
        before = length(path[-3] - path[-2]) if len(path) > 2 else 0.0
        shrinking = length(move) / max(before, length(move))
        return left <= 1e-5 * length(move) and length(move) * shrinking**3 > 10 * floor
    _, singular, directions = np.linalg.svd(_derivative(problem, path[-2:].mean(axis=0), algorithm))
    return length(directions[singular <= ROUND_OFF] @ unit(move)) > 0.99


def _hides_an_error(problem: Problem, path: Array, floor: float, algorithm: Algorithm) -> bool:
    """A part of the error can fade unseen while the rest walks in a straight line, and then lands.

    The fading shows in how the path bends. Carry its direction through the pieces that follow: the run ends
    exactly only if they remove it, or leave it along W̄.
    """
    bends = np.diff(path, 2, axis=0)
    sizes = lengths(bends)
    fading = np.flatnonzero((sizes[1:] <= floor) & (sizes[:-1] > floor) & (sizes[:-1] < 1e3 * floor))
    if not len(fading):
        return False
    last = int(fading[-1])
    clear = np.flatnonzero(sizes[:last] >= 1e4 * floor)
    error = unit(bends[clear[-1] if len(clear) else last])
    for k in range(last + 2, len(path) - 1):
        checkpoint()
        if sizes[max(last + 1, k - problem.dimension) : k].max() > floor:
            error = _derivative(problem, path[k], algorithm) @ error
    nudged = path[-1] + 1e6 * floor * np.array([error, -error])
    return bool(lengths(problem.displacement(nudged)).max() > 1e3 * floor)
