"""The Huber function, and the ℓ₁ norm as its case δ = 0: their mathematics, scene-file keys and tools.

A piece is a polyhedron on which a prox is affine. A grip is a point by which the mouse drags a set or
function. A `Kind` says how a function is read from a scene file, built and edited.
"""

from itertools import product

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import OverBudgetError
from drviz.core.tolerance import negligible
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.quadratic_program import Program
from drviz.terms.abilities import Activity, Kinks
from drviz.terms.functions.quadratic import quadratic
from drviz.terms.piecewise import Piecewise
from drviz.terms.polyhedra.box import Box
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record import keys
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.kind import Form, Kind, Tool, not_negative, or_origin
from drviz.terms.record.spec import TermSpec
from drviz.terms.term import Formula, Term


class Huber(Piecewise):
    """slope·Σ h(xᵢ − centerᵢ), where h(t) = t²/2δ for |t| ≤ δ and |t| − δ/2 beyond. The slope is positive."""

    convex = finite = bounded_below = True

    def __init__(self, center: Array, slope: float, delta: float) -> None:
        self.center, self.slope, self.delta = center, slope, delta
        self.dimension = len(center)
        self._reach = delta + slope  # how far from the centre the prox's middle piece goes
        # Flat means piecewise linear, and `smoothness` is the Lipschitz constant of the gradient.
        self.flat = not delta
        self.smoothness = slope / delta if delta else np.inf

    @property
    def extent(self) -> float:
        """A length at which the prox shows all of its pieces."""
        return length(self.center) + self._reach

    def prox(self, points: Array) -> Array:
        """The prox of each point: the middle range shrinks to the centre, and the rest moves by the slope."""
        away = points - self.center
        middle = self.center + (self.delta / self._reach) * away
        found: Array = np.where(np.abs(away) <= self._reach, middle, points - self.slope * np.sign(away))
        return found

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return {"form": "huber", "center": self.center, "slope": self.slope, "delta": self.delta}

    def value(self, points: Array) -> Array:
        away = np.abs(points - self.center)
        near = np.minimum(away, self.delta)
        values: Array = self.slope * (away - near + near**2 / (2 * self.delta or 1.0)).sum(axis=-1)
        return values

    def kinks(self) -> Kinks:
        """The planes xᵢ = centerᵢ, as rows of Ax + b = 0. They are kinks of the function if δ = 0."""
        return Kinks(np.eye(self.dimension), -self.center)

    def scaled(self, factor: float) -> "Huber":
        """The function multiplied by a factor."""
        return self if factor == 1 else Huber(self.center, factor * self.slope, self.delta)

    def subdifferential(self, x: Array) -> Polyhedron:
        """The subdifferential at x."""
        away = x - self.center
        if self.delta:
            size = min(self.slope, self.smoothness * (self.size + length(x) + length(self.center)))
            return Polyhedron.affine(self.slope * np.clip(away / self.delta, -1, 1), size=size)
        kink = negligible(away, self.size + length(x))
        return Box(
            self.slope * np.where(kink, -1, np.sign(away)), self.slope * np.where(kink, 1, np.sign(away))
        )

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """∂f*(u), the minimisers of f − ⟨u, ·⟩, of which x is one."""
        size = self.size + length(x)
        up, down = (negligible(u - side * self.slope, self.slope + size / 100) for side in (1, -1))
        held = self.center + self.delta * np.where(up, 1, np.where(down, -1, u / self.slope))
        box = Box(np.where(down, -np.inf, held), np.where(up, np.inf, held))
        box.size = size
        return box

    def domain(self) -> Polyhedron:
        return Polyhedron.whole_space(self.dimension)

    def slopes(self) -> Polyhedron:
        """The domain of the conjugate: the box of all subgradients."""
        return Box(np.full(self.dimension, -self.slope), np.full(self.dimension, self.slope))

    def activity(self, points: Array) -> Activity:
        """Which coordinates of each point's prox are in the quadratic part, or at the centre if δ = 0."""
        labels = [str(index + 1) for index in range(self.dimension)]
        title = "coordinates in the quadratic part" if self.delta else "zeros"
        return Activity(title, labels, np.abs(points - self.center) <= self._reach)

    def activity_formula(self) -> Formula:
        """The test that `activity` makes, as plain data for a web page."""
        return {"form": "near", "center": self.center, "reach": self._reach, "beyond": False}

    def program(self) -> Program:
        """The quadratic program slope·(‖s‖₁ + ‖x − center − s‖²/2δ), where s = x − center if δ = 0."""
        n, slopes = self.dimension, (-self.slope, self.slope)
        eye, zero = np.eye(n), np.zeros((n, n))
        if not self.delta:
            return Program.of(zero, np.zeros(n), eye, self.center, *slopes)
        rest = np.hstack([eye, -eye])
        cost = -self.smoothness * self.center @ rest
        return Program.of(self.smoothness * rest.T @ rest, cost, np.hstack([zero, eye]), np.zeros(n), *slopes)

    def discover(self, w: Array) -> Piece:
        """An affine piece of the prox that holds w."""
        away = w - self.center
        return self._piece(np.sign(away) * (np.abs(away) > self._reach))

    def _piece(self, sides: Array) -> Piece:
        """The piece of the prox where each coordinate is below (−1), within (0) or above (1) the middle."""
        middle, eye = sides == 0, np.eye(self.dimension)
        gain = np.where(middle, self.delta / self._reach, 1.0)
        C = np.vstack([eye[middle], -eye[middle], -(sides[:, None] * eye)[~middle]])
        d = C @ self.center + self._reach * np.repeat([1, -1], [2 * middle.sum(), (~middle).sum()])
        return Piece(np.diag(gain), (1 - gain) * self.center - self.slope * sides, C, d)

    def pieces(self) -> list[Piece]:
        """All the affine pieces of the prox. Raises OverBudgetError if they are too many."""
        return self._pieces_for([(-1, 0, 1)] * self.dimension)

    def pieces_near(self, w: Array) -> list[Piece]:
        """The pieces of the prox's directional derivative at w."""
        away = w - self.center
        edge = negligible(np.abs(away) - self._reach, self.size + length(w))
        sides: list[tuple[int, ...]] = [
            (0, int(np.sign(t))) if on else (int(np.sign(t)) * int(abs(t) > self._reach),)
            for t, on in zip(away, edge, strict=True)
        ]
        return [cone for piece in self._pieces_for(sides) if (cone := piece.cone_at(w, self.size))]

    def _pieces_for(self, choices: list[tuple[int, ...]]) -> list[Piece]:
        """The piece for every combination of these choices of side, one choice for each coordinate."""
        if np.log2([len(choice) for choice in choices]).sum() > 12:
            raise OverBudgetError
        return [self._piece(np.array(sides)) for sides in product(*choices)]

    def piece_count(self) -> float:
        """About how many pieces the prox has, without finding them."""
        return 3.0 ** min(self.dimension, 99)


def l1(n: int, weight: float = 1.0, center: Array | None = None) -> Term:
    """weight·‖x − center‖₁ in ℝⁿ, which is the zero function for weight 0."""
    not_negative("weight", weight)
    return Huber(or_origin(center, n), weight, 0.0) if weight else quadratic(n)


def huber(n: int, delta: float, weight: float = 1.0, center: Array | None = None) -> Term:
    """The Huber function weight·Σ h(xᵢ − centerᵢ), with h(t) = t²/2 up to δ and δ(|t| − δ/2) beyond."""
    not_negative("weight", weight)
    not_negative("delta", delta)
    return Huber(or_origin(center, n), weight * delta, delta) if weight * delta else quadratic(n)


def _grips(make: Grips) -> list[Grip]:
    """The drag handles: the centre, and sliding ones for the weight and for any δ."""
    center, eye = make.values["center"], np.eye(make.n)
    amounts = [
        make.amount(key, center, way)
        for key, way in (("weight", -eye[-1]), ("delta", -eye[0]))
        if key in make.values
    ]
    return [make.place("center"), *amounts]


def _from_clicks(points: Array) -> TermSpec:
    """The Huber function drawn by a click at its centre and one where its quadratic part ends."""
    return TermSpec(
        "huber", {"center": points[0], "delta": float(np.abs(points[-1] - points[0]).max()) or 1.0}
    )


L1 = Kind(
    "l1",
    "ℓ₁ norm",
    {"weight": keys.WEIGHT, "center": keys.POINT},
    l1,
    # Sample keys for a dimension and a rough size.
    example=lambda n, size: {"weight": 1.0},
    # The required keys, and then the optional ones.
    forms=(Form((), ("weight", "center")),),
    # Other names for it, for a "did you mean" message. The empty key adds no advice to that message.
    synonyms={"": "lasso, abs, absolute value, norm1, one norm, 1 norm, l1 norm, soft threshold"},
    is_set=False,
    # Writes the function out for display.
    formula=lambda write: write.weighted(f"‖{write.centred()}‖_1"),
    grips=_grips,
    tools=(Tool("l1", "ℓ₁ norm", ("the centre",), lambda points: TermSpec("l1", {"center": points[0]})),),
)

HUBER = Kind(
    "huber",
    "Huber",
    {"delta": keys.LENGTH, "weight": keys.WEIGHT, "center": keys.POINT},
    huber,
    example=lambda n, size: {"delta": size},
    forms=(Form(("delta",), ("weight", "center")),),
    is_set=False,
    formula=lambda write: write.weighted(f"Huber_{{{write.amount('delta')}}}({write.centred()})"),
    grips=_grips,
    tools=(Tool("huber", "Huber", ("the centre", "where the quadratic part ends"), _from_clicks),),
)
