"""Round cones: their mathematics, their keys in a scene file, their drag handles and their drawing tool.

In 2D, and at half-angles of 0° and 90°, they are built as polyhedra.

`slack(x)` is the size to which the tolerance is relative at x. Of two sets, the one of higher `roundness`
finds their intersection, and `crossed_by` gives it if the other set reaches the interior. A `Kind` says how a
set is read from a scene file, built and edited.
"""

import numpy as np

from drviz.core.arrays import Array, length, lengths, longest, no_rows, unit
from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.core.tolerance import EPSILON, LOOSE, TOLERANCE, negligible, sign
from drviz.numerics.least_distance import nearest
from drviz.numerics.linear import across, angle_between, split_space
from drviz.terms.abilities import intersection, shortest_gap, tangent_cone
from drviz.terms.polyhedra import checked, faces
from drviz.terms.polyhedra.cones import cone
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record import keys
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Form, Kind, Tool, from_first, or_origin
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import tidy
from drviz.terms.round.solid import RoundSet
from drviz.terms.term import ClosedSet, Formula, NotOfferedError, Term


class RoundCone(RoundSet):
    """The points whose direction from the apex is within `angle` (radians) of the unit axis."""

    roundness = 2

    def __init__(self, apex: Array, axis: Array, angle: float) -> None:
        self.dimension = self.rank = 3
        self.apex, self.axis, self.angle = apex, axis, angle
        self.cos, self.sin = float(np.cos(angle)), float(np.sin(angle))
        self.size = length(apex)
        self.frame = across(axis)

    def outward(self, directions: Array) -> Array:
        """The unit vector across the axis on each direction's side; any one for the axis itself."""
        sideways = unit(directions @ self.frame.T)
        sideways[..., 0] += lengths(sideways) == 0
        return sideways @ self.frame

    def generator(self, directions: Array) -> Array:
        """The boundary ray nearest to each direction."""
        return self.cos * self.axis + self.sin * self.outward(directions)

    def normal(self, points: Array) -> Array:
        """The outward unit normal at the boundary point that each point faces."""
        return self.cos * self.outward(points - self.apex) - self.sin * self.axis

    def excess(self, points: Array) -> Array:
        """A cheap measure, in units of length, that is positive just for the points outside the set."""
        away = points - self.apex
        beyond: Array = self.cos * lengths(away @ self.frame.T) - self.sin * (away @ self.axis)
        return beyond

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        away = points - self.apex
        ray = self.generator(away)
        along = np.maximum((away * ray).sum(axis=-1, keepdims=True), 0)
        return np.where(self.excess(points)[..., None] > 0, self.apex + along * ray, points)

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return {
            "form": "cone",
            "apex": self.apex,
            "axis": self.axis,
            "frame": self.frame,
            "angle": self.angle,
        }

    def support(self, u: Array) -> float:
        """The support function: the largest ⟨u, x⟩ over the set."""
        return float(u @ self.apex) if self.polar().excess(u) <= TOLERANCE * length(u) else np.inf

    def supports(self, directions: Array) -> Array:
        """The largest ⟨u, x⟩ over the set, for each row u."""
        return np.where(self.polar().contains(directions), directions @ self.apex, np.inf)

    def centre(self) -> Array:
        """The apex, as the point from which searches begin."""
        return self.apex

    def landmarks(self, near: Array) -> Array:
        """The points that a picture should show: here the apex."""
        return self.apex[None]

    def clearance(self, other: ClosedSet, reach: float) -> float | None:
        """A length that passes through 0 where the other set just touches the cone; None if there is none.

        If the other set holds the apex, it is the angle between the two, as an arc of radius `reach`.
        """
        if other.contains(self.apex):
            cone = tangent_cone(other, self.apex)
            if isinstance(cone, RoundCone):
                return reach * (angle_between(self.axis, cone.axis) - self.angle - cone.angle)
            toward = cone.prox(self.axis)
            return reach * (angle_between(self.axis, toward) - self.angle) if length(toward) > LOOSE else None
        if isinstance(other, Polyhedron) and not len(other.b) and other.rank == 2:
            return None
        return 0.0 if intersection(self, other) else length(shortest_gap(self, other))

    def tangent(self, x: Array) -> ClosedSet:
        """The tangent cone at a point of the set, with its apex at the origin."""
        at_apex = negligible(length(x - self.apex), self.slack(x))
        return RoundCone(0 * x, self.axis, self.angle) if at_apex else super().tangent(x)

    def polar(self) -> "RoundCone":
        """The polar cone, for a cone with its apex at the origin."""
        return RoundCone(0 * self.apex, -self.axis, np.pi / 2 - self.angle)

    def slopes(self) -> "RoundCone":
        """The directions in which the support function is finite."""
        return self.polar()

    def apexes(self) -> Polyhedron:
        """The points about which the set is a cone: only its apex."""
        return Polyhedron.affine(self.apex)

    def minimisers(self, x: Array, u: Array) -> ClosedSet:
        """The face on which ⟨u, ·⟩ is largest, given one of its points x."""
        return self if negligible(length(u), self.slack(x)) else self._face(unit(u))

    def _face(self, u: Array) -> Polyhedron:
        """The face that the unit normal u exposes: a boundary ray, or the apex."""
        on_rim = negligible(self.polar().excess(u))
        return Polyhedron.from_generators(self.apex[None], self.generator(u)[None] if on_rim else None)

    def image(self, matrix: Array, shift: Array) -> "RoundCone":
        """The set {matrix·x + shift}, for a matrix that keeps angles."""
        return RoundCone(matrix @ self.apex + shift, unit(matrix @ self.axis), self.angle)

    def sides_where(self, direction: Array, level: float) -> Array:
        """The unit vectors across the axis (two, or none) whose product with the direction is `level`."""
        flat = self.frame @ direction
        if length(flat) <= TOLERANCE or abs(level) > length(flat) + TOLERANCE:
            return no_rows(3)
        cosine = level / length(flat)
        sine = 0.0 if abs(cosine) > 1 - 64 * EPSILON else np.sqrt(1 - cosine**2)
        along, turned = unit(flat), unit(flat[::-1] * [-1, 1])
        return unit(np.array([cosine * along + sine * turned, cosine * along - sine * turned])) @ self.frame

    def generators_across(self, normal: Array) -> Array:
        """The boundary rays in the plane through the apex with this unit normal."""
        return self.generator(self.sides_where(normal, -self.cos / self.sin * float(normal @ self.axis)))

    def generators_on(self, other: "RoundCone") -> Array:
        """The boundary rays that are parallel to boundary rays of another cone."""
        level = (other.cos - self.cos * float(other.axis @ self.axis)) / self.sin
        return self.generator(self.sides_where(other.axis, level))

    def _normals_where(self, direction: Array, level: float) -> Array:
        """The outward unit normals (two, or none) whose product with the direction is `level`."""
        sides = self.sides_where(direction, (level + self.sin * float(direction @ self.axis)) / self.cos)
        return self.cos * sides - self.sin * self.axis

    def chord(self, point: Array, direction: Array) -> tuple[float, float] | None:
        """The range of t with point + t·direction in the cone, or None. The direction has length 1."""
        shift = float((self.apex - point) @ direction)
        away = point + shift * direction - self.apex
        size = self.slack(point)
        # The quadratic cos²·‖across‖² − sin²·along² in t, in factors that keep their digits at any angle.
        (d, rise), (p, height) = ((self.frame @ v, float(self.axis @ v)) for v in (direction, away))
        lean = self.cos * length(d) - self.sin * abs(rise)
        a = lean * (self.cos * length(d) + self.sin * abs(rise))
        b = self.cos**2 * float(d @ p) - self.sin**2 * rise * height
        c = (self.cos * length(p) - self.sin * height) * (self.cos * length(p) + self.sin * height)
        inner, outer = self.sin * length(rise * p - height * d), self.cos * abs(d[0] * p[1] - d[1] * p[0])
        far = -(b + np.copysign(self.cos * np.sqrt(max(inner - outer, 0.0) * (inner + outer)), b))
        roots = [] if negligible(lean) else [far / a]
        roots += [c / far] if abs(far) > TOLERANCE * self.cos * self.sin * length(away) else [0.0]
        ends = [t for t in roots if negligible(self.excess(self.apex + away + t * direction), size + abs(t))]
        if not ends:
            return None
        endless = [self.excess(self.apex + side * direction) <= TOLERANCE for side in (-1, 1)]
        return (-np.inf if endless[0] else shift + min(ends)), (np.inf if endless[1] else shift + max(ends))

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
        """The intersection with another set, or None if it is empty."""
        if isinstance(other, RoundCone):
            return self._meet_cone(other)
        if not isinstance(other, Polyhedron):
            raise NotOfferedError
        # The planes through the apex that have the polyhedron on their far side: does one support the cone?
        vertices, rays, lines = faces.generators(other)
        away = vertices - self.apex
        away = away[~negligible(lengths(away), other.slack(self.apex))]
        rows = -np.vstack([away, rays])
        planes = checked.from_rows(rows, np.zeros(len(rows)), lines, np.zeros(len(lines)))
        assert planes is not None
        u = planes.prox(-self.axis)
        side = 1 if negligible(length(u)) else sign(angle_between(u, -self.axis) + self.angle - np.pi / 2)
        if side <= 0:
            return intersection(self._face(unit(u)), other)
        if other.rank == 2 and Polyhedron.spanned_by(other).contains(self.apex):
            wedge = Polyhedron.from_generators(self.apex[None], self.generators_across(other.normals[0]))
            return intersection(wedge, other)
        return self.crossed_by(other)

    def _meet_cone(self, other: "RoundCone") -> ClosedSet | None:
        """The intersection with another round cone, or None if it is empty."""
        margin, u = self._separation(other)
        side = -1 if u is None else sign(margin, self.size + other.size)
        if u is None or side < 0:
            return self.crossed_by(other)
        if (
            side == 0
            and sign(angle_between(self.axis, other.axis) - self.angle - other.angle) > 0
            and (negligible(length(self.apex - other.apex), self.size))
        ):
            return Polyhedron.affine(self.apex)
        return None if side else intersection(self._face(u), other._face(-u))

    def _separation(self, other: ClosedSet) -> tuple[float, Array | None]:
        """The widest slab between the two, and its unit normal from this cone; negative where they overlap.

        The best normal is that of a closest pair with an apex or vertex in it, or else is held on the rim
        of the polar cone by an edge of the polyhedron or by the other cone's rim.
        """
        tries = [other.prox(self.apex)[None] - self.apex]
        if isinstance(other, RoundCone):
            between = (other.apex - self.apex)[None]
            tries += [self.normal(other.apex[None]), -other.normal(self.apex[None]), between]
            tries.append(self._normals_where(other.axis, other.sin))
        else:
            assert isinstance(other, Polyhedron)
            vertices, rays, lines = faces.generators(other)
            edges = [
                face.directions[0] for face in faces.lattice(other).values() if len(face.directions) == 1
            ]
            tries += [self.normal(vertices), other.normals, -other.normals, -other.A]
            tries += [self._normals_where(direction, 0.0) for direction in (*edges, *rays, *lines)]
        normals = unit(np.vstack(tries))
        margins = [(-other.support(-u) - self.support(u), u) for u in normals if length(u)]
        margin, u = max(margins, key=lambda pair: pair[0], default=(-np.inf, None))
        return margin, u if margin > -np.inf else None

    def gap_from(self, other: ClosedSet) -> Array:
        """The shortest vector from the other set to this one."""
        closest = other.prox(self.apex)
        if self.polar().excess(closest - self.apex) <= 0:  # no slab could give a short gap as accurately
            gap: Array = self.apex - closest
            return gap
        margin, u = self._separation(other)
        return np.zeros(3) if u is None else -max(margin, 0.0) * u

    def project_within(self, other: ClosedSet, points: Array) -> Array:
        """Project on the intersection with another set, adding violated tangent planes one at a time."""
        cones = [self, other] if isinstance(other, RoundCone) else [self]
        walls = other if isinstance(other, Polyhedron) else Polyhedron.whole_space(3)
        found = walls.prox(points).copy()
        noise = 4 * EPSILON * (self.size + other.size + longest(points))
        flat = walls.A @ walls.basis.T
        for index, w in enumerate(points @ walls.basis.T):
            checkpoint()
            A, b = flat, walls.b
            for _ in range(100):
                worst = max(cones, key=lambda cone: float(cone.excess(found[index])))
                normal = worst.normal(found[index])
                row = walls.basis @ normal
                if worst.excess(found[index]) <= 4 * noise or not length(row):
                    break
                A = np.vstack([A, row / length(row)])
                b = np.append(b, normal @ (worst.apex - walls.origin) / length(row))
                solved = nearest(A, b, w, noise)
                if solved is None or len(b) - 1 not in solved[1]:
                    break
                found[index] = walls.origin + solved[0] @ walls.basis
        return found


def round_cone(n: int, axis: Array, half_angle: float, apex: Array | None = None) -> Term:
    """The cone in ℝⁿ for a scene file's keys, with the half-angle in degrees."""
    if not 0 <= half_angle <= 90:
        cause = f"expected 0 to 90 degrees, found {half_angle:g}: a wider cone is not convex"
        raise SceneError(cause, "half_angle")
    if not length(axis):
        raise SceneError("expected a direction, found the zero vector", "axis")
    axis, angle = unit(axis), float(np.radians(half_angle))
    if half_angle == 90:
        return cone(n, normals=-axis[None], apex=apex)
    if half_angle == 0 or n == 1:
        return cone(n, rays=axis[None], apex=apex)
    if n == 2:
        sideways = np.outer([1, -1], axis[::-1] * [-1, 1])
        return cone(n, rays=np.cos(angle) * axis + np.sin(angle) * sideways, apex=apex)
    if n > 3:
        raise SceneError(f"a round cone lies in 2 or 3 dimensions, and this scene has {n}", "axis")
    return RoundCone(or_origin(apex, n), axis, angle)


def _grips(make: Grips) -> list[Grip]:
    """The drag handles: the apex, the tip of the axis, and a point of the side that sets the half-angle."""
    apex, axis = make.values["apex"], make.values["axis"]
    tip = make.vector("axis", "axis", None, apex)
    right = make.right
    aside = right - unit(axis) * (unit(axis) @ right)
    aside = unit(aside) if length(aside) > 0.1 else split_space(unit(axis)[None])[1][0]
    angle = np.radians(make.values["half_angle"])
    rim = apex + length(tip.at - apex) * (np.cos(angle) * unit(axis) + np.sin(angle) * aside)

    def with_side_through(point: Array) -> TermSpec:
        """The cone's description with the half-angle that puts the point on its side, up to 90°."""
        return make.put(
            "half_angle",
            None,
            min(float(tidy(np.degrees(angle_between(point - apex, axis)))), 90.0),
        )

    along = np.cos(angle) * aside - np.sin(angle) * unit(axis)
    return [
        make.place("apex"),
        tip,
        Grip("half-angle", "slide", rim, with_side_through, anchor=apex, along=along),
    ]


def _from_clicks(points: Array) -> TermSpec:
    """The cone drawn by clicks at its apex, on its axis and on its side. Missing clicks get defaults."""
    arms = from_first(points) if len(points) > 1 else np.eye(points.shape[1])[-1:]
    angle = min(float(tidy(np.degrees(angle_between(*arms)))), 90.0) if len(arms) == 2 else 20.0
    return TermSpec("round-cone", {"axis": arms[0], "half_angle": angle, "apex": points[0]})


ROUND_CONE = Kind(
    "round-cone",
    "Round cone",
    {
        "axis": Key("direction", "vector"),
        "half_angle": Key("angle", "number", largest=90.0),
        "apex": keys.POINT,
    },
    round_cone,
    # Sample keys for a dimension and a rough size.
    example=lambda n, size: {"axis": size * np.eye(n)[-1], "half_angle": 30.0},
    # The required keys, and then the optional ones.
    forms=(Form(("axis", "half_angle"), ("apex",)),),
    # Other names for it, under the advice that a "did you mean" message adds for them.
    synonyms={
        "with axis and half_angle": "circular cone, second order cone, soc, lorentz, lorentz cone, "
        "ice cream, ice cream cone, quadratic cone"
    },
    grips=_grips,
    tools=(
        Tool(
            "round-cone",
            "Round cone",
            ("the apex", "a point on the axis", "a point on the side"),
            _from_clicks,
            shortcut="9",
            # The last click sets only this key.
            size="half_angle",
            # Later clicks give directions from the first.
            aimed=True,
        ),
    ),
)
