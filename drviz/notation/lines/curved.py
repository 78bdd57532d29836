"""Recognises the round set that a non-linear inequality describes, so that a refusal can name its kind."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from drviz.arrays import Array
from drviz.errors import SceneError
from drviz.notation.algebra import scalar
from drviz.notation.expressions import Scope, evaluate
from drviz.notation.lines.listing import RELATION
from drviz.notation.notices import collected

_MOST_DIMENSIONS = 8
_CLOSE = 1e-8


@dataclass(frozen=True)
class Shape:
    kind: str
    keys: dict[str, object]  # those that are known


def shape_of(chain: str, dimension: int) -> Shape | None:
    """Fits a quadric to the difference of the sides, or of their squares for a root or a norm."""
    pieces = RELATION.split(chain)
    if len(pieces) != 3 or dimension > _MOST_DIMENSIONS:
        return None
    sides = pieces[::-2] if pieces[1] == "≥" else pieces[::2]
    points = np.random.default_rng(0).normal(size=((dimension + 2) ** 2, dimension))
    for whole in (False, True):
        try:
            with collected():
                values = np.array([[_value(side, point, whole) for point in points] for side in sides])
        except SceneError:
            continue
        if not (np.abs(values) < 1e50).all():
            return None
        for power in (1, 2):
            quadric = _fitted(points, values[0] ** power - values[1] ** power)
            if shape := quadric and _named(*quadric, surface=pieces[1] == "="):
                return shape
    return None


def _value(side: str, point: Array, whole: bool) -> float:
    return scalar(evaluate(side, Scope(len(point), whole, point.tolist()))).constant


def _fitted(points: Array, values: Array) -> tuple[Array, Array] | None:
    """The symmetric M with values = (p, 1)ᵀM(p, 1), as its upper left block and its last row."""
    lifted = np.column_stack([points, np.ones(len(points))])
    i, j = np.array(list(combinations_with_replacement(range(lifted.shape[1]), 2))).T
    design = lifted[:, i] * lifted[:, j]
    weights = np.linalg.lstsq(design, values, rcond=None)[0]
    if np.abs(design @ weights - values).max() > _CLOSE * np.abs(values).max():
        return None
    upper = np.zeros((lifted.shape[1],) * 2)
    upper[i, j] = weights / 2
    return (upper + upper.T)[:-1, :-1], (upper + upper.T)[-1]


def _named(square: Array, last: Array, surface: bool) -> Shape | None:
    sizes, directions = np.linalg.eigh(square)
    if np.abs(sizes).min() <= _CLOSE * max(np.abs(sizes).max(), np.abs(last).max() * 1e-4):
        return None
    center = -np.linalg.solve(square, last[:-1])
    level = -(last[-1] + last[:-1] @ center)
    if sizes[0] > 0 and level > 0:
        radii = np.sqrt(level / sizes)
        if np.allclose(radii, radii[0], rtol=1e-6):
            return Shape(
                "sphere" if surface else "ball", {"center": _tidy(center), "radius": float(radii[0])}
            )
        axes = _tidy((directions * radii).T)
        return Shape(
            "ellipsoid", {"center": _tidy(center), "axes": axes, **({"hollow": True} if surface else {})}
        )
    is_cone = len(sizes) == 3 and sizes[0] < 0 < sizes[1] and np.allclose(sizes[1:], sizes[1], rtol=1e-6)
    return Shape("round-cone", {}) if is_cone and abs(level) < 1e-6 and not surface else None


def _tidy(values: Array) -> object:
    return (np.round(values, 9) + 0.0).tolist()
