"""What a method is written with. A step makes named points, and each remembers how it was made.

Figures, captions and the timeline only read those points: every point is one phase of the step.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from drviz.arrays import Array
from drviz.memo import lazy

Prox = Callable[[int, Array], Array]  # of the term with that number
# A reflection and a shift are drawn dashed from their last source. A mix lies between its sources, and a
# centre is equally far from them; both are reached from the first. A mean is reached from all of them.
How = Literal["given", "projection", "reflection", "shift", "mix", "mean", "centre"]


@dataclass(eq=False)
class Point:
    """`at` is one point, or a row for each of many."""

    name: str  # {k} and {next} stand for the numbers of this iterate and the next
    value: Callable[[], Array]  # called only if the point is needed
    how: How = "given"
    sources: tuple["Point", ...] = ()
    side: int | None = None  # the term that it belongs to
    words: str = ""  # for the caption, perhaps ending in {term} for its term's name
    formula: str = ""  # with {0}, {1}, … for the names of the sources, and {k} for the number of the step
    afresh: bool = False  # the figure puts away the points before it
    _at: Array | None = None

    @property
    def at(self) -> Array:
        if self._at is None:
            self._at = self.value()
        return self._at


class Step:
    """One step from w. The last point that it makes is the next w."""

    def __init__(self, algorithm: "Algorithm", prox: Prox, w: Array, memory: list[Array]) -> None:
        self.relaxation, self.beta, self._prox = algorithm.relaxation, algorithm.beta, prox
        self.count = algorithm.count  # of terms
        self.w = Point("w", lambda: w)
        self.points = [self.w]
        self.memory = list(memory)  # what the method carries to its next step; it may replace the entries
        self.move: Array | None = None  # the whole move, where a relaxation takes only a part of it
        algorithm.method.step(self)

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
        self.points.append(Point(name, value, how, sources, side, words, formula))
        return self.points[-1]

    def project(self, name: str, source: Point, side: int) -> Point:
        """For a function, its prox."""
        at = self._prox(side, source.at)
        return self.make(
            name, lambda: at, "projection", source, side=side, words="project on {term}", formula="P({0})"
        )

    def reflect(self, name: str, source: Point, through: Point) -> Point:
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
        """w + (λ/2)(far − w), or the same from `near`. `move` is (far − w)/2, with less round-off."""
        w, relaxation = near or self.w, self.relaxation
        self.move = None if near else move
        if relaxation == 1:
            return self.make(
                name, lambda: w.at + move, "mix", w, far, words="average", formula="({0} + {1})/2"
            )
        formula = f"{{0}} + {relaxation / 2:.4g}({{1}} − {{0}})"
        return self.make(
            name, lambda: w.at + relaxation * move, "mix", w, far, words="relax", formula=formula
        )

    @property
    def next(self) -> Array:
        return self.points[-1].at

    @property
    def projections(self) -> list[Point]:
        return [point for point in self.points if point.how == "projection"]

    @property
    def displacement(self) -> Array:
        """w − F(w), where F is the step without relaxation."""
        found: Array = self.w.at - self.next if self.move is None else -self.move
        return found


@dataclass(frozen=True)
class Method:
    name: str  # in a scene file
    title: str
    step: Callable[[Step], object]
    known: str  # what is known of it for two convex sets, as a sentence
    settings: tuple[str, ...] = ()  # of "relaxation" and "beta", those that it uses
    relaxing: str = "1 averages w with its reflection, and 2 goes all the way to it."
    memory: Callable[[Array, int], list[Array]] = lambda start, count: []  # at first, for so many sets
    affine: bool = False  # it has no memory, and only mixes its points with fixed weights
    zigzag: bool = False  # its trail goes through every projection, not only through the iterates
    for_functions: bool = False
    for_many: bool = False  # it takes three or more sets
    on_copies: bool = False  # its memory is the true iterate, a copy for each set, and w is their mean
    spellings: tuple[str, ...] = ()
    title_for_many: str = ""
    known_for_many: str = ""


@dataclass(frozen=True)
class Algorithm:
    """A method with its settings."""

    method: Method
    relaxation: float = 1.0
    beta: float = 0.8
    count: int = 2  # of terms

    def memory(self, start: Array) -> list[Array]:
        return self.method.memory(start, self.count)

    @property
    def title(self) -> str:
        return self.method.title if self.count == 2 else self.method.title_for_many or self.method.title

    @property
    def known(self) -> str:
        return self.method.known if self.count == 2 else self.method.known_for_many or self.method.known

    @lazy
    def outline(self) -> list[Point]:
        """The points of a step, for their names and how they are made."""
        w = np.zeros(1)
        return Step(self, lambda side, at: at, w, self.memory(w)).points

    @property
    def phases(self) -> int:
        return len(self.outline) - 1
