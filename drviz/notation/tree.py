"""The tree that a typed expression becomes, its value on numpy arrays, and its form as plain data.

A tree has four kinds of node: `Number`, `Name`, `Coordinate` and `Call`. Arithmetic is a call too, so 2x + 1
is Call("+", (Call("*", (Number(2), Coordinate(0))), Number(1))). Nodes never change, and may be shared.
Whatever is computed from a tree is a `fold` of it, which visits a shared node once and does not recurse.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from drviz.core.arrays import Array
from drviz.core.errors import SceneError

Span: TypeAlias = tuple[int, int]
"""Where a node stands in the text that was parsed, as the two ends of a slice."""

T = TypeVar("T")

CONSTANTS = {"pi": math.pi, "e": math.e, "inf": math.inf}


class ExpressionError(SceneError):
    """An error that knows which part of the parsed text caused it."""

    def __init__(self, cause: str, span: Span = (0, 0)) -> None:
        super().__init__(cause)
        self.span = span


@dataclass(frozen=True, slots=True)
class Node:
    """A node of an expression tree. Python's + − * / and ** build trees, dropping terms 0 and factors 1."""

    span: Span = field(default=(0, 0), kw_only=True, compare=False, repr=False)
    __array_ufunc__ = None  # so that a numpy number times a node is a node

    @property
    def varies(self) -> bool:
        """Whether the expression depends on a coordinate."""
        return False

    def __add__(self, other: "Node | float") -> "Node":
        other = as_node(other)
        return self if other == ZERO else other if self == ZERO else Call("+", (self, other))

    def __neg__(self) -> "Node":
        return Number(0.0 - self.value) if isinstance(self, Number) else Call("-", (self,))

    def __sub__(self, other: "Node | float") -> "Node":
        return self + -as_node(other)

    def __mul__(self, other: "Node | float") -> "Node":
        other = as_node(other)
        if ZERO in (self, other):
            return ZERO
        return self if other == ONE else other if self == ONE else Call("*", (self, other))

    def __truediv__(self, other: "Node | float") -> "Node":
        other = as_node(other)
        return self if self == ZERO or other == ONE else Call("/", (self, other))

    def __pow__(self, other: "Node | float") -> "Node":
        other = as_node(other)
        return self if other == ONE else ONE if other == ZERO else Call("^", (self, other))

    def __radd__(self, other: float) -> "Node":
        return as_node(other) + self

    def __rsub__(self, other: float) -> "Node":
        return as_node(other) - self

    def __rmul__(self, other: float) -> "Node":
        return as_node(other) * self

    def __rtruediv__(self, other: float) -> "Node":
        return as_node(other) / self


@dataclass(frozen=True, slots=True)
class Number(Node):
    value: float


@dataclass(frozen=True, slots=True)
class Name(Node):
    """One of `CONSTANTS`, a parameter, or anything else that is given a value when the tree is evaluated."""

    name: str


@dataclass(frozen=True, slots=True)
class Coordinate(Node):
    """A coordinate of the point at which the tree is evaluated, counted from 0."""

    index: int

    @property
    def varies(self) -> bool:
        return True


@dataclass(frozen=True, slots=True)
class Call(Node):
    """One of `OPERATIONS`, or a function supplied when the tree is evaluated, such as a projection."""

    function: str
    arguments: tuple[Node, ...]
    _varies: bool = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_varies", any(argument.varies for argument in self.arguments))

    @property
    def varies(self) -> bool:
        return self._varies


ZERO, ONE = Number(0.0), Number(1.0)


def as_node(value: Node | float) -> Node:
    return value if isinstance(value, Node) else Number(float(value))


def call(function: str, *arguments: Node, span: Span = (0, 0)) -> Call:
    return Call(function, arguments, span=span)


def fold(tree: Node, combine: Callable[[Node, list[T]], T]) -> T:
    """The result of `combine(node, the results for its arguments)`, from the leaves up and left to right."""
    results: dict[int, T] = {}
    waiting: list[Node | None] = [tree]  # None lies above a call whose arguments are being worked out
    while waiting:
        node = waiting.pop()
        if node is None:
            ready = cast(Call, waiting.pop())
            results[id(ready)] = combine(ready, [results[id(argument)] for argument in ready.arguments])
        elif id(node) not in results:
            if isinstance(node, Call):
                waiting += (node, None, *node.arguments[::-1])
            else:
                results[id(node)] = combine(node, [])
    return results[id(tree)]


def names_in(tree: Node) -> list[str]:
    """The names that need a value, from left to right. The constants are not among them."""
    found: dict[str, None] = {}

    def note(node: Node, _: list[None]) -> None:
        if isinstance(node, Name) and node.name not in CONSTANTS:
            found[node.name] = None

    fold(tree, note)
    return list(found)


def _of_many(pairwise: Callable[..., Any]) -> Callable[..., Any]:
    """A function of two arguments extended to any number, from left to right."""
    return lambda *arguments: reduce(pairwise, arguments)


OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": _of_many(np.add),  # of any number of terms
    "-": np.negative,  # of one argument: a − b is a + (−b)
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "°": np.radians,
    "vector": lambda *entries: np.stack(np.broadcast_arrays(*entries), axis=-1),
    "max": _of_many(np.maximum),
    "min": _of_many(np.minimum),
    "hypot": lambda *entries: reduce(np.hypot, entries, 0.0),
    "root": lambda x, n: np.where(
        (x < 0) & (np.mod(n, 2) == 1), -(np.abs(x) ** np.divide(1, n)), np.power(x, np.divide(1, n))
    ),
    "round": lambda x: np.sign(x) * np.floor(np.abs(x) + 0.5),
    **{
        name: getattr(np, name)
        for names in (
            "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh radians degrees",
            "sqrt cbrt exp log log2 log10 abs sign floor ceil mod",
        )
        for name in names.split()
    },
}
"""What a `Call` can do, entry by entry on arrays. `round` takes halves away from 0, `mod` has the sign of
its divisor, and an odd `root` of a negative number is negative."""


def evaluate(
    tree: Node, values: Mapping[str, ArrayLike] | None = None, points: ArrayLike | None = None
) -> Array:
    """The tree's value, by numpy's rules for broadcasting. Where it is undefined, it is nan or ±inf.

    `values` has a number or an array for each name. `points` is one point or a row for each, and gives the
    coordinates; a tree of one number then has one value for each point, even if it holds no coordinate.
    """
    at = np.zeros(0) if points is None else np.asarray(points, dtype=float)
    arrays = {name: np.asarray(value, dtype=float) for name, value in (values or {}).items()}
    with np.errstate(all="ignore"):
        result = np.array(computed_with(tree, arrays, list(np.moveaxis(at, -1, 0)), OPERATIONS), dtype=float)
    if tree.varies:
        return result
    return np.array(np.broadcast_to(result, at.shape[:-1] + result.shape)) if at.ndim > 1 else result


def computed_with(
    tree: Node,
    values: Mapping[str, Any],
    coordinates: Sequence[Any],
    operations: Mapping[str, Callable[..., Any]],
) -> Any:
    """The tree's value in any arithmetic: of arrays, symbols or intervals, with the caller's functions."""

    def value(node: Node, arguments: list[Any]) -> Any:
        match node:
            case Call(function) if function in operations:
                return operations[function](*arguments)
            case Number(number):
                return number
            case Name(name) if name in values or name in CONSTANTS:
                return values[name] if name in values else CONSTANTS[name]
            case Coordinate(index) if index < len(coordinates):
                return coordinates[index]
            case Call(missing) | Name(missing):
                raise ExpressionError(f'"{missing}" is unknown', node.span)
        raise ExpressionError("the point has too few coordinates", node.span)

    return fold(tree, value)


def to_plain(tree: Node) -> list[list[Any]]:
    """The tree as a list of steps that JSON can hold, which a web page evaluates in one loop.

    A step is ["number", 2.0], ["name", "w"], ["coordinate", 0] or ["call", "+", 0, 1], where 0 and 1 are the
    places of earlier steps. The last step is the result. Equal parts are listed once, the constants become
    numbers, and a number that is not finite is the text that JavaScript's Number() reads, as "Infinity".
    """
    steps: list[list[Any]] = []
    places: dict[str, int] = {}

    def place(node: Node, arguments: list[int]) -> int:
        """The index of the node's step, which is added to the list unless an equal one is there."""
        step: list[Any]
        match Number(CONSTANTS[node.name]) if isinstance(node, Name) and node.name in CONSTANTS else node:
            case Number(x):
                spelt = "NaN" if math.isnan(x) else "Infinity" if x > 0 else "-Infinity"
                step = ["number", float(x) if math.isfinite(x) else spelt]
            case Name(name):
                step = ["name", name]
            case Coordinate(index):
                step = ["coordinate", index]
            case Call(function):
                step = ["call", function, *arguments]
        if places.setdefault(repr(step), len(steps)) == len(steps):
            steps.append(step)
        return places[repr(step)]

    fold(tree, place)
    return steps


def from_plain(steps: Sequence[Sequence[Any]]) -> Node:
    """The tree that `to_plain` wrote, so that what a page is given can be checked against Python."""
    nodes: list[Node] = []
    for kind, what, *places in steps:
        if kind == "call":
            nodes.append(Call(what, tuple(nodes[place] for place in places)))
        else:
            nodes.append(
                Number(float(what))
                if kind == "number"
                else Name(what)
                if kind == "name"
                else Coordinate(what)
            )
    return nodes[-1]
