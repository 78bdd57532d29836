"""Projection on a polyhedron, to round-off: DAQP or NNLS finds the active rows, least squares the point."""

import numpy as np

from drviz.core.arrays import Array, length, lengths
from drviz.core.budget import checkpoint
from drviz.core.tolerance import EPSILON, NOISE, ROUND_OFF

try:
    import daqp
except ImportError:  # it has no wheels for some systems
    daqp = None

_NONE_ACTIVE = np.zeros(0, dtype=np.intp)


def nearest(
    A: Array, b: Array, w: Array, slack: float = 0.0, persist: bool = True
) -> tuple[Array, Array] | None:
    """The point of {x : Ax ≤ b} nearest to w, and its independent active rows; None if it is empty.

    Rows have length 1, and each may be violated by `slack`. DAQP takes rows less than about 1e-5 apart in
    angle as parallel, so unless `persist` is off its "infeasible" gets a second opinion. Without DAQP,
    NNLS gives the only one.
    """
    checkpoint()
    room = b - A @ w
    worst = -float(room.min(initial=0.0))
    slack = max(slack, 8 * EPSILON * (length(w) + worst))
    if worst <= slack:
        return w, _NONE_ACTIVE
    n = len(w)
    room = np.minimum(room / worst, 1e29)
    if daqp is not None:
        move, _, flag, details = daqp.solve(
            np.eye(n), np.zeros(n), np.ascontiguousarray(A), room, primal_tol=slack / worst
        )
        multipliers = details["lam"]
        active = (multipliers > 0).nonzero()[0]
        if flag == 1 and multipliers.max() < 30 and (A @ move - room).max() <= slack / worst + NOISE:
            return w + worst * move, active
        # Large multipliers mean nearly dependent rows, whose condition number DAQP squares.
        if flag == 1 and (found := _solve_on(A, room, active, slack / worst)) is not None:
            return w + worst * found, active
    if persist or daqp is None:
        active = _active_by_nnls(A, room + slack / worst / 2)
        if (found := _solve_on(A, room, active, 2 * slack / worst)) is not None:
            return w + worst * found, active
    return None


def _solve_on(A: Array, room: Array, active: Array, slack: float) -> Array | None:
    """The shortest move that makes the active rows equations; None if it violates some row."""
    move = np.linalg.lstsq(A[active], room[active], rcond=ROUND_OFF)[0]
    return move if (A @ move - room).max() <= slack + 64 * EPSILON * length(move) else None


def _active_by_nnls(A: Array, room: Array) -> Array:
    """Least-distance programming as non-negative least squares (Lawson and Hanson)."""
    from scipy.optimize import nnls  # half a second to import, and seldom needed beside DAQP

    columns = np.column_stack([-A, -room])
    target = np.eye(columns.shape[1])[-1]
    try:
        weights, _ = nnls((columns / lengths(columns)[:, None]).T, target, maxiter=30 * len(A) + 100)
    except RuntimeError:
        return _NONE_ACTIVE
    return np.flatnonzero(weights > 0)


def supporting(A: Array, active: Array, push: Array) -> Array:
    """Independent rows among the active ones, of which `push` is a positive combination, by index."""
    from scipy.optimize import nnls

    if not len(active) or not push.any():
        return _NONE_ACTIVE
    return active[nnls(A[active].T, push / length(push), maxiter=30 * len(active) + 100)[0] > 0]
