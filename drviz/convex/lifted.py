"""A piecewise linear-quadratic function as a quadratic program, with extra variables where it has kinks."""

from dataclasses import dataclass, replace

import numpy as np

from drviz.arrays import Array, length, lengths, no_rows
from drviz.convex.linear import split_space, unit_rows
from drviz.convex.piece import Piece
from drviz.convex.quadratic_programs import flat_inverse, minimise
from drviz.convex.tolerance import ROUND_OFF, TOLERANCE, negligible


@dataclass(frozen=True, eq=False)
class Program:
    """½vᵀQv + cᵀv on {Av ≤ b, Ev = e}. The function's value at x is its minimum over v = (x, t)."""

    Q: Array
    c: Array
    A: Array
    b: Array
    E: Array
    e: Array

    @staticmethod
    def of(Q: Array, c: Array, A: Array | None = None, b: Array | None = None) -> "Program":
        none = no_rows(len(c))
        return Program(Q, c, none if A is None else A, np.zeros(0) if b is None else b, none, np.zeros(0))

    def widened(self, matrix: Array) -> Array:
        """A matrix that acts on x, as one that acts on v."""
        return np.hstack([matrix, np.zeros((len(matrix), len(self.c) - matrix.shape[1]))])

    def beside(self, other: "Program") -> "Program":
        """The sum, in the variables of one and then the other."""
        return Program(
            _diagonal(self.Q, other.Q),
            np.concatenate([self.c, other.c]),
            _diagonal(self.A, other.A),
            np.concatenate([self.b, other.b]),
            _diagonal(self.E, other.E),
            np.concatenate([self.e, other.e]),
        )

    def subject_to(self, E: Array, e: Array) -> "Program":
        return replace(self, E=np.vstack([self.E, E]), e=np.concatenate([self.e, e]))

    def pulled_towards(self, matrix: Array, target: Array) -> "Program":
        """With ½‖matrix·x − target‖² added."""
        L = self.widened(matrix)
        return replace(self, Q=self.Q + L.T @ L, c=self.c - target @ L)

    def solve(self, size: float) -> tuple[Array, Array]:
        """A minimiser, and the rows that are active at it."""
        E, e = unit_rows(self.E, self.e)
        normals, basis = split_space(E)
        origin = np.linalg.lstsq(E @ normals.T, e, rcond=None)[0] @ normals if len(normals) else 0 * self.c
        A, b = unit_rows(self.A, self.b)
        A, b = A @ basis.T, b - A @ origin
        kept = np.flatnonzero(lengths(A) > TOLERANCE)
        Q, c = basis @ self.Q @ basis.T, basis @ (self.Q @ origin + self.c)
        # What the equations cancel must be zero, not noise that scaling would blow up.
        curvature = float(np.abs(self.Q).max(initial=0.0))
        if np.abs(Q).max(initial=0.0) <= 1e-14 * curvature:
            Q = 0 * Q
        reach = max(size, length(origin))
        t, active = minimise(
            Q, c, *unit_rows(A[kept], b[kept]), reach, max(curvature, length(self.c) / (reach or 1.0))
        )
        return origin + t @ basis, kept[active]

    def descent(self, n: int) -> Array:
        """The shortest slope of the function of the first n variables: zero just when it is bounded below.

        It is minus the prox at 0 of the recession function, so it needs no list of the slopes.
        """
        values, vectors = np.linalg.eigh(self.Q)
        E = np.vstack([self.E, vectors.T[values > ROUND_OFF / 10 * values.max()]])
        far = Program(0 * self.Q, self.c, self.A, 0 * self.b, E, np.zeros(len(E)))
        d = far.pulled_towards(np.eye(n), np.zeros(n)).solve(length(self.c))[0][:n]
        return np.zeros(n) if negligible(length(d), length(self.c)) else -d

    def response(self, matrix: Array, target: Array, size: float) -> tuple[Array, Array, Array, Array]:
        """How a minimiser of the program plus ½‖matrix·x − w‖² follows w near `target`.

        Returns K, k, C and d, where v = Kw + k is optimal wherever Cw ≤ d.
        """
        pulled, L = self.pulled_towards(matrix, target), self.widened(matrix)
        v, active = pulled.solve(size + length(target) / (float(np.abs(L).max()) or 1.0))
        A, b = unit_rows(self.A, self.b)
        E, e = unit_rows(self.E, self.e)
        held = np.vstack([A[active], split_space(E)[0]])
        free = split_space(held)[1]
        inverse = free.T @ flat_inverse(free @ pulled.Q @ free.T, float(np.abs(pulled.Q).max())) @ free
        K = inverse @ L.T
        k = v - K @ target
        # The piece is kept for other points, so it must shed the round-off of a distant target.
        rows, bounds = np.vstack([A[active], E]), np.concatenate([b[active], e])
        k += np.linalg.lstsq(rows, bounds - rows @ k, rcond=TOLERANCE)[0]
        k -= inverse @ (pulled.Q @ k + self.c)
        to_multipliers = np.linalg.pinv(held, ROUND_OFF).T[: len(active)]
        pushes = to_multipliers @ (pulled.Q @ K - L.T)
        stretch = float(np.abs(L).max()) or 1.0
        C = np.vstack([pushes / stretch, A @ K * stretch])
        d = np.concatenate([-to_multipliers @ (pulled.Q @ k + self.c) / stretch, (b - A @ k) * stretch])
        return K, k, C, d

    def prox_piece(self, matrix: Array, shift: Array, w: Array, size: float) -> Piece:
        """The piece at w of the prox of z ↦ min{program : matrix·x + shift = z}."""
        K, k, C, d = self.response(matrix, w - shift, size)
        L = self.widened(matrix)
        return Piece.around(L @ K, L @ (k - K @ shift) + shift, C, d + C @ shift)


def _diagonal(first: Array, second: Array) -> Array:
    above, below = np.zeros((len(first), second.shape[1])), np.zeros((len(second), first.shape[1]))
    return np.block([[first, above], [below, second]])
