"""A method from one start."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from drviz.arrays import Array, length
from drviz.budget import checkpoint
from drviz.memo import remembered
from drviz.numerics.piecewise.piece import Piece
from drviz.solve.affine_step import AffineStep, pieces_at
from drviz.solve.methods.douglas_rachford import F
from drviz.solve.problem import Problem
from drviz.solve.step import Algorithm, Step
from drviz.tolerance import EDGE

_BLOCK = 64
_MOST_BLOCKS = 256


@dataclass(frozen=True, eq=False)
class Trajectory:
    """For k = 0 … N: w_k, the projections that are computed from it, and the method's memory before them."""

    algorithm: Algorithm
    states: Array  # steps × points × coordinates

    @property
    def w(self) -> Array:
        return self.states[:, 0]

    @property
    def x(self) -> Array:
        """Row k is x_{k+1}, the shadow on the first term; for copies, their mean."""
        return self.states[:, 0 if self.algorithm.method.on_copies else 1]

    @property
    def y(self) -> Array:
        return self.states[:, 2]

    @property
    def memory(self) -> Array:
        return self.states[:, 1 + _projections(self.algorithm) :]

    def step(self, k: int | slice) -> Step:
        """The step from w_k with all of its points, made again from the stored projections."""
        w, *rest = self.states[k].swapaxes(0, -2)
        stored = iter(rest)
        return Step(self.algorithm, lambda side, at: next(stored), w, rest[_projections(self.algorithm) :])

    def end_to_end(self) -> "Trajectory":
        """For a method on copies: the same run as Douglas–Rachford's in the product space."""
        count, steps = self.algorithm.count, len(self.states)
        parts = self.memory, np.repeat(self.w[:, None], count, axis=1), self.states[:, 1 : 1 + count]
        states = np.stack([part.reshape(steps, -1) for part in parts], axis=1)
        states.flags.writeable = False
        return Trajectory(replace(F, relaxation=self.algorithm.relaxation), states)

    @property
    def stride(self) -> int:
        """Points of the trail for each step."""
        return _projections(self.algorithm) if self.algorithm.method.zigzag else 1

    @property
    def trail(self) -> Array:
        points = self.states[:, : self.stride].reshape(-1, self.states.shape[2])
        return points[: len(points) + 1 - self.stride]


@remembered
def _projections(algorithm: Algorithm) -> int:
    return sum(point.how == "projection" for point in algorithm.outline)


def runs_in_blocks(problem: Problem, algorithm: Algorithm) -> bool:
    if not (problem.piecewise and problem.dimension <= 6 and algorithm.method.affine):
        return False
    return all(term.piece_count() <= 2000 and not term.delicate for term in problem.terms)


def iterate(problem: Problem, start: Array, steps: int, algorithm: Algorithm = F) -> Trajectory:
    memory = algorithm.memory(start)
    states = np.empty((steps + 1, 1 + _projections(algorithm) + len(memory), problem.dimension))
    if runs_in_blocks(problem, algorithm):
        _by_blocks(problem, start, algorithm, states.reshape(steps + 1, -1))
    else:
        _by_steps(problem, start, memory, algorithm, states)
    states.flags.writeable = False
    return Trajectory(algorithm, states)


def _by_steps(problem: Problem, w: Array, memory: list[Array], algorithm: Algorithm, states: Array) -> None:
    for k in range(len(states)):
        checkpoint()
        step = Step(algorithm, problem.prox, w, memory)
        states[k] = w, *(point.at for point in step.projections), *memory
        if k % 16 == 0 and np.array_equal([step.next, *step.memory], [w, *memory]):
            states[k:] = states[k]
            return
        w, memory = step.next, step.memory


class _Block:
    """Many steps at once, for as long as each prox stays on one piece.

    Stacking readout·Tʲ for j = 0, 1, … gives every state, and every wall's excess, in one product.
    """

    def __init__(self, pieces: tuple[Piece, ...], algorithm: Algorithm) -> None:
        step = AffineStep.on(pieces, algorithm)
        width = len(step.matrix)
        powers = np.array([np.eye(width), step.matrix])
        while len(powers) < _BLOCK:
            powers = np.concatenate([powers, powers @ (powers[-1] @ step.matrix)])
        self.powers = step.matrix @ powers
        self.wall_count = len(step.walls)
        self.walls = (step.walls @ self.powers).reshape(-1, width)
        self.readout = (step.readout @ powers).reshape(-1, width)


@remembered
def _blocks(problem: Problem) -> Callable[[tuple[Piece, ...], Algorithm], _Block]:
    """A cache that threads may share, and that goes when the problem does."""
    return lru_cache(_MOST_BLOCKS)(_Block)


def _by_blocks(problem: Problem, start: Array, algorithm: Algorithm, states: Array) -> None:
    blocks, size, (total, width) = _blocks(problem), problem.size, states.shape
    flat = states.reshape(-1)
    point, k, left = np.append(start, 1.0), 0, True
    while k < total:
        checkpoint()
        w = point[:-1]
        if left:  # its pieces; finding them costs more than a whole block
            block = blocks(pieces_at(problem, w, algorithm), algorithm)
        count, left = _BLOCK, False
        if block.wall_count:
            beyond = block.walls @ point > EDGE * (size + length(w))
            if beyond[crossing := int(beyond.argmax())]:
                count, left = 1 + crossing // block.wall_count, True
        count = min(count, total - k)
        np.dot(block.readout[: count * width], point, out=flat[k * width : (k + count) * width])
        point, k = block.powers[count - 1] @ point, k + count
