"""How two sets meet: their intersection and common normals, or the gap between them.

Floating point answers first, and its answer is checked. Polyhedra that fail are settled in exact fractions.
W̄ is the set of fixed points of the Douglas–Rachford step: the intersection (`primal`) plus the common
normals (`dual`). A doubt is a note that floating point could not settle a decision.

A `FixedSet` holds those two sets and a point of each. A `NoFixedSet` holds the gap (`infeasibility`) and the
dual problem's gap, which is 0 for sets. A polyhedron `can_be_exact` if it is small enough for fractions, and
has `exact_faces` if its faces were found in them. `slack(x)` is the size to which the tolerance is relative
at x.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.core.arrays import Array, length, lengths, longest, unit
from drviz.core.budget import OverBudgetError
from drviz.core.doubt import NEARLY_DEGENERATE, doubt, doubts
from drviz.core.tolerance import EPSILON, FAR, REMOTE, ROUND_OFF, SLIGHT_ANGLE, TOLERANCE, negligible
from drviz.numerics.exact.exact_polyhedron import ExactPolyhedron, directions
from drviz.numerics.exact.nearest import nearest_pair
from drviz.numerics.exact.whole_vectors import as_directions, dot, orthogonal
from drviz.terms.abilities import intersection, shortest_gap, subdifferential_of
from drviz.terms.polyhedra import checked, faces
from drviz.terms.polyhedra.conditioning import are_well_conditioned, is_well_conditioned
from drviz.terms.polyhedra.delicate import DelicatePolyhedron
from drviz.terms.polyhedra.generator_hull import Section
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.solid import Overlap, RoundSet
from drviz.terms.term import ClosedSet

_UNCHECKED = "what was found of how the sets meet does not pass its check"


def of_sets(first: ClosedSet, second: ClosedSet) -> FixedSet | NoFixedSet:
    """The fixed set W̄ for two convex sets, or the gap between them if W̄ is empty."""
    if not isinstance(first, Polyhedron) or not isinstance(second, Polyhedron):
        return _with_round(first, second)
    if not first.can_be_exact or not second.can_be_exact:
        return _in_floats(first, second)
    delicate = first.exact_faces or second.exact_faces
    settled = _exactly(first, second) if delicate else None
    if settled is not None:
        return settled
    with doubts() as raised:
        found = _in_floats(first, second)
        plain = isinstance(found, NoFixedSet) or _is_trustworthy(found, first, second)
    if (raised or not plain) and not delicate and (settled := _exactly(first, second)) is not None:
        return settled
    doubt(*raised)
    if isinstance(found, FixedSet) and (delicate or not plain) and not _lies_in(found, first, second):
        doubt(_UNCHECKED)
    return found


def gap_between(first: ClosedSet, second: ClosedSet) -> Array | None:
    """The shortest vector from the second set to the first, or None if W̄ is not empty."""
    found = of_sets(first, second)
    return found.infeasibility if isinstance(found, NoFixedSet) else None


def _with_round(first: ClosedSet, second: ClosedSet) -> FixedSet | NoFixedSet:
    """W̄ where a set is not a polyhedron.

    Against a round cone, a polyhedron's far facets are set aside, since its far vertices would drown the
    rest.
    """
    flat, solid = (first, second) if isinstance(first, Polyhedron) else (second, first)
    if (
        not isinstance(flat, Polyhedron)
        or not flat.exact_faces
        or not isinstance(solid, RoundSet)
        or solid.bounded
    ):
        return _in_floats(first, second)
    reach = FAR * (solid.size + flat.slack(flat.point()) or 1.0)
    if longest(faces.generators(flat).vertices) <= reach:
        return _in_floats(first, second)
    near = flat.b <= reach
    close = Polyhedron(flat.A[near], flat.b[near], flat.origin, flat.basis, flat.normals, flat.size)
    ours, theirs = (close, solid) if flat is first else (solid, close)
    found = _in_floats(ours, theirs)
    # Where the sets are apart, they touch once the gap is closed.
    contact = found if isinstance(found, FixedSet) else _in_floats(ours, theirs.shifted(found.gap))
    if (
        not is_well_conditioned(close)
        or not isinstance(contact, FixedSet)
        or length(contact.x) > reach / REMOTE
    ):
        doubt("a round cone meets a polyhedron too far out to tell in floating point")
    if isinstance(found, NoFixedSet):
        return found
    if not isinstance(found.primal, Polyhedron):
        return replace(found, primal=Overlap(solid, flat))
    return replace(found, primal=intersection(found.primal, flat) or found.primal)


def _in_floats(first: ClosedSet, second: ClosedSet) -> FixedSet | NoFixedSet:
    """W̄ for two sets, or their gap, computed in floating point."""
    zero = np.zeros(first.dimension)
    common = intersection(first, second)
    if common is None:
        return NoFixedSet(_checked_gap(first, second), zero)
    x = common.point()
    if max(first.distance(x), second.distance(x)) > TOLERANCE * (first.slack(x) + second.size):
        doubt(_UNCHECKED)
    normals = None
    if common.piecewise:  # a curved intersection has a point inside the round set, where no normal is
        if _interiors_meet(first, second, common):  # then only the affine hulls have normals in common
            if max(first.rank, second.rank) < len(x):
                across = (Polyhedron.affine(zero, shape.affine_hull().normals) for shape in (first, second))
                normals = intersection(next(across), next(across))
        else:
            normals = intersection(subdifferential_of(first, x), subdifferential_of(second, x).negated())
    if normals is None or (common.rank and not normals.piecewise):
        normals = Polyhedron.affine(zero)
    return FixedSet(common, normals, x, zero)


def _interiors_meet(first: ClosedSet, second: ClosedSet, common: ClosedSet) -> bool:
    """Whether the relative interiors are known to meet: no facet of either holds all of the intersection."""
    if isinstance(common, Section):
        return common.hull.rank + common.other.rank == first.rank + second.rank
    if not isinstance(first, Polyhedron) or not isinstance(second, Polyhedron):
        return False
    x, basis = common.point(), common.affine_hull().basis
    return all(
        np.all(lengths(shape.A[shape.active(x)] @ basis.T) > SLIGHT_ANGLE) for shape in (first, second)
    )


def _checked_gap(first: ClosedSet, second: ClosedSet) -> Array:
    """The gap between disjoint sets. For polyhedra, a doubt is raised if the nearest pair fails its check."""
    if not isinstance(first, Polyhedron) or not isinstance(second, Polyhedron):
        return shortest_gap(first, second)
    a, b = first.nearest_pair(second)
    gap: Array = a - b
    size = max(first.slack(a), second.slack(b))
    if negligible(length(gap), size):
        doubt(NEARLY_DEGENERATE)  # polyhedra that miss each other have a gap
    push = size * unit(gap)
    if first.can_be_exact and second.can_be_exact:
        moves = first.prox(a - push) - a, second.prox(b + push) - b
        remote = size > REMOTE * max(first.size, second.size)
    else:  # with nothing to fall back on, allow for the round-off in the direction of a short gap
        moves, remote = (first.prox(b) - a, second.prox(a) - b), False
    if remote or max(map(length, moves)) > ROUND_OFF * size:
        doubt(_UNCHECKED)
    return gap


def _is_trustworthy(found: FixedSet, first: Polyhedron, second: Polyhedron) -> bool:
    """Whether the floating-point W̄ is neither far out nor ill conditioned."""
    if length(found.x) > REMOTE * max(first.size, second.size):
        return False
    try:
        return all(
            isinstance(part, Polyhedron) and is_well_conditioned(part) for part in (found.primal, found.dual)
        )
    except (OverBudgetError, RuntimeError, np.linalg.LinAlgError):
        return False


def _lies_in(found: FixedSet, first: Polyhedron, second: Polyhedron) -> bool:
    """Whether every vertex of the intersection that was found lies in both sets."""
    assert isinstance(found.primal, Polyhedron)
    vertices = faces.generators(found.primal).vertices
    allowed = TOLERANCE * (first.size + second.size + lengths(vertices))
    return all(np.all(shape.distance(vertices) <= allowed) for shape in (first, second))


def _exactly(first: Polyhedron, second: Polyhedron) -> FixedSet | NoFixedSet | None:
    """W̄ or the gap in exact fractions; None if that is too costly, or the answer is left to floating point.

    Where round-off in the input would change the answer, the sets are taken to touch.
    """
    try:
        A, B, zero = first.exact, second.exact, np.zeros(first.dimension)
        if A.empty or B.empty:
            return None
        pair = nearest_pair(A, B, ROUND_OFF)
        size = max(first.size, second.size)
        margin = max(TOLERANCE * size, 100 * EPSILON * length(pair.first))
        if pair.gap.any() and length(pair.gap) > margin:
            return NoFixedSet(pair.gap, zero)
        if (common := A.meet(B)).empty:
            if length(pair.gap) > ROUND_OFF * size:
                doubt(NEARLY_DEGENERATE)
            return _touching(first, second, pair.first)
        cones = A.tangent_along(common), B.tangent_along(common)
        normals = cones[0].polar().meet(cones[1].polar().negated())
        if _lean_by_round_off(cones, normals):
            return _touching(first, second, pair.first)
        if not _still_meet(A, B, normals, margin or TOLERANCE):
            if _still_meet(A, B, normals, ROUND_OFF * size or ROUND_OFF):
                doubt(NEARLY_DEGENERATE)
            return _touching(first, second, pair.first)
        primal = DelicatePolyhedron(common, size)
        return FixedSet(primal, DelicatePolyhedron(normals), primal.point(), zero)
    except OverBudgetError:
        return None


def _touching(first: Polyhedron, second: Polyhedron, x: Array) -> FixedSet | None:
    """W̄ for sets that touch at x, whose common normals expose the two faces that hold the intersection.

    None where floating point can be trusted to find them, or the sets are their own faces.
    """
    if are_well_conditioned(first, second):
        return None
    size, zero = max(first.size, second.size), 0 * x
    ours, theirs = (faces.generators(shape.in_scene(size).tangent(x)) for shape in (first, second))
    rays, lines = np.vstack([ours.rays, -theirs.rays]), np.vstack([ours.lines, theirs.lines])
    normals = checked.from_rows(rays, np.zeros(len(rays)), lines, np.zeros(len(lines)))
    assert normals is not None
    u = (size or 1.0) * unit(faces.generators(normals).rays.sum(axis=0))
    exposed = first.minimisers(x, u), second.minimisers(x, -u)
    if exposed[0].rank + exposed[1].rank == first.rank + second.rank:
        return None
    within = of_sets(*exposed)
    return FixedSet(within.primal, normals, within.x, zero) if isinstance(within, FixedSet) else None


def _lean_by_round_off(cones: tuple[ExactPolyhedron, ExactPolyhedron], normals: ExactPolyhedron) -> bool:
    """Whether an edge leaves the contact at so slight an angle that it was meant to lie in it."""
    across, edges = normals.skeleton.members, [edge for cone in cones for edge in cone.skeleton.members]
    n = normals.dimension
    slight = np.abs(as_directions(across, n) @ as_directions(edges, n).T) <= ROUND_OFF
    return any(dot(across[i][:n], edges[j]) for i, j in np.argwhere(slight))


def _still_meet(A: ExactPolyhedron, B: ExactPolyhedron, normals: ExactPolyhedron, distance: float) -> bool:
    """Whether B may be moved this far in any direction but those of the common normals."""
    n = A.dimension
    free = as_directions(orthogonal([*normals.basis, *directions(np.eye(n))])[len(normals.basis) :], n)
    moving = ExactPolyhedron(n, None, B.generators)
    moves = np.vstack([free, -free.sum(axis=0)]) if len(free) else free
    gaps = (nearest_pair(A, moving.shifted(distance * move), ROUND_OFF).gap for move in moves)
    return all(length(gap) <= distance / 1000 for gap in gaps)
