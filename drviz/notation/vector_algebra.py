"""Expanding the vectors and matrices in an expression tree entry by entry, into operations on scalars.

A node `varies` if it uses a coordinate. A span is the stretch of the typed text that an error points to.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import TypeGuard

from drviz.notation.linear_forms import forms_of, one_form
from drviz.notation.notices import warn
from drviz.notation.tree import ONE, Call, ExpressionError, Node, Number, Span, fold

_MOST_NODES = 200_000  # a few signs between long vectors stand for a great many operations


def expand_vectors(tree: Node, dimension: int) -> Node:
    """An equal tree with only calls of `tree.OPERATIONS`, and with "vector" only at the top.

    A matrix is a vector of its rows. The order of a norm is fixed at the present values of the parameters.
    """
    return fold(tree, _Expander(dimension).node)


def is_vector(node: Node) -> TypeGuard[Call]:
    return isinstance(node, Call) and node.function == "vector"


def paired(left: Node, right: Node, span: Span = (0, 0)) -> list[tuple[Node, Node]]:
    """The entries of two values side by side, where at least one is a vector. A constant goes with each."""
    if is_vector(left) and is_vector(right):
        if (count := len(left.arguments)) != len(right.arguments):
            raise ExpressionError(f"a vector of {count} entries meets one of {len(right.arguments)}", span)
        return list(zip(left.arguments, right.arguments, strict=True))
    if (right if is_vector(left) else left).varies:
        raise ExpressionError("a vector meets a single variable", span)
    if is_vector(left):
        return [(entry, right) for entry in left.arguments]
    return [(left, entry) for entry in _flattened(right)]


def _flattened(node: Node) -> list[Node]:
    return [entry for item in node.arguments for entry in _flattened(item)] if is_vector(node) else [node]


class _Expander:
    """Expands one tree node by node, and counts the nodes that it makes so as to refuse too many."""

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension
        self.span: Span = (0, 0)  # of the call that is being written out
        self.made = 0

    def call(self, function: str, *arguments: Node) -> Call:
        """A new call node, counted against the limit."""
        self.made += 1
        if self.made > _MOST_NODES:
            raise self.refusal(f"it stands for more operations than the limit of {_MOST_NODES}")
        return Call(function, arguments, span=self.span)

    def refusal(self, cause: str) -> ExpressionError:
        return ExpressionError(cause, self.span)

    def node(self, node: Node, arguments: list[Node]) -> Node:
        """The expansion of a node whose arguments are expanded already."""
        if not isinstance(node, Call):
            return node
        self.span, function, first = node.span, node.function, arguments[0]
        if function in ("max", "min", "sum", "mean", "hypot", "norm", "norm1", "dot", "inner", "array"):
            return self.of_list(function, arguments)
        if function == "transpose":
            return self.transposed(first)
        if function == "bars":
            if is_vector(first):
                warn("|…| of a vector is taken entry by entry, not as its length")
            function = "abs"
        if function == "vector" or not any(map(is_vector, arguments)):
            unchanged = function == node.function and all(map(operator.is_, arguments, node.arguments))
            return node if unchanged else self.call(function, *arguments)
        if function == "*":
            return self.product(*arguments)
        if function == "+":
            for term in arguments[1:]:
                first = self.added(first, term)
            return first
        others = [self.single(argument) for argument in arguments[1:]]
        return self.each(first, lambda entry: self.call(function, entry, *others))

    def single(self, node: Node) -> Node:
        """The node itself, which must be a scalar."""
        if is_vector(node):
            raise self.refusal("a list stands where one number is needed")
        return node

    def each(self, node: Node, change: Callable[[Node], Node]) -> Node:
        """The node with `change` applied to each scalar entry, or to itself if it is a scalar."""
        if is_vector(node):
            return self.call("vector", *(self.each(entry, change) for entry in node.arguments))
        return change(node)

    def added(self, left: Node, right: Node) -> Node:
        """The sum of two values, entry by entry if either is a vector."""
        if is_vector(left) or is_vector(right):
            return self.call("vector", *(self.added(*pair) for pair in paired(left, right, self.span)))
        return self.call("+", left, right)

    def product(self, left: Node, right: Node) -> Node:
        """The inner product of two vectors, a matrix times a vector, or a product with a scalar."""
        if is_vector(left) and is_vector(right):
            if is_vector(left.arguments[0]):
                return self.call("vector", *(self.product(row, right) for row in left.arguments))
            return self.call(
                "+", *(self.single(self.product(*pair)) for pair in paired(left, right, self.span))
            )
        if not (is_vector(left) or is_vector(right)):
            return self.call("*", left, right)
        if left.varies and right.varies:
            vector, factor = (left, right) if is_vector(left) else (right, left)
            return self.each(vector, lambda entry: self.call("*", factor, entry))
        return self.call("vector", *(self.product(*pair) for pair in paired(left, right, self.span)))

    def transposed(self, node: Node) -> Node:
        """The transpose of a matrix. A vector is unchanged, and 1ᵀ is the vector of ones."""
        if not is_vector(node):
            if self.dimension and not node.varies and _constant(node) == 1:
                return self.call("vector", *[ONE] * self.dimension)
            raise self.refusal("only a vector or a matrix can be transposed")
        if not is_vector(node.arguments[0]):
            return node
        rows = [_flattened(row) for row in node.arguments]
        if len(set(map(len, rows))) > 1:
            raise self.refusal("the rows of a matrix differ in length")
        return self.call("vector", *(self.call("vector", *column) for column in zip(*rows, strict=True)))

    def of_list(self, function: str, items: list[Node]) -> Node:
        """The expansion of a function that takes a list or a vector, such as max, sum or norm."""
        vectors = sum(map(is_vector, items))
        if function in ("dot", "inner") and vectors == len(items) == 2:
            return self.product(*items)
        if function == "array" or (function == "inner" and not vectors):  # ⟨1, 2⟩ is a vector
            return self.call("vector", *items) if items[1:] else items[0]
        if function in ("norm", "norm1") and len(items) <= 2:
            if items[1:] and self.single(items[1]).varies:
                raise self.refusal("the order of a norm must be a number")
            if items[1:] and not is_vector(items[0]) and not items[0].varies:
                warn(
                    "the second number is taken as the order of the norm; a vector needs brackets of its own"
                )
            order = _constant(items[1]) if items[1:] else 1.0 if function == "norm1" else 2.0
            return self.norm(self.entries(items[0]), order)
        if function in ("norm", "norm1", "dot", "inner") or (vectors and items[1:]):
            raise self.refusal(f"{function} cannot take these arguments")
        entries = items if items[1:] else self.entries(items[0])
        if function == "mean":
            return self.call("/", self.call("+", *entries), Number(float(len(entries))))
        return self.call("+" if function == "sum" else function, *entries)

    def entries(self, node: Node) -> Sequence[Node]:
        """The entries of a vector in a sum, max or norm. A scalar is refused, except in dimension 1."""
        if is_vector(node):
            return [self.single(entry) for entry in node.arguments]
        if self.dimension > 1:
            raise self.refusal("a sum, max or norm needs a vector or a list, such as (x, y)")
        return [node]

    def norm(self, entries: Sequence[Node], order: float) -> Node:
        """The p-norm of these entries in scalar operations, where p is `order`."""
        if order == 2 and entries[1:]:
            return self.call("hypot", *entries)
        sizes = [self.call("abs", entry) for entry in entries]
        if order == math.inf:
            return self.call("max", *sizes)
        if order == 1 or len(entries) == 1:
            return self.call("+", *sizes)
        if not order > 1:
            raise self.refusal(f"the order of a norm must be at least 1, found {order:g}")
        powers = (self.call("^", size, Number(order)) for size in sizes)
        return self.call("^", self.call("+", *powers), Number(1 / order))


def _constant(node: Node) -> float:
    """The value of a scalar node that uses no coordinate."""
    return one_form(forms_of(node)).constant
