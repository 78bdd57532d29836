"""Projections on conv(vertices) + cone(rays) without its facets: NNLS finds weights, which are checked.

A mix is a combination of the generators (the vertices and rays, as rows) with weights that are not negative.
The vector `total` has 1 for each vertex and 0 for each ray, and a mix has weights·total = 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from drviz.core.arrays import Array, length, lengths, longest
from drviz.core.budget import checkpoint
from drviz.core.doubt import NEARLY_DEGENERATE, doubt
from drviz.core.tolerance import EDGE, EPSILON, NOISE, ROUND_OFF
from drviz.numerics.quadratic_program import Program

# How much more a missed constraint counts than a distance, in each round. Round-off grows with it.
_PENALTIES = (100.0,) * 12 + (3000.0,) * 40
_FEW_GENERATORS = 200


class Mix(NamedTuple):
    """The weights with which the generators combine into a point."""

    weights: Array
    sure: bool  # no change in the last bits of the generators could move it by more than round-off


def nearest_mix(generators: Array, total: Array, w: Array) -> Mix:
    """The combination of the generators that is nearest to w. `total` is 1 for a vertex and 0 for a ray."""
    away = generators - np.outer(total, w)
    reach = longest(away[total > 0])
    columns = np.column_stack([away / (reach or 1.0), total])
    norms = lengths(columns)
    norms[norms == 0] = 1
    for solver in (_by_nnls, _by_bvls):  # SciPy's NNLS goes astray on some exact ties
        weights = _positive_fit(columns / norms[:, None], total, solver) / norms
        if not weights @ total > 0:
            continue
        weights /= weights @ total
        if _is_optimal(generators, total, w, weights, ROUND_OFF * (reach + length(w))):
            return Mix(weights, True)
    if not weights @ total > 0:
        raise ArithmeticError("the projection onto a nearly degenerate hull failed")
    return Mix(weights, False)


def _by_nnls(matrix: Array, target: Array) -> Array:
    """The non-negative least-squares weights, by SciPy's NNLS; zeros if that gives up."""
    from scipy.optimize import nnls

    try:
        weights: Array = nnls(matrix, target, maxiter=30 * matrix.shape[1] + 100)[0]
    except RuntimeError:
        return np.zeros(matrix.shape[1])
    return weights


def _by_bvls(matrix: Array, target: Array) -> Array:
    """The non-negative least-squares weights, by SciPy's bounded-variable method."""
    from scipy.optimize import lsq_linear

    found = lsq_linear(matrix, target, (0, np.inf), "bvls", tol=EPSILON)
    return np.where(found.x > EPSILON, found.x, 0.0)


def _positive_fit(columns: Array, total: Array, solver: Callable[[Array, Array], Array]) -> Array:
    """The weights that bring unit rows nearest to the last axis. Of many, only those that help are tried."""
    count, n = columns.shape
    target, weights = np.append(np.zeros(n - 1), 1.0), np.zeros(count)
    tried = np.full(count, count <= _FEW_GENERATORS and solver is _by_nnls)
    tried[total.argmax()] = True
    while True:
        checkpoint()
        weights[tried] = solver(columns[tried].T, target)
        if tried.all():
            return weights
        rest, span = target, np.linalg.qr(columns[weights > 0].T)[0]
        for _ in range(2):
            rest = rest - span @ (rest @ span)
        gains = columns @ rest
        helping = np.flatnonzero((gains > EPSILON * length(rest)) & ~tried)
        if not len(helping) or length(rest) <= EPSILON:
            return weights
        tried[helping[np.argsort(-gains[helping])[: 2 * n]]] = True


def edges(generators: Array, total: Array, weights: Array) -> tuple[int, Array, Array]:
    """The heaviest vertex of a mix, the direction from it to every generator, and which others take part."""
    first = int((weights * total).argmax())
    used = weights > 0
    used[first] = False
    return first, generators - np.outer(total, generators[first]), used


def _is_optimal(generators: Array, total: Array, w: Array, weights: Array, allowed: float) -> bool:
    """Whether the mix is the projection of w on its face, and no other generator could move it.

    A generator that rises by δ along w − x, and lies h off the face, would move it by δ/h.
    """
    x = weights @ generators
    if length(w - x) <= allowed:
        return True
    first, directions, used = edges(generators, total, weights)
    sizes = lengths(directions)
    _, singular, face = np.linalg.svd(directions[used] / sizes[used, None], full_matrices=False)
    push = w - generators[first]
    for _ in range(2):
        push = push - (face @ push) @ face
    blur = 2 * EPSILON * length(push) / max(singular.min(initial=1.0), EPSILON)
    if max(blur, length(w - x - push)) > allowed:
        return False
    rises = directions @ push + blur * sizes
    rivals = directions[rises > 0]
    heights = lengths(rivals - rivals @ face.T @ face)
    return bool(np.all((heights <= allowed) | (rises[rises > 0] <= allowed * heights)))


def constrained_mix(
    generators: Array, total: Array, w: Array, level: Array, walls: tuple[Array, Array, Array], size: float
) -> Array:
    """The weights λ of the mix nearest to w with λ·level = 0 and, for walls (P, A, b), A(λ·P) ≤ b.

    By the method of multipliers: each round projects on a hull that has a further coordinate for each
    constraint. A wall is taken in once it is violated.
    """
    (places, A, b), (count, n) = walls, generators.shape
    taken, multipliers = np.zeros(0, dtype=np.intp), np.zeros(level.shape[1])
    rounds, before = 0, np.inf
    while rounds < len(_PENALTIES):
        penalty = _PENALTIES[rounds]
        slack = size * np.eye(len(multipliers))[level.shape[1] :]
        misses = np.vstack([np.hstack([level, places @ A[taken].T - np.outer(total, b[taken])]), slack])
        lifted = np.hstack([penalty * misses, np.vstack([generators, np.zeros((len(taken), n))])])
        weights, sure = nearest_mix(lifted, np.append(total, 0 * taken), np.append(multipliers / penalty, w))
        miss, weights = weights @ misses, weights[:count]
        excess = A @ (weights @ places) - b
        excess[taken] = 0
        worst = np.argsort(-excess)[:n]
        worst = worst[excess[worst] > EDGE * size]
        if not len(worst) and length(miss) <= (NOISE if length(miss) > before / 2 else EDGE) * size:
            if not sure:
                doubt("a projection could not be found to round-off")
            return weights
        taken, multipliers = np.append(taken, worst), np.append(multipliers - penalty**2 * miss, 0 * worst)
        rounds, before = (rounds, np.inf) if len(worst) else (rounds + 1, length(miss))
    doubt(NEARLY_DEGENERATE)
    return weights


def program_of_mixes(vertices: Array, rays: Array, scale: float | None = None) -> Program:
    """The indicator of the hull, with a further variable for the weight of each generator.

    The weights of the vertices sum to `scale`. By default that makes them lengths, as x is.
    """
    n, scale = vertices.shape[1], scale or longest(vertices) or 1.0
    mix = np.vstack([vertices / scale, rays])
    count = n + len(mix)
    free = Program.of(np.zeros((count, count)), np.zeros(count), -np.eye(count)[n:], np.zeros(len(mix)))
    total = np.repeat([0.0, 1.0, 0.0], [n, len(vertices), len(rays)])
    return free.subject_to(np.vstack([np.hstack([np.eye(n), -mix.T]), total]), np.append(np.zeros(n), scale))
