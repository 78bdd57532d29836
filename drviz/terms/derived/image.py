"""The image of a function under an affine map, z ↦ min{f(x) : matrix·x + shift = z}.

These are the paper's f̃ and g̃, through which its Algorithm 2, for a linear constraint, is Algorithm 1.
A piece is a polyhedron on which a prox is affine. A term's `slopes` are the domain of its conjugate, and
`minimisers(x, u)` are the points that share the subgradient u with x. A `Program` is the term as a quadratic
program, and a `Formula` is its prox as data for a web page.
"""

from contextlib import suppress
from copy import copy
from typing import Self

import numpy as np

from drviz.core.arrays import SMALLEST_LENGTH, Array, length, lengths, no_rows
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.doubt import ILL_CONDITIONED
from drviz.core.errors import SceneError
from drviz.core.memo import lazy, remembered
from drviz.core.tolerance import LOOSE, ROUND_OFF, TOLERANCE, mixes_scales, too_narrow
from drviz.numerics.linear import balanced, kernel, unit_rows
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.precise.tableau import independent_rows
from drviz.numerics.quadratic_program import Program
from drviz.numerics.scaling import is_badly_scaled, without_noise
from drviz.terms.abilities import (
    Activity,
    activity_formula_of,
    activity_of,
    intersection,
    minimisers_of,
    slopes_of,
    subdifferential_of,
    values_of,
)
from drviz.terms.derived.conjugate import value_from_pieces
from drviz.terms.piecewise import Piecewise, as_piecewise, given_program_of, program_of
from drviz.terms.polyhedra.badly_scaled import outline_of, precise_piece
from drviz.terms.polyhedra.delicate import DelicatePolyhedron
from drviz.terms.polyhedra.exploration import explore
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet, Formula, NotOfferedError, Term, formula_of, moved

_NO_MINIMISER = (
    "its subproblem in Algorithm 2 has no minimiser: the function is unbounded below"
    " along a direction that its matrix in [constraint] sends to zero"
)


def image(inner: Term, matrix: Array, shift: Array) -> "Image":
    """z ↦ min{inner(x) : matrix·x + shift = z}, as the class that suits the matrix."""
    gram = matrix.T @ matrix
    square = matrix.shape[0] == matrix.shape[1] and gram[0, 0] > 0
    if square and np.abs(gram - gram[0, 0] * np.eye(len(gram))).max() <= ROUND_OFF / 100 * gram[0, 0]:
        return OrthogonalImage(inner, matrix, shift)
    if not inner.piecewise:
        what = (
            "set such as a ball or round cone" if inner.indicator else "function such as the Euclidean norm"
        )
        raise SceneError(
            f"under [constraint], a curved {what} needs a matrix that is a multiple of an orthogonal one"
        )
    found = (IllConditioned if _is_ill_conditioned(inner, matrix) else Image)(inner, matrix, shift)
    if len(found.hidden) and not inner.indicator:
        program = program_of(inner)
        if program.subject_to(program.widened(matrix), 0 * shift).descent(inner.dimension).any():
            raise SceneError(_NO_MINIMISER)
    return found


def _is_ill_conditioned(inner: Term, matrix: Array) -> bool:
    """Whether the matrix, whose condition number a prox squares, all but flattens the space or the set."""
    singular = np.linalg.svd(matrix, compute_uv=False)
    if too_narrow(singular):
        return True
    rank = np.count_nonzero(singular > LOOSE * singular[0])
    unlike = rank < len(singular) and (
        is_badly_scaled(matrix) or is_badly_scaled(matrix.T) or mixes_scales(lengths(matrix))
    )
    if unlike and len(independent_rows(without_noise(matrix))) > rank:
        return True
    if isinstance(inner, Polyhedron) and len(inner.normals):
        return too_narrow(np.append(np.linalg.svd(matrix @ inner.basis.T, compute_uv=False), singular[0]))
    return False


class Image(Piecewise):
    """z ↦ min{f(x) : matrix·x + shift = z}."""

    closed_form = False

    def __init__(self, inner: Term, matrix: Array, shift: Array) -> None:
        self.inner, self.matrix, self.shift = inner, matrix, shift
        self.dimension, self.stretch = len(shift), float(np.linalg.norm(matrix, 2)) or 1.0
        self.size = inner.size * max(self.stretch, 1 / self.stretch) + length(shift)
        self.indicator, self.piecewise, self.flat = inner.indicator, inner.piecewise, inner.flat
        self.bounded_below, self.delicate, self.convex = inner.bounded_below, inner.delicate, inner.convex
        self.doubts, self.badly_scaled = inner.doubts, self.badly_scaled or inner.badly_scaled
        self.hidden = self._kernel()  # directions of x that z does not show
        singular = np.linalg.svd(matrix, compute_uv=False)
        self._columns, self._units = balanced(matrix)  # the units of x do not make a matrix ill-conditioned
        self._singular = singular[: inner.dimension - len(self.hidden)]
        self.flaw = inner.flaw
        self.finite = inner.finite and len(self._singular) == self.dimension
        self._narrowest = float(self._singular[-1]) if len(self._singular) else 1.0
        self._narrowest = max(self._narrowest, SMALLEST_LENGTH)
        self.convexity = inner.convexity / self.stretch**2
        if len(self._singular) == self.dimension:
            self.smoothness = inner.smoothness / self._narrowest**2
        if (
            inner.piecewise and as_piecewise(inner).piece_count() == 1
        ):  # a quadratic's prox shows its curvature
            gains = np.linalg.eigvalsh(self.discover(0 * shift).M)
            most, least = (
                np.inf if g < TOLERANCE else 0.0 if g > 1 - TOLERANCE else 1 / g - 1 for g in gains[[0, -1]]
            )
            self.convexity, self.smoothness = float(least), float(most)

    def _kernel(self) -> Array:
        """The directions of x that the matrix sends to zero, as rows."""
        return kernel(self.matrix)

    @lazy
    def _left_inverse(self) -> Array:
        """A pseudo-inverse of the matrix, found with its columns brought to a common scale."""
        found: Array = np.linalg.pinv(self._columns) / self._units[:, None]
        return found

    @property
    def extent(self) -> float:
        """A length at which the prox shows all of its pieces."""
        return self.inner.extent * max(self.stretch, 1 / self.stretch) + length(self.shift)

    @property
    def underlying(self) -> Term:
        """The function or set from which this one is derived, before any constraint or conjugate."""
        return self.inner.underlying

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return formula_of(self.domain()) if self.indicator else super().formula()

    def recovery(self) -> Array | None:
        """The matrix that takes z − shift to x, or None if z does not determine x."""
        return None if len(self.hidden) else self._left_inverse

    def recover(self, points: Array) -> Array:
        """argmin f(x) + ½‖matrix·x + shift − w‖² for each row w; of many minimisers, the shortest."""
        z = self.prox(points)
        if not len(self.hidden):
            only: Array = (z - self.shift) @ self._left_inverse.T
            return only
        found = self._some_minimisers(points)
        if self.inner.convexity == 0:
            for index, u in enumerate(points - z):
                checkpoint()
                x = found[index]
                inner = self.inner.in_scene((self.size + length(points[index])) / self.stretch)
                unseen = Polyhedron.affine(x, self.hidden)
                every = intersection(minimisers_of(inner, x, u @ self.matrix), unseen)
                found[index] = x if every is None else every.point()
        return found

    def scaled(self, factor: float) -> Self:
        """The function multiplied by a factor."""
        return self if factor == 1 else type(self)(self.inner.scaled(factor), self.matrix, self.shift)

    def in_scene(self, size: float) -> Self:
        """The same function, allowing for the round-off in points that come from a scene of this size."""
        inner = self.inner.in_scene(size / self.stretch)
        if inner is self.inner:
            return self
        twin = copy(super().in_scene(size))
        twin.inner = inner
        return twin

    def _some_minimisers(self, points: Array) -> Array:
        """For each row w, any one minimiser of f(x) + ½‖matrix·x + shift − w‖²."""
        n = self.inner.dimension
        found, left = np.empty((len(points), n)), np.arange(len(points))
        targets = points - self.shift
        while len(left):
            checkpoint()
            K, k, C, d = self._program.response(self.matrix, targets[left[0]], self.inner.size)
            inside = (targets[left] @ C.T - d <= ROUND_OFF / 10 * (self.size + length(targets[left[0]]))).all(
                axis=1
            )
            inside[0] = True
            found[left[inside]] = targets[left[inside]] @ K[:n].T + k[:n]
            left = left[~inside]
        return found

    @lazy
    def _program(self) -> Program:
        return program_of(self.inner)

    def _best_preimage(self, z: Array) -> Array:
        """An x that attains the value at z."""
        x: Array = np.linalg.lstsq(self._columns, z - self.shift, rcond=TOLERANCE)[0] / self._units
        if not len(self.hidden):
            return x
        held = self._program.subject_to(self._program.widened(self.matrix), z - self.shift)
        return held.solve(self.inner.size + length(x)).v[: self.inner.dimension]

    def value_at_prox(self, points: Array) -> Array:
        """The function's value at the prox of each point."""
        return values_of(
            self.inner, self._some_minimisers(points) if len(self.hidden) else self.recover(points)
        )

    def value(self, points: Array) -> Array:
        return value_from_pieces(self, points)

    def subdifferential(self, x: Array) -> ClosedSet:
        """The subdifferential at a point of the domain: the u for which matrixᵀu is a subgradient of f."""
        preimage_point = self._best_preimage(x)
        found = self._pulled_back(subdifferential_of(self.inner, preimage_point))
        if found is None:
            raise ArithmeticError("a subproblem of Algorithm 2 is too ill-conditioned to solve")
        return found

    def _pulled_back(self, slopes: ClosedSet) -> ClosedSet | None:
        """{u : matrixᵀu is one of the slopes}."""
        if not isinstance(slopes, Polyhedron):
            raise NotOfferedError
        return slopes.preimage(self.matrix.T, np.zeros(self.inner.dimension))

    def minimisers(self, x: Array, u: Array) -> ClosedSet:
        """The points that share the subgradient u with x."""
        return minimisers_of(self.inner, self._best_preimage(x), u @ self.matrix).image(
            self.matrix, self.shift
        )

    @remembered
    def domain(self) -> ClosedSet:
        return self.inner.domain().image(self.matrix, self.shift)

    @remembered
    def slopes(self) -> ClosedSet:
        """The domain of the conjugate. If it is empty, the scene is refused."""
        found = self._pulled_back(slopes_of(self.inner))
        if found is None:
            raise SceneError(_NO_MINIMISER)
        return found

    def relative_smoothness(self, multipliers: ClosedSet) -> float:
        """The L of the paper's Lemma 4 for f̃* = f* ∘ matrixᵀ, if the multipliers fill ū + ker matrixᵀ."""
        whole = isinstance(multipliers, Polyhedron) and not len(multipliers.b)
        if whole and multipliers.rank == self.dimension - len(self._singular):
            return min(self.smoothness, self.inner.smoothness / self._narrowest**2)
        return self.smoothness

    def activity(self, points: Array) -> Activity:
        """Which of f's constraints or kinks are active at the x that is recovered from each point."""
        return activity_of(self.inner, self.recover(points) + (points - self.prox(points)) @ self.matrix)

    def activity_formula(self) -> Formula:
        """The test that `activity` makes, as plain data for a web page."""
        inner, back = activity_formula_of(self.inner), self.recovery()
        if inner["form"] == "reached" and not len(inner["b"]):
            return inner
        if back is None:
            raise NotOfferedError
        return {"form": "image", "inner": inner, "back": back, "matrix": self.matrix, "shift": self.shift}

    def program(self) -> Program:
        """The function as a quadratic program."""
        return self._program.mapped(self.matrix, self.shift)

    def given_program(self) -> Program:
        """The quadratic program in the user's own numbers, unscaled, for the high-precision solver."""
        return given_program_of(self.inner).mapped(without_noise(self.matrix), without_noise(self.shift))

    def discover(self, w: Array) -> Piece:
        """An affine piece of the prox that holds w."""
        if self.badly_scaled:
            return precise_piece(self.given_program(), w, self._piece_in_floats)
        return self._piece_in_floats(w)

    def _piece_in_floats(self, w: Array) -> Piece:
        return self._program.prox_piece(self.matrix, self.shift, w, self.inner.size)

    def pieces(self) -> list[Piece]:
        """All the affine pieces of the prox. Raises OverBudgetError if they are too many."""
        return as_piecewise(self.domain()).pieces() if self.indicator else explore(self)

    def piece_count(self) -> float:
        """About how many pieces the prox has, without finding them."""
        return as_piecewise(self.inner).piece_count()


class IllConditioned(Image):
    """An image under a matrix too ill-conditioned for floats. Its prox uses high-precision decimals."""

    badly_scaled = True

    def __init__(self, inner: Term, matrix: Array, shift: Array) -> None:
        super().__init__(inner, matrix, shift)
        self.size = length(self.discover(0 * shift).q)
        if too_narrow(np.linalg.svd(self._columns, compute_uv=False)) or len(kernel(matrix)) > len(
            self.hidden
        ):
            self.doubts |= {ILL_CONDITIONED}

    def _kernel(self) -> Array:
        """The directions that the matrix sends to zero, found in high precision if that is possible."""
        n = self.inner.dimension
        level = Program.of_rows(no_rows(n), np.zeros(0), without_noise(self.matrix), 0 * self.shift)
        try:
            return outline_of(level, n).basis
        except (OverBudgetError, ArithmeticError):
            self.doubts |= {ILL_CONDITIONED}
            return super()._kernel()

    @lazy
    def _left_inverse(self) -> Array:
        """A left inverse of the matrix, found from unit rows so that a large row does not swamp the rest."""
        rows, factors = unit_rows(self._columns, np.ones(self.dimension))
        found: Array = np.linalg.pinv(rows) * factors / self._units[:, None]
        return found

    @remembered
    def domain(self) -> ClosedSet:
        inner = self.inner.domain()
        if isinstance(inner, Polyhedron) and inner.can_be_exact:
            with suppress(OverBudgetError):
                return DelicatePolyhedron(inner.exact).image(self.matrix, self.shift)
        return super().domain()


class OrthogonalImage(Image):
    """An image under a multiple of an orthogonal matrix, whose prox is that of f, turned and scaled."""

    def __init__(self, inner: Term, matrix: Array, shift: Array) -> None:
        self._inverse = np.linalg.inv(matrix)
        self._scaled = inner.scaled(1 / float(matrix[0] @ matrix[0]))
        super().__init__(inner, matrix, shift)
        self.closed_form = inner.closed_form

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return moved(self._scaled, self.matrix, self._inverse, self.shift)

    def _to_inner(self, points: Array) -> Array:
        """The x for which matrix·x + shift is each point."""
        inside: Array = (points - self.shift) @ self._inverse.T
        return inside

    def recover(self, points: Array) -> Array:
        """argmin f(x) + ½‖matrix·x + shift − w‖² for each row w."""
        return self._scaled.prox(self._to_inner(points))

    def prox(self, points: Array) -> Array:
        found: Array = self.recover(points) @ self.matrix.T + self.shift
        return found

    def value(self, points: Array) -> Array:
        return values_of(self.inner, self._to_inner(points))

    def _pulled_back(self, slopes: ClosedSet) -> ClosedSet:
        """{u : matrixᵀu is one of the slopes}."""
        return slopes.image(self._inverse.T, 0 * self.shift)

    def discover(self, w: Array) -> Piece:
        """An affine piece of the prox that holds w."""
        return self._piece_from_inner(as_piecewise(self._scaled).atlas.locate(self._to_inner(w)))

    @remembered
    def pieces(self) -> list[Piece]:
        """All the affine pieces of the prox. Raises OverBudgetError if they are too many."""
        return [self._piece_from_inner(piece) for piece in as_piecewise(self._scaled).pieces()]

    def pieces_near(self, w: Array) -> list[Piece]:
        """The pieces of the prox's directional derivative at w."""
        turned = map(
            self._piece_from_inner,
            as_piecewise(self._scaled.in_scene(self.inner.size)).pieces_near(self._to_inner(w)),
        )
        return [Piece(piece.M, 0 * piece.q, piece.C, 0 * piece.d) for piece in turned]

    def _piece_from_inner(self, piece: Piece) -> Piece:
        """A piece of f's prox, carried over by z = matrix·x + shift."""
        M, C = self.matrix @ piece.M @ self._inverse, piece.C @ self._inverse * self.stretch
        return Piece(
            M, self.matrix @ piece.q + self.shift - M @ self.shift, C, piece.d * self.stretch + C @ self.shift
        )
