"""The building blocks of a method. A step makes named points, and each remembers how it was made.

Figures, captions and the timeline only read those points: every point is one phase of the step.

A term is one of the problem's sets or functions, and its `side` is its index, from 0. The iterate is w, and λ
is the relaxation.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from drviz.core.arrays import Array
from drviz.core.memo import lazy
from drviz.methods.tracing import Condition, Node, Tree

Prox = Callable[[int, Array], Array]  # (number of a term, points) → that term's prox of the points
# What a method carries from step to step. An entry is a point, or a number. For rows of points, a number is
# either shared by all of them or is a column.
Memory = list[Any]
# A reflection and a shift are drawn dashed from their last source. A mix lies between its sources, and a
# centre is equally far from them; both are reached from the first. A mean is reached from all of them.
How = Literal["given", "projection", "reflection", "shift", "mix", "mean", "centre"]


@dataclass(eq=False)
class Point:
    """A named point of a step, with how it was made. Its value `at` is one point, or rows of points."""

    name: str  # {k} and {next} stand for the numbers of this iterate and the next
    value: Callable[[], Array]  # called only if the point is needed
    how: How = "given"
    sources: tuple["Point", ...] = ()
    side: int | None = None  # the number of the term that it belongs to
    words: str = ""  # for the caption, perhaps ending in {term} for its term's name
    formula: str = ""  # with {0}, {1}, … for the names of the sources, and {k} for the steps already taken
    hides_earlier: bool = False  # the figure hides the step's earlier points when it reaches this one
    _at: Array | None = None

    @property
    def at(self) -> Array:
        if self._at is None:
            self._at = self.value()
        return self._at


class State(NamedTuple):
    """All that a step begins with, for one run or for a row for each of many runs."""

    w: Array
    memory: Memory
    k: int  # the number of steps already taken
    start: Array  # w₀


class Step:
    """One step from w. The last point that it makes is the next w.

    `Step(algorithm, prox, *state)` suits every method. Only those that never ask for k or the start can do
    without them.
    """

    def __init__(
        self,
        algorithm: "Algorithm",
        prox: Prox,
        w: Array,
        memory: Memory,
        k: int | None = None,
        start: Array | None = None,
    ) -> None:
        self.relaxation, self.beta, self._prox = algorithm.relaxation, algorithm.beta, prox
        self.count = algorithm.count  # the number of terms
        self._k, self._start = k, start
        self.w = Point("w", lambda: w)
        self.points = [self.w]
        self.memory = list(memory)  # what the method carries to its next step; it may replace the entries
        self.move: Array | None = None  # the whole move, where a relaxation takes only a part of it
        algorithm.method.step(self)

    @property
    def k(self) -> int:
        """The number of steps already taken."""
        if self._k is None:
            raise ValueError("this method's step depends on k, which was not passed on")
        return self._k

    @property
    def start(self) -> Point:
        """w₀, as a point that others can be made from."""
        if (start := self._start) is None:
            raise ValueError("this method's step depends on the start, which was not passed on")
        return Point("w_0", lambda: start)

    @property
    def after(self) -> State:
        """The state from which the following step is taken."""
        return State(self.next, self.memory, self.k + 1, self.start.at)

    def make(
        self,
        name: str,
        value: Callable[[], Array],
        how: How,
        *sources: Point,
        words: str,
        formula: str,
        side: int | None = None,
    ) -> Point:
        """Add a point to the step. `Point` says what the arguments are."""
        self.move = None  # an earlier average is no longer the end of the step
        self.points.append(Point(name, value, how, sources, side, words, formula))
        return self.points[-1]

    def project(self, name: str, source: Point, side: int) -> Point:
        """Project the source on the term, or apply its prox if the term is a function."""
        at = self._prox(side, source.at)
        return self.make(
            name, lambda: at, "projection", source, side=side, words="project on {term}", formula="P({0})"
        )

    def reflect(self, name: str, source: Point, through: Point) -> Point:
        """Add to the step the point 2·through − source."""
        words = "reflect in {term}" if through.how == "projection" else "reflect"
        return self.make(
            name,
            lambda: 2 * through.at - source.at,
            "reflection",
            source,
            through,
            side=through.side,
            words=words,
            formula="2{1} − {0}",
        )

    def average(self, name: str, far: Point, move: Array, near: Point | None = None) -> Point:
        """Add the point w + (λ/2)(far − w), where `near`, if given, replaces w.

        `move` is (far − w)/2, which the caller can compute with less round-off.
        """
        w, relaxation = near or self.w, self.relaxation
        if relaxation == 1:
            made = self.make(
                name, lambda: w.at + move, "mix", w, far, words="average", formula="({0} + {1})/2"
            )
        else:
            formula = f"{{0}} + {relaxation / 2:.4g}({{1}} − {{0}})"
            made = self.make(
                name, lambda: w.at + relaxation * move, "mix", w, far, words="relax", formula=formula
            )
        self.move = None if near else move
        return made

    @property
    def next(self) -> Array:
        """The next iterate, which is the last point made."""
        return self.points[-1].at

    @property
    def projections(self) -> list[Point]:
        return [point for point in self.points if point.how == "projection"]

    @property
    def displacement(self) -> Array:
        """w − F(w), where F is the step without relaxation."""
        found: Array = self.w.at - self.next if self.move is None else -self.move
        return found


# What the relaxation does in `Step.average`.
AVERAGING = "1 averages a point with its reflection, and 2 goes all the way to the reflection."


@dataclass(frozen=True)
class Method:
    """An iterative method: the function that takes its step, its texts, and the problems that it accepts."""

    name: str  # in a scene file
    title: str
    step: Callable[[Step], object]
    known: str  # what is known of it for two convex sets, as a sentence
    settings: tuple[str, ...] = ()  # of "relaxation" and "beta", those that it uses
    relaxing: str = ""  # what its relaxation does, as a sentence
    # the first memory, from the start and the number of sets
    memory: Callable[[Array, int], Memory] = lambda start, count: []
    affine: bool = False  # it only mixes its points, with weights that do not depend on them
    zigzag: bool = False  # its trail goes through every projection, not only through the iterates
    for_functions: bool = False  # it takes functions as well as sets
    for_many: bool = False  # it takes three or more sets
    on_copies: bool = False  # its memory is the true iterate, a copy for each set, and w is their mean
    spellings: tuple[str, ...] = ()  # other spellings of its name
    title_for_many: str = ""  # replaces `title` for three or more sets, unless empty
    known_for_many: str = ""  # replaces `known` for three or more sets, unless empty


@dataclass(frozen=True)
class Algorithm:
    """A method with its settings."""

    method: Method
    relaxation: float = 1.0
    beta: float = 0.8
    count: int = 2  # the number of terms

    def memory(self, start: Array) -> Memory:
        """The method's memory before its first step."""
        return self.method.memory(start, self.count)

    def first_state(self, start: Array) -> State:
        return State(start, self.memory(start), 0, start)

    @property
    def title(self) -> str:
        return self.method.title if self.count == 2 else self.method.title_for_many or self.method.title

    @property
    def known(self) -> str:
        """A sentence on what is known of the method for this number of convex sets."""
        return self.method.known if self.count == 2 else self.method.known_for_many or self.method.known

    @lazy
    def outline(self) -> list[Point]:
        """The points of a step, for their names and how they are made."""
        with np.errstate(all="ignore"):
            return Step(self, lambda side, at: at, *self.first_state(np.zeros(1))).points

    @property
    def phases(self) -> int:
        """The number of points that a step makes. Each is one phase of the animation."""
        return len(self.outline) - 1

    @lazy
    def projected(self) -> list[int]:
        """The term's number for each projection of a step. The first projection is called the shadow."""
        return [point.side or 0 for point in self.outline if point.how == "projection"]

    @lazy
    def holds_number(self) -> list[bool]:
        """For each entry of the memory, whether it is a number and not a point."""
        return [np.size(entry) == 1 for entry in self.memory(np.ones(2))]

    def points_of(self, memory: Memory) -> list[Array]:
        """The memory without its numbers, which are not lengths."""
        return [entry for entry, number in zip(memory, self.holds_number, strict=True) if not number]

    @lazy
    def depends_on_k(self) -> bool:
        """Whether any branch of the step computes with k. A step that cannot be traced is taken to do so."""
        return self._depends_on("k")

    @lazy
    def depends_on_start(self) -> bool:
        """Whether any branch of the step computes with w₀, or the step cannot be traced."""
        return self._depends_on("start")

    def _depends_on(self, name: str) -> bool:
        return (traced := trace(self)) is None or name in traced.inputs

    @lazy
    def same_every_step(self) -> bool:
        """Whether each step maps the points in the same way, so that a run that rests once rests for good."""
        return not (self.depends_on_k or any(self.holds_number))

    @lazy
    def only_uses_w(self) -> bool:
        """Whether w alone decides the step, so that a run can begin again at any of its iterates."""
        return not (self.holds_number or self.depends_on_k or self.depends_on_start)

    @property
    def affine(self) -> bool:
        """Whether the step is one affine map of w wherever each prox stays on one piece."""
        return self.method.affine and self.only_uses_w


class Trace(NamedTuple):
    """A method's step, taken with symbols in place of arrays."""

    tree: Tree
    first_memory: list[int]  # the node of each entry of the memory before the first step
    branches: list[tuple[list[Condition], Step]]  # one for each way through the step's `if`s
    inputs: set[str]  # of "k" and "start", those that the step computes with


@lru_cache(maxsize=64)
def trace(algorithm: Algorithm) -> Trace | None:
    """Run the method's step on symbols, to get its expression tree.

    None if the step does something that symbols cannot follow, such as `math.sqrt` or solving a system.
    """
    tree = Tree()
    w, k, start = tree.symbol("w"), tree.symbol("k"), tree.symbol("start")
    memory = [tree.symbol("memory", entry) for entry in range(len(algorithm.holds_number))]
    used: set[int] = set()

    def symbolic_step() -> Step:
        step = Step(
            algorithm, lambda side, at: tree.symbol("prox", tree.index(at), side), w, memory, k, start
        )
        points = [each.at for point in step.points for each in (point, *point.sources)]
        used.update(map(tree.index, [*points, *step.memory, step.displacement]))
        return step

    try:
        branches = list(tree.branches(symbolic_step))
        used.update(index for node in tree.nodes for index in _operands(node))
        used.update(index for conditions, _ in branches for index, _ in conditions)
        first_memory = [tree.index(entry) for entry in algorithm.memory(start)]
    except (TypeError, ValueError, AttributeError, IndexError, ArithmeticError):
        return None
    inputs = {name for name, symbol in (("k", k), ("start", start)) if symbol.index in used}
    return Trace(tree, first_memory, branches, inputs)


def _operands(node: Node) -> Node:
    """The indices of the nodes from which a node of the expression tree is computed."""
    return () if node[0] in ("number", "memory") else node[1:2] if node[0] == "prox" else node[1:]
