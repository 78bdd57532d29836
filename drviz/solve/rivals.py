"""Other methods for the same problem. Each gives its path and its shadows, its estimates of a solution."""

import numpy as np

from drviz.arrays import Array
from drviz.budget import checkpoint
from drviz.solve.problem import Problem


def alternating(problem: Problem, start: Array, steps: int, corrected: bool) -> tuple[Array, Array]:
    """Alternating projections; `corrected` adds back what each last removed: Dykstra's method."""
    path, shadows = np.empty((2 * steps + 3, len(start))), np.empty((steps + 1, len(start)))
    y = path[0] = start
    p = q = np.zeros(len(start))
    for k in range(steps + 1):
        checkpoint()
        x = problem.f.prox(y + p)
        if corrected:
            p = y + p - x
        y = problem.g.prox(x + q)
        if corrected:
            q = x + q - y
        shadows[k], path[2 * k + 1], path[2 * k + 2] = x, x, y
    return path[:-2], shadows
