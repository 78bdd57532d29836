"""Algorithm 1 from one start."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from drviz.arrays import Array, length
from drviz.budget import checkpoint
from drviz.memo import remembered
from drviz.numerics.piecewise.atlas import EDGE
from drviz.numerics.piecewise.piece import Piece
from drviz.solve.problem import Problem

_BLOCK = 64
_MOST_BLOCKS = 256


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Row k holds w_k and the x_{k+1} and y_{k+1} that are computed from it, for k = 0 … N."""

    w: Array
    x: Array
    y: Array


def iterate(problem: Problem, start: Array, steps: int, relaxation: float = 1.0) -> Trajectory:
    states = np.empty((steps + 1, 3, problem.dimension))
    few_walls = problem.piecewise and max(problem.f.piece_count(), problem.g.piece_count()) <= 2000
    if few_walls and problem.dimension <= 6 and not (problem.f.delicate or problem.g.delicate):
        _by_blocks(problem, start, relaxation, states.reshape(steps + 1, -1))
    else:
        _by_steps(problem, start, relaxation, states)
    states.flags.writeable = False
    return Trajectory(states[:, 0], states[:, 1], states[:, 2])


def _by_steps(problem: Problem, w: Array, relaxation: float, states: Array) -> None:
    for k in range(len(states)):
        checkpoint()
        x = problem.f.prox(w)
        y = problem.g.prox(2 * x - w)
        states[k] = w, x, y
        w, before = w + relaxation * (y - x), w
        if k % 16 == 0 and np.array_equal(w, before):
            states[k:] = states[k]
            return


class _Block:
    """Many steps at once, for as long as both prox maps stay on one piece each.

    In homogeneous coordinates a step is a matrix T. Stacking readout·Tʲ for j = 0, 1, … gives every
    (w, x, y), and every wall's excess, in one product.
    """

    def __init__(self, first: Piece, second: Piece, relaxation: float) -> None:
        n = len(first.q)
        whole = np.eye(n + 1)
        w, one = whole[:n], whole[n]
        x = first.M @ w + np.outer(first.q, one)
        reflected = 2 * x - w
        y = second.M @ reflected + np.outer(second.q, one)
        walls = np.vstack(
            [first.C @ w - np.outer(first.d, one), second.C @ reflected - np.outer(second.d, one)]
        )
        self.step = np.vstack([w + relaxation * (y - x), one])
        powers = np.array([whole, self.step])
        while len(powers) < _BLOCK:
            powers = np.concatenate([powers, powers @ (powers[-1] @ self.step)])
        self.powers = self.step @ powers
        self.wall_count = len(walls)
        self.walls = (walls @ powers[1:]).reshape(-1, n + 1)
        self.readout = (np.vstack([w, x, y]) @ powers).reshape(-1, n + 1)


@remembered
def _blocks(problem: Problem) -> Callable[[Piece, Piece, float], _Block]:
    """A cache that threads may share, and that goes when the problem does."""
    return lru_cache(_MOST_BLOCKS)(_Block)


def _by_blocks(problem: Problem, start: Array, relaxation: float, states: Array) -> None:
    blocks, size, (total, width) = _blocks(problem), problem.size, states.shape
    flat = states.reshape(-1)
    point, k = np.append(start, 1.0), 0
    while k < total:
        checkpoint()
        w = point[:-1]
        first = problem.f.atlas.locate(w)
        block = blocks(first, problem.g.atlas.locate(2 * (first.M @ w + first.q) - w), relaxation)
        count = _BLOCK
        if block.wall_count:
            beyond = block.walls @ point > EDGE * (size + length(w))
            if beyond[crossing := int(beyond.argmax())]:
                count = 1 + crossing // block.wall_count
        count = min(count, total - k)
        np.dot(block.readout[: count * width], point, out=flat[k * width : (k + count) * width])
        point, k = block.powers[count - 1] @ point, k + count
