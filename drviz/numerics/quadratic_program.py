"""A piecewise linear-quadratic function as a quadratic with kinks, perhaps in extra variables.

In the solver's result, `sides` says on which side of its kink each row is. A row with side 0 is held at its
kink, and `face` is the set on which the held rows stay there. A `Piece` is the affine map w ↦ Mw + q on the
polyhedron Cw ≤ d.

The result's `noise` and `blur` measure the round-off in the gradient and in v. A face's `flat` directions
have no curvature, and its `free` variables are those that no held row fixes alone.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from drviz.core.arrays import Array, length, lengths, no_rows
from drviz.core.doubt import doubt
from drviz.core.memo import lazy
from drviz.core.tolerance import EPSILON, NOISE, ROUND_OFF, TOLERANCE, negligible
from drviz.numerics.active_set import Face, Objective, Optimum, minimise
from drviz.numerics.least_distance import nearest
from drviz.numerics.linear import curved_directions, split_space, unit_rows
from drviz.numerics.piecewise.piece import Piece

_WIDEST_SCALING = 1e8


class Solution(NamedTuple):
    """A minimiser v of a Program, with what is needed to judge its round-off and its uniqueness."""

    v: Array
    slopes: Array  # the slope of each row, so that Qv + c + Aᵀ·slopes = 0
    optimum: Optimum  # in the solver's variables, which are v / scales
    scales: Array
    slope_sizes: Array  # the size of the numbers whose round-off is in each slope

    @property
    def blur(self) -> float:
        """The size of the numbers whose round-off is in v: those of the gradient, unless kinks hold v."""
        return length(self.scales * self.optimum.blur)

    def has_unique_minimiser(self, n: int) -> bool:
        """Whether all minimisers plainly share their first n variables."""
        found, objective = self.optimum, self.optimum.face.objective
        inside = np.minimum(objective.high - found.slopes, found.slopes - objective.low)
        firm = inside > TOLERANCE / NOISE * found.face.multiplier_noise(found.noise)
        face = Face(objective, np.flatnonzero(firm & (found.sides == 0)))
        return bool(np.abs(face.lifted(face.flat)[:n]).max(initial=0.0) <= ROUND_OFF)

    @property
    def at_kinks(self) -> Array:
        """Which rows are at their kinks, or too near to tell."""
        found, objective = self.optimum, self.optimum.face.objective
        sizes = objective.sizes[1] @ (np.abs(found.v) + found.blur / 100)
        # A variable that held rows tie to others shares their round-off.
        tied = np.zeros(len(found.v) + 1, dtype=bool)
        tied[found.face.free], tied[-1] = (
            objective.A[found.face.general][:, found.face.free].any(axis=0),
            True,
        )
        sizes += length(found.v[found.face.free]) * tied[objective.variable] / 100
        near: Array = np.abs(objective.A @ found.v - objective.b) <= TOLERANCE * sizes
        near |= found.sides == 0
        return near

    def has_unique_slopes(self) -> bool:
        """Whether the rows at their kinks are plainly independent, which leaves them no other slopes."""
        return self.optimum.face.independent and not self.optimum.sides[self.at_kinks].any()


@dataclass(frozen=True, eq=False)
class Program:
    """½vᵀQv + cᵀv + Σ max(lowᵢ·tᵢ, highᵢ·tᵢ), for t = Av − b. The function's value at x is its minimum over
    v = (x, …). An inequality has the slopes 0 and ∞, and an equation −∞ and ∞.
    """

    Q: Array
    c: Array
    A: Array
    b: Array
    low: Array
    high: Array

    @staticmethod
    def of(
        Q: Array,
        c: Array,
        A: Array | None = None,
        b: Array | None = None,
        low: float = 0,
        high: float = np.inf,
    ) -> "Program":
        """A program whose rows all have the same two slopes. By default they are inequalities Av ≤ b."""
        A, b = (no_rows(len(c)), np.zeros(0)) if A is None or b is None else (A, b)
        return Program(Q, c, A, b, np.full(len(b), float(low)), np.full(len(b), float(high)))

    @staticmethod
    def of_rows(A: Array, b: Array, E: Array, e: Array) -> "Program":
        """The indicator of {x : Ax ≤ b, Ex = e}."""
        n = A.shape[1]
        return Program.of(np.zeros((n, n)), np.zeros(n), A, b).subject_to(E, e)

    def widened(self, matrix: Array) -> Array:
        """A matrix that acts on x, as one that acts on v."""
        return np.hstack([matrix, np.zeros((len(matrix), len(self.c) - matrix.shape[1]))])

    def beside(self, other: "Program") -> "Program":
        """The sum of two programs with no variable in common. This one's variables come first."""
        return self.plus(other, 0)

    def plus(self, other: "Program", shared: int) -> "Program":
        """The sum of two programs that have their first `shared` variables in common."""
        count = len(self.c) + len(other.c) - shared
        theirs = np.concatenate([np.arange(shared), np.arange(len(self.c), count)])
        Q, c, A = np.zeros((count, count)), np.zeros(count), np.zeros((len(self.b) + len(other.b), count))
        Q[: len(self.c), : len(self.c)], c[: len(self.c)] = self.Q, self.c
        A[: len(self.b), : len(self.c)], A[len(self.b) :, theirs] = self.A, other.A
        Q[np.ix_(theirs, theirs)] += other.Q
        c[theirs] += other.c
        ends = ((self.b, other.b), (self.low, other.low), (self.high, other.high))
        return Program(Q, c, A, *(np.concatenate(pair) for pair in ends))

    def subject_to(self, E: Array, e: Array) -> "Program":
        """The program with the equations Ev = e added."""
        return self.plus(Program.of(0 * self.Q, 0 * self.c, E, e, -np.inf), len(self.c))

    def mapped(self, matrix: Array, shift: Array) -> "Program":
        """z ↦ min{program : matrix·x + shift = z}, in the variables z and then its own."""
        k = len(shift)
        both = Program.of(np.zeros((k, k)), np.zeros(k)).beside(self)
        return both.subject_to(np.hstack([np.eye(k), -self.widened(matrix)]), shift)

    def domain(self) -> "Program":
        """The indicator of the program's domain: its inequalities and equations, with no cost."""
        walls = np.isinf(self.high)
        return Program(
            0 * self.Q, 0 * self.c, self.A[walls], self.b[walls], self.low[walls], self.high[walls]
        )

    def plus_squared_distance(self, matrix: Array, target: Array) -> "Program":
        """The program with ½‖matrix·x − target‖² added."""
        L = self.widened(matrix)
        return replace(self, Q=self.Q + L.T @ L, c=self.c - target @ L)

    def gradient(self, v: Array, slopes: Array) -> tuple[Array, Array]:
        """The gradient at v if the rows have these slopes, and the size of the numbers in each entry."""
        sizes = np.abs(self.Q) @ np.abs(v) + np.abs(self.c) + np.abs(slopes) @ np.abs(self.A)
        return self.Q @ v + self.c + slopes @ self.A, sizes

    @lazy
    def _scales(self) -> Array:
        """For each variable, a unit in which its curvature is 1."""
        roots = np.sqrt(np.maximum(self.Q.diagonal(), 0))
        curved = roots > 0
        if not curved.any():
            return np.ones(len(roots))
        roots = np.maximum(roots, roots.max() / _WIDEST_SCALING)
        scales: Array = np.exp2(-np.round(np.where(curved, np.log2(roots), np.log2(roots[curved]).mean())))
        return scales

    def solve(self, size: float, near: Array | None = None) -> Solution:
        """A minimiser, which must exist. Inequalities hold to the round-off in lengths of this size."""
        scales, start = self._scales, self._feasible(np.zeros(len(self.c)) if near is None else near, size)
        A, norms = unit_rows(self.A * scales, np.ones(len(self.b)))
        Q = self.Q * scales * scales[:, None]
        # The same program in scaled variables and unit rows, solved by an active-set method.
        found = minimise(
            Objective(Q, self.c * scales, A, self.b * norms, self.low / norms, self.high / norms),
            start / scales,
        )
        sizes = np.abs(found.slopes) + found.face.multiplier_noise(found.noise) / NOISE
        # Variables that equations tie together share their round-off, which must not pass for a value.
        tied = np.asarray(A[np.isinf(self.low)].any(axis=0))
        tied[found.face.fixed] = False
        v = np.where(tied & (np.abs(found.v) <= 2 * EPSILON * length(found.v[tied])), 0.0, found.v)
        return Solution(v * scales, found.slopes * norms, found, scales, sizes * norms)

    def _feasible(self, near: Array, size: float) -> Array:
        """A point close to `near` that meets the inequalities and equations."""
        hard, level = np.isinf(self.high), np.isinf(self.low)
        if not hard.any():
            return near
        (A, b), (E, e) = (unit_rows(self.A[rows], self.b[rows]) for rows in (hard & ~level, level))
        normals, basis = split_space(E)
        origin = np.linalg.lstsq(E @ normals.T, e, rcond=None)[0] @ normals if len(normals) else 0 * near
        A, b = (A @ basis.T, b - A @ origin) if len(normals) else (A, b)
        kept = lengths(A) > TOLERANCE
        A, b = unit_rows(A[kept], b[kept])
        for slack in (16 * EPSILON, ROUND_OFF, TOLERANCE):
            if found := nearest(A, b, basis @ near, slack * (size + length(origin))):
                start: Array = origin + found[0] @ basis
                return start
        doubt("no point could be found that meets all constraints to round-off")
        return origin

    def descent(self, n: int) -> Array:
        """The shortest slope of the function of the first n variables: zero just when it is bounded below.

        It is minus the prox at 0 of the recession function, so it needs no list of the slopes.
        """
        E = curved_directions(self.Q)
        far = replace(self, Q=0 * self.Q, b=0 * self.b).subject_to(E, np.zeros(len(E)))
        found = far.plus_squared_distance(np.eye(n), np.zeros(n)).solve(0.0)
        d = found.v[:n]
        sizes = far.gradient(found.v, np.where(found.optimum.sides, found.slopes, 0.0))[1]
        return np.zeros(n) if negligible(length(d), length(sizes[found.optimum.face.free])) else -d

    def response(self, matrix: Array, target: Array, size: float) -> tuple[Array, Array, Array, Array]:
        """How a minimiser of the program plus ½‖matrix·x − w‖² follows w near `target`.

        Returns K, k, C and d, where v = Kw + k is optimal wherever Cw ≤ d.
        """
        L = self.widened(matrix)
        stretch = float(np.abs(L).max()) or 1.0
        _, _, found, scales, _ = self.plus_squared_distance(matrix, target).solve(
            size + length(target) / stretch
        )
        face, objective, L = found.face, found.face.objective, L * scales
        pull = self.c * scales + objective.slopes(found.sides) @ objective.A
        K = face.newton(-L.T)
        # The piece is kept for other points, so it must shed the round-off of a distant target.
        k = face.placed(found.v - K @ target)
        for _ in range(2):
            k = k + face.newton(objective.Q @ k + pull)
        held, unit = found.sides == 0, float(np.abs(L).max()) or 1.0
        rise, level = face.multipliers(objective.Q @ K - L.T), face.multipliers(objective.Q @ k + pull)
        above, below = held & np.isfinite(objective.high), held & np.isfinite(objective.low)
        rows = -found.sides[~held, None] * objective.A[~held]
        C = np.vstack([rise[above] / unit, -rise[below] / unit, rows @ K * unit])
        room = -found.sides[~held] * objective.b[~held] - rows @ k
        d = (objective.high - level)[above] / unit, (level - objective.low)[below] / unit, room * unit
        return scales[:, None] * K, scales * k, C, np.concatenate(d)

    def prox_piece(self, matrix: Array, shift: Array, w: Array, size: float) -> Piece:
        """The piece at w of the prox of z ↦ min{program : matrix·x + shift = z}."""
        K, k, C, d = self.response(matrix, w - shift, size)
        L = self.widened(matrix)
        return Piece.around(L @ K, L @ (k - K @ shift) + shift, C, d + C @ shift)
