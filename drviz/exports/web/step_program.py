"""The arithmetic of a page: one expression tree for the method's step and for all that is measured or drawn.

Python builds the tree by running its own code on symbols, and `player/engine/run.js` evaluates it. A node has
a value at each step k, which is a vector; a number is a vector of one entry.
A symbol stands in for an array, and adds a node for each operation on it. A term is a set or function. A
phase is the making of one point of a step.
"""

import json
import math
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from drviz.core.arrays import Array, lengths
from drviz.core.budget import OverBudgetError, allowance
from drviz.core.doubt import doubts
from drviz.exports.web.encoding import Data
from drviz.methods.tracing import OPERATIONS, NotTraceableError, Symbol, Tree
from drviz.numerics.hull import TooCostlyError
from drviz.terms.term import NotOfferedError, Term, formula_of

Result = TypeVar("Result")

_MOST_BYTES = 400_000  # of one constant, and of the terms' formulas together
_SECONDS = 5.0  # for listing the pieces of one prox
_LARGEST = float(np.finfo(float).max)  # stands for a missing bound, since JSON has no infinity

# A node's value is the same at every step (0), changes with the step (1), or changes during a phase (2).
_VARIES = {"k": "1", "table": "1", "carried": "1", "running_max": "1", "progress": "2"}

# The operations of a page besides those of a step, with their operands.
PAGE_OPERATIONS = {
    "log10": "x",
    "fmax": "x, y",
    "max": "x: its largest entry",
    "running_max": "x: its largest value up to this step, without not-a-number",
    "at": "x, k: its value at another step",
    "entry": "x, i",
    "select": "x, mask: the entries at which the mask is true",
    "join": "any number of vectors, end to end",
    "product": "a matrix, x",
    "choose": "i, and the options, of which only number i is evaluated",
}


class FixedStartError(Exception):
    """A page cannot work out the run from another start. The message is a sentence for its reader."""


@contextmanager
def explaining(subject: str) -> Iterator[None]:
    """Turns a formula for this subject that is missing or too large into a FixedStartError."""
    try:
        yield
    except (OverBudgetError, TooCostlyError):
        raise FixedStartError(
            f"The start is fixed: a page cannot hold all that it needs for {subject}."
        ) from None
    except (NotOfferedError, NotTraceableError, ArithmeticError):
        raise FixedStartError(f"The start is fixed: a page has no exact formula for {subject}.") from None


class Program(Tree):
    """One scene's expression tree. Constants are stored apart, so a slider's scenes can share their nodes."""

    def __init__(self) -> None:
        super().__init__()
        self.constants: dict[str, int] = {}  # as JSON, with the number of each
        self.tables: dict[int, Array] = {}  # the rows of each "table" node
        self.next_values: dict[int, int] = {}  # for each "carried" node, the node that gives its next value
        self._formulas: dict[Term, str] = {}
        self._may_branch = False
        # The inputs. `own` is 1 for the scene's own start, and `progress` runs from 0 to 1 during a phase.
        self.k, self.steps, self.start, self.own, self.progress = map(
            self.symbol, ("k", "steps", "start", "own", "progress")
        )

    def symbol(self, *node: Any) -> Any:
        """The symbol for a node, given as its operation and its operands. The node is added if it is new."""
        return PerStep(self, self.nodes.setdefault(node, len(self.nodes)))

    def index(self, value: Any) -> int:
        """The node of a symbol, a number, a vector or a matrix."""
        if isinstance(value, Symbol):
            return value.index
        if isinstance(value, np.ndarray) and value.ndim:
            return self._constant(_as_json(value.astype(float)))
        if math.isfinite(value):
            return self._constant(f"[{float(value)}]")
        return self.index(self.apply("divide", 0 if math.isnan(value) else np.sign(value), 0))

    def _constant(self, text: str) -> int:
        """The node of the constant with this JSON text."""
        return self.index(self.symbol("constant", self.constants.setdefault(text, len(self.constants))))

    def apply(self, name: str, *operands: object) -> Any:
        """The symbol for an operation on these operands. Raises NotTraceableError if a page lacks it."""
        if name not in OPERATIONS and name not in PAGE_OPERATIONS:
            raise NotTraceableError(f"there is no node for {name}")
        return self.symbol(name, *map(self.index, operands))

    def decide(self, index: int) -> bool:
        """Which way an `if` on this node goes in the branch being traced. Allowed only inside `cases`."""
        if not self._may_branch:
            raise NotTraceableError("it tests a symbol, outside `Program.cases`")
        return super().decide(index)

    def cases(self, code: Callable[[], Result]) -> tuple[Any, list[Result]]:
        """Runs the code on each branch of its `if`s. Returns the branch taken, a symbol, and the results."""
        self._may_branch = True
        try:
            ways = list(self.branches(code))
        finally:
            self._may_branch = False
        taken: Any = 0
        for number, (conditions, _) in enumerate(ways[1:], 1):
            holds: Any = number
            for node, truth in conditions:
                holds = self.apply("where", PerStep(self, node), *((holds, 0) if truth else (0, holds)))
            taken = taken + holds
        return taken, [result for _, result in ways]

    def choose(self, number: Any, options: Sequence[Any]) -> Any:
        """A symbol for the option whose index is `number`, which may itself be a symbol."""
        if len(set(map(self.index, options))) == 1:
            return PerStep(self, self.index(options[0]))
        return self.apply("choose", number, *options)

    def carried(self, first: Any) -> Any:
        """A value that begins as `first`. `next_values` must then be told what it becomes at each step."""
        return self.symbol("carried", self.index(first), len(self.nodes))

    def table(self, rows: Any) -> Any:
        """A symbol whose value at step k is exactly row k. The last row stands for all later ones."""
        rows = np.asarray(rows, dtype=float).reshape(len(rows), -1)
        changes = np.flatnonzero((rows[1:] != rows[:-1]).any(axis=1))
        kept = rows[: changes.max(initial=-1) + 2]
        packed = {"width": rows.shape[1], "doubles": b64encode(kept.astype("<f8").tobytes()).decode()}
        table = self.symbol("table", self._constant(json.dumps(packed)))
        self.tables[table.index] = kept
        return table

    def check_formulas(self, terms: Sequence[Term]) -> None:
        """Raises an error that `explaining` catches, unless a page can hold the proxes of all these terms."""
        if sum(len(self._formula_text(term)) for term in terms) > _MOST_BYTES:
            raise OverBudgetError

    def _formula_text(self, term: Term) -> str:
        """The term's prox as JSON, cached. It is refused if finding it is slow or numerically unsure."""
        if term not in self._formulas:
            with allowance(_SECONDS), doubts() as raised:
                formula = formula_of(term)
            if raised - term.doubts:  # finding it needed a close call
                raise NotOfferedError
            self._formulas[term] = _as_json(formula)
        return self._formulas[term]

    def formula(self, term: Term) -> Any:
        """The constant from which `player/engine/prox.js` finds the term's prox."""
        return PerStep(self, self._constant(self._formula_text(term)))

    def prox(self, term: Term, points: Any) -> Any:
        """The symbol for the term's prox at these points."""
        return self.symbol("prox", self.index(points), self.formula(term).index)

    def distance(self, shape: Term, points: Any) -> Any:
        """The symbol for the distance from these points to a set."""
        return lengths(points - self.prox(shape, points))

    def data(self) -> Data:
        """The nodes and constants so far. "varies" has a digit for each node, as `_VARIES` explains."""
        nodes = [
            ["carried", node[1], self.next_values.get(index, index)] if node[0] == "carried" else list(node)
            for node, index in self.nodes.items()
        ]
        varies = ""
        for name, *operands in self.nodes:
            used = [] if name == "constant" else operands[1:] if name == "at" else operands
            varies += _VARIES.get(name) or max((varies[node] for node in used), default="0")
        return {"nodes": nodes, "varies": varies, "constants": list(map(json.loads, self.constants))}


def _as_json(data: Any) -> str:
    """The data as JSON, with lists for arrays. Raises OverBudgetError if it is too much for a page."""
    if 4 * _count(data) > _MOST_BYTES:
        raise OverBudgetError
    text = json.dumps(data, separators=(",", ":"), default=_listed, allow_nan=False)
    if len(text) > _MOST_BYTES:
        raise OverBudgetError
    return text


def _count(data: Any) -> int:
    """How many values nested lists, dicts and arrays hold."""
    if isinstance(data, dict | list):
        return sum(map(_count, data.values() if isinstance(data, dict) else data))
    return int(np.size(data))


def _listed(values: Any) -> Any:
    """An array as lists for JSON, with the largest float in place of an infinity."""
    return (np.clip(values, -_LARGEST, _LARGEST) if values.dtype.kind == "f" else values).tolist()


class PerStep(Symbol):
    """A symbol that also passes for an array with a row for each step, as a measured run has them."""

    tree: Program

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        if method == "accumulate" and ufunc in (np.maximum, np.fmax):
            return self.tree.apply("running_max", self)
        if ufunc is np.matmul and np.ndim(matrix := np.asarray(operands[1])) == 2:
            return self.tree.apply("product", matrix.T, self)
        if ufunc is np.isnan:
            return self != self
        return super().__array_ufunc__(ufunc, method, *operands, **options)

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        if function is np.linalg.solve:
            return self @ np.linalg.inv(operands[0]).T
        return super().__array_function__(function, types, operands, options)

    def __getitem__(self, key: Any) -> Any:
        """The value at a step, where −1 is the last, or the values over a slice of steps."""
        program = self.tree
        if isinstance(key, slice):
            return Rows(self, 0 if key.start is None else key.start, key.stop)
        if isinstance(key, tuple):
            return super().__getitem__(key)
        if isinstance(key, int) and key == -1:
            key = program.steps
        return self if program.index(key) == program.k.index else program.apply("at", self, key)

    @property
    def T(self) -> "PerStep":
        """The symbol itself, since transposing means nothing for one step's vector."""
        return self

    def max(self, axis: int | None = None) -> Any:
        """The largest entry at each step with `axis=-1`, and otherwise the largest value of the run."""
        return self.tree.apply("max", self) if axis == -1 else self.tree.apply("running_max", self)[-1]


@dataclass(eq=False)
class Rows(NDArrayOperatorsMixin):
    """The values of a symbol from one step up to another. Arithmetic needs Rows over the same steps."""

    values: PerStep
    start: Any
    stop: Any

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any) -> "Rows":
        values = ufunc(*(each.values if isinstance(each, Rows) else each for each in operands))
        return Rows(values, self.start, self.stop)

    def __getitem__(self, index: int) -> Any:
        return self.values[(self.stop if index < 0 else self.start) + index]
