"""Where on a curved intersection, and in which directions, the subtransversality modulus S can be attained.

Along the curve in which a flat facet cuts a ball the angle between them is constant. Around a round cone
it is monotone between the two generators in the facet's steepest direction. So finitely many points do.
For any other round set the curve is searched, which gives an estimate.
S is the supremum of dist(x, A ∩ B) / dist(x, B) over x in A. A round set is a convex one with a curved
boundary, and a round cone's generators are the rays of its surface.

A `Polyhedron` is Ax ≤ b within an affine set whose normals are `normals`, and `rank` is a set's dimension. A
round set's `excess` is positive only outside it. Of two sets, the one of higher `roundness` knows how to
compare them.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from drviz.core.arrays import Array, cross, length, lengths, no_rows, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import ASYMPTOTIC, BESIDE, REMOTE, TOLERANCE
from drviz.numerics.incidence import Face
from drviz.numerics.linear import angle_between, split_space
from drviz.terms.abilities import intersection, roundness_of
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.ball import Ball
from drviz.terms.round.round_cone import RoundCone
from drviz.terms.round.solid import RoundSet
from drviz.terms.term import ClosedSet, NotOfferedError


def is_subset(A: ClosedSet, B: ClosedSet) -> bool:
    """Whether A lies in B, for a pair of which at least one has a curved boundary."""
    slack = TOLERANCE * (A.extent + B.extent)
    if isinstance(B, Polyhedron) and isinstance(A, RoundSet):
        return not len(B.normals) and all(A.support(a) <= b + slack for a, b in zip(B.A, B.b, strict=True))
    if isinstance(A, Ball) and isinstance(B, Ball | RoundCone):
        return bool(B.excess(A.center) + A.radius <= slack)
    if isinstance(A, RoundCone):
        narrower = isinstance(B, RoundCone) and angle_between(A.axis, B.axis) + A.angle <= B.angle + TOLERANCE
        return narrower and bool(B.contains(A.apex))
    if isinstance(A, RoundSet):
        return B.holds(A) if isinstance(B, RoundSet) and B.roundness > A.roundness else A.lies_in(B)
    if not isinstance(A, Polyhedron):
        raise NotOfferedError
    vertices, rays, lines = faces.generators(A)
    endless = not len(rays) or (isinstance(B, RoundCone) and bool(B.tangent(B.apex).contains(rays).all()))
    return not len(lines) and endless and bool(B.contains(vertices).all())


def tangent_at_infinity(A: ClosedSet, B: ClosedSet) -> bool:
    """Whether sets that cross lie ever flatter against each other along a generator, which makes S infinite.

    A facet parallel to a tangent plane cuts a round cone in a parabola, whose arms may stay in the facet.
    """
    cone, other = (A, B) if isinstance(A, RoundCone) else (B, A)
    if not isinstance(cone, RoundCone):
        return False
    if isinstance(other, RoundCone):
        return abs(angle_between(cone.axis, other.axis) - cone.angle - other.angle) <= TOLERANCE
    if not isinstance(other, Polyhedron) or other.rank < 2:
        return False
    walls = np.vstack([other.A] if other.rank == 3 else [other.normals, -other.normals])
    for wall in walls[np.abs(walls @ cone.axis - cone.sin) <= TOLERANCE]:
        ray = cone.generator(-wall)
        if not other.recession().contains(ray):
            continue
        sideways = other.A[other.A @ ray >= -TOLERANCE] @ cross(wall, ray)
        if np.all(sideways <= TOLERANCE) or np.all(sideways >= -TOLERANCE):
            return True
    return False


def critical_points(A: ClosedSet, B: ClosedSet, common: ClosedSet) -> tuple[Array, bool]:
    """The points of A ∩ B at which S may be attained, and whether they are known to be enough."""
    found = [common.point()[None]]
    found += [shape.apex[None] for shape in (A, B) if isinstance(shape, RoundCone)]
    enough = True
    other, solid = sorted((A, B), key=roundness_of)
    if isinstance(common, Polyhedron):
        found += [face.point[None] for face in faces.lattice(common).values()]
    elif not isinstance(solid, RoundSet):
        raise NotOfferedError
    elif isinstance(other, Polyhedron):
        for face in faces.lattice(other).values():
            checkpoint()
            found += _on_face(solid, other, face)
            enough &= isinstance(solid, Ball | RoundCone) or not 2 <= len(face.directions) < A.dimension
    elif isinstance(A, Ball) and isinstance(B, Ball):
        found += _where_spheres_cross(A, B)
    elif isinstance(solid, Ball) and isinstance(other, RoundCone):
        # The normals are most opposed on the generator nearest to the centre.
        found += _chord_ends(solid, other.apex, other.generator(solid.center - other.apex))
    elif isinstance(A, RoundCone) and isinstance(B, RoundCone):
        if length(A.apex - B.apex) <= TOLERANCE * A.size:
            found.append(A.apex + (A.size or 1.0) * A.generators_on(B))
        else:
            found += _sharpest_crossing(A, B) + _sharpest_crossing(B, A)
            enough = False
    elif isinstance(other, RoundSet):
        found += _search_crease(solid, other, common)
        enough = False
    else:
        raise NotOfferedError
    points = np.vstack(found)
    return points[A.contains(points) & B.contains(points)], enough


def _chord_ends(solid: RoundSet, point: Array, direction: Array) -> list[Array]:
    """The points at which the line through `point` crosses the solid's boundary."""
    return [(point + t * direction)[None] for t in solid.chord(point, direction) or () if np.isfinite(t)]


def _on_face(solid: RoundSet, flat: Polyhedron, face: Face) -> list[Array]:
    """The points at which S may be attained in the affine hull of one face of the polyhedron."""
    if len(face.directions) == 0:
        return [face.point[None]]
    if len(face.directions) == 1:
        return [face.point[None], *_chord_ends(solid, face.point, face.directions[0])]
    if isinstance(solid, Ball):
        middle = face.point + (face.directions @ (solid.center - face.point)) @ face.directions
        return _chord_ends(solid, middle, face.directions[0])
    if len(face.directions) == solid.dimension:
        return []
    if not isinstance(solid, RoundCone):
        return _search_face(solid, flat, face)
    normal = split_space(face.directions)[1][0]
    height = float(normal @ (face.point - solid.apex))
    asymptotes = solid.generators_across(normal)
    reach = flat.slack(solid.apex) or 1.0
    if abs(height) <= TOLERANCE * reach:
        return [(solid.apex + t * reach * ray)[None] for ray in asymptotes for t in (1 / REMOTE, 1.0, REMOTE)]
    rays = solid.generator(np.vstack([normal, -normal, asymptotes + ASYMPTOTIC * np.sign(height) * normal]))
    return [(solid.apex + ray * height / (ray @ normal))[None] for ray in rays if height * (ray @ normal) > 0]


def _best_by_search(
    place: Callable[[Array], Array], score: Callable[[Array], Array], n: int, count: int
) -> list[Array]:
    """The point that scores highest, of those that unit directions give, sought ever more finely."""
    random = np.random.default_rng(0)
    directions = unit(random.normal(size=(count, n)))
    for spread in 0.3 ** np.arange(1, 10):
        checkpoint()
        points = place(directions)
        scores = score(points)
        best = scores.argmax()
        if scores[best] == -np.inf:
            return []
        directions = unit(directions[best] + spread * np.vstack([np.zeros(n), random.normal(size=(60, n))]))
    return [points[best][None]]


def _search_face(solid: RoundSet, flat: Polyhedron, face: Face) -> list[Array]:
    """Search a face for the points where the solid's boundary leans most towards it, from either side."""
    plane = Polyhedron.affine(face.point, face.directions)
    section = intersection(solid, plane)
    if section is None or not section.rank:
        return []
    middle = section.prox(solid.centre())

    def place(directions: Array) -> Array:
        """For each direction in the face, the point of the section nearest to one far out that way."""
        return section.prox(middle + 3 * solid.extent * directions @ face.directions)

    def leaning(side: int, points: Array) -> Array:
        """How far each point's normal leans out of the plane; −∞ outside the polyhedron or the given side."""
        across = solid.normal(points) @ plane.normals.T
        return np.where(flat.contains(points) & (side * across[:, 0] >= 0), lengths(across), -np.inf)

    return [x for side in (1, -1) for x in _best_by_search(place, partial(leaning, side), plane.rank, 2000)]


def _search_crease(solid: RoundSet, other: RoundSet, common: ClosedSet) -> list[Array]:
    """Search the crease where two boundaries cross for the point whose normals are most opposed."""
    middle = common.prox(solid.centre())

    def opposed(points: Array) -> Array:
        """Minus the cosine between the two normals at each point; −∞ for a point off the crease."""
        on = np.minimum(solid.excess(points), other.excess(points)) >= -TOLERANCE * common.size
        return np.where(on, -np.vecdot(solid.normal(points), other.normal(points)), -np.inf)

    return _best_by_search(
        lambda ways: common.prox(middle + 3 * common.size * ways), opposed, len(middle), 400
    )


def _where_spheres_cross(A: Ball, B: Ball) -> list[Array]:
    """Two opposite points of the set in which the balls' surfaces cross, if they do."""
    apart = length(B.center - A.center)
    if not apart:
        return []
    along = (B.center - A.center) / apart
    middle = A.center + along * (apart**2 + A.radius**2 - B.radius**2) / (2 * apart)
    return _chord_ends(A, middle, split_space(along[None])[1][0])


def _sharpest_crossing(cone: RoundCone, other: RoundCone) -> list[Array]:
    """Scan the cone's generators, ever more finely, for the crossing whose normals are most opposed."""
    aims = [other.axis, other.apex - cone.apex, other.prox(cone.apex) - cone.apex, *cone.generators_on(other)]
    aimed = np.array([np.arctan2(*(cone.frame @ aim)[::-1]) for aim in aims])
    turns = np.concatenate([np.linspace(0, 2 * np.pi, 121), aimed, aimed + BESIDE, aimed - BESIDE])
    apart = length(other.apex - cone.apex)
    best: tuple[float, float, Array] | None = None
    for width in 2 * np.pi / 120 / 5.0 ** np.arange(8):
        for turn in turns:
            checkpoint()
            ray = cone.generator(np.array([np.cos(turn), np.sin(turn)]) @ cone.frame)
            for (x,) in _chord_ends(other, cone.apex, ray):
                if BESIDE * apart < min((x - cone.apex) @ ray, length(x - other.apex)) < apart / ASYMPTOTIC:
                    opposed = -float(cone.normal(x) @ other.normal(x))
                    if best is None or opposed > best[0]:
                        best = opposed, turn, x
        if best is None:
            return []
        turns = best[1] + width * np.linspace(-1, 1, 11)
    assert best is not None
    return [best[2][None]]


def critical_directions(TA: ClosedSet, TB: ClosedSet) -> Array:
    """The unit directions of the tangent cone TA that lean most to or from a feature of the cone TB.

    They are where S may be attained at the apex of a round cone.
    """
    if isinstance(TB, Polyhedron):
        _, rays, lines = faces.generators(TB)
        features = np.vstack([rays, lines, TB.A, TB.normals])
    else:
        features = TB.axis[None] if isinstance(TB, RoundCone) else no_rows(3)
    features = np.vstack([features, -features])
    found = [TA.prox(features)]
    if isinstance(TA, RoundCone):
        found.append(TA.generator(features))
    elif isinstance(TA, Polyhedron):
        _, rays, lines = faces.generators(TA)
        found += [rays, lines, -lines]
        for face in faces.lattice(TA).values():
            found += [features @ face.directions.T @ face.directions, face.directions, -face.directions]
    directions = np.vstack(found)
    directions = unit(directions[lengths(directions) > TOLERANCE])
    return directions[TA.contains(directions)]
