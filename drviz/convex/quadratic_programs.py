"""Quadratic programs to round-off: DAQP or NNLS finds the active rows, and least squares the point."""

import daqp
import numpy as np

from drviz.arrays import Array, length, lengths
from drviz.budget import checkpoint
from drviz.convex.tolerance import EPSILON, ROUND_OFF, doubt

_NONE_ACTIVE = np.zeros(0, dtype=np.intp)


def nearest(
    A: Array, b: Array, w: Array, slack: float = 0.0, persist: bool = True
) -> tuple[Array, Array] | None:
    """The point of {x : Ax ≤ b} nearest to w, and its independent active rows; None if it is empty.

    Rows have length 1, and each may be violated by `slack`. DAQP takes rows less than about 1e-5 apart in
    angle as parallel, so unless `persist` is off its "infeasible" gets a second opinion.
    """
    checkpoint()
    room = b - A @ w
    worst = -float(room.min(initial=0.0))
    slack = max(slack, 8 * EPSILON * (length(w) + worst))
    if worst <= slack:
        return w, _NONE_ACTIVE
    n = len(w)
    room /= worst
    move, _, flag, details = daqp.solve(
        np.eye(n), np.zeros(n), np.ascontiguousarray(A), np.minimum(room, 1e29), primal_tol=slack / worst
    )
    multipliers = details["lam"]
    active = np.flatnonzero(multipliers > 0)
    if flag == 1 and multipliers.max() < 30 and (A @ move - room).max() <= slack / worst + 1e-13:
        return w + worst * move, active
    # Large multipliers mean nearly dependent rows, whose condition number DAQP squares.
    if flag == 1 and (found := _solve_on(A, room, active, slack / worst)) is not None:
        return w + worst * found, active
    if persist:
        active = _active_by_nnls(A, room + slack / worst / 2)
        if (found := _solve_on(A, room, active, 2 * slack / worst)) is not None:
            return w + worst * found, active
    return None


def _solve_on(A: Array, room: Array, active: Array, slack: float) -> Array | None:
    move = np.linalg.lstsq(A[active], room[active], rcond=ROUND_OFF)[0]
    return move if (A @ move - room).max() <= slack + 64 * EPSILON * length(move) else None


def _active_by_nnls(A: Array, room: Array) -> Array:
    """Least-distance programming as non-negative least squares (Lawson and Hanson)."""
    from scipy.optimize import nnls  # half a second to import, and seldom needed

    columns = np.column_stack([-A, -room])
    target = np.eye(columns.shape[1])[-1]
    try:
        weights, _ = nnls((columns / lengths(columns)[:, None]).T, target, maxiter=30 * len(A) + 100)
    except RuntimeError:
        return _NONE_ACTIVE
    return np.flatnonzero(weights > 0)


def minimise(Q: Array, c: Array, A: Array, b: Array, size: float, weight: float) -> tuple[Array, Array]:
    """A minimiser of ½vᵀQv + cᵀv over Av ≤ b, and its active rows. One must exist.

    `size` is a typical ‖v‖, and `weight` a typical entry of Q or of c/size. Q may be singular. Proximal
    steps, which are projections, propose active rows until the optimality conditions hold on them.
    """
    v, active = np.zeros(len(c)), _NONE_ACTIVE
    size = size or 1.0
    if not len(c):
        return v, active
    Q, c, b = Q / (weight or 1.0), c / (weight or 1.0) / size, b / size
    for attempt in range(80):
        checkpoint()
        damping = 10.0 ** -min(3 + attempt // 2, 9)
        to_v = np.linalg.inv(np.linalg.cholesky(Q + damping * np.eye(len(c)))).T
        rows = A @ to_v
        norms = lengths(rows)
        found = nearest(rows / norms[:, None], b / norms, (damping * v - c) @ to_v, 1e-14)
        if found is None:
            continue
        v, active = to_v @ found[0], found[1]
        # Where the minimisers form an edge, round-off may carry v just past a row that has no multiplier.
        passed = np.union1d(active, np.flatnonzero(A @ v > b))
        for held in (active, passed)[: 1 + (len(passed) > len(active))]:
            if (exact := _certified(Q, c, A, b, v, held)) is not None:
                return size * exact, active
    doubt("an optimality condition could not be met to round-off")
    return size * v, active


def _certified(Q: Array, c: Array, A: Array, b: Array, v: Array, active: Array) -> Array | None:
    """The minimiser near v on the active rows, if it is feasible and its multipliers are not negative."""
    rows = A[active]
    inverse = np.linalg.pinv(rows, ROUND_OFF)
    free = np.eye(len(v)) - inverse @ rows
    v = v + inverse @ (b[active] - rows @ v)
    v = v - flat_inverse(free @ Q @ free, 1.0) @ (Q @ v + c)
    gradient = Q @ v + c
    noise = 1e-13 * (1 + length(v))
    multipliers = -gradient @ inverse
    stationary = length(free @ gradient) <= noise and multipliers.min(initial=0.0) >= -10 * noise
    return v if stationary and (A @ v - b).max(initial=0.0) <= noise else None


def flat_inverse(Q: Array, size: float) -> Array:
    """The pseudo-inverse of a semidefinite matrix whose entries are accurate relative to `size`."""
    values, vectors = np.linalg.eigh(Q)
    curved = values > 1e-14 * len(Q) * size
    inverse: Array = (vectors[:, curved] / values[curved]) @ vectors[:, curved].T
    return inverse
