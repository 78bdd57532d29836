"""Balls: their mathematics, their keys in a scene file, and their drawing tool.

Of two sets, the one of higher `roundness` finds their intersection. `slopes` is the domain of the support
function, and `minimisers(x, u)` is the face at x on which u is a normal. `clearance` passes through 0 where
another set just touches this one.
"""

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import negligible, sign
from drviz.terms.polyhedra.box import Box
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record import keys
from drviz.terms.record.kind import Kind, Tool, not_negative, reach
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
        return self.size + self.radius

    def prox(self, points: Array) -> Array:
        away = points - self.center
        far = lengths(away)[..., None]
        return np.where(
            far > self.radius, self.center + away * (self.radius / np.maximum(far, self.radius)), points
        )

    def formula(self) -> Formula:
        return {"form": "ball", "center": self.center, "radius": self.radius}

    def excess(self, points: Array) -> Array:
        return lengths(points - self.center) - self.radius

    def normal(self, points: Array) -> Array:
        return unit(points - self.center)

    def support(self, u: Array) -> float:
        return float(u @ self.center) + self.radius * length(u)

    def supports(self, directions: Array) -> Array:
        found: Array = directions @ self.center + self.radius * lengths(directions)
        return found

    def centre(self) -> Array:
        return self.center

    def landmarks(self, near: Array) -> Array:
        return self.center + self.radius * np.vstack([np.eye(len(near)), -np.eye(len(near))])

    def clearance(self, other: ClosedSet, reach: float) -> float:
        return float(other.distance(self.center)) - self.radius

    def slopes(self) -> Polyhedron:
        return Polyhedron.whole_space(self.dimension)

    def minimisers(self, x: Array, u: Array) -> ClosedSet:
        return self if negligible(length(u), self.slack(x)) else Polyhedron.affine(x, size=self.extent)

    def image(self, matrix: Array, shift: Array) -> "Ball":
        return Ball(matrix @ self.center + shift, self.radius * length(matrix[0]))

    def chord(self, point: Array, direction: Array) -> tuple[float, float] | None:
        middle = float((self.center - point) @ direction)
        off = length(point + middle * direction - self.center)
        side = sign(off - self.radius, self.extent)
        half = float(np.sqrt((self.radius - off) * (self.radius + off))) if side < 0 else 0.0
        return None if side > 0 else (middle - half, middle + half)

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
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
        closest = other.prox(self.center)
        gap: Array = self.prox(closest) - closest
        return gap

    def formula_within(self, other: ClosedSet) -> Formula:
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


def ball(n: int, center: Array, radius: float) -> Term:
    not_negative("radius", radius, "the ball is empty")
    return Box(center - radius, center + radius) if radius == 0 or n == 1 else Ball(center, radius)


def _from_clicks(points: Array) -> TermSpec:
    return TermSpec("ball", {"center": points[0], "radius": reach(points)})


BALL = Kind(
    "ball",
    "Ball",
    {"center": keys.POINT, "radius": keys.LENGTH},
    ball,
    example=lambda n, size: {"center": np.zeros(n), "radius": size},
    synonyms={"with center and radius": "disc, disk, l2 ball, euclidean ball, unit ball"},
    tools=(
        Tool(
            "ball",
            "Ball",
            ("the centre", "a point of the boundary"),
            _from_clicks,
            shortcut="8",
            size="radius",
        ),
    ),
)
