"""Symbolic values, which note the arithmetic that is done with them.

A method's Python step, given these in place of arrays, writes down its own expression tree. That shows what
the step depends on, and lets a web page take the same step without knowing the method.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from drviz.core.arrays import Array

Result = TypeVar("Result")

# A node is a name followed by the indices of its operands, which are earlier nodes. The exceptions are
# ("number", value), ("memory", entry), and ("prox", operand, term), whose last item is not a node.
Node = tuple[Any, ...]
Condition = tuple[int, bool]  # a node, and the truth value that it has

# What each node with operands computes. A number is an array of one entry, and a truth value is 0 or 1.
OPERATIONS: dict[str, Callable[..., Array]] = {
    name: getattr(np, name)
    for group in (
        ("add", "subtract", "multiply", "divide", "negative", "power", "remainder", "floor_divide"),
        ("sqrt", "absolute", "exp", "log", "sin", "cos", "tan", "floor", "ceil", "minimum", "maximum"),
        ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal"),
        ("logical_and", "logical_or", "logical_not", "where", "any", "all", "sum", "vecdot"),
    )
    for name in group
}
_SYNONYMS = {"bitwise_and": "logical_and", "bitwise_or": "logical_or", "invert": "logical_not"}
_MOST_BRANCHES = 16
# In a text, a node and the significant digits wanted of it. Unicode keeps the brackets for internal use.
MARK = re.compile("\ufdd0(\\d+):(\\d+)\ufdd1")


class NotTraceableError(TypeError):
    """The code did something with a symbolic value that has no node."""


class Tree:
    """An expression tree, as the nodes made so far. Equal subexpressions share a node."""

    def __init__(self) -> None:
        self.nodes: dict[Node, int] = {}  # with the index of each, in order
        self._planned: list[bool] = []
        self._conditions: dict[int, bool] = {}

    def symbol(self, *node: Any) -> Any:
        """The `Symbol` for this node, which is added if new. It is typed Any to pass for an array."""
        return Symbol(self, self.nodes.setdefault(node, len(self.nodes)))

    def index(self, value: object) -> int:
        """The node of a symbol, or of a plain number."""
        if isinstance(value, Symbol):
            return value.index
        if isinstance(value, int | float | np.number | np.bool_) and np.isfinite(value):
            return self.nodes.setdefault(("number", float(value)), len(self.nodes))
        raise NotTraceableError(f"a {type(value).__name__} is neither a symbol nor a finite number")

    def apply(self, name: str, *operands: object) -> Any:
        """The symbol for the named NumPy operation on these operands."""
        if name not in OPERATIONS:
            raise NotTraceableError(f"there is no node for {name}")
        return self.symbol(name, *map(self.index, operands))

    def decide(self, index: int) -> bool:
        """Which way an `if` on this node goes, in the branch that is being traced."""
        if index not in self._conditions:
            made = len(self._conditions)
            if made == _MOST_BRANCHES:
                raise NotTraceableError("it has too many branches")
            self._conditions[index] = self._planned[made] if made < len(self._planned) else False
        return self._conditions[index]

    def branches(self, code: Callable[[], Result]) -> Iterator[tuple[list[Condition], Result]]:
        """Run the code once for each way through its `if`s on symbols."""
        self._planned = []
        for _ in range(_MOST_BRANCHES):
            self._conditions = {}
            result = code()
            yield list(self._conditions.items()), result
            taken = list(self._conditions.values())
            while taken and taken[-1]:
                taken.pop()
            if not taken:
                return
            self._planned = [*taken[:-1], True]
        raise NotTraceableError("it has too many branches")


class Symbol(NDArrayOperatorsMixin):
    """A stand-in for one point or number, which records arithmetic. In formatted text it leaves a `MARK`."""

    size = 1
    __iter__ = None

    def __init__(self, tree: Tree, index: int) -> None:
        self.tree, self.index = tree, index

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        """Record an operator or an elementwise NumPy function as a node."""
        name = _SYNONYMS.get(ufunc.__name__, ufunc.__name__)
        if method != "__call__":
            raise NotTraceableError(f"there is no node for {name}.{method}")
        if name == "matmul":
            name = "vecdot"
        return self * self if name == "square" else self.tree.apply(name, *operands)

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        """Record any other NumPy function, such as `where` or the Euclidean norm, as nodes."""
        if function is np.linalg.norm and len(operands) == 1 and "ord" not in options:
            return np.sqrt(self.tree.apply("vecdot", self, self))
        if function is np.zeros_like:
            return 0 * self
        return self.tree.apply(function.__name__, *operands)

    def __getitem__(self, key: object) -> Any:
        """Only `[..., None]` is possible, which makes a column of numbers and changes no value."""
        if not isinstance(key, tuple) or key != (..., None):
            raise NotTraceableError("it picks out coordinates")
        return self

    def __bool__(self) -> bool:
        return self.tree.decide(self.index)

    def __format__(self, specification: str) -> str:
        """A `MARK` with the node's index and the significant digits that are wanted."""
        # The 3 of a format such as .3g.
        digits = re.search(r"\.(\d+)g$", specification)
        return f"\ufdd0{self.index}:{digits[1] if digits else 4 if specification else 15}\ufdd1"

    def __str__(self) -> str:
        return format(self)

    def any(self, **axes: object) -> Any:
        return self.tree.apply("any", self)

    def all(self, **axes: object) -> Any:
        return self.tree.apply("all", self)

    def sum(self, **axes: object) -> Any:
        return self.tree.apply("sum", self)
