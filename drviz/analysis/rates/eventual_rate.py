"""The factor by which a run's error shrinks in the end, as opposed to the factor that Theorem 1 guarantees.

While every prox stays on one piece a step is w ↦ Tw + t, and the rate is the largest modulus among the
eigenvalues of T that the run excites. That is exact if the run is shown never to leave those pieces.
Otherwise the rate is estimated, and given only if the run's own tail and a longer run agree with it.
A piece is a polyhedron on which a prox is affine, and a wall is one of its inequalities. A run's `floor` is
the length below which its values are round-off. A run lands if it jumps below the floor, and fades if it
sinks below it step by step. Its `fate` says how it ends, such as at rest.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from drviz.analysis.fixed_set.solutions import NoFixedSet
from drviz.analysis.rates.order import order_of
from drviz.analysis.runs.fate import fate
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.termination import landed
from drviz.core import limits
from drviz.core.arrays import Array, length, lengths
from drviz.core.budget import checkpoint
from drviz.core.memo import remembered
from drviz.core.tolerance import FAR, LOOSE, ROUND_OFF, TOLERANCE
from drviz.methods.affine_step import AffineStep, pieces_at
from drviz.methods.batch import state_after
from drviz.methods.iteration import iterate, runs_in_blocks

_AHEAD = 2000  # steps past the run's end, in which a quick problem may yet settle
_LARGEST = 300  # the dimension up to which eigenvalues are worth finding
_CLEAR = 1e4  # a move this far above round-off can be split into modes
_JORDAN = 1e-4  # a repeated eigenvalue 0 comes out about this large
_STEADY = 0.05  # two halves of a tail whose slopes differ by less than this share have settled
_FLAT = 0.998  # a run drifts if each step is at least this share of the one before
_WORK = 2e9  # multiplications for finding where a drift ends


@dataclass(frozen=True)
class Rate:
    """The factor by which each step shrinks the error in the end, and whether it is proved or estimated."""

    value: float
    status: Literal["exact", "estimate"]


@dataclass(frozen=True)
class Plateau:
    """A run that moves at a nearly steady pace within one affine piece of its step."""

    until: int  # the first step outside the piece, or else the last that was looked at
    leaves: bool


@remembered
def eventual_rate(run: MeasuredRun) -> Rate | None:
    """The run's asymptotic linear rate. None if it terminates, diverges, has an order or has not settled."""
    if run.terminated_at is not None or run.fixed.doubts or isinstance(run.fixed, NoFixedSet):
        return None
    if (proved := _exact_rate(run)) is not None:
        return Rate(proved, "exact") if proved else None
    estimate = None if plateau(run) else _estimate(run)
    return None if estimate is None or order_of(run) else estimate


def _has_pieces(run: MeasuredRun) -> bool:
    """Whether the step is piecewise affine, with matrices that are worth finding."""
    problem = run.problem
    small = problem.dimension <= _LARGEST and not any(term.delicate for term in problem.terms)
    return problem.convex and problem.piecewise and run.algorithm.affine and small


def never_terminates(run: MeasuredRun) -> bool:
    """Whether the run is proved never to terminate: an eigenmode that only shrinks never vanishes."""
    return bool(_exact_rate(run))


@remembered
def plateau(run: MeasuredRun) -> Plateau | None:
    """The plateau (a steady drift, which says nothing of the rate) on which the run ends, or None."""
    if run.steps < 2 or run.relaxation == 2 or run.fixed.doubts or not _has_pieces(run):
        return None
    before, last = run.residual[-2:]
    if last <= _CLEAR * run.floor[-1] or last < _FLAT * before or isinstance(run.solved, NoFixedSet):
        return None
    step = AffineStep.on(pieces_at(run.problem, run.w[-1], run.algorithm), run.algorithm)
    # Column j is the iterate j steps ahead. Each round doubles the columns, and later moves them all on.
    ahead, power, first = np.append(run.w[-1], 1.0)[:, None], step.matrix, run.steps
    most = min(limits.STEPS, int(_WORK / (step.matrix.size + step.walls.size)))
    while first - run.steps < most:
        checkpoint()
        slack = TOLERANCE * (run.problem.size + lengths(ahead[:-1].T))
        if (outside := (step.walls @ ahead > slack).any(axis=0)).any():
            return Plateau(first + int(outside.argmax()), leaves=True)
        if length(step.matrix @ ahead[:, -1] - ahead[:, -1]) < length(run.w[-1] - run.w[-2]) / 2:
            return None  # it is only converging slowly
        if ahead.shape[1] < 1024:
            ahead, power = np.hstack([ahead, power @ ahead]), power @ power
        else:
            ahead, first = power @ ahead, first + ahead.shape[1]
    return None if never_terminates(run) else Plateau(first - 1, leaves=False)


@remembered
def _exact_rate(run: MeasuredRun) -> float | None:
    """The run's proved rate: 0 if it is shown to end, and None if nothing is proved."""
    if run.terminated_at is not None or run.fixed.doubts or isinstance(run.fixed, NoFixedSet):
        return None
    if not _has_pieces(run):
        return None
    quick, noise = runs_in_blocks(run.problem, run.algorithm), float(run.floor.max()) / 10
    if (
        (found := _proved_along(run, run.w, noise, quick)) is not None
        or not quick
        or run.faded_at is not None
    ):
        return found
    return _proved_along(run, iterate(run.problem, run.w[-1], _AHEAD, run.algorithm).w, noise, quick)


def _proved_along(run: MeasuredRun, path: Array, noise: float, quick: bool) -> float | None:
    """The rate proved at the earliest of a few iterates of the path, which has the most digits, or None."""
    clear = np.flatnonzero(lengths(np.diff(path, axis=0)) > _CLEAR * noise)
    last = int(clear[-1]) if len(clear) else 0
    tries = [0, *(4**power for power in range(10) if 4**power < last)] if quick else []
    for k in dict.fromkeys([*tries, last]):
        checkpoint()
        step = AffineStep.on(pieces_at(run.problem, path[k], run.algorithm), run.algorithm)
        if (found := _rate_if_it_stays(step, path[k], noise)) is not None:
            return found
    return None


def _rate_if_it_stays(step: AffineStep, w: Array, noise: float) -> float | None:
    """The rate of the affine step from w, if the run provably stays on its pieces; otherwise None."""
    T, C = step.matrix[:-1, :-1], step.walls[:, :-1]
    move = T @ w + step.matrix[:-1, -1] - w
    if length(move) <= _CLEAR * noise:
        return None
    values, vectors = np.linalg.eig(T)
    spread = float(np.linalg.cond(vectors))
    moving = np.abs(values - 1) > TOLERANCE
    error = np.linalg.lstsq(T - np.eye(len(w)), move, rcond=TOLERANCE)[0]  # w less its limit
    if length(T @ error - error - move) > noise:  # it drifts, and so must leave
        return None
    if spread > FAR:  # modes that cannot be told apart are all taken as excited
        pushes, rate = None, float(np.abs(values[moving]).max(initial=0.0))
        rate *= rate > _JORDAN
    else:
        shares = np.linalg.solve(vectors, move)
        moving &= np.abs(shares) > spread * noise
        modes, values = vectors[:, moving] * (shares[moving] / (values[moving] - 1)), values[moving]
        error, pushes, rate = modes.sum(axis=1).real, C @ modes, float(np.abs(values).max(initial=0.0))
        if not moving.any():
            return None
    if rate >= 1 - ROUND_OFF / 1000:
        return None
    # At step j a wall's excess is its limit's, plus Σ push·valueʲ. No step lengthens the error.
    room = -(C @ (w - error) + step.walls[:, -1])
    held = room + noise >= lengths(C) * length(error)
    if pushes is not None:
        held |= _modes_stay_inside(pushes, values, room, noise)
    return (rate if rate > ROUND_OFF else 0.0) if held.all() else None


def _modes_stay_inside(pushes: Array, values: Array, room: Array, noise: float) -> Array:
    """For each inequality of the pieces, whether the eigenmodes can never use up its slack, `room`.

    `pushes` has each mode's contribution to each inequality, and `values` the eigenvalues.
    """
    pushes = np.where(np.abs(pushes) > noise, pushes, 0)
    steady = (np.abs(values.imag) <= LOOSE) & (values.real > 0)
    worst = np.where(steady, np.maximum(pushes.real, 0), np.abs(pushes)).sum(axis=1)
    slowest = np.where(pushes != 0, np.abs(values), 0).max(axis=1, keepdims=True)
    leading = steady & (np.abs(values) >= slowest - ROUND_OFF)
    pull = np.where(leading, np.minimum(pushes.real, 0), 0).sum(axis=1)
    held: Array = (room >= -noise) & (worst + pull <= np.maximum(room, 0) + noise)
    return held


class _Tail(NamedTuple):
    """A straight line through the logarithms of a run's last moves that stand clear of round-off."""

    steps: Array
    slope: float
    scatter: float  # how far the wobble of a spiral may have moved the slope
    settled: float | None  # the slope of the later half, if the earlier half has the same

    def agrees(self, rate: float, share: float) -> bool:
        """Whether log(rate) matches the slope, to within the scatter and this share of the slope."""
        return bool(abs(np.log(rate) - self.slope) <= self.scatter + share * -self.slope)


def _tail(run: MeasuredRun) -> _Tail | None:
    """Fit a line to the run's last log residuals. None if too few exceed round-off, or they do not fall."""
    clear = np.flatnonzero(run.residual > _CLEAR / 10 * run.floor)
    if not len(clear):
        return None
    last = int(clear[-1])
    first = last // 2
    if last < run.steps:  # a long walk may have come before a quick fade
        closing = (
            int(np.flatnonzero(run.residual[: last + 1] >= run.residual[: last + 1].max() / 100)[-1]) + 1
        )
        first = max(first, min(closing, last - 5))
    steps = np.arange(first, last + 1)
    if len(steps) < 3 or not run.residual[steps].all():
        return None
    logs = np.log(run.residual[steps])
    slope = float(np.polyfit(steps - first, logs, 1)[0])
    if slope >= -LOOSE:
        return None
    scatter = min(3 * float(np.ptp(logs - slope * steps)) / len(steps), -slope / 4)
    half, settled = len(steps) // 2, None
    if len(steps) >= 6:
        halves = slice(half + 1), slice(half, None)
        early, late = (float(np.polyfit(steps[part] - first, logs[part], 1)[0]) for part in halves)
        settled = late if abs(early - late) <= _STEADY * -late else None
    return _Tail(steps, slope, scatter, settled)


def _estimate(run: MeasuredRun) -> Rate | None:
    """The rate estimated from the tail of a longer run; None unless the run's own tail agrees."""
    if (own := _tail(run)) is None:
        return None
    ended = run.faded_at is not None and fate(run).confirmed
    far = run if ended else run.longer or run
    if far.terminated_at is not None or landed(far.residual, far.floor)[-1] or (tail := _tail(far)) is None:
        return None
    kind = fate(far).kind
    if kind == "pauses" or (not run.problem.convex and kind not in ("rests", "converges")):
        return None
    if tail.slope * len(tail.steps) > -np.log(2):  # too small a fall to tell a rate from a power of k
        return None
    rates = [rate for rate in _local_rates(far, tail) if tail.agrees(rate, 0.02)]
    rate = max(rates, default=None if tail.settled is None else float(np.exp(tail.settled)))
    return Rate(rate, "estimate") if rate is not None and own.agrees(rate, 0.1) else None


def _local_rates(run: MeasuredRun, tail: _Tail) -> list[float]:
    """The moduli of the eigenvalues of the step's derivative, which a spiral's wobble does not disturb.

    It is taken at an iterate, with differences far shorter than its move, since the limit may lie on a kink.
    """
    clear = tail.steps[run.residual[tail.steps] > 10 * _CLEAR * run.floor[tail.steps]]
    if not run.algorithm.only_uses_w or run.problem.dimension > _LARGEST or not len(clear):
        return []
    w, nudge = run.w[clear[-1]], run.residual[clear[-1]] / 100
    ahead, behind = (
        state_after(run.problem, [w + way * np.eye(len(w))], run.algorithm)[0] for way in (nudge, -nudge)
    )
    moduli = np.abs(np.linalg.eigvals((ahead - behind) / (2 * nudge)))
    return [modulus for modulus in moduli.tolist() if 0 < modulus < 1]
