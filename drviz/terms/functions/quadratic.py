"""Convex quadratics, least squares among them."""

import numpy as np

from drviz.arrays import Array, length, lengths, no_rows, unit
from drviz.doubt import ILL_CONDITIONED, doubts
from drviz.numerics.linear import balanced, square_root, variable_units
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.precise.tableau import independent_rows
from drviz.numerics.program import Program
from drviz.numerics.scaling import are_long_and_whole, is_badly_scaled, without_noise
from drviz.terms.abilities import Activity
from drviz.terms.piecewise import Piecewise
from drviz.terms.polyhedra.badly_scaled import precise_piece
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet
from drviz.tolerance import NOISE, ROUND_OFF, TOLERANCE, too_narrow

_SMALL = 30  # up to this many variables, a high-precision check takes a fraction of a second


class Quadratic(Piecewise):
    """½xᵀQx + cᵀx + constant, whose prox is (I + Q)⁻¹(w − c)."""

    convex = finite = quadratic = True

    def __init__(self, Q: Array, c: Array, constant: float = 0.0, root: Array | None = None) -> None:
        """`root` has independent rows R with RᵀR = Q, whose small singular values survive better."""
        self.Q, self.c, self.constant = Q, c, constant
        self.dimension = n = len(c)
        self._root = square_root(Q) if root is None else root
        # With the long columns first, LAPACK keeps the small singular values accurate.
        order = np.argsort(-lengths(self._root.T), kind="stable")
        _, singular, axes = np.linalg.svd(np.vstack([self._root, np.zeros(n)])[:, order])
        values = np.append(singular[: len(self._root)] ** 2, np.zeros(n - len(self._root)))[::-1]
        self._curvatures, self._axes = values, axes[::-1, np.argsort(order)]
        self.convexity, self.smoothness = float(values[0]), float(values[-1])
        self.flat = not values.any()
        M = (self._axes.T / (1 + values)) @ self._axes
        self._piece = Piece(M, -((self._axes @ c) / (1 + values)) @ self._axes, no_rows(n), np.zeros(0))
        self.size = length(self._piece.q)
        curved = values[values > 0]
        spread = len(curved) > 1 and curved[0] < TOLERANCE * curved[-1]
        self.badly_scaled = n <= _SMALL and (spread or (self.flat and is_badly_scaled(c[None])))
        if root is None and _has_unclear_rank(Q, self._root):
            self._use_high_precision()

    def _use_high_precision(self) -> None:
        """Find the prox in high precision, and mark the quadratic as ill-conditioned."""
        self.doubts, self.badly_scaled = frozenset({ILL_CONDITIONED}), True
        with doubts() as raised:
            self._piece = precise_piece(self.given_program(), 0 * self.c, lambda _: self._piece)
        self.doubts, self.size = self.doubts | raised, length(self._piece.q)

    def activity(self, points: Array) -> Activity:
        return Activity.of_nothing(points)

    def prox(self, points: Array) -> Array:
        return self._piece(points)

    def value(self, points: Array) -> Array:
        values: Array = ((points @ self.Q / 2 + self.c) * points).sum(axis=-1) + self.constant
        return values

    def scaled(self, factor: float) -> "Quadratic":
        if factor == 1:
            return self
        term = Quadratic(factor * self.Q, factor * self.c, factor * self.constant, factor**0.5 * self._root)
        if ILL_CONDITIONED in self.doubts:
            term._use_high_precision()
        return term

    def subdifferential(self, x: Array) -> Polyhedron:
        size = length(np.abs(self.Q) @ (np.abs(x) + self.size / 100)) + length(self.c)
        return Polyhedron.affine(self.Q @ x + self.c, size=size)

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        return Polyhedron.affine(x, self._axes[self._curvatures == 0], self.size)

    def domain(self) -> Polyhedron:
        return Polyhedron.whole_space(self.dimension)

    def slopes(self) -> Polyhedron:
        return Polyhedron.affine(self.c, self._axes[self._curvatures > 0])

    def relative_convexity(self, solutions: ClosedSet) -> float:
        """The least positive curvature if the solutions fill x̄ + ker Q (the paper's Lemma 4), or else μ."""
        curved = self._curvatures[self._curvatures > 0]
        whole = isinstance(solutions, Polyhedron) and not len(solutions.b)
        fills = whole and solutions.rank == self.dimension - len(curved)
        return float(curved[0]) if fills and len(curved) else self.convexity

    def program(self) -> Program:
        return Program.of(self.Q, self.c)

    def given_program(self) -> Program:
        units = variable_units(self.Q)
        sizes = np.outer(units, units)
        return Program.of(without_noise(self.Q, sizes) * (sizes > 0), without_noise(self.c))

    def discover(self, w: Array) -> Piece:
        return self._piece

    def pieces(self) -> list[Piece]:
        return [self._piece]

    def piece_count(self) -> float:
        return 1


def _has_unclear_rank(Q: Array, root: Array) -> bool:
    """Whether an eigenvalue is near the tolerance, or is zero only if long whole numbers were rounded."""
    if len(root) < 1:
        return False
    singular = np.linalg.svd(balanced(root)[0], compute_uv=False)
    return too_narrow(singular) or (len(root) < len(Q) and are_long_and_whole(Q))


class LeastSquares(Quadratic):
    """weight·½‖Ax − b‖²."""

    bounded_below = True

    def __init__(self, A: Array, b: Array, weight: float = 1.0) -> None:
        self._rows, self._weight = (A, b), weight
        root, _, unclear = _fewest_rows(A, b)
        super().__init__(weight * (A.T @ A), -weight * (b @ A), weight * float(b @ b) / 2, weight**0.5 * root)
        if unclear:
            self._use_high_precision()

    def scaled(self, factor: float) -> "LeastSquares":
        return self if factor == 1 else LeastSquares(*self._rows, factor * self._weight)

    def given_program(self) -> Program:
        """The program with a variable for each residual, since in AᵀA a large row swamps the others."""
        A, b = without_noise(self._rows[0]), self._rows[1]
        if len(b) > 2 * _SMALL:
            A, b = _fewer_of_each_size(A, b)
        m, n = A.shape
        squares = Program.of(np.diag(np.repeat([0.0, self._weight], [n, m])), np.zeros(n + m))
        return squares.subject_to(np.hstack([A, -np.eye(m)]), b)


def _fewest_rows(A: Array, b: Array) -> tuple[Array, Array, bool]:
    """Independent rows and their targets, with the same minimisers; and whether their number is unclear."""
    columns, sizes = balanced(A)
    left, singular, axes = np.linalg.svd(columns, full_matrices=False)
    kept = singular**2 > NOISE * singular.max(initial=0.0) ** 2
    # A heavy row may drown what the others add.
    drowned = (
        not kept.all()
        and (
            np.linalg.matrix_rank(unit(columns), ROUND_OFF) > kept.sum()
            or is_badly_scaled(A)
            or is_badly_scaled(A.T)
        )
        and len(independent_rows(without_noise(A))) > kept.sum()
    )
    return singular[kept, None] * axes[kept] * sizes, b @ left[:, kept], bool(drowned) or too_narrow(singular)


def _fewer_of_each_size(A: Array, b: Array) -> tuple[Array, Array]:
    """A and b with each group of rows of a like size replaced by the fewest equivalent rows."""
    sizes = lengths(A)
    order = np.argsort(sizes)[np.count_nonzero(sizes == 0) :]
    parts = []
    for alike in np.split(order, 1 + np.flatnonzero(sizes[order[1:]] > 100 * sizes[order[:-1]])):
        rows, targets, unclear = _fewest_rows(A[alike], b[alike])
        parts.append((A[alike], b[alike]) if unclear or len(alike) <= A.shape[1] else (rows, targets))
    return np.vstack([rows for rows, _ in parts]), np.concatenate([targets for _, targets in parts])
