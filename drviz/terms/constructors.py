"""From the keys of a scene file to terms, refusing what is empty or not convex."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

import numpy as np

from drviz.arrays import Array, length, no_rows, unit
from drviz.doubt import doubts
from drviz.errors import SceneError
from drviz.terms.functions.hinge import Hinge
from drviz.terms.functions.huber import Huber
from drviz.terms.functions.max_affine import MaxAffine
from drviz.terms.functions.quadratic import Quadratic
from drviz.terms.polyhedra import checked
from drviz.terms.polyhedra.box import Box
from drviz.terms.round.ball import Ball
from drviz.terms.round.round_cone import RoundCone
from drviz.terms.term import Term
from drviz.tolerance import ROUND_OFF

Keys = ParamSpec("Keys")


def _noting_doubts(build: Callable[Keys, Term]) -> Callable[Keys, Term]:
    """Whether a set is flat is a close call too, and W̄ depends on it."""

    @wraps(build)
    def noted(*args: Keys.args, **keys: Keys.kwargs) -> Term:
        with doubts() as found:
            term = build(*args, **keys)
        term.doubts |= found
        return term

    return noted


def _or_origin(point: Array | None, n: int) -> Array:
    return np.zeros(n) if point is None else point


def _not_negative(key: str, value: float, otherwise: str = "the function is not convex") -> None:
    if value < 0:
        raise SceneError(f"expected a number that is not negative, found {value:g}: {otherwise}", key)


@_noting_doubts
def subspace(
    n: int, span: Array | None = None, normals: Array | None = None, point: Array | None = None
) -> Term:
    return checked.subspace(_or_origin(point, n), span, normals)


def orthant(n: int, corner: Array | None = None) -> Term:
    return Box(_or_origin(corner, n), np.full(n, np.inf))


@_noting_doubts
def cone(n: int, rays: Array | None = None, normals: Array | None = None, apex: Array | None = None) -> Term:
    if normals is not None:
        walled = checked.from_rows(normals, np.zeros(len(normals)), no_rows(n), np.zeros(0), apex)
        assert walled is not None
        return walled
    found = checked.from_generators(_or_origin(apex, n)[None], no_rows(n) if rays is None else rays)
    found.given_by = no_rows(n), no_rows(n) if rays is None else rays
    return found


def halfspace(n: int, normal: Array, offset: float) -> Term:
    found = checked.from_rows(normal[None], np.array([offset]), no_rows(n), np.zeros(0))
    if found is None:
        raise SceneError("the set is empty: the normal is zero and the offset is negative", "normal")
    return found


def box(n: int, lower: Array, upper: Array) -> Term:
    for index in np.flatnonzero((lower > upper) | (lower == np.inf) | (upper == -np.inf)):
        bounds = f"{lower[index]:g} and {upper[index]:g} (entry {index + 1})"
        raise SceneError(f"the box is empty: no number lies between {bounds}", "lower")
    return Box(lower, upper)


@_noting_doubts
def polyhedron(
    n: int,
    vertices: Array | None = None,
    rays: Array | None = None,
    A: Array | None = None,
    b: Array | None = None,
    Aeq: Array | None = None,
    beq: Array | None = None,
) -> Term:
    if vertices is not None:
        if not len(vertices):
            raise SceneError("the set is empty: expected at least one vertex", "vertices")
        hull = checked.from_generators(vertices, no_rows(n) if rays is None else rays)
        hull.given_by = vertices, no_rows(n) if rays is None else rays
        return hull
    inequalities = (no_rows(n), np.zeros(0)) if A is None or b is None else (A, b)
    equations = (no_rows(n), np.zeros(0)) if Aeq is None or beq is None else (Aeq, beq)
    found = checked.from_rows(*inequalities, *equations)
    if found is None:
        raise SceneError(
            "the set is empty: no point meets all of its constraints", "beq" if b is None else "b"
        )
    return found


def round_cone(n: int, axis: Array, half_angle: float, apex: Array | None = None) -> Term:
    if not 0 <= half_angle <= 90:
        cause = f"expected 0 to 90 degrees, found {half_angle:g}: a wider cone is not convex"
        raise SceneError(cause, "half_angle")
    if not length(axis):
        raise SceneError("expected a direction, found the zero vector", "axis")
    axis, angle = unit(axis), float(np.radians(half_angle))
    if half_angle == 90:
        return cone(n, normals=-axis[None], apex=apex)
    if half_angle == 0 or n == 1:
        return cone(n, rays=axis[None], apex=apex)
    if n == 2:
        sideways = np.outer([1, -1], axis[::-1] * [-1, 1])
        return cone(n, rays=np.cos(angle) * axis + np.sin(angle) * sideways, apex=apex)
    if n > 3:
        raise SceneError(f"a round cone lies in 2 or 3 dimensions, and this scene has {n}", "axis")
    return RoundCone(_or_origin(apex, n), axis, angle)


def ball(n: int, center: Array, radius: float) -> Term:
    _not_negative("radius", radius, "the ball is empty")
    return Box(center - radius, center + radius) if radius == 0 or n == 1 else Ball(center, radius)


def quadratic(n: int, Q: Array | None = None, c: Array | None = None) -> Term:
    Q = np.zeros((n, n)) if Q is None else (Q + Q.T) / 2  # the same function, whether or not Q is symmetric
    values = np.linalg.eigvalsh(Q)
    if values[0] < -ROUND_OFF * values[-1]:
        cause = f"expected a positive semidefinite matrix, found the eigenvalue {values[0]:.4g}"
        raise SceneError(f"the function is not convex: {cause}", "Q")
    return Quadratic(Q, _or_origin(c, n))


def least_squares(n: int, A: Array, b: Array) -> Term:
    return Quadratic.least_squares(A, b)


def l1(n: int, weight: float = 1.0, center: Array | None = None) -> Term:
    _not_negative("weight", weight)
    return Huber(_or_origin(center, n), weight, 0.0) if weight else quadratic(n)


def huber(n: int, delta: float, weight: float = 1.0, center: Array | None = None) -> Term:
    _not_negative("weight", weight)
    _not_negative("delta", delta)
    return Huber(_or_origin(center, n), weight * delta, delta) if weight * delta else quadratic(n)


def hinge(n: int, A: Array, b: Array, weight: float = 1.0) -> Term:
    _not_negative("weight", weight)
    return Hinge(weight * A, weight * b) if weight and len(b) else quadratic(n)


def max_affine(n: int, A: Array, b: Array, weight: float = 1.0) -> Term:
    _not_negative("weight", weight)
    if not len(b):
        raise SceneError("expected at least one row: the maximum of none is not a function", "A")
    return MaxAffine(weight * A, weight * b) if weight else quadratic(n)
