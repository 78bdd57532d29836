"""Nearest points when each axis has a weight of its own, which is how an ellipsoid sees other sets.

A metric is a matrix M, for the distance ‖(x − point)·M‖. Each function takes a stack, and a point for each.
"""

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.core.budget import checkpoint
from drviz.core.tolerance import EPSILON, ROUND_OFF, TINY
from drviz.numerics.least_distance import nearest
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.round_cone import RoundCone


def multiplier(a: Array, d: Array) -> Array:
    """The least μ ≥ 0 with ‖a/(d + μ)‖ ≤ 1, for each row, where d ≥ 0.

    The reciprocal of that length is concave in μ, so Newton's method climbs to the root from below.
    """
    mu: Array = np.maximum((np.abs(a) - d).max(axis=-1, keepdims=True), 0.0)
    for _ in range(200):
        below = np.maximum(d + mu, TINY)
        squares = (a / below) ** 2
        total = squares.sum(axis=-1, keepdims=True)
        over = np.sqrt(total) - 1
        if not (over > 4 * EPSILON).any():
            break
        slope = np.maximum((squares / below).sum(axis=-1, keepdims=True), TINY)
        mu = mu + np.maximum(over, 0) * total / slope
    return mu


def _times(rows: Array, matrices: Array) -> Array:
    """Each row multiplied by its own matrix."""
    found: Array = (rows[..., None, :] @ matrices)[..., 0, :]
    return found


def in_ellipsoid(center: Array, axes: Array, metrics: Array, points: Array) -> Array:
    """The point of the ellipsoid center + t·axes that is nearest to each point, in that point's metric."""
    left, radii, frames = np.linalg.svd(axes @ metrics)
    a = radii * _times(_times(points - center, metrics), frames.mT)
    found: Array = center + _times(a / (radii**2 + multiplier(a, radii**2)), left.mT) @ axes
    return found


def in_round_cone(cone: RoundCone, metrics: Array, points: Array) -> Array:
    """The point of the cone that is nearest to each point, in that point's metric.

    In the metric's own coordinates the cone is height ≥ ‖across/widths‖.
    """
    back = np.linalg.inv(metrics)
    form = cone.cos**2 * cone.frame.T @ cone.frame - cone.sin**2 * np.outer(cone.axis, cone.axis)
    values, frames = np.linalg.eigh(back @ form @ back.mT)
    if not (values[:, 0] < 0).all() or not (values[:, 1] > 0).all():
        raise ArithmeticError("an ellipsoid is too thin to be held against a round cone")
    frames[..., 0] *= np.sign(np.vecdot(frames[..., 0], cone.axis @ metrics))[:, None]
    widths = np.sqrt(-values[:, :1] / values[:, 1:])
    z = _times(_times(points - cone.apex, metrics), frames)
    height, across = z[:, :1], z[:, 1:]
    a = widths * across / (widths**2 + 1)
    d = np.where(height > 0, widths**2 * height, -height) / (widths**2 + 1)
    mu = multiplier(a, d)
    found = (np.maximum(height, 0) + mu) * np.column_stack(
        [np.ones(len(z)), widths * a / np.maximum(d + mu, TINY)]
    )
    on_cone: Array = cone.apex + _times(_times(found, frames.mT), back)
    return on_cone


def in_polyhedron(shape: Polyhedron, metrics: Array, points: Array) -> Array:
    """The point of the polyhedron that is nearest to each point, in that point's metric."""
    found = np.tile(shape.origin, (len(points), 1))
    for row, (metric, point) in enumerate(zip(metrics, points, strict=True) if shape.rank else ()):
        checkpoint()
        left, gains, frame = np.linalg.svd(shape.basis @ metric, full_matrices=False)
        back = (left / gains).T @ shape.basis
        walls = shape.A @ back.T
        sizes = lengths(walls)
        A, b, target = walls / sizes[:, None], shape.b / sizes, frame @ ((point - shape.origin) @ metric)
        solved = nearest(A, b, target) or nearest(A, b, target, ROUND_OFF * shape.size * gains[-1])
        if solved is None:
            raise ArithmeticError("an ellipsoid is too thin to be held against this polyhedron")
        found[row] += solved[0] @ back
    return found
