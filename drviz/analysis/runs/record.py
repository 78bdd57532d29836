"""One run with its measurements: residuals, distances, and whether it ends exactly."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from drviz.analysis.fixed_set.finding import fixed_set, is_too_coarse
from drviz.analysis.fixed_set.solutions import AnyFixedSet, FixedSet, UnknownFixedSet
from drviz.analysis.runs.termination import ends_exactly
from drviz.arrays import Array, lengths
from drviz.doubt import doubts
from drviz.memo import lazy
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.solve.iteration import Trajectory, iterate
from drviz.solve.methods.douglas_rachford import is_the_papers
from drviz.solve.problem import Problem
from drviz.solve.step import Algorithm
from drviz.terms.derived.image import Image
from drviz.terms.term import Activity, ClosedSet
from drviz.tolerance import ROUND_OFF

_TRUSTED = 1e4  # a ratio needs both of its lengths this far above round-off


@dataclass(frozen=True, eq=False)
class Record:
    """Row k of w, x and y holds w_k and the x_{k+1} and y_{k+1} that are computed from it, for k = 0 … N."""

    problem: Problem
    path: Trajectory
    solved: AnyFixedSet  # the problem's solutions, whatever the method
    residual: Array
    distance: Array | None
    floor: Array  # lengths below this are round-off
    terminated_at: int | None

    @property
    def w(self) -> Array:
        return self.path.w

    @property
    def x(self) -> Array:
        return self.path.x

    @property
    def y(self) -> Array:
        return self.path.y

    @property
    def steps(self) -> int:
        return len(self.w) - 1

    @property
    def algorithm(self) -> Algorithm:
        return self.path.algorithm

    @property
    def relaxation(self) -> float:
        return self.algorithm.relaxation

    @property
    def of_the_paper(self) -> bool:
        """Whether the method is the one to which the paper's W̄, constants and theorems belong."""
        return is_the_papers(self.algorithm)

    @lazy
    def measured(self) -> "Record":
        """The run of which panels and reports speak: for a method on copies, that in the product space."""
        if not self.algorithm.method.on_copies:
            return self
        return _recorded(self.problem.in_product, self.path.end_to_end(), set(self.solved.doubts))

    @lazy
    def fixed(self) -> AnyFixedSet:
        if self.of_the_paper:
            return self.solved
        title = self.algorithm.title
        return UnknownFixedSet(f"$W̄$ belongs to Douglas–Rachford, and this is {title}.", self.solved.doubts)

    @property
    def solutions(self) -> ClosedSet | None:
        """X̄, which for sets is their intersection, if it is known for certain to have a point."""
        return self.solved.primal if isinstance(self.solved, FixedSet) and not self.solved.doubts else None

    @lazy
    def shadow_error(self) -> Array | None:
        """dist(x_{k+1}, X̄), which means the same for every method."""
        return None if self.solutions is None else self.solutions.distance(self.x)

    @lazy
    def to_each_set(self) -> dict[int, Array]:
        """The shadow's distance to each term that is a set, by its number."""
        terms = enumerate(self.problem.terms)
        return {side: term.domain().distance(self.x) for side, term in terms if term.indicator}

    @lazy
    def faded_at(self) -> int | None:
        """The first step lost in round-off, in a run that is not known to end exactly."""
        if self.terminated_at is not None:
            return None
        lost = self.residual <= self.floor
        if not self.of_the_paper:  # w may pause while the memory goes on changing
            memories = list(self.path.memory.swapaxes(0, 1)), self.path.step(slice(None)).memory
            for before, after in zip(*map(self.algorithm.points_of, memories), strict=True):
                lost &= lengths(after - before) <= self.floor
            lost = np.logical_and.accumulate(lost[::-1])[::-1]
        return int(lost.argmax()) if lost.any() else None

    @property
    def last_telling_step(self) -> int:
        """After this one nothing changes that could be seen."""
        return next(k for k in (self.terminated_at, self.faded_at, self.steps) if k is not None)

    def _ratio(self, above: Array | None, below: Array) -> Array:
        if above is None:
            return np.full(len(below), np.nan)
        floor = self.floor[: len(below)]
        # A huge ratio is worth showing with fewer digits.
        trusted = (below > _TRUSTED * floor) | ((below > 10 * floor) & (above > _TRUSTED**2 * floor))
        return np.where(trusted, above / np.where(trusted, below, 1.0), np.nan)

    @lazy
    def bound_ratios(self) -> Array:
        """dist(w_k, W̄) / ‖(I − F)w_k‖, each a lower estimate of an H that holds along the run."""
        return self._ratio(self.distance, self.residual)

    @lazy
    def contractions(self) -> Array:
        """dist(w_{k+1}, W̄) / dist(w_k, W̄); for other methods, the same for the shadow's error."""
        errors = self.distance if self.of_the_paper else self.shadow_error
        return (
            np.zeros(0) if errors is None else self._ratio((errors * (errors > self.floor))[1:], errors[:-1])
        )

    @lazy
    def nearest_fixed(self) -> Callable[[int], Array]:
        """The point of W̄ for w_k. The last is kept, since each frame of a step asks for it."""
        fixed, w = self.fixed, self.w
        assert isinstance(fixed, FixedSet)
        return lru_cache(1)(lambda k: fixed.project(w[k]))

    @lazy
    def modulus_ratios(self) -> Array:
        """dist(x, A ∩ B) / dist(x, B) at the shadow of w_k, each a lower estimate of S."""
        if self.problem.sets is None or self.solutions is None or self.algorithm.projected[0]:
            return np.full(len(self.w), np.nan)
        x = self.x[: self.last_telling_step + 1]
        ratios = self._ratio(self.solutions.distance(x), self.problem.sets[1].distance(x))
        return np.append(ratios, np.full(len(self.w) - len(x), np.nan))

    @lazy
    def principal_axes(self) -> tuple[Array, Array]:
        """The path's first three, pointing away from its start, and its variance along every one."""
        path = self.w[: min(self.last_telling_step, 2000) + 1]
        spread = path - path.mean(axis=0)
        variances, directions = np.linalg.eigh(spread.T @ spread)
        axes = directions[:, ::-1].T[:3]
        return axes * np.where(axes @ spread[0] > 0, -1, 1)[:, None], variances[::-1]

    @lazy
    def sources(self) -> dict[int, Array]:
        """For each term that the method uses, the points at which its prox was first taken in each step."""
        projections = self.path.step(slice(None)).projections
        return {point.side or 0: point.sources[0].at for point in reversed(projections)}

    @lazy
    def variables(self) -> tuple[Array, Array]:
        """x and y as the algorithm names them: under a constraint, in the spaces of f and g."""
        f, g = self.problem.f, self.problem.g
        if isinstance(f, Image) and isinstance(g, Image) and len(self.sources) == 2:
            return f.recover(self.sources[0]), g.recover(self.sources[1])
        return self.x, self.y

    @lazy
    def activities(self) -> tuple[Activity, ...]:
        unused = Activity("", [], np.zeros((len(self.w), 0), dtype=bool), listed=False)
        terms = enumerate(self.problem.terms)
        return tuple(
            term.activity(self.sources[side]) if side in self.sources else unused for side, term in terms
        )


def largest(values: Array) -> float | None:
    """Of the entries that are numbers."""
    known = values[~np.isnan(values)]
    return float(known.max()) if len(known) else None


def record(scene: Scene, steps: int | None = None, start: Array | None = None) -> Record:
    problem = problem_of(scene)
    start = scene.start if start is None else start
    with doubts() as raised:
        path = iterate(problem, start, scene.steps if steps is None else steps, scene.algorithm)
    return _recorded(problem, path, raised)


def _recorded(problem: Problem, path: Trajectory, raised: set[str]) -> Record:
    fixed = fixed_set(problem)
    if is_too_coarse(problem, fixed, path.w[0]):
        raised.add("some of the scene's numbers are so large that their round-off hides the run")
    if not raised <= fixed.doubts:
        fixed = replace(fixed, doubts=fixed.doubts | raised)
    residual, sizes = lengths(path.step(slice(None)).displacement), lengths(path.w)
    blur = fixed.blur if isinstance(fixed, FixedSet) else 0.0
    floor = ROUND_OFF * (problem.size + sizes + (np.maximum.accumulate(sizes) + blur) / 10)
    distance = ended = None
    if isinstance(fixed, FixedSet) and is_the_papers(path.algorithm):
        with doubts() as raised:
            distance = fixed.distance(path.w)
        if not raised <= fixed.doubts:
            fixed = replace(fixed, doubts=fixed.doubts | raised)
        arrived = (residual <= floor) & (distance <= 100 * floor)
        k = int(arrived.argmax())
        sure = arrived[k] and not fixed.doubts
        if sure and ends_exactly(problem, path.w[: k + 1], floor[k], residual[k], path.algorithm):
            ended = k
            residual[k:] = distance[k:] = 0
    return Record(problem, path, fixed, residual, distance, floor, ended)
