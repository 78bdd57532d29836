"""Convex hulls: the facets of a cone or polytope from its rays or points.

Small cases are done directly. Qhull would find the same, but loading it takes as long as all the rest of the
window's start.
"""

from functools import cache
from itertools import combinations
from math import comb
from typing import TYPE_CHECKING

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, cross, length, lengths, no_rows, unit
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.errors import SceneError
from drviz.core.tolerance import EPSILON, REMOTE, TOLERANCE
from drviz.numerics.contacts import grouped, maximal, products_at_least
from drviz.numerics.least_distance import nearest
from drviz.numerics.linear import split_space

if TYPE_CHECKING:
    from scipy.spatial import ConvexHull

_MOST_RAYS, _MOST_POINTS = 12, 200  # the largest cone and planar hull that are found without Qhull
_CLEAR = 1e-4  # a volume at least this large has a sign that round-off cannot change

_MANY_RAYS = 500  # with more, Qhull is given a cross-section of a pointed cone


@cache
def _choices(count: int, n: int) -> tuple[Array, Array]:
    """Every choice of n − 1 of `count` rays, and the columns of each minor in their cross product."""
    return np.array(list(combinations(range(count), n - 1))), np.array(list(combinations(range(n), n - 1)))[
        ::-1
    ]


def small_cone_facets(rays: Array) -> Array | None:
    """The unit facet normals of the cone of unit rays that span their space.

    None if the rays are many, the dimension is not 2 to 4, or round-off could change the answer.
    """
    count, n = rays.shape
    if count > _MOST_RAYS or not 2 <= n <= 4:
        return None
    chosen, columns = _choices(count, n)
    if n == 2:
        normals = rays[:, ::-1] * [1, -1]
    elif n == 3:
        normals = cross(*rays.take(chosen.T, axis=0))
    else:
        normals = np.linalg.det(rays[chosen][:, :, columns].swapaxes(1, 2)) * (-1.0) ** np.arange(n)
    volumes = normals @ rays.T
    flat, over, under = np.abs(volumes) <= 16 * EPSILON, volumes >= _CLEAR, volumes <= -_CLEAR
    if np.count_nonzero(flat | over | under) < flat.size:
        return None
    above = over.any(axis=1)
    walls = (above != under.any(axis=1)).nonzero()[0]
    sizes = lengths(normals)
    # Of the choices that lie in one facet, the least thin gives its normal best.
    best = {flat[wall].tobytes(): wall for wall in walls[sizes[walls].argsort()].tolist()}
    kept = np.array(sorted(best.values()), dtype=np.intp)
    found: Array = normals.take(kept, axis=0) * (np.where(above[kept], -1, 1) / sizes[kept])[:, None]
    return found.take(np.lexsort(found.T[::-1]), axis=0)


def small_planar_hull(points: Array) -> Array | None:
    """The vertices of a 2D hull, anticlockwise. None if the points are many, or nearly on a line."""
    if len(points) > _MOST_POINTS:
        return None
    ordered = np.sort(points[:, 0] + 1j * points[:, 1]).tolist()
    ring: list[complex] = []
    for side in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for point in side:
            while len(chain) > 1 and ((chain[-1] - chain[-2]).conjugate() * (point - chain[-2])).imag <= 0:
                chain.pop()
            chain.append(point)
        ring += chain[:-1]
    # Round-off leaves corners that are none. One at a time, since a true corner may be there twice.
    noise = 16 * EPSILON * float(np.abs(points).max(initial=0.0))
    for index in reversed(range(len(ring))):
        before, after = ring[index - 1], ring[(index + 1) % len(ring)]
        if abs(ring[index] - before) + abs(after - ring[index]) <= abs(after - before) + noise:
            turn = ((ring[index] - before).conjugate() * (after - before)).imag
            if turn <= noise * abs(after - before):
                del ring[index]
    return np.array(ring).view(float).reshape(-1, 2) if len(ring) > 2 else None


class TooCostlyError(SceneError, OverBudgetError):
    """A computation is too large. A constant then falls back on a bound, and a set is refused."""


def polar(rows: Array, most: int = limits.FACETS) -> tuple[Array, Array]:
    """The extreme rays and the lines of {d : rows·d ≤ 0}: the facet normals and equations of cone(rows)."""
    rows = unit(rows[lengths(rows) > 0])
    span, lines = split_space(rows)
    flat = rows @ span.T  # Qhull refuses flat input
    if len(flat) == len(span):
        return unit(-np.linalg.inv(flat).T @ span), lines
    if len(span) == 1:
        return (no_rows(rows.shape[1]) if np.ptp(flat) > 1 else -rows[:1]), lines
    if (plain := small_cone_facets(flat)) is not None:
        return plain @ span, lines
    if len(span) > limits.HULL_DIMENSION + 1:
        raise TooCostlyError(
            f"needs a convex hull in more than {limits.HULL_DIMENSION} dimensions, which is too costly"
        )
    normals = np.unique(_cone_facets(flat, most), axis=0)
    facet, row, slopes = products_at_least(normals, flat, -TOLERANCE)
    on = slopes <= TOLERANCE
    return normals[maximal(grouped(facet[on], row[on]))] @ span, lines


def _cone_facets(rays: Array, most: int) -> Array:
    """The facet normals of cone(rays).

    Qhull is slow on an apex that thousands of facets share, so it gets a cross-section of a large pointed
    cone.
    """
    count, n = rays.shape
    found = (
        nearest(-rays, -np.ones(count), np.zeros(n), persist=False) if count > _MANY_RAYS and n > 2 else None
    )
    if found is None or length(found[0]) > REMOTE:
        equations = _affordable_facets(np.vstack([np.zeros(n), rays]), most)
        return equations[np.abs(equations[:, -1]) <= TOLERANCE, :-1]
    axis = unit(found[0])
    across = split_space(axis[None])[1]
    return unit(
        _affordable_facets(rays @ across.T / (rays @ axis)[:, None], most) @ np.vstack([across, axis])
    )


def _affordable_facets(points: Array, most: int) -> Array:
    """The hull's facet equations. Raises TooCostlyError if there are likely to be more than `most`."""
    if not has_few_facets(points, most):
        raise TooCostlyError(f"needs a convex hull of more than {most:,} facets, which is too costly")
    return facet_equations(points)


def has_few_facets(points: Array, most: int) -> bool:
    """Whether a solid hull is likely to have at most `most` facets, judged from growing samples."""
    count, n = points.shape
    if n <= 3 or _most_facets(count, n) <= most:
        return True
    shuffled = np.random.default_rng(0).permutation(np.unique(points, axis=0))
    count, taken, facets = len(shuffled), 2 * n, 0
    while taken < count:
        checkpoint()
        before, facets = facets, len(facet_equations(shuffled[:taken]))
        more = min(count, taken * 3 // 2)
        growth = (facets / before) ** (np.log(more / taken) / np.log(1.5)) if before else 1.0
        if facets * growth > most:
            return False
        taken = more
    return True


def _most_facets(count: int, n: int) -> int:
    """McMullen's upper bound on the facets of a hull of `count` points in n dimensions."""
    return comb(max(count - (n + 1) // 2, 0), n // 2) + comb(max(count - n // 2 - 1, 0), (n - 1) // 2)


def _qhull(points: Array, options: str | None = None) -> "ConvexHull":
    from scipy.spatial import ConvexHull

    return ConvexHull(points, qhull_options=options)


def corners_and_walls(points: Array) -> tuple[Array, Array, Array]:
    """Which points are vertices of a solid hull, and its A and b. Raises RuntimeError if it is flat."""
    found = _qhull(points)
    walls = np.unique(found.equations, axis=0)
    return np.sort(found.vertices), walls[:, :-1].copy(), -walls[:, -1]


def facet_equations(points: Array) -> Array:
    """Qhull's rows (normal, −offset) for the facets. Input that it refuses is perturbed slightly."""
    try:
        return _qhull(points).equations
    except RuntimeError:
        return _qhull(points, "QJ").equations


def outline(points: Array) -> Array:
    """The convex hull of points in the plane, in order; two points if they lie on a line."""
    if (ring := small_planar_hull(points)) is not None:
        return ring
    try:
        return points[_qhull(points).vertices]
    except RuntimeError:
        along = points[:, np.argmax(np.ptp(points, axis=0))]
        return points[[along.argmin(), along.argmax()]]
