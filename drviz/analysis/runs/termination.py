"""Whether a run that reaches round-off would also reach W̄ in exact arithmetic.

W̄ is the set of fixed points of the Douglas–Rachford step.
The floor is the length below which values are round-off. A value lands if it jumps below the floor, and fades
if it sinks there step by step. A piece is a polyhedron on which a prox is affine.

`Step(algorithm, prox, w, [])` takes one step from w with `prox(side, point)` for each term, and its `next` is
the result.
"""

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import ROUND_OFF
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm, Step
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.piecewise import as_piecewise

# In units of round-off, which is 10⁻¹² of the scene's size:
_LONG = 3e8  # from this far away, even cubic convergence leaves an error that can be seen
_CLEAR = 1e4


def landed(values: Array, floor: Array) -> Array:
    """For each step, whether the value is below the round-off `floor` because it jumped there, not faded.

    A jump starts from a clear length, and is steeper than cubic convergence would explain.
    """
    return has_landed(values[: len(floor)], floor, np.arange(len(floor)))


def has_landed(values: Array, floor: Array, steps: Array) -> Array:
    """`landed` with the steps' numbers passed in, so that it also runs on symbols for a web page."""
    gone = values <= floor
    before = np.maximum.accumulate(np.where(gone, -1, steps))  # the last step that could be seen
    last, earlier, noise = values[before], values[np.maximum(before - 1, 0)], floor[before]
    with np.errstate(invalid="ignore", divide="ignore"):
        expected = last * np.where(earlier > last, last / earlier, 1.0) ** 3
    trend = (before > 0) & (last >= _CLEAR * noise) & (expected > 10 * noise)
    found: Array = gone & ((before < 0) | (last >= _LONG * noise) | trend)
    return found


def ends_exactly(problem: Problem, path: Array, floor: float, left: float, algorithm: Algorithm) -> bool:
    """Whether the path would reach W̄ in exact arithmetic too.

    Its last point must be its first within `floor` of W̄, and `left` is the residual there.
    """
    if len(path) == 1:
        return True
    if not _lands(problem, path, floor, left, algorithm):
        return False
    return not (problem.piecewise and _hides_an_error(problem, path, floor, algorithm))


def _derivative(problem: Problem, w: Array, algorithm: Algorithm) -> Array:
    """The matrix of a step on the piece that holds w."""
    pieces: list[Piece] = []

    def on_piece(side: int, at: Array) -> Array:
        """The prox of term number `side`, which also notes the piece that it used."""
        pieces.append(as_piecewise(problem.terms[side]).discover(at))
        return pieces[-1](at)

    Step(algorithm, on_piece, w, [])
    return Step(algorithm, lambda side, at: pieces[side].M @ at, np.eye(problem.dimension), []).next


def _lands(problem: Problem, path: Array, floor: float, left: float, algorithm: Algorithm) -> bool:
    """Whether the last step jumps onto W̄. Any rate reaches round-off, so a short step needs more proof."""
    move = path[-2] - path[-1]
    if length(move) >= (1e7 if problem.piecewise else _LONG) * floor and left <= 1e-8 * length(move):
        return True
    if length(move) < 100 * floor or left > 1e-4 * length(move):
        return False
    if not problem.piecewise:
        # A true landing also succeeds from further back. Fast convergence would leave an error that shows.
        before = length(path[-3] - path[-2]) if len(path) > 2 else np.inf
        reach = min(_LONG * floor, before * (30 * floor / length(move)) ** (1 / 3))
        backs = np.geomspace(length(move), max(reach, length(move)), 5)[:, None] * unit(move)
        ends = Step(algorithm, problem.prox, path[-1] + backs, []).next
        return bool(lengths(problem.displacement(ends)).max() <= floor / 10)
    _, singular, directions = np.linalg.svd(_derivative(problem, path[-2:].mean(axis=0), algorithm))
    return length(directions[singular <= ROUND_OFF] @ unit(move)) > 0.99


def _hides_an_error(problem: Problem, path: Array, floor: float, algorithm: Algorithm) -> bool:
    """Whether a part of the error faded below round-off while the rest went straight on and reached W̄.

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
