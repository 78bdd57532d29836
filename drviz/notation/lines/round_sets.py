"""Recognising the ball, ellipsoid or cone of a non-linear inequality, so that its error can name the kind."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation import parameter_names
from drviz.notation.derivatives import Quadratic, quadratic_of
from drviz.notation.expressions import tree_of
from drviz.notation.lines.list_marks import RELATION
from drviz.notation.notices import collected
from drviz.notation.parser import Scope
from drviz.notation.tree import Call, Node, evaluate
from drviz.notation.vector_algebra import is_vector

_MOST_DIMENSIONS = 8
_LONGEST = 3000  # characters
_CLOSE = 1e-8


@dataclass(frozen=True)
class Shape:
    """A kind of round set, with the keys that would describe it in a scene file."""

    kind: str
    keys: dict[str, object]  # only the keys whose values were found


def shape_of(chain: str, dimension: int) -> Shape | None:
    """The round set that an inequality or equation describes; None if none is recognised."""
    pieces = RELATION.split(chain)
    if len(pieces) != 3 or dimension > _MOST_DIMENSIONS or len(chain) > _LONGEST:
        return None
    sides, surface = pieces[::-2] if pieces[1] == "≥" else pieces[::2], pieces[1] == "="
    for whole in (False, True):
        with suppress(SceneError), collected():
            trees = [tree_of(side, Scope(dimension, whole)) for side in sides]
            if any(map(is_vector, trees)):
                continue
            for smaller, larger in (trees, trees[::-1]) if surface else (trees,):
                if shape := _shape_of_sides(smaller, larger, dimension, surface):
                    return shape
    return None


def _shape_of_sides(smaller: Node, larger: Node, dimension: int, surface: bool) -> Shape | None:
    """The round set where smaller ≤ larger, or = for a `surface`. A root or a norm is squared first."""
    values = parameter_names.values()
    if quadratic := quadratic_of(smaller - larger, dimension, values):
        return _shape_of_quadratic(quadratic, surface)
    if not (square := _square_of_root(smaller)):
        return None
    quadratic = quadratic_of(square - (_square_of_root(larger) or larger**2), dimension, values)
    shape = quadratic and _shape_of_quadratic(quadratic, surface)
    # Squaring keeps the set only where the larger side is positive.
    if shape and "center" in shape.keys and not evaluate(larger, values, np.array(shape.keys["center"])) > 0:
        return None
    return shape


def _square_of_root(tree: Node, depth: int = 4) -> Node | None:
    """The square of a root, a norm or an absolute value, perhaps with a few positive factors; else None."""

    def is_positive(node: Node) -> bool:
        """Whether the expression is a positive constant, which depends on no coordinate."""
        return not node.varies and bool(evaluate(node, parameter_names.values()) > 0)

    match tree:
        case Call("sqrt", (radicand,)):
            return radicand
        case Call("^", (base, power)) if (
            not power.varies and evaluate(power, parameter_names.values()) == 0.5
        ):
            return base
        case Call("hypot" | "abs"):
            return tree**2
        case Call("*", factors) if depth:
            factor, root = sorted(factors, key=lambda node: node.varies)
            square = _square_of_root(root, depth - 1) if is_positive(factor) else None
            return square and factor**2 * square
        case Call("/", (root, divisor)) if depth and is_positive(divisor):
            square = _square_of_root(root, depth - 1)
            return square and square / divisor**2
    return None


def _shape_of_quadratic(quadratic: Quadratic, surface: bool) -> Shape | None:
    """The round set where a quadratic is at most 0, or is 0 for a `surface`; None if it is no such set."""
    square, linear = quadratic.hessian / 2, quadratic.gradient / 2
    if not max(np.abs(square).max(), np.abs(linear).max(), abs(quadratic.constant)) < 1e50:
        return None
    sizes, directions = np.linalg.eigh(square)
    if np.abs(sizes).min() <= max(_CLOSE * np.abs(sizes).max(), 1e-50):
        return None
    center = -np.linalg.solve(square, linear)
    level = -(quadratic.constant + linear @ center)
    if sizes[0] > 0 and level > 1e-13 * abs(quadratic.constant):
        radii = np.sqrt(level / sizes)
        if np.allclose(radii, radii[0], rtol=1e-6, atol=0):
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
    """An array as lists, rounded to ten digits of its largest entry, which hides round-off."""
    size = np.abs(values).max()
    return (np.round(values, 9 - int(np.log10(max(size, 1e-200)))) + 0.0).tolist()
