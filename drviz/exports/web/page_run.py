"""A run and its measurements as symbols: nodes of the expression tree that a web page evaluates.

For the scene's own start they give the values that Python found. For a start that the reader has dragged, the
page computes them.
W̄ is the set of fixed points of the Douglas–Rachford step, X̄ and Ū are the primal and dual solutions, and
`program.own` says whether the start is the scene's own. A run's floor is the length below which its values
are round-off.

A `Program` holds the expression tree: `table` makes a symbol whose value at step k is row k, and `choose`
picks one of several symbols by number.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.comparison import Overlay, compared_methods
from drviz.analysis.runs.measured_run import MeasuredRun, blown_up, floor_of, motion_of
from drviz.core.arrays import Array, lengths
from drviz.exports.web.encoding import Data
from drviz.exports.web.step_program import FixedStartError, Program, explaining
from drviz.exports.web.step_replay import Path, computed_path, recorded_path, replayed_path, why_not_replayed
from drviz.figure.scene_results import SceneResults
from drviz.methods.iteration import iterate
from drviz.terms.derived.image import Image


@dataclass(frozen=True, eq=False)
class Measurements:
    """The symbolic measurements of a run from a dragged start. Nothing is proved of such a run."""

    real: MeasuredRun  # the run from the scene's own start, in the same space
    w: Any
    x: Any
    displacement: Any
    residual: Any
    floor: Any
    far_out: Any  # whether the run has blown up
    lost_from: (
        Any  # the whole state moves by only round-off from this step to the last; N + 1 if it never does
    )
    distance: Any  # None if W̄ is not known for certain


@dataclass(frozen=True, eq=False)
class Dragged:
    """The symbolic run and measurements that a page needs for a start other than the scene's own."""

    path: Path
    own_space: Measurements
    measured: Measurements  # in the product space if the method uses copies; else `own_space`
    rivals: list[Path]  # the runs of the compared methods
    engine: Data  # the nodes for a page's `drviz.run` and `drviz.distances`, which are among the first


@dataclass(frozen=True, eq=False)
class PageRun:
    """A symbolic run, which stands in for a measured run in the code that draws and captions a step."""

    real: MeasuredRun
    path: Path
    dragged: Dragged | None  # None if the start cannot be dragged
    why_fixed: str
    overlays: list[Overlay]
    floor: Any
    distance: Any
    terminated_at: Any
    last_useful_step: Any
    nearest: tuple[Any, Any] | None  # the two parts of the nearest point of W̄
    # Under a constraint on Ax and By, the x and y of each step.
    variables: list[Any]
    # Whether `variables` hold for the present start.
    knows_variables: Any

    def __getattr__(self, name: str) -> Any:
        """Forwards a measured run's attributes that come from the path, or are the same for every start."""
        owner = {"w": self.path, "x": self.path, "steps": self.program}.get(name)
        if owner is None and name not in ("problem", "algorithm"):
            raise AttributeError(f"a page's run has no {name}")
        return getattr(owner or self.real, name)

    @property
    def program(self) -> Program:
        return self.path.program

    def nearest_split(self, k: Any) -> tuple[Any, Any]:
        """The x in X̄ and the u in Ū whose sum is the point of W̄ nearest to the iterate w_k."""
        assert self.nearest is not None
        return self.nearest[0][k], self.nearest[1][k]

    def nearest_fixed(self, k: Any) -> Any:
        """The point of W̄ nearest to the iterate w_k."""
        x, u = self.nearest_split(k)
        return x + u

    def ways(self) -> list[Any]:
        """A copy of this run for each branch through the `if`s of the method's step."""
        return [replace(self, path=self.path.along(step)) for step in self.path.ways]


def page_run(results: SceneResults) -> PageRun:
    """The scene's run on symbols. Its start can be dragged if possible, and else `why_fixed` says why not."""
    real = results.run
    assert real is not None
    unlike = why_not_replayed(real.path, real.problem.size)
    try:
        if unlike:
            raise _recorded_because(real.algorithm.title, unlike)
        dragged, why_fixed = _dragged(Program(), results, real), ""
        path = dragged.path
    except FixedStartError as error:
        dragged, why_fixed = None, str(error)
        path = (recorded_path if unlike else replayed_path)(Program(), real.path)
    program = path.program

    def either(own: Any, other: Callable[[Dragged], Any]) -> Any:
        """A symbol: the rows `own` for the scene's own start, and what `other` gives for a dragged one."""
        table = program.table(own)
        return program.choose(program.own, [other(dragged), table]) if dragged else table

    def seen(rows: Array) -> Any:
        """A table of only what the canvas shows of these points."""
        return (
            program.table(rows)
            if results.drawable
            else program.table(results.lens(rows)) @ results.lens.matrix
        )

    paths = [seen(overlay.path) for overlay in results.overlays]
    for index, rival in enumerate(dragged.rivals if dragged else ()):
        paths[index] = program.choose(program.own, [rival.trail, paths[index]])
    nearest, distance = None, None
    if isinstance(fixed := results.fixed, FixedSet):
        distance = either(real.distance, lambda other: other.measured.distance)
        if dragged:
            nearest = _on_symbols(program, fixed).split(path.w)
        else:
            x, u = map(seen, fixed.split(real.w[: real.last_useful_step + 2]))
            nearest = x, u
    images = [term for term in real.problem.terms if isinstance(term, Image)]
    recovered = _recovered(path, images) if dragged else None
    variables = [program.table(rows) for rows in real.variables] if images else []
    return PageRun(
        real,
        path,
        dragged,
        why_fixed,
        [replace(overlay, path=each) for overlay, each in zip(results.overlays, paths, strict=True)],
        floor=either(real.floor, lambda other: other.own_space.floor),
        distance=distance,
        terminated_at=None if real.terminated_at is None else either([real.terminated_at], lambda _: np.inf),
        last_useful_step=either(
            [real.last_useful_step], lambda other: np.minimum(other.own_space.lost_from, program.steps)
        ),
        nearest=nearest,
        variables=[program.choose(program.own, pair) for pair in zip(recovered, variables, strict=True)]
        if recovered
        else variables,
        knows_variables=bool(recovered) or program.own,
    )


def _recorded_because(title: str, reason: str) -> FixedStartError:
    """The error which says that a method's run is only recorded, so that its start cannot be dragged."""
    return FixedStartError(f"The start is fixed: this is a recorded run of {title}, since {reason}.")


def _dragged(program: Program, results: SceneResults, real: MeasuredRun) -> Dragged:
    """The symbolic run from any start. Raises FixedStartError if a page cannot compute it."""
    problem, algorithm = real.problem, real.algorithm
    with explaining("this scene's " + ("sets" if problem.of_sets else "functions")):
        program.check_formulas(problem.terms)
    path = computed_path(program, problem.terms, real.path, recorded=True)
    displacement = path.taken(lambda step: step.displacement)
    with explaining("the distance to this scene's fixed points"):
        own_space = measured = _measurements(path, real, path.w, path.x, displacement)
        if algorithm.method.on_copies:
            x, y = (
                program.apply("join", *parts)
                for parts in ([path.w] * algorithm.count, map(path.projection, range(algorithm.count)))
            )
            measured = _measurements(path, real.measured, program.apply("join", *path.memory), x, x - y)
    distance = _distance(program, measured.real, program.start)
    engine = {
        "dimension": problem.dimension,
        "rows": measured.w.index,
        "distance": None if distance is None else distance.index,
        "nodeCount": len(program.nodes),
    }
    return Dragged(path, own_space, measured, _compared_paths(program, results, real), engine)


def _compared_paths(program: Program, results: SceneResults, real: MeasuredRun) -> list[Path]:
    """The symbolic runs of the methods that the scene compares."""
    paths = []
    for title, algorithm, swapped in compared_methods(results.scene):
        terms = real.problem.terms[:: -1 if swapped else 1]
        problem = replace(real.problem, f=terms[0], g=terms[1], more=terms[2:]) if swapped else real.problem
        run = iterate(problem, real.w[0], real.steps, algorithm)
        if unlike := why_not_replayed(run, problem.size):
            raise _recorded_because(title, unlike)
        paths.append(computed_path(program, terms, run, recorded=False))
    return paths


def _measurements(path: Path, real: MeasuredRun, w: Any, x: Any, displacement: Any) -> Measurements:
    """The measurements of a symbolic run with iterates w, first projections x and steps w − F(w)."""
    program, problem, residual = path.program, real.problem, lengths(displacement)
    floor = floor_of(problem, real.algorithm, real.solved, w, residual)
    far_out = 0 * program.k if real.never_expands else blown_up(problem, real.solved, w, residual, program.k)
    motion = residual
    if real.algorithm.holds_number:
        motion = motion_of(real.algorithm, residual, path.memory, path.next_memory)
    lost_from = np.where((motion <= floor) & ~far_out, 0, program.k + 1).max()
    distance = _distance(program, real, w)
    return Measurements(real, w, x, displacement, residual, floor, far_out, lost_from, distance)


def _distance(program: Program, real: MeasuredRun, points: Any) -> Any:
    """The symbolic distance from the points to the fixed points W̄. None if W̄ is not known for certain."""
    if real.distance is None or real.solved.doubts:
        return None
    assert isinstance(real.solved, FixedSet)
    return lengths(points - _on_symbols(program, real.solved).project(points))


@dataclass(frozen=True)
class _SymbolicSet:
    """Stands for X̄ or Ū in a `FixedSet` that is to project symbols."""

    rank: int
    prox: Callable[[Any], Any]


def _on_symbols(program: Program, fixed: FixedSet) -> FixedSet:
    """The fixed set with X̄ and Ū replaced by stand-ins that project symbols."""

    def symbolic(part: Any) -> Any:
        return _SymbolicSet(part.rank, lambda points: program.prox(part, points))

    program.check_formulas([part for part in (fixed.primal, fixed.dual) if part.rank])
    return replace(fixed, primal=symbolic(fixed.primal), dual=symbolic(fixed.dual))


def _recovered(path: Path, images: list[Image]) -> list[Any] | None:
    """Under a constraint on Ax and By, x and y in their own spaces. None if Ax or By does not fix them."""
    found = []
    for side, term in enumerate(images):
        if (back := term.recovery()) is None or side not in path.algorithm.projected:
            return None
        found.append((path.projection(path.algorithm.projected.index(side)) - term.shift) @ back.T)
    return found
