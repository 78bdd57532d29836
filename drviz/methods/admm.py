"""ADMM (the paper's Algorithm 3), sharing no code with Douglas–Rachford so that each checks the other."""

from dataclasses import dataclass

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import checkpoint
from drviz.terms.piecewise import program_of
from drviz.terms.term import Term


@dataclass(frozen=True, eq=False)
class Admm:
    """Row k holds x̃_{k+1}, ỹ_{k+1}, ũ_{k+1}, and ũ + b − Bỹ, which is w_{k+1} by Proposition 9."""

    x: Array
    y: Array
    u: Array
    w: Array


def admm(f: Term, g: Term, A: Array, B: Array, b: Array, start: Array, steps: int) -> Admm:
    """Run ADMM on min f(x) + g(y) subject to Ax + By = b.

    It begins after the first line of step 0, at which only `start`, w₀ = b − Bỹ₀ + ũ₀, matters.
    """
    u, By = start - b, np.zeros(len(b))
    xs, ys, us = (np.empty((steps, n)) for n in (f.dimension, g.dimension, len(b)))
    for k in range(steps):
        checkpoint()
        x = _augmented_minimiser(f, A, By - b, u)
        u = u - A @ x - By + b
        y = _augmented_minimiser(g, B, A @ x - b, u)
        xs[k], ys[k], us[k], By = x, y, u, B @ y
    return Admm(xs, ys, us, us + b - ys @ B.T)


def _augmented_minimiser(term: Term, matrix: Array, rest: Array, u: Array) -> Array:
    """argmin term(x) − ⟨u, matrix·x + rest⟩ + ½‖matrix·x + rest‖²."""
    target = u - rest
    if not term.piecewise:  # a round set, whose matrix is a multiple of an orthogonal one
        return term.prox(np.linalg.solve(matrix, target))
    size = term.size + length(target) / (float(np.abs(matrix).max()) or 1.0)
    return program_of(term).plus_squared_distance(matrix, target).solve(size).v[: term.dimension]
