"""A method's run as symbols for a web page: its step's expression tree, or a recording of every point.

The tree is used only if, replayed on Python's run, it gives every point of every step.
A symbol is a node of that tree, which a `Program` holds. The iterate is w, `real` is Python's run, a method's
memory is what else it carries from step to step, and a side is the index of a set or function.
"""

import json
import re
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from drviz.core.arrays import SMALLEST_LENGTH, Array
from drviz.core.budget import checkpoint
from drviz.core.tolerance import ROUND_OFF
from drviz.exports.web.step_program import Program
from drviz.methods.iteration import Trajectory
from drviz.methods.step import Algorithm, Point, Step, trace
from drviz.methods.tracing import OPERATIONS
from drviz.terms.term import Term

# A number in a caption, such as 0.5 or 1e-05, but not the number of a source, as in {0}, or of a set.
_NUMERAL = re.compile(r"(?<![{\d^_])(\d+(?:\.\d+)?(?:e[-+]\d+)?)")


@dataclass(frozen=True, eq=False)
class Path:
    """A `Trajectory` made of symbols. `ways` has a `Step` for each branch through the step's `if`s."""

    program: Program
    algorithm: Algorithm
    w: Any
    memory: list[Any]
    ways: list[Step]
    way: Any  # the number of the one that is taken

    def step(self, k: Any) -> Step:
        """The step at the program's own k, for a path that `along` has given one way."""
        (only,) = self.ways
        return only

    def along(self, step: Step) -> "Path":
        """This path with only the given branch of its step."""
        return replace(self, ways=[step])

    def taken(self, part: Callable[[Step], Any]) -> Any:
        """A symbol for `part` of the step, on whichever branch is taken."""
        return self.program.choose(self.way, [part(step) for step in self.ways])

    def remembered(self, entry: int) -> Any:
        """The symbol for one entry of the method's memory before the step."""
        return self.memory[entry]

    def projection(self, number: int) -> Any:
        """The symbol for the step's projection with this number, counted from 0."""
        return self.taken(lambda step: step.projections[number].at)

    @property
    def next_memory(self) -> list[Any]:
        """The symbols for the method's memory after the step."""
        return [
            self.program.choose(self.way, each) for each in zip(*(s.memory for s in self.ways), strict=True)
        ]

    @property
    def x(self) -> Any:
        """The step's first projection; or w, the copies' mean, if the method keeps a copy for each set."""
        return self.w if self.algorithm.method.on_copies else self.projection(0)

    @property
    def stride(self) -> int:
        """The number of points that each step adds to the drawn trail."""
        return len(self.algorithm.projected) if self.algorithm.method.zigzag else 1

    @property
    def trail(self) -> Any:
        """The drawn trail, as a symbol whose k counts points, not steps. It stops at the last point."""
        index = np.minimum(self.program.k, self.stride * self.program.steps)
        points = [self.w, *map(self.projection, range(self.stride - 1))]
        return self.program.choose(index % self.stride, [point[index // self.stride] for point in points])


def computed_path(program: Program, terms: Sequence[Term], real: Trajectory, recorded: bool) -> Path:
    """The run that the page computes from any start. If `recorded`, the scene's own start gives `real`."""

    def value(rows: Array, computed: Any) -> Any:
        """The computed symbol; if `recorded`, Python's rows replace it at the scene's own start."""
        return program.choose(program.own, [computed, program.table(rows)]) if recorded else computed

    algorithm = real.algorithm
    carried = [program.carried(first) for first in (program.start, *algorithm.memory(program.start))]
    w, *memory = map(value, _state_rows(real), carried)
    path = _traced(
        program, real, w, memory, lambda rows, side, at: value(rows, program.prox(terms[side], at))
    )
    for symbol, following in zip(carried, (path.taken(lambda s: s.next), *path.next_memory), strict=True):
        program.next_values[symbol.index] = following.index
    return path


def replayed_path(program: Program, real: Trajectory) -> Path:
    """Python's run on symbols, with each step made again from its recorded state and projections."""
    w, *memory = map(program.table, _state_rows(real))
    return _traced(program, real, w, memory, lambda rows, side, at: program.table(rows))


def _state_rows(real: Trajectory) -> list[Array]:
    """w and each entry of the memory, with a row for each step."""
    numbers = enumerate(real.algorithm.holds_number)
    return [real.w, *(real.remembered(entry)[:, : 1 if number else None] for entry, number in numbers)]


def _traced(
    program: Program, real: Trajectory, w: Any, memory: list[Any], prox: Callable[[Array, int, Any], Any]
) -> Path:
    """Runs the method's step on symbols. `prox` gets the real projections, a term's index and a point."""

    def symbolic_step() -> Step:
        stored = iter(real.projections.swapaxes(0, 1))
        step = Step(
            real.algorithm, lambda side, at: prox(next(stored), side, at), w, memory, program.k, program.start
        )
        _values(step)  # a point's own `if`s count too
        return step

    way, ways = program.cases(symbolic_step)
    return Path(program, real.algorithm, w, memory, ways, way)


def _values(step: Step) -> list[Any]:
    """All that is drawn or measured of a step."""
    return [*(each.at for point in step.points for each in (point, *point.sources)), step.displacement]


def why_not_replayed(real: Trajectory, size: float) -> str:
    """Why a page cannot take this method's steps itself, or "" if its tree gives the run to round-off."""
    algorithm, count, program = real.algorithm, len(real.w), Program()
    if trace(algorithm) is None:
        return "its step does something that a page cannot"
    differs = "the page's version of its step differs from drviz's at step {}"
    path, value = replayed_path(program, real), _evaluator(program, real)
    if any(_shape_of(step)[1] != algorithm.projected for step in path.ways):
        return "its steps do not all project on the same terms"
    sizes = np.abs(real.states).max(axis=(1, 2))
    slack = 100 * ROUND_OFF * (size + sizes + np.append(sizes[1:], 0) + SMALLEST_LENGTH)[:, None]

    def same(symbol: Any, rows: Array, steps: Any) -> Array:
        """For each of these steps, whether the symbol's value equals Python's row, to round-off."""
        found: Array = np.isclose(value(symbol)[steps], rows, 100 * ROUND_OFF, slack[steps], True).all(axis=1)
        return found

    right, states = np.ones(count, dtype=bool), _state_rows(real)
    for first, rows in zip(algorithm.memory(program.start), states[1:], strict=True):
        right[:1] &= same(first, rows[:1], slice(1))
    for following, rows in zip((path.taken(lambda s: s.next), *path.next_memory), states, strict=True):
        right[:-1] &= same(following, rows[1:], slice(-1))
    steps, taken = _steps_of(real), value(path.way)[:, 0]
    for number, way in enumerate(path.ways):
        alike = np.array([_shape_of(step) == _shape_of(way) for step in steps])
        right[taken == number] &= alike[taken == number]
        if len(which := np.flatnonzero((taken == number) & alike)):
            values = np.array([_values(steps[k]) for k in which]).swapaxes(0, 1)
            for symbol, rows in zip(_values(way), values, strict=True):
                right[which] &= same(symbol, rows, which)
    return "" if right.all() else differs.format(right.argmin() + 1)


def _steps_of(real: Trajectory) -> list[Step]:
    steps = []
    for k in range(len(real.w)):
        checkpoint()
        steps.append(real.step(k))
    return steps


def _shape_of(step: Step) -> tuple[tuple[Any, ...], list[int]]:
    """How each point of a step is made, and the terms that it projects on."""
    points = tuple(
        (point.name, point.how, point.side, point.hides_earlier, *(source.name for source in point.sources))
        for point in step.points
    )
    return points, [point.side or 0 for point in step.projections]


def _evaluator(program: Program, real: Trajectory) -> Callable[[Any], Array]:
    """Gives the value of a node of `replayed_path` at every step, from the data that a page would get."""
    count = len(real.w)
    inputs = {"k": np.arange(float(count))[:, None], "start": real.w[:1]}

    @cache
    def value(index: int) -> Array:
        name, *operands = list(program.nodes)[index]
        if name in inputs:
            found = inputs[name]
        elif name == "constant":
            found = np.array([json.loads(list(program.constants)[operands[0]])])
        elif name == "table":
            found = program.tables[index][np.minimum(np.arange(count), len(program.tables[index]) - 1)]
        elif name == "choose":
            number, *options = map(value, operands)
            found = np.choose(number.astype(int), options)
        elif name in ("any", "all", "sum", "vecdot"):
            found = OPERATIONS[name](*np.broadcast_arrays(*map(value, operands)), axis=-1)[:, None]
        else:
            found = OPERATIONS[name](*map(value, operands))
        return np.broadcast_to(found.astype(float), (count, found.shape[1]))

    def evaluated(symbol: Any) -> Array:
        with np.errstate(all="ignore"):
            return value(program.index(symbol))

    return evaluated


def recorded_path(program: Program, real: Trajectory) -> Path:
    """Python's run on symbols, with every point of every step stored in tables. It suits any method."""
    steps, kinds = _steps_of(real), dict[Any, list[int]]()
    for k, step in enumerate(steps):
        texts = (_NUMERAL.sub("0", f"{point.words}{point.formula}") for point in step.points)
        kinds.setdefault((_shape_of(step)[0], *texts), []).append(k)
    ways, taken = [], np.zeros(len(steps))
    for number, which in enumerate(kinds.values()):
        taken[which] = number
        latest = np.maximum(np.searchsorted(which, np.arange(len(steps)), side="right") - 1, 0)
        ways.append(_recorded_step(program, [steps[which[index]] for index in latest]))
    w, *memory = map(program.table, _state_rows(real))
    return Path(program, real.algorithm, w, memory, ways, program.table(taken))


def _recorded_step(program: Program, steps: list[Step]) -> Step:
    """One symbolic step that stands for all these steps, which differ only in their points and numbers."""

    def text(texts: list[str]) -> str:
        """One text for all the steps, in which a number that differs between them becomes a table."""
        parts = zip(*map(_NUMERAL.split, texts), strict=True)
        return "".join(
            each[0] if len(set(each)) == 1 else f"{program.table(list(map(float, each)))}" for each in parts
        )

    made: dict[Point, Point] = {}

    def recorded(points: Sequence[Point]) -> Point:
        """One symbolic point whose table holds this point of every step."""
        if points[0] not in made:
            at = program.table([point.at for point in points])
            made[points[0]] = replace(
                points[0],
                _at=at,
                sources=tuple(map(recorded, zip(*(point.sources for point in points), strict=True))),
                words=text([point.words for point in points]),
                formula=text([point.formula for point in points]),
            )
        return made[points[0]]

    whole = copy(steps[0])
    whole.points = list(map(recorded, zip(*(step.points for step in steps), strict=True)))
    whole.w = whole.points[0]
    return whole
