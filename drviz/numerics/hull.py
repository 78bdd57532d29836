"""Between generators and inequalities, by Qhull. Both directions are one problem: the polar of a cone."""

import numpy as np

from drviz import limits
from drviz.arrays import Array, lengths, no_rows, unit
from drviz.budget import OverBudgetError
from drviz.errors import SceneError
from drviz.numerics.linear import split_space
from drviz.numerics.small_hulls import plain_facets, ring_of
from drviz.tolerance import TOLERANCE


class TooCostlyError(SceneError, OverBudgetError):
    """A constant that meets this falls back on a bound; a set that needs it is refused."""


def polar(rows: Array) -> tuple[Array, Array]:
    """The extreme rays and the lines of {d : rows·d ≤ 0}: the facet normals and equations of cone(rows)."""
    rows = unit(rows[lengths(rows) > 0])
    span, lines = split_space(rows)
    flat = rows @ span.T  # Qhull refuses flat input
    if len(flat) == len(span):
        return unit(-np.linalg.inv(flat).T @ span), lines
    if len(span) == 1:
        return (no_rows(rows.shape[1]) if np.ptp(flat) > 1 else -rows[:1]), lines
    if (plain := plain_facets(flat)) is not None:
        return plain @ span, lines
    if len(span) > limits.HULL_DIMENSION + 1:
        raise TooCostlyError(
            f"needs a convex hull in more than {limits.HULL_DIMENSION} dimensions, which is too costly"
        )
    equations = facet_equations(np.vstack([np.zeros(len(span)), flat]))
    normals = np.unique(equations[np.abs(equations[:, -1]) <= TOLERANCE, :-1], axis=0)
    return normals[maximal(np.abs(normals @ flat.T) <= TOLERANCE)] @ span, lines


def facet_equations(points: Array) -> Array:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return ConvexHull(points).equations
    except QhullError:
        return ConvexHull(points, qhull_options="QJ").equations


def outline(points: Array) -> Array:
    """The convex hull of points in the plane, in order; two points if they lie on a line."""
    if (ring := ring_of(points)) is not None:
        return ring
    from scipy.spatial import ConvexHull, QhullError

    try:
        return points[ConvexHull(points).vertices]
    except QhullError:
        along = points[:, np.argmax(np.ptp(points, axis=0))]
        return points[[along.argmin(), along.argmax()]]


def maximal(incidence: Array) -> Array:
    """The indices of the boolean rows that no other row contains; of equal rows, the first."""
    if not incidence.size:
        return np.arange(min(len(incidence), 1))
    counts = incidence.sum(axis=1)
    if len(incidence) > 64:  # compare a row only with those that share its rarest column
        popularity = incidence.sum(axis=0)
        kept = []
        for index, row in enumerate(incidence):
            columns = np.flatnonzero(row)
            if len(columns):
                others = np.flatnonzero(incidence[:, columns[popularity[columns].argmin()]])
                others = others[incidence[np.ix_(others, columns)].all(axis=1)]
                if others[counts[others].argmax()] == index:
                    kept.append(index)
        return np.array(kept, dtype=np.intp)
    inside = incidence.astype(float) @ incidence.T == counts[:, None]
    return np.flatnonzero(np.where(inside, counts, -1).argmax(axis=1) == np.arange(len(counts)))
