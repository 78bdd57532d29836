"""One run with its measurements: residuals, distances, and whether it ends exactly.

W̄ is the set of fixed points, X̄ the set of solutions, and the shadow x is a step's first projection.
F is the step, w the iterate and Ū the set of dual solutions. A term is one of the sets or functions. H bounds
dist(w, W̄) / ‖(I − F)w‖, and S bounds dist(x, A ∩ B) / dist(x, B) for x in A.

A problem is `of_sets` if its terms are all sets. A fixed set's `doubts` are numerical close calls that make
it uncertain, and its `blur` is the size of further numbers whose round-off is in it. A method's memory is
what it carries between steps besides w; `holds_number` has a flag for each of its entries, and so is empty if
there is none.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial, reduce

import numpy as np

from drviz.analysis.fixed_set.finding import fixed_set, is_too_coarse
from drviz.analysis.fixed_set.solutions import AnyFixedSet, FixedSet, UnknownFixedSet
from drviz.analysis.runs.termination import ends_exactly
from drviz.core import limits
from drviz.core.arrays import Array, length, lengths, longest
from drviz.core.budget import OverBudgetError, allowance
from drviz.core.doubt import doubts
from drviz.core.memo import lazy
from drviz.core.tolerance import FAR, ROUND_OFF
from drviz.methods.built_in.douglas_rachford import is_douglas_rachford
from drviz.methods.iteration import Trajectory, iterate
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm, Memory
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.terms.abilities import Activity, activity_of
from drviz.terms.derived.image import Image
from drviz.terms.term import ClosedSet

_TRUSTED = 1e4  # a ratio needs both of its lengths this far above round-off
_LONGER, _FEWEST_AHEAD, _MOST_AHEAD = 10, 200, 50_000  # a longer run: by this factor, and by so many steps
_SECONDS_AHEAD = 2.0


@dataclass(frozen=True, eq=False)
class MeasuredRun:
    """A run with its measurements. Row k of w, x and y holds w_k, x_{k+1} and y_{k+1}, for k = 0 … N."""

    problem: Problem
    path: Trajectory
    solved: AnyFixedSet  # the problem's solutions, whatever the method
    residual: Array  # ‖(I − F)w_k‖
    distance: Array | None  # dist(w_k, W̄); None if W̄ is empty, not known, or not this method's
    floor: Array  # lengths below this are round-off
    terminated_at: int | None  # the step at which it reaches W̄ exactly, if it is known to
    again: Callable[[int], "MeasuredRun"]  # the same run, with so many steps

    @property
    def w(self) -> Array:
        return self.path.w

    @property
    def x(self) -> Array:
        """Each step's first prox, the shadow, as rows."""
        return self.path.x

    @property
    def y(self) -> Array:
        """Each step's second prox, as rows. They have no entries if the method takes only one."""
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
    def uses_douglas_rachford(self) -> bool:
        """Whether the method is the one to which the paper's W̄, constants and theorems belong."""
        return is_douglas_rachford(self.algorithm)

    @lazy
    def measured(self) -> "MeasuredRun":
        """The run that panels and reports describe, which is usually this one.

        If the method keeps a copy of the point for each set, it is the run of those copies laid end to end.
        """
        if not self.algorithm.method.on_copies:
            return self
        path, again = self.path.end_to_end(), self.again
        raised = set(self.solved.doubts)
        return _measure_trajectory(self.problem.in_product, path, raised, lambda steps: again(steps).measured)

    @lazy
    def longer(self) -> "MeasuredRun | None":
        """This run at least ten times as long, for checking conclusions. None if that costs too much."""
        steps = max(_LONGER * self.steps, self.steps + _FEWEST_AHEAD)
        if steps > min(self.steps + _MOST_AHEAD, limits.most_steps(self.problem.dimension)):
            return None
        try:
            with allowance(_SECONDS_AHEAD):
                return self.again(steps)
        except OverBudgetError:
            return None

    @property
    def never_expands(self) -> bool:
        """Whether no step is longer than the one before, as for Douglas–Rachford on convex terms."""
        return _never_expands(self.problem, self.algorithm)

    @lazy
    def fixed(self) -> AnyFixedSet:
        """The fixed set W̄, which counts as not known for methods other than Douglas–Rachford."""
        if self.uses_douglas_rachford:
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
    def motion(self) -> Array:
        """How far each step moves the method's whole state: w may pause while its memory goes on changing."""
        if not self.algorithm.holds_number:
            return self.residual
        memories = list(self.path.memory.swapaxes(0, 1)), self.path.step(slice(None)).memory
        return motion_of(self.algorithm, self.residual, *memories)

    @lazy
    def far_out(self) -> Array:
        """For each step, whether w has blown up to a million times the size of the scene."""
        if self.never_expands:
            return np.zeros(len(self.w), dtype=bool)
        return blown_up(self.problem, self.solved, self.w, self.residual, np.arange(len(self.w)))

    @lazy
    def faded_at(self) -> int | None:
        """The step from which a run is lost in round-off, if it is not known to end exactly."""
        if self.terminated_at is not None:
            return None
        lost = self.motion <= self.floor
        if not self.never_expands:
            lost = np.logical_and.accumulate((lost & ~self.far_out)[::-1])[::-1]
        return int(lost.argmax()) if lost.any() else None

    @property
    def last_useful_step(self) -> int:
        """The last step worth showing: where the run terminates, fades into round-off, or stops."""
        return next(k for k in (self.terminated_at, self.faded_at, self.steps) if k is not None)

    def _ratio(self, above: Array | None, below: Array) -> Array:
        """above/below at each step; not-a-number where round-off spoils it, or if `above` is None."""
        if above is None:
            return np.full(len(below), np.nan)
        return trusted_ratio(above, below, self.floor[: len(below)])

    @lazy
    def bound_ratios(self) -> Array:
        """dist(w_k, W̄) / ‖(I − F)w_k‖, each a lower estimate of an H that holds along the run."""
        return self._ratio(self.distance, self.residual)

    @lazy
    def contractions(self) -> Array:
        """dist(w_{k+1}, W̄) / dist(w_k, W̄); for other methods, the ratio of successive shadow errors."""
        errors = self.distance if self.uses_douglas_rachford else self.shadow_error
        return (
            np.zeros(0) if errors is None else self._ratio((errors * (errors > self.floor))[1:], errors[:-1])
        )

    @lazy
    def nearest_fixed(self) -> Callable[[int], Array]:
        """A function from k to the point of W̄ nearest to w_k. It caches its last answer for animation."""
        fixed, w = self.fixed, self.w
        assert isinstance(fixed, FixedSet)
        return lru_cache(1)(lambda k: fixed.project(w[k]))

    def nearest_split(self, k: int) -> tuple[Array, Array]:
        """The x in X̄ and the u in Ū whose sum is the point of W̄ nearest to w_k."""
        assert isinstance(self.fixed, FixedSet)
        return self.fixed.split(self.w[k])

    @lazy
    def modulus_ratios(self) -> Array:
        """dist(x, A ∩ B) / dist(x, B) at the shadow of w_k, each a lower estimate of S."""
        if self.problem.sets is None or self.solutions is None or self.algorithm.projected[0]:
            return np.full(len(self.w), np.nan)
        x = self.x[: self.last_useful_step + 1]
        ratios = self._ratio(self.solutions.distance(x), self.problem.sets[1].distance(x))
        return np.append(ratios, np.full(len(self.w) - len(x), np.nan))

    @lazy
    def principal_axes(self) -> tuple[Array, Array]:
        """The path's first three principal axes, pointing away from its start, and all of its variances."""
        path = self.w[: min(self.last_useful_step, 2000) + 1]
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
        """For each term, which of its constraints are active at each step."""
        unused = Activity("", [], np.zeros((len(self.w), 0), dtype=bool), listed=False)
        terms = enumerate(self.problem.terms)
        return tuple(
            activity_of(term, self.sources[side]) if side in self.sources else unused for side, term in terms
        )


def largest(values: Array) -> float | None:
    """The largest entry that is not NaN, or None if there is none."""
    known = values[~np.isnan(values)]
    return float(known.max()) if len(known) else None


def record(scene: Scene, steps: int | None = None, start: Array | None = None) -> MeasuredRun:
    """Run the scene's method and measure the run. `steps` and `start` default to the scene's own."""
    start, steps = scene.start if start is None else start, scene.steps if steps is None else steps
    return _run(problem_of(scene), start, scene.algorithm, steps)


def _run(problem: Problem, start: Array, algorithm: Algorithm, steps: int) -> MeasuredRun:
    """Iterate the method from the start, and measure the run."""
    with doubts() as raised:
        path = iterate(problem, start, steps, algorithm)
    return _measure_trajectory(problem, path, raised, partial(_run, problem, start, algorithm))


def blow_up_radius(problem: Problem, algorithm: Algorithm, starts: Array) -> float:
    """Further out than this, a run from one of these starts has blown up, and a rest is only round-off."""
    if _never_expands(problem, algorithm) or not problem.of_sets:
        return np.inf
    return FAR * (problem.size + longest(starts))


def _never_expands(problem: Problem, algorithm: Algorithm) -> bool:
    return problem.convex and is_douglas_rachford(algorithm)


# A web page measures its runs with the next five functions too, so they keep to what `solve.tracing` follows.


def _scale(problem: Problem, fixed: AnyFixedSet, w: Array, residual: Array) -> Array:
    """The size of the scene with its start and a solution. A function's size leaves out its slope."""
    solution = length(fixed.x) if isinstance(fixed, FixedSet) else 0.0
    return problem.size + lengths(w[0]) + solution + (0 if problem.of_sets else residual[0])


def floor_of(problem: Problem, algorithm: Algorithm, fixed: AnyFixedSet, w: Array, residual: Array) -> Array:
    """For each step, the length below which all is round-off."""
    sizes, blur = lengths(w), fixed.blur if isinstance(fixed, FixedSet) else 0.0
    largest_yet = np.maximum.accumulate(sizes)
    if not _never_expands(problem, algorithm):
        # Beside an iterate that has blown up, or once did, the whole scene would pass for round-off.
        scale = _scale(problem, fixed, w, residual)
        sizes = np.minimum(sizes, FAR * scale)
        largest_yet = np.minimum(largest_yet, np.maximum(sizes, 100 * scale))
    floor: Array = ROUND_OFF * (problem.size + sizes + (largest_yet + blur) / 10)
    return floor


def blown_up(problem: Problem, fixed: AnyFixedSet, w: Array, residual: Array, k: Array) -> Array:
    """For each step k, whether w is a million times the size of the scene. A steady drift is not counted."""
    beyond: Array = ~(lengths(w) <= _scale(problem, fixed, w, residual) * (FAR + 10 * k))
    return beyond


def motion_of(algorithm: Algorithm, residual: Array, before: Memory, after: Memory) -> Array:
    """For each step, the longest move of w or of a point in the memory."""
    pairs = zip(algorithm.points_of(before), algorithm.points_of(after), strict=True)
    return reduce(np.maximum, (lengths(new - old) for old, new in pairs), residual)


def trusted_ratio(above: Array, below: Array, floor: Array) -> Array:
    """above/below, or not-a-number where round-off spoils it. A huge ratio is worth fewer digits."""
    trusted = (below > _TRUSTED * floor) | ((below > 10 * floor) & (above > _TRUSTED**2 * floor))
    return np.where(trusted, above / np.where(trusted, below, 1.0), np.nan)


def _measure_trajectory(
    problem: Problem, path: Trajectory, raised: set[str], again: Callable[[int], MeasuredRun]
) -> MeasuredRun:
    """Measure a trajectory. `raised` holds the doubts (numerical close calls) met while computing it."""
    fixed = fixed_set(problem)
    if is_too_coarse(problem, fixed, path.w[0]):
        raised.add("some of the scene's numbers are so large that their round-off hides the run")
    if not raised <= fixed.doubts:
        fixed = replace(fixed, doubts=fixed.doubts | raised)
    residual = lengths(path.step(slice(None)).displacement)
    floor = floor_of(problem, path.algorithm, fixed, path.w, residual)
    distance = ended = None
    if isinstance(fixed, FixedSet) and is_douglas_rachford(path.algorithm):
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
    return MeasuredRun(problem, path, fixed, residual, distance, floor, ended, again)
