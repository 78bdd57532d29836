"""Whether sets touch without crossing near a point, judged from their projections alone.

A run on sets that barely cross, or barely miss, looks for a very long time like one on sets that touch.
Newton's method on the gap between the sets tells the three apart in a few steps. Where they touch, the gap
has a multiple root, and shrinks by about 4 a step. Where they cross it collapses, and where they miss it
stays. A sweep is one projection on each set in turn.
"""

from drviz.core.arrays import Array, length
from drviz.core.budget import checkpoint
from drviz.core.tolerance import EPSILON
from drviz.methods.problem import Problem

_MOST_STEPS = 300  # Newton's method zigzags where the sets curve unequally in different directions
_SETTLING = 3  # sweeps that bring a point back to the sets after a step
_COLLAPSE = 8.0  # a gap that shrinks by this factor in one step has a simple root


def touch_near(problem: Problem, point: Array) -> bool:
    """Whether the problem's sets appear to be tangent near the point."""
    before, size = 0.0, problem.size + length(point)
    noise = 30 * EPSILON * size
    for _ in range(_MOST_STEPS):
        checkpoint()
        for _ in range(_SETTLING):
            point = _sweep(problem, point)[0]
        after, gap = _sweep(problem, point)
        if gap <= max(noise, before / _COLLAPSE):
            return False
        move = length(after - point)
        if move <= noise:  # at a tangency, a move is at least about the square of the gap
            return bool(gap**2 <= 100 * noise * size)
        point, before = point + (after - point) * (1 + (gap / move) ** 2) / 2, gap
    return False


def _sweep(problem: Problem, point: Array) -> tuple[Array, float]:
    """Where a sweep takes the point, and the root of the sum of the squares of its moves."""
    squares = 0.0
    for term in problem.terms:
        point, last = term.prox(point), point
        squares += length(point - last) ** 2
    return point, squares**0.5
