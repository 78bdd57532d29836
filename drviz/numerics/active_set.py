"""Minimising a quadratic plus kinks, by an active-set method with exact line searches.

The objective is ½vᵀQv + cᵀv + Σ max(lowᵢ·tᵢ, highᵢ·tᵢ) for t = Av − b. An inequality has the slopes 0 and ∞,
and an equation −∞ and ∞. Each test is against the round-off of the numbers in it, so a far bound, a huge
weight or a tiny column has no effect on the rest. It stops only where the optimality conditions hold.
"""

from dataclasses import dataclass
from typing import cast

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import checkpoint
from drviz.core.doubt import doubt
from drviz.core.memo import lazy
from drviz.core.tolerance import EPSILON, NOISE, ROUND_OFF, WEAK_PIVOT

_LARGE = 90_000  # in a matrix with this many entries, the zeros are worth skipping


@dataclass(frozen=True, eq=False)
class Objective:
    """½vᵀQv + cᵀv + Σ max(lowᵢ·tᵢ, highᵢ·tᵢ) for t = Av − b. A row is at its kink where tᵢ = 0.

    The rows of A have length 1, and the diagonal of Q is about 1 where it is not 0.
    """

    Q: Array
    c: Array
    A: Array
    b: Array
    low: Array
    high: Array

    @lazy
    def sizes(self) -> tuple[Array, Array]:
        """|Q| and |A|, entry by entry, for estimates of round-off."""
        return np.abs(self.Q), np.abs(self.A)

    @lazy
    def rows(self) -> tuple[Array, Array]:
        """A and |A|, as sparse matrices if they are large and nearly all zeros."""
        if self.A.size < _LARGE or np.count_nonzero(self.A) > self.A.size / 20:
            return self.A, self.sizes[1]
        from scipy.sparse import csr_array

        return cast(Array, csr_array(self.A)), cast(Array, csr_array(self.sizes[1]))

    def quadratic_gradient(self, v: Array) -> tuple[Array, Array]:
        """Qv and |Q||v|. The zeros of v are skipped if it is long and they are most of it."""
        used = np.flatnonzero(v) if self.Q.size >= _LARGE else None
        if used is None or 3 * len(used) > len(v):
            return self.Q @ v, self.sizes[0] @ np.abs(v)
        strip = self.Q[used]
        return v[used] @ strip, np.abs(v[used]) @ np.abs(strip, out=strip)

    @lazy
    def variable(self) -> Array:
        """The variable of each row that has only one, and −1 for the other rows."""
        present = self.A != 0
        return np.where(present.sum(axis=1) == 1, present.argmax(axis=1), -1)

    def slopes(self, sides: Array) -> Array:
        """The slope of each row on the given side of its kink, and 0 for a row held at its kink."""
        return np.where(sides > 0, self.high, np.where(sides < 0, self.low, 0.0))


class Face:
    """The directions that keep some rows at their kinks, split by whether Q curves along them."""

    def __init__(self, objective: Objective, held: Array) -> None:
        self.objective, n = objective, len(objective.c)
        variables, first = np.unique(objective.variable[held], return_index=True)
        self.fixing, self.fixed = held[first[variables >= 0]], variables[variables >= 0]
        others = np.ones(len(held), dtype=bool)
        others[first[variables >= 0]] = False
        self.general, self.free = held[others], np.delete(np.arange(n), self.fixed)
        rows, curvature = objective.A[self.general][:, self.free], objective.Q[np.ix_(self.free, self.free)]
        self.basis: Array | None = None  # None stands for all of the free variables
        self.inverse, self.independent = rows.T, not len(rows)
        if rows.size:
            left, singular, right = np.linalg.svd(rows)
            rank = int(np.count_nonzero(singular > ROUND_OFF / 10))
            self.inverse = right[:rank].T / singular[:rank] @ left[:, :rank].T
            self.basis, self.independent = right[rank:].T, rank == len(rows)
            curvature = right[rank:] @ curvature @ self.basis
        self._factor(curvature)

    def _factor(self, curvature: Array) -> None:
        """Factorise Q within the face, and keep in `flat` the directions in which it does not curve."""
        self.flat = np.zeros((len(curvature), 0))
        self._cholesky = _cholesky(curvature) if len(curvature) > 40 else None
        if self._cholesky is None:
            values, vectors = np.linalg.eigh(curvature)
            curved = values > NOISE / 10 * len(self.objective.c)
            self.flat, self._root = vectors[:, ~curved], vectors[:, curved] / np.sqrt(values[curved])

    def within(self, vectors: Array) -> Array:
        """A vector, or each column, in the coordinates of the face."""
        return vectors[self.free] if self.basis is None else self.basis.T @ vectors[self.free]

    def lifted(self, coordinates: Array) -> Array:
        """The full vectors that have these coordinates in the face."""
        vectors = np.zeros((len(self.objective.c), *coordinates.shape[1:]))
        vectors[self.free] = coordinates if self.basis is None else self.basis @ coordinates
        return vectors

    def newton(self, gradients: Array) -> Array:
        """The move within the face that cancels a gradient, or each column."""
        if self._cholesky is None:
            return -self.lifted(self._root @ (self._root.T @ self.within(gradients)))
        from scipy.linalg import cho_solve

        return -self.lifted(cho_solve((self._cholesky, True), self.within(gradients), check_finite=False))

    def placed(self, v: Array) -> Array:
        """The point nearest to v at which the held rows are at their kinks."""
        A, b, v = self.objective.A, self.objective.b, v.copy()
        v[self.fixed] = b[self.fixing] / A[self.fixing, self.fixed]
        for _ in range(2 * bool(len(self.general))):  # the second pass sheds the round-off of a far v
            v[self.free] += self.inverse @ (b[self.general] - A[self.general] @ v)
        return v

    def multipliers(self, gradients: Array) -> Array:
        """The slopes of the held rows that cancel a gradient, or each column; 0 for the other rows."""
        A = self.objective.A
        found = np.zeros((len(A), *gradients.shape[1:]))
        found[self.general] = -self.inverse.T @ gradients[self.free]
        left = gradients[self.fixed] + A[self.general][:, self.fixed].T @ found[self.general]
        found[self.fixing] = -(left.T * A[self.fixing, self.fixed]).T
        return found

    def multiplier_noise(self, noise: Array) -> Array:
        """The round-off in each row's multiplier, given the round-off in the gradient."""
        A = self.objective.sizes[1]
        found = np.zeros(len(A))
        found[self.general] = np.abs(self.inverse.T) @ (noise[self.free] + length(noise[self.free]) / 100)
        found[self.fixing] = noise[self.fixed] + A[self.general][:, self.fixed].T @ found[self.general]
        return found


def _cholesky(curvature: Array) -> Array | None:
    """The Cholesky factor, or None unless the matrix is clearly positive definite."""
    try:
        factor: Array = np.linalg.cholesky(curvature)
    except np.linalg.LinAlgError:
        return None
    return factor if factor.diagonal().min() > WEAK_PIVOT else None


@dataclass(frozen=True, eq=False)
class Optimum:
    """A minimiser v, with the state in which the active-set method ended."""

    v: Array
    sides: Array  # the side of its kink that each row is on: −1, 1, or 0 if it is held at the kink
    slopes: Array  # the slope of each row, so that Qv + c + Aᵀ·slopes = 0
    face: Face
    noise: Array  # the round-off in each entry of Qv + c + Aᵀ·slopes

    @lazy
    def blur(self) -> Array:
        """For each entry of v, the size of the numbers whose round-off is in it. Kinks leave none."""
        signs = np.column_stack([np.ones(len(self.v)), np.cos(2.0 + 3 * np.arange(len(self.v)))])
        found: Array = np.abs(self.face.newton(self.noise[:, None] * signs)).max(axis=1) / NOISE
        return found


def minimise(objective: Objective, v: Array) -> Optimum:
    """Minimise the objective, from a v that meets its inequalities and equations. A minimiser must exist."""
    (A, sizes), c, b, low, high = objective.rows, objective.c, objective.b, objective.low, objective.high
    t, equations = A @ v - b, np.isinf(low) & np.isinf(high)
    sides = np.where(equations, 0, np.where((t > 0) & np.isfinite(high), 1, -1))
    if not equations.any():
        at_kink = np.flatnonzero((t == 0) & (objective.variable >= 0))
        sides[at_kink[np.unique(objective.variable[at_kink], return_index=True)[1]]] = 0
    ties, face, newton_steps, tried = _TieBreaker(len(b)), None, 0, np.zeros(len(b), dtype=bool)
    for _ in range(50 * (len(b) + len(c)) + 100):
        checkpoint()
        if face is None:
            face, newton_steps = Face(objective, np.flatnonzero(sides == 0)), 0
            v = face.placed(v)
        slopes, (quadratic_gradient, quadratic_size) = (
            objective.slopes(sides),
            objective.quadratic_gradient(v),
        )
        gradient = quadratic_gradient + c + slopes @ A
        noise = NOISE * (quadratic_size + np.abs(c) + np.abs(slopes) @ sizes)
        move, is_flat = _descent(face, gradient, noise, newton_steps)
        if move is None:
            slopes = slopes + face.multipliers(gradient)
            beyond = np.maximum(slopes - high, low - slopes) - face.multiplier_noise(noise)
            if beyond.max(initial=0.0) <= 0:
                # Two huge slopes that cancel at a kink would drown the rest: try their flat sides, once.
                idle = (sides > 0) & (low == 0) & ~tried
                idle &= A @ v - b <= NOISE * (sizes @ np.abs(v) + np.abs(b))
                if idle.any():
                    sides[idle], tried, newton_steps = -1, tried | idle, 0
                    continue
                return Optimum(v, sides, np.clip(slopes, low, high), face, noise)
            row = beyond.argmax()
            sides[row], face = 1 if slopes[row] > high[row] else -1, None
            ties.release(row)
            continue
        step, crossed, stop = _line_search(objective, v, sides, move, float(gradient @ move), is_flat, ties)
        if step == np.inf:
            break
        v, newton_steps = v + step * move, 0 if len(crossed) else newton_steps + 1
        sides[crossed] *= -1
        if stop is not None:
            sides[stop], face = 0, None
    doubt("an optimality condition could not be met to round-off")
    face = Face(objective, np.flatnonzero(sides == 0))
    return Optimum(v, sides, objective.slopes(sides) + face.multipliers(gradient), face, noise)


def _descent(face: Face, gradient: Array, noise: Array, newton_steps: int) -> tuple[Array | None, bool]:
    """A descent direction in the face (None at the face's minimum), and whether Q is flat along it."""
    within = face.within(gradient)
    sloping = face.flat.T @ within
    if length(sloping) > length(noise[face.free]):
        return -face.lifted(face.flat @ sloping), True
    allowed = noise[face.free] if face.basis is None else length(noise[face.free])
    if newton_steps > 1 or np.all(np.abs(within - face.flat @ sloping) <= allowed / 100):
        return None, False
    return face.newton(gradient), False


class _TieBreaker:
    """Wolfe's cure for cycling: rows that are at their kinks together are taken to be slightly off them."""

    def __init__(self, count: int) -> None:
        self._offsets = self._fresh = 1 + (np.arange(count) * 0.6180339887498949) % 1

    def delays(self, rows: Array, speeds: Array) -> Array:
        """When these rows would reach their kinks from their imagined offsets, which orders a tie."""
        found: Array = self._offsets[rows] / np.abs(speeds[rows])
        return found

    def release(self, row: int | np.intp) -> None:
        """Set the offset of a row that has just been let go to 0."""
        self._offsets = np.where(np.arange(len(self._offsets)) == row, 0.0, self._offsets)

    def stay(self, stop: int, growth: Array) -> None:
        """After a step of length 0, move the offsets on until that of the row `stop` is 0."""
        self._offsets = np.abs(self._offsets + growth * (self._offsets[stop] / -growth[stop]))

    def leave(self) -> None:
        """After a real step, go back to the first offsets."""
        self._offsets = self._fresh


def _line_search(
    objective: Objective, v: Array, sides: Array, move: Array, slope: float, is_flat: bool, ties: _TieBreaker
) -> tuple[float, Array, int | None]:
    """The best step along the move, the kinks that it crosses, and the one at which it stops, if any."""
    A, sizes = objective.rows
    speeds = A @ move
    rows = np.flatnonzero(sides * speeds < -ROUND_OFF * length(move))
    room = sides[rows] * (A[rows] @ v - objective.b[rows])
    room[room <= 8 * EPSILON * (sizes[rows] @ np.abs(v) + np.abs(objective.b[rows]))] = 0
    times = room / np.abs(speeds[rows])
    reached = times <= times[np.isinf(objective.high[rows])].min(initial=np.inf)  # no step passes a wall
    rows, times = rows[reached], times[reached]
    order = np.lexsort([ties.delays(rows, speeds), times])
    rows, times = rows[order], times[order]
    curvature = 0.0 if is_flat else -slope  # Newton's step has the length 1
    jumps = np.concatenate([[slope], (objective.high[rows] - objective.low[rows]) * np.abs(speeds[rows])])
    slopes = np.cumsum(jumps)  # before each kink, and after the last
    rising = np.flatnonzero(slopes[1:] + curvature * times >= NOISE * slope)
    count = int(rising[0]) if len(rising) else len(rows)
    if count < len(rows) and slopes[count] + curvature * times[count] < 0:
        if times[count]:
            ties.leave()
        else:
            ties.stay(rows[count], sides * speeds)
        return float(times[count]), rows[:count], int(rows[count])
    ties.leave()
    if curvature > 0:
        return float(-slopes[count] / curvature), rows[:count], None
    if is_flat and count:  # what slope is left past the last kink is round-off
        return float(times[count - 1]), rows[: count - 1], int(rows[count - 1])
    return np.inf if is_flat else 0.0, rows[:0], None
