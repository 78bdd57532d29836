"""Symbolic derivatives of an expression tree, and its coefficients if it is a quadratic.

The trees must be scalar, as `vector_algebra.expand_vectors` makes them.

`fold(tree, f)` works from the leaves up, and gives f each node with the results for its arguments. A node
`varies` if it uses a coordinate.
"""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from drviz.core.arrays import Array
from drviz.notation.tree import (
    ONE,
    ZERO,
    Call,
    Coordinate,
    ExpressionError,
    Node,
    Number,
    call,
    evaluate,
    fold,
)

# The derivative of each function of one number, from its argument u and its value f.
_SLOPES: dict[str, Callable[[Node, Node], Node | float]] = {
    "sin": lambda u, f: call("cos", u),
    "cos": lambda u, f: -call("sin", u),
    "tan": lambda u, f: 1 + f**2,
    "asin": lambda u, f: 1 / call("sqrt", 1 - u**2),
    "acos": lambda u, f: -1 / call("sqrt", 1 - u**2),
    "atan": lambda u, f: 1 / (1 + u**2),
    "sinh": lambda u, f: call("cosh", u),
    "cosh": lambda u, f: call("sinh", u),
    "tanh": lambda u, f: 1 / call("cosh", u) ** 2,
    "asinh": lambda u, f: 1 / call("hypot", u, ONE),
    "acosh": lambda u, f: 1 / call("sqrt", u**2 - 1),
    "atanh": lambda u, f: 1 / (1 - u**2),
    "sqrt": lambda u, f: 0.5 / f,
    "cbrt": lambda u, f: 1 / (3 * f**2),
    "exp": lambda u, f: f,
    "log": lambda u, f: 1 / u,
    "log2": lambda u, f: 1 / (math.log(2) * u),
    "log10": lambda u, f: 1 / (math.log(10) * u),
    "abs": lambda u, f: call("sign", u),
    "degrees": lambda u, f: 180 / math.pi,
    **dict.fromkeys(("radians", "°"), lambda u, f: math.pi / 180),
    **dict.fromkeys(("sign", "floor", "ceil", "round"), lambda u, f: 0.0),
}


def derivative(tree: Node, index: int) -> Node:
    """The partial derivative by one coordinate. At a kink of abs, max or min it is a mean of both sides."""

    def slope(node: Node, slopes: list[Node]) -> Node:
        if not isinstance(node, Call):
            return ONE if node == Coordinate(index) else ZERO
        return _chain_rule(node, slopes) if any(each != ZERO for each in slopes) else ZERO

    return fold(tree, slope)


def _chain_rule(node: Call, slopes: list[Node]) -> Node:
    """The derivative of a call, given the derivatives (`slopes`) of its arguments."""
    u, v, du, dv = node.arguments[0], node.arguments[-1], slopes[0], slopes[-1]
    match node.function:
        case "+":
            return _total(slopes)
        case "-":
            return -du
        case "*":
            return du * v + u * dv
        case "/":
            return (du - node * dv) / v
        case "^":
            lowered = Number(v.value - 1) if isinstance(v, Number) else v - 1
            return v * u**lowered * du + node * call("log", u) * dv
        case "root":
            return node / v * (du / u - call("log", call("abs", u)) * dv / v)
        case "atan2":
            return (v * du - u * dv) / (u**2 + v**2)
        case "mod":
            return du - call("floor", u / v) * dv
        case "hypot":
            return _total([entry * slope for entry, slope in zip(node.arguments, slopes, strict=True)]) / node
        case "max" | "min":
            # 1 for the arguments that attain the value, and 0 for the others.
            active = [1 - call("abs", call("sign", node - argument)) for argument in node.arguments]
            return _total([weight * slope for weight, slope in zip(active, slopes, strict=True)]) / _total(
                active
            )
        case function if function in _SLOPES:
            return du * _SLOPES[function](u, node)
    raise ExpressionError(f"{node.function} has no known derivative", node.span)


def _total(terms: list[Node]) -> Node:
    return reduce(Node.__add__, terms)


class Quadratic(NamedTuple):
    """The function ½ xᵀ·hessian·x + gradient·x + constant."""

    hessian: Array
    gradient: Array
    constant: float


def quadratic_of(tree: Node, dimension: int, values: Mapping[str, float]) -> Quadratic | None:
    """The coefficients of an expression, or None unless it is written as a polynomial of degree at most 2.

    `values` gives the value of each name in the tree.
    """
    tree = fold(tree, _without_squared_norms)
    if _degree(tree, values) > 2:
        return None
    gradient = [derivative(tree, i) for i in range(dimension)]
    hessian = [derivative(slope, i) for slope in gradient for i in range(dimension)]
    found = evaluate(call("vector", tree, *gradient, *hessian), values, np.zeros(dimension))
    if not np.isfinite(found).all():
        return None
    return Quadratic(found[1 + dimension :].reshape(dimension, -1), found[1 : 1 + dimension], float(found[0]))


def _without_squared_norms(node: Node, arguments: list[Node]) -> Node:
    """One step of a fold that rewrites ‖(u, v)‖² as u² + v², and |u|² as u²."""
    if not isinstance(node, Call):
        return node
    if node.function == "^" and arguments[1] == Number(2):
        return _square(arguments[0])
    return Call(node.function, tuple(arguments), span=node.span)


def _square(node: Node) -> Node:
    """The square of a node, written without a root or an absolute value if the node is a norm."""
    if isinstance(node, Call) and node.function in ("hypot", "abs"):
        return _total([_square(entry) for entry in node.arguments])
    return node**2


def _degree(tree: Node, values: Mapping[str, float]) -> float:
    """The degree of a polynomial in the coordinates, ignoring cancellation; infinity for other trees."""

    def degree(node: Node, degrees: list[float]) -> float:
        if not (isinstance(node, Call) and node.varies):
            return float(node.varies)
        if node.function in ("+", "-", "°") or (node.function == "/" and not degrees[1]):
            return max(degrees)
        if node.function == "*":
            return sum(degrees)
        if (
            node.function == "^"
            and not degrees[1]
            and (power := float(evaluate(node.arguments[1], values))) in (1, 2)
        ):
            return degrees[0] * power
        return math.inf

    return fold(tree, degree)
