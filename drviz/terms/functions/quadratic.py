"""Convex quadratics, with linear and least-squares functions, and the keys and tools of a quadratic.

A piece is a polyhedron on which the prox is affine, and a doubt notes that floating point could not settle a
decision. `make` builds drag handles from the function's keys (`values`) and the view's `radius`.
"""

from collections.abc import Iterator

import numpy as np

from drviz.core.arrays import Array, length, lengths, no_rows, unit
from drviz.core.doubt import ILL_CONDITIONED, doubts
from drviz.core.errors import SceneError
from drviz.core.tolerance import LOOSE, NOISE, ROUND_OFF, TOLERANCE, too_narrow
from drviz.numerics.linear import balanced, square_root, variable_units
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.precise.tableau import independent_rows
from drviz.numerics.quadratic_program import Program
from drviz.numerics.scaling import are_long_and_whole, is_badly_scaled, without_noise
from drviz.terms.abilities import Activity
from drviz.terms.piecewise import Piecewise
from drviz.terms.polyhedra.badly_scaled import precise_piece
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record.formula_writer import FormulaWriter
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Form, Kind, Tool, or_origin, reach
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import tidy, turn_between
from drviz.terms.term import ClosedSet, Term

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
        """The constraints or kinks that are active at the points: a quadratic has none."""
        return Activity.of_nothing(points)

    def prox(self, points: Array) -> Array:
        return self._piece(points)

    def value(self, points: Array) -> Array:
        values: Array = ((points @ self.Q / 2 + self.c) * points).sum(axis=-1) + self.constant
        return values

    def scaled(self, factor: float) -> "Quadratic":
        """The function multiplied by a factor."""
        if factor == 1:
            return self
        term = Quadratic(factor * self.Q, factor * self.c, factor * self.constant, factor**0.5 * self._root)
        if ILL_CONDITIONED in self.doubts:
            term._use_high_precision()
        return term

    def subdifferential(self, x: Array) -> Polyhedron:
        """∂f(x): the one point Qx + c."""
        size = length(np.abs(self.Q) @ (np.abs(x) + self.size / 100)) + length(self.c)
        return Polyhedron.affine(self.Q @ x + self.c, size=size)

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """The minimisers of f − ⟨u, ·⟩, of which x is one: x + ker Q."""
        return Polyhedron.affine(x, self._axes[self._curvatures == 0], self.size)

    def domain(self) -> Polyhedron:
        return Polyhedron.whole_space(self.dimension)

    def slopes(self) -> Polyhedron:
        """The domain of the conjugate f*: c + range Q."""
        return Polyhedron.affine(self.c, self._axes[self._curvatures > 0])

    def relative_convexity(self, solutions: ClosedSet) -> float:
        """The least positive curvature if the solutions fill x̄ + ker Q (the paper's Lemma 4), or else μ."""
        curved = self._curvatures[self._curvatures > 0]
        whole = isinstance(solutions, Polyhedron) and not len(solutions.b)
        fills = whole and solutions.rank == self.dimension - len(curved)
        return float(curved[0]) if fills and len(curved) else self.convexity

    def program(self) -> Program:
        """The function as a quadratic program with no constraints."""
        return Program.of(self.Q, self.c)

    def given_program(self) -> Program:
        """The program for the high-precision solver, without the entries that are only round-off."""
        units = variable_units(self.Q)
        sizes = np.outer(units, units)
        return Program.of(without_noise(self.Q, sizes) * (sizes > 0), without_noise(self.c))

    def discover(self, w: Array) -> Piece:
        """The affine piece of the prox that holds w. There is only one."""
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


def quadratic(n: int, Q: Array | None = None, c: Array | None = None) -> Term:
    """The function ½xᵀQx + cᵀx on ℝⁿ, where a missing Q or c is zero. One that is not convex is refused."""
    Q = np.zeros((n, n)) if Q is None else (Q + Q.T) / 2  # the same function, whether or not Q is symmetric
    values = np.linalg.eigvalsh(Q)
    if values[0] < -ROUND_OFF * values[-1]:
        cause = f"expected a positive semidefinite matrix, found the eigenvalue {values[0]:.4g}"
        raise SceneError(f"the function is not convex: {cause}", "Q")
    return Quadratic(Q, or_origin(c, n))


def _grips(make: Grips) -> Iterator[Grip]:
    """The drag handles: the centre, the semi-axes of one contour, and the slope if Q is singular."""
    Q, c = (make.values["Q"] + make.values["Q"].T) / 2, make.values["c"]
    curvatures, axes = np.linalg.eigh(Q)
    curved = curvatures > LOOSE * curvatures[-1]
    center = -np.linalg.pinv(Q, LOOSE) @ c
    if not curved.all():
        yield make.vector("downhill slope", "c", None, np.zeros(make.n), sized=True, sign=-1)
    if curved.any():
        yield make.whole(center)
    for index in np.flatnonzero(curved).tolist():  # the semi-axes of one contour
        axis = axes[:, index] * np.sign(axes[np.abs(axes[:, index]).argmax(), index])
        level = make.stretch(np.array([2 / np.sqrt(curvatures[curved][0])])) * 2

        def edit(point: Array, index: int = index, axis: Array = axis, level: float = level) -> TermSpec:
            """The quadratic whose contour has the end of this semi-axis at the point."""
            turned, bent = turn_between(axis, point - center) @ axes, curvatures.copy()
            bent[index] = (level / max(length(point - center), make.radius / 1000)) ** 2
            new = tidy((turned * bent) @ turned.T)
            new = (new + new.T) / 2
            return make.spec.changed(Q=new, c=tidy(c + (Q - new) @ center))

        yield Grip(
            "axis", "direction", center + level / np.sqrt(curvatures[index]) * axis, edit, anchor=center
        )


def _formula(write: FormulaWriter) -> str:
    """The function written out, without a part that is zero. `write` names the variable and the data."""
    parts = {"Q": f"½{write.x}ᵀ{write.data('Q')}{write.x}", "c": f"{write.data('c')}ᵀ{write.x}"}
    return " + ".join(part for key, part in parts.items() if write.values[key].any()) or "0"


def _from_clicks(points: Array) -> TermSpec:
    """The quadratic from two clicks: its minimiser, and the far end of a contour twice as long as wide."""
    way = unit(points[-1] - points[0])
    Q = tidy((4 * np.eye(len(way)) - 3 * np.outer(way, way)) * (2 / (reach(points) or 4.0)) ** 2)
    return TermSpec("quadratic", {"Q": Q, "c": tidy(-Q @ points[0])})


QUADRATIC = Kind(
    "quadratic",
    "Quadratic",
    # Each key of the scene file, with its role and its shape.
    {"Q": Key("curvature", "square"), "c": Key("slope", "vector", of="Q")},
    quadratic,
    # Sample keys, for a dimension and a rough size.
    example=lambda n, size: {"Q": np.diag(np.append(np.ones(n - 1), 2.0) / 2), "c": np.full(n, -size)},
    forms=(Form((), ("Q", "c")),),  # no key is required, and both are optional
    # Advice for an error message → the other names that a user may type for this kind.
    synonyms={"with Q and c": "parabola, paraboloid, ridge, tikhonov, qp, squared norm, linear, zero"},
    is_set=False,
    formula=_formula,
    grips=_grips,
    tools=(
        Tool("quadratic", "Quadratic", ("the minimiser", "the end of a contour's long axis"), _from_clicks),
        Tool(
            "linear",
            "Linear",
            ("any point", "a point downhill from it"),
            lambda points: TermSpec("quadratic", {"c": tidy(points[0] - points[-1])}),
            aimed=True,  # the second click gives a direction from the first
        ),
    ),
)
