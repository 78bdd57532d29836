"""The order of a run that does not converge linearly: the p with which its residual falls like k^(−p).

It is always an estimate. On log–log axes a power of k is a straight line, while the slope of a linear rate
doubles whenever k does. So the slope must have settled in a longer run, and the run's own tail must have it
too. W̄ is the set of fixed points, and the shadow is a step's first projection.
"""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.constants.bounds import primal_bounds
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.rates.tangency import touch_near
from drviz.analysis.runs.fate import intersection, main_distances
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array
from drviz.core.memo import remembered

_FEWEST = 8  # steps, below which a run has no tail
_LONG = 1000  # a run of so many steps is its own check, if a longer one costs too much
_CLEAR = 100.0  # a length this far above round-off has a slope
_LEAST = 0.1  # a lower power cannot be told from a plateau
_STRAIGHT = 0.05  # how far the natural logarithms may stray from a line
# The shares by which slopes may differ: over the last two doublings of k in the longer run, over the two
# before its last, and between the run's own tail and the estimate.
_SETTLED, _SETTLING, _AGREES = 0.02, 0.05, 0.1


@dataclass(frozen=True)
class Order:
    """The estimated powers of 1/k with which a run's lengths fall."""

    value: float  # the residual's
    distance: float | None  # that of the distance to W̄, or else the shadow's to the solutions, if it settled


@remembered
def order_of(run: MeasuredRun) -> Order | None:
    """The run's order. None if it converges linearly, terminates, drifts or has not settled."""
    if not _may_have_order(run) or _power(run.residual, run.floor, run.steps) is None:
        return None
    far = run.longer or (run if run.steps >= _LONG else None)
    if far is None or not _may_have_order(far):
        return None
    if (value := _settled_power(run, run.residual, far, far.residual)) is None:
        return None
    # A method that changes with k may be slow by itself. Any other is slow only where the sets are tangent.
    needs_tangency = run.problem.of_sets and run.algorithm.same_every_step
    if needs_tangency and not _at_tangency(run):
        return None
    own, later = main_distances(run), main_distances(far)
    return Order(value, None if own is None or later is None else _settled_power(run, own, far, later))


def _may_have_order(run: MeasuredRun) -> bool:
    """Whether nothing that is known of the run rules out an order."""
    if run.steps < _FEWEST or run.terminated_at is not None or run.fixed.doubts:
        return False
    if run.problem.piecewise and run.algorithm.same_every_step:
        return False
    return not (isinstance(run.solved, NoFixedSet) and run.solved.gap.any())


def _at_tangency(run: MeasuredRun) -> bool:
    """Whether the sets appear tangent where the run ends, and are not proved subtransversal or apart."""
    problem = run.problem
    if not touch_near(problem, run.x[-1]):
        return False
    if not problem.convex:
        return intersection(problem) != []
    if not isinstance(run.solved, FixedSet) or problem.more or problem.primal is not None:
        return True
    modulus = primal_bounds(problem).constants.get("S_primal")
    return modulus is None or not modulus.guarantees


def _power(values: Array, floor: Array, last: int) -> float | None:
    """The power of 1/k that fits the values from step last/2 to `last`, or None if none does."""
    steps = np.arange(last // 2, last + 1)
    if not (values[steps] > _CLEAR * floor[steps]).all():
        return None
    across, upwards = np.log(steps), np.log(values[steps])
    power = float((upwards[0] - upwards[-1]) / (across[-1] - across[0]))
    return power if power >= _LEAST and np.ptp(upwards + power * across) <= _STRAIGHT else None


def _settled_power(run: MeasuredRun, values: Array, far: MeasuredRun, far_values: Array) -> float | None:
    """The power to which the longer run's values settle, if the run's own tail agrees with it."""
    own = _power(values, run.floor, run.steps)
    early, middle, late = (_power(far_values, far.floor, far.steps // share) for share in (4, 2, 1))
    if own is None or early is None or middle is None or late is None:
        return None
    if abs(late - middle) > _SETTLED * late or abs(middle - early) > _SETTLING * late:
        return None
    power = 2 * late - middle  # a late start, as in (k + c)^(−p), gives an error that halves as k doubles
    return power if abs(own - power) <= _AGREES * power else None
