"""Projections in hundreds of dimensions, by exchanging many active rows at a time."""

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import checkpoint
from drviz.core.tolerance import EDGE, WEAK_PIVOT

_ROUNDS = 40


def times(matrix: Array, vector: Array) -> Array:
    """matrix @ vector by SciPy's BLAS, since the threads of NumPy's slow down SciPy's factorisations."""
    from scipy.linalg.blas import dgemv

    turned = not matrix.flags.f_contiguous
    found: Array = dgemv(1.0, matrix.T if turned else matrix, vector, trans=int(turned))
    return found


def nearest_by_blocks(A: Array, gram: Array, b: Array, w: Array, active: Array) -> tuple[Array, Array] | None:
    """The point of {x : Ax ≤ b} nearest to w, and its active rows, from a guess at them. `gram` is AAᵀ.

    None unless the optimality conditions come to hold on clearly independent rows: the exchanges may cycle.
    """
    from scipy.linalg import LinAlgError, cho_factor, cho_solve

    at_first = times(A, w) - b
    for _ in range(_ROUNDS):
        checkpoint()
        x, multipliers = w, np.zeros(len(b))
        beyond = at_first.copy()
        if len(active):
            try:
                block = gram.take(active, axis=0).take(active, axis=1).T  # in LAPACK's order
                factor = cho_factor(block, lower=True, overwrite_a=True, check_finite=False)
            except LinAlgError:
                return None
            if factor[0].diagonal().min() < WEAK_PIVOT:
                return None
            for _ in range(2):  # the second pass wins back the digits that squaring the rows lost
                more = np.zeros(len(b))
                more[active] = cho_solve(factor, beyond[active], check_finite=False)
                x, multipliers = x - times(A.T, more), multipliers + more
                beyond = times(A, x) - b
                if max(beyond.max(), -multipliers.min()) > WEAK_PIVOT * (length(w) + length(x)):
                    break  # these are plainly not the rows
        slack, kept = EDGE * (length(w) + length(x)), active[multipliers[active] >= 0]
        if len(kept) == len(active) and max(beyond.max(), -beyond[active].min(initial=0.0)) <= slack:
            return x, active
        beyond[active] = 0
        worst = np.argsort(-beyond)[: (len(w) - len(kept) + 1) // 2]
        if not len(worst):
            return None
        active = np.sort(np.append(kept, worst[beyond[worst] > slack]))
    return None
