"""Convex hulls by Qhull. Generators to inequalities and back are one problem: the polar of a cone."""

from math import comb
from typing import TYPE_CHECKING

import numpy as np

from drviz import limits
from drviz.arrays import Array, length, lengths, no_rows, unit
from drviz.budget import OverBudgetError, checkpoint
from drviz.errors import SceneError
from drviz.numerics.contacts import grouped, maximal, products_at_least
from drviz.numerics.least_distance import nearest
from drviz.numerics.linear import split_space
from drviz.numerics.small_hulls import small_cone_facets, small_planar_hull
from drviz.tolerance import REMOTE, TOLERANCE

if TYPE_CHECKING:
    from scipy.spatial import ConvexHull

_MANY_RAYS = 500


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
