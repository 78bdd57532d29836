"""Running a method from one start, step by step or, for piecewise affine steps, in blocks of steps.

A piece is a polyhedron on which a prox is affine, and a wall is one of its inequalities. A method's memory is
what it carries from step to step besides the iterate w. F is the plain Douglas–Rachford step.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import checkpoint
from drviz.core.memo import lazy, remembered
from drviz.core.tolerance import EDGE
from drviz.methods.affine_step import AffineStep, pieces_at
from drviz.methods.built_in.douglas_rachford import F
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm, Memory, Point, State, Step
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.piecewise import as_piecewise

_BLOCK = 64  # steps taken at once
_MOST_BLOCKS = 256  # cached for each problem


@dataclass(frozen=True, eq=False)
class Trajectory:
    """For k = 0 … N: w_k, the projections that are computed from it, and the method's memory before them.

    A number in the memory fills every coordinate of its row.
    """

    algorithm: Algorithm
    states: Array  # steps × points × coordinates

    @property
    def w(self) -> Array:
        return self.states[:, 0]

    @property
    def x(self) -> Array:
        """Row k is the shadow x_{k+1}: the first projection, or in the product space the copies' mean."""
        return self.states[:, 0 if self.algorithm.method.on_copies else 1]

    @property
    def y(self) -> Array:
        """Row k is y_{k+1}, the second projection. It has no columns if the method projects only once."""
        return self.states[:, 2] if len(self.algorithm.projected) > 1 else self.states[:, 1, :0]

    @property
    def projections(self) -> Array:
        return self.states[:, 1 : 1 + len(self.algorithm.projected)]

    @property
    def memory(self) -> Array:
        return self.states[:, 1 + len(self.algorithm.projected) :]

    def remembered(self, entry: int) -> Array:
        """One entry of the method's memory, with a row for its value before each step."""
        return self.memory[:, entry]

    def state(self, k: int) -> State:
        """All that the step from w_k begins with."""
        k = range(len(self.states))[k]
        entries = zip(self.memory[k], self.algorithm.holds_number, strict=True)
        return State(self.w[k], [entry[0] if number else entry for entry, number in entries], k, self.w[0])

    def step(self, k: int | slice) -> Step:
        """The step from w_k with all of its points, made again from the stored projections.

        For a slice, each point has a row for each of those steps.
        """
        if isinstance(k, slice) and not self.algorithm.same_every_step:
            return self._whole_run if k == slice(None) else self._stacked(range(len(self.states))[k])
        stored = iter(self.projections[k].swapaxes(0, -2))
        if isinstance(k, slice):
            memory = list(self.memory[k].swapaxes(0, 1))
            state = State(self.w[k], memory, 0, np.broadcast_to(self.w[0], self.w[k].shape))
        else:
            state = self.state(k)
        return Step(self.algorithm, lambda side, at: next(stored), *state)

    @lazy
    def _whole_run(self) -> Step:
        return self._stacked(range(len(self.states)))

    def _stacked(self, steps: range) -> Step:
        """Several steps as one `Step`, whose points have a row for each step and only their first source.

        The steps are made one by one, so that a method may treat k as a plain number.
        """
        whole = self.step(steps[0])
        count = len(whole.points)
        rows = np.empty((2 * count + len(whole.memory) + 1, len(steps), self.states.shape[2]))
        for column, k in enumerate(steps):
            checkpoint()
            step = self.step(k)
            sources = [(*point.sources, point)[0] for point in step.points]
            values = [*(point.at for point in (*step.points, *sources)), *step.memory, -step.displacement]
            for row, value in zip(rows, values, strict=True):
                row[column] = value
        whole.points = [
            replace(point, _at=at, sources=(Point("", source.view),))
            for point, at, source in zip(whole.points, rows, rows[count:], strict=False)
        ]
        whole.w, whole.memory, whole.move = whole.points[0], list(rows[2 * count : -1]), rows[-1]
        return whole

    def end_to_end(self) -> "Trajectory":
        """A product-space run as a plain Douglas–Rachford run, with the copies joined into one vector."""
        count, steps = self.algorithm.count, len(self.states)
        parts = self.memory, np.repeat(self.w[:, None], count, axis=1), self.states[:, 1 : 1 + count]
        states = np.stack([part.reshape(steps, -1) for part in parts], axis=1)
        states.flags.writeable = False
        return Trajectory(replace(F, relaxation=self.algorithm.relaxation), states)

    @property
    def stride(self) -> int:
        """The number of points that each step adds to the trail."""
        return len(self.algorithm.projected) if self.algorithm.method.zigzag else 1

    @property
    def trail(self) -> Array:
        """The points of the drawn path: the iterates, and for a zigzag method the projections between."""
        points = self.states[:, : self.stride].reshape(-1, self.states.shape[2])
        return points[: len(points) + 1 - self.stride]


def runs_in_blocks(problem: Problem, algorithm: Algorithm) -> bool:
    """Whether the step is piecewise affine and small enough to take many steps in one matrix product."""
    if not (problem.piecewise and problem.dimension <= 6 and algorithm.affine):
        return False
    return all(as_piecewise(term).piece_count() <= 2000 and not term.delicate for term in problem.terms)


def iterate(problem: Problem, start: Array, steps: int, algorithm: Algorithm = F) -> Trajectory:
    """Run the algorithm for so many steps from the start."""
    return Trajectory(algorithm, _states(problem, algorithm.first_state(start), steps, algorithm))


def _states(problem: Problem, state: State, steps: int, algorithm: Algorithm) -> Array:
    """A read-only array with, for each step, w, its projections and the memory."""
    states = np.empty((steps + 1, 1 + len(algorithm.projected) + len(state.memory), problem.dimension))
    if runs_in_blocks(problem, algorithm):
        _by_blocks(problem, state.w, algorithm, states.reshape(steps + 1, -1))
    else:
        _by_steps(problem, state, algorithm, states)
    states.flags.writeable = False
    return states


def _by_steps(problem: Problem, state: State, algorithm: Algorithm, states: Array) -> None:
    """Fill `states` one step at a time. Once the run is exactly at rest, its last row is repeated."""
    w, memory, first, start = state
    has_numbers = any(algorithm.holds_number)

    def as_points(memory: Memory) -> Memory:
        return [np.broadcast_to(entry, start.shape) for entry in memory] if has_numbers else memory

    for k in range(len(states)):
        checkpoint()
        step = Step(algorithm, problem.prox, w, memory, first + k, start)
        states[k] = w, *(point.at for point in step.projections), *as_points(memory)
        if (
            k % 16 == 0
            and algorithm.same_every_step
            and np.array_equal([step.next, *step.memory], [w, *memory])
        ):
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
    """The problem's cache of blocks, which threads may share and which is freed with the problem."""
    return lru_cache(_MOST_BLOCKS)(_Block)


def _by_blocks(problem: Problem, start: Array, algorithm: Algorithm, states: Array) -> None:
    """Fill `states` a block of steps at a time, changing block when the iterate leaves its affine pieces."""
    blocks, size, (total, width) = _blocks(problem), problem.size, states.shape
    flat = states.reshape(-1)
    point, k, left = np.append(start, 1.0), 0, True
    while k < total:
        checkpoint()
        w = point[:-1]
        if left:  # the iterate has left its pieces; finding the new ones costs more than a whole block
            block = blocks(pieces_at(problem, w, algorithm), algorithm)
        count, left = _BLOCK, False
        if block.wall_count:
            beyond = block.walls @ point > EDGE * (size + length(w))
            if beyond[crossing := int(beyond.argmax())]:
                count, left = 1 + crossing // block.wall_count, True
        count = min(count, total - k)
        np.dot(block.readout[: count * width], point, out=flat[k * width : (k + count) * width])
        point, k = block.powers[count - 1] @ point, k + count
