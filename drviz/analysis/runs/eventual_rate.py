"""The factor by which a run's error shrinks in the end, as opposed to the factor that Theorem 1 guarantees.

While every prox stays on one piece a step is w ↦ Tw + t, and the rate is the largest modulus among the
eigenvalues of T that the run excites. That is exact if the run is shown never to leave those pieces.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from drviz.analysis.fixed_set.solutions import NoFixedSet
from drviz.analysis.runs.fate import fate
from drviz.analysis.runs.record import Record
from drviz.arrays import Array, length, lengths
from drviz.budget import checkpoint
from drviz.memo import remembered
from drviz.solve.affine_step import AffineStep, pieces_at
from drviz.solve.batch import state_after
from drviz.solve.iteration import iterate, runs_in_blocks
from drviz.tolerance import BESIDE, FAR, LOOSE, ROUND_OFF, TOLERANCE

_AHEAD = 2000  # steps past the run's end, in which a quick problem may yet settle
_LARGEST = 300  # the dimension up to which eigenvalues are worth finding
_CLEAR = 1e4  # a move this far above round-off can be split into modes
_JORDAN = 1e-4  # a repeated eigenvalue 0 comes out about this large
_STEADY = 0.05  # two halves of a tail whose slopes differ by less than this share have settled


@dataclass(frozen=True)
class Rate:
    value: float
    status: Literal["exact", "estimate"]


@remembered
def eventual_rate(run: Record) -> Rate | None:
    """None if the run terminates, diverges or has not settled."""
    if run.terminated_at is not None or run.fixed.doubts or isinstance(run.fixed, NoFixedSet):
        return None
    problem = run.problem
    if not problem.convex:
        return _near_the_limit(run) if fate(run).kind == "converges" else None
    if problem.piecewise and run.algorithm.affine and problem.dimension <= _LARGEST:
        found = None if any(term.delicate for term in problem.terms) else _proved(run)
        if found is not None:
            return Rate(found, "exact") if found else None
    return _from_the_tail(run)


def never_terminates(run: Record) -> bool:
    """Whether that is proved: a mode that only shrinks never vanishes."""
    rate = eventual_rate(run)
    return rate is not None and rate.status == "exact"


def _proved(run: Record) -> float | None:
    """0 if the run is shown to end. The earliest step that will do has the most digits."""
    quick, noise = runs_in_blocks(run.problem, run.algorithm), float(run.floor.max()) / 10
    if (
        (found := _proved_along(run, run.w, noise, quick)) is not None
        or not quick
        or run.faded_at is not None
    ):
        return found
    return _proved_along(run, iterate(run.problem, run.w[-1], _AHEAD, run.algorithm).w, noise, quick)


def _proved_along(run: Record, path: Array, noise: float, quick: bool) -> float | None:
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
        held |= _modes_stay_behind(pushes, values, room, noise)
    return (rate if rate > ROUND_OFF else 0.0) if held.all() else None


def _modes_stay_behind(pushes: Array, values: Array, room: Array, noise: float) -> Array:
    """For each wall, even one through the limit: the modes cannot fill the room that it leaves."""
    pushes = np.where(np.abs(pushes) > noise, pushes, 0)
    steady = (np.abs(values.imag) <= LOOSE) & (values.real > 0)
    worst = np.where(steady, np.maximum(pushes.real, 0), np.abs(pushes)).sum(axis=1)
    slowest = np.where(pushes != 0, np.abs(values), 0).max(axis=1, keepdims=True)
    leading = steady & (np.abs(values) >= slowest - ROUND_OFF)
    pull = np.where(leading, np.minimum(pushes.real, 0), 0).sum(axis=1)
    held: Array = (room >= -noise) & (worst + pull <= np.maximum(room, 0) + noise)
    return held


def _near_the_limit(run: Record) -> Rate | None:
    """From the derivative of a step at the last iterate, if the run closed in on it step by step."""
    closing = (run.residual > run.floor) & (run.residual < run.residual.max() / 100)
    if not run.algorithm.only_uses_w or run.problem.dimension > _LARGEST or np.count_nonzero(closing) < 3:
        return _from_the_tail(run)
    nudge = BESIDE * (run.problem.size + length(run.w[-1]))
    ahead, behind = (
        state_after(run.problem, [run.w[-1] + way * np.eye(run.problem.dimension)], run.algorithm)[0]
        for way in (nudge, -nudge)
    )
    values = np.linalg.eigvals((ahead - behind) / (2 * nudge))
    rate = float(np.abs(values[np.abs(values - 1) > 10 * _JORDAN]).max(initial=0.0))
    return Rate(rate, "estimate") if 10 * _JORDAN < rate < 1 else _from_the_tail(run)


def _from_the_tail(run: Record) -> Rate | None:
    clear = np.flatnonzero(run.residual > _CLEAR / 10 * run.floor)
    last = int(clear[-1]) if len(clear) else 0
    steps = np.arange(last // 2, last + 1)
    if len(steps) < 6 or not run.residual[steps].all():
        return None
    logs = np.log(run.residual[steps])
    half = len(steps) // 2
    early, late = (np.polyfit(steps[part], logs[part], 1)[0] for part in (slice(half + 1), slice(half, None)))
    settled = late < -LOOSE and abs(early - late) <= _STEADY * -late
    return Rate(float(np.exp(late)), "estimate") if settled else None
