"""Euclidean balls, and the scene-file kind "ball", whose key p also gives diamonds and cubes.

Of two sets, the one of higher `roundness` finds their intersection. `slopes` is the domain of the support
function, and `minimisers(x, u)` is the face at x on which u is a normal. `clearance` passes through 0 where
another set just touches this one.

`crossed_by` is the intersection with a set that reaches the interior.
"""

from dataclasses import replace

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import negligible, sign
from drviz.terms.polyhedra.box import Box
from drviz.terms.polyhedra.cross_polytope import l1_ball
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.polyhedra.polyhedron_record import by_rows
from drviz.terms.record import keys
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.kind import Form, Kind, Tool, not_negative, reach
from drviz.terms.record.spec import TermSpec
from drviz.terms.round.solid import RoundSet
from drviz.terms.term import ClosedSet, Formula, Term, formula_of


class Ball(RoundSet):
    """‖x − center‖ ≤ radius, for a positive radius."""

    roundness = 3
    bounded = True

    def __init__(self, center: Array, radius: float) -> None:
        self.center, self.radius = center, radius
        self.dimension = self.rank = len(center)
        self.size = length(center)  # the radius counts only at the surface, where the point itself is as long

    @property
    def extent(self) -> float:
        """The largest distance of a point of the ball from the origin."""
        return self.size + self.radius

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        away = points - self.center
        far = lengths(away)[..., None]
        return np.where(
            far > self.radius, self.center + away * (self.radius / np.maximum(far, self.radius)), points
        )

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return {"form": "ball", "center": self.center, "radius": self.radius}

    def excess(self, points: Array) -> Array:
        """The signed distance from the surface, which is positive outside."""
        return lengths(points - self.center) - self.radius

    def normal(self, points: Array) -> Array:
        """The outward unit normal at the boundary point that each point faces."""
        return unit(points - self.center)

    def support(self, u: Array) -> float:
        """The support function: the largest ⟨u, x⟩ over the set."""
        return float(u @ self.center) + self.radius * length(u)

    def supports(self, directions: Array) -> Array:
        """The largest ⟨u, x⟩ over the set, for each row u."""
        found: Array = directions @ self.center + self.radius * lengths(directions)
        return found

    def centre(self) -> Array:
        """The centre, as the point from which searches begin."""
        return self.center

    def landmarks(self, near: Array) -> Array:
        """The points that a picture should show: the ball's two ends along each coordinate axis."""
        return self.center + self.radius * np.vstack([np.eye(len(near)), -np.eye(len(near))])

    def clearance(self, other: ClosedSet, reach: float) -> float:
        """The other set's distance from the centre less the radius, which is 0 where the two just touch."""
        return float(other.distance(self.center)) - self.radius

    def slopes(self) -> Polyhedron:
        """The directions in which the support function is finite."""
        return Polyhedron.whole_space(self.dimension)

    def minimisers(self, x: Array, u: Array) -> ClosedSet:
        """The face on which ⟨u, ·⟩ is largest, given one of its points x."""
        return self if negligible(length(u), self.slack(x)) else Polyhedron.affine(x, size=self.extent)

    def image(self, matrix: Array, shift: Array) -> "Ball":
        """The set {matrix·x + shift}, for a matrix that keeps angles."""
        return Ball(matrix @ self.center + shift, self.radius * length(matrix[0]))

    def chord(self, point: Array, direction: Array) -> tuple[float, float] | None:
        """The range of t with point + t·direction inside, or None. The direction has length 1."""
        middle = float((self.center - point) @ direction)
        off = length(point + middle * direction - self.center)
        side = sign(off - self.radius, self.extent)
        half = float(np.sqrt((self.radius - off) * (self.radius + off))) if side < 0 else 0.0
        return None if side > 0 else (middle - half, middle + half)

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
        """The intersection with another set, or None if it is empty."""
        closest = other.prox(self.center)
        size = max(self.extent, other.size)
        side = sign(float(self.excess(closest)), size)
        return (
            None
            if side > 0
            else self.crossed_by(other)
            if side < 0
            else Polyhedron.affine(closest, size=size)
        )

    def gap_from(self, other: ClosedSet) -> Array:
        """The shortest vector from the other set to this one."""
        closest = other.prox(self.center)
        gap: Array = self.prox(closest) - closest
        return gap

    def formula_within(self, other: ClosedSet) -> Formula:
        """The projection on the intersection with another set, as plain data for a web page."""
        return formula_of(self) | {"form": "inBall", "inner": formula_of(other)}

    def project_within(self, other: ClosedSet, points: Array) -> Array:
        """Project on the intersection with another set, by bisection.

        The answer is the other set's projection of some point between w and the centre.
        """
        inside, outside = np.zeros((len(points), 1)), np.ones((len(points), 1))
        for _ in range(56):
            checkpoint()
            middle = (inside + outside) / 2
            beyond = self.excess(other.prox(self.center + middle * (points - self.center)))[:, None] > 0
            inside, outside = np.where(beyond, inside, middle), np.where(beyond, middle, outside)
        return other.prox(self.center + inside * (points - self.center))


def ball(n: int, center: Array, radius: float, p: float = 2.0) -> Term:
    """The ball in ℝⁿ for a scene file's keys. A point, an interval or a cube is built as a box."""
    not_negative("radius", radius, "the ball is empty")
    if radius == 0 or n == 1 or p == np.inf:
        return Box(center - radius, center + radius)
    return Ball(center, radius) if p == 2 else l1_ball(center, radius)


def _grips(make: Grips) -> list[Grip]:
    """The centre and the radius. Unless the ball is round, its radius is only seen along an axis."""
    if make.values["p"] != 2:
        axis = np.abs(make.right).argmax()
        make = replace(make, right=np.sign(make.right[axis]) * np.eye(make.n)[axis])
    return list(make.usual())


def _turnable(spec: TermSpec, n: int) -> TermSpec:
    """A diamond or a cube as a polyhedron, and a round ball as it is."""
    shape = ball(n, **spec.numbers)
    return by_rows(shape) if isinstance(shape, Polyhedron) and spec.numbers.get("p", 2) != 2 else spec


def _from_clicks(points: Array) -> TermSpec:
    """The ball drawn by a click at its centre and one on its boundary."""
    return TermSpec("ball", {"center": points[0], "radius": reach(points)})


BALL = Kind(
    "ball",
    "Ball",
    {"center": keys.POINT, "radius": keys.LENGTH, "p": keys.NORM_EXPONENT},
    ball,
    # Sample keys for a dimension and a rough size.
    example=lambda n, size: {"center": np.zeros(n), "radius": size},
    forms=(Form(("center", "radius"), ("p",)),),
    # Other names for it, under the advice that a "did you mean" message adds for them.
    synonyms={
        "with center and radius": "disc, disk, l2 ball, euclidean ball, unit ball",
        "with p = 1": "l1 ball, cross polytope",
        "with p = inf": "linf ball",
    },
    grips=_grips,
    turnable=_turnable,
    tools=(
        Tool(
            "ball",
            "Ball",
            ("the centre", "a point of the boundary"),
            _from_clicks,
            shortcut="8",
            # The last click sets only this key.
            size="radius",
        ),
    ),
)
