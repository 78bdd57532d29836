"""Polyhedra from the user's numbers: converted in floats and checked, or else settled exactly.

Floating point goes first since it sees what was meant: that cos 30° and cos 210° are opposite, for one.
"""

from collections.abc import Callable

import numpy as np

from drviz import limits
from drviz.arrays import Array, length, lengths, unit
from drviz.budget import OverBudgetError
from drviz.doubt import NEARLY, doubt, doubts
from drviz.numerics.contacts import near_walls
from drviz.numerics.exact.nearest import project
from drviz.numerics.exact.polyhedron import Description, ExactPolyhedron, directions, points, walls
from drviz.numerics.hull import corners_and_walls
from drviz.numerics.linear import split_space, unit_rows
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.clearness import VERY_MANY, is_clear, is_stout
from drviz.terms.polyhedra.delicate import DelicatePolyhedron
from drviz.terms.polyhedra.generated import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.tolerance import FAR, ROUND_OFF, TOLERANCE, mixes_scales, too_narrow

# What LAPACK and Qhull raise on input that is degenerate to within their precision.
_BREAKDOWNS = (ArithmeticError, RuntimeError, np.linalg.LinAlgError)
_TOO_DELICATE = "a polyhedron is too delicate for floating point, and has too many faces for fractions"
_FEW_FACETS = 2000  # beyond 3D, more are no help with the constants, and only slow the run


def subspace(point: Array, span: Array | None, normals: Array | None) -> Polyhedron:
    n = len(point)
    found = Polyhedron.affine(point, span if normals is None else split_space(unit(normals))[1])
    if normals is not None:
        found.as_given = lambda: ExactPolyhedron(n, Description([], directions(normals))).shifted(point)
    elif span is not None:
        found.as_given = lambda: ExactPolyhedron(n, None, Description(points(point[None]), directions(span)))
    return found


def from_generators(vertices: Array, rays: Array, conical: bool = False) -> Polyhedron | Hull:
    """conv(vertices) + cone(rays). The facets of a cone are named by its rays alone."""
    n, sizes = vertices.shape[1], lengths(vertices)

    def given() -> ExactPolyhedron:
        return ExactPolyhedron(
            n, None, Description(points(vertices) + directions(rays[rays.any(axis=1)]), [])
        )

    def in_floats() -> Polyhedron:
        return Polyhedron.from_generators(vertices, rays, most=_FEW_FACETS)

    def facetless() -> Hull:
        if usual != sizes.max():
            doubt("the vertices of a hull in more than three dimensions are too far apart in size")
        return Hull(vertices, rays)

    # The lower median, so that a far vertex does not flatten the others.
    usual = float(np.sort(sizes)[(len(sizes) - 1) // 2]) or float(sizes[sizes > 0].min(initial=sizes.max()))
    usual = usual if sizes.max() > FAR * usual else float(sizes.max())
    found = None
    if not limits.can_be_exact(n, len(vertices) + len(rays)):
        spread = np.vstack([(vertices - vertices[0]) / (usual or 1.0), unit(rays)])
        if not too_narrow(np.linalg.svd(spread, compute_uv=False)):
            found = _if_sound(in_floats, lambda hull: _holds(hull, vertices, rays, usual), vertices=False)
        if found is None:
            return facetless()
    elif usual == sizes.max():
        found = _stout_polytope(vertices, rays, usual) or _if_sound(
            in_floats, lambda hull: _holds(hull, vertices, rays, usual) and _is_within(hull, vertices, rays)
        )
    if found is None:
        found = _settled(_without_round_off(given(), vertices, rays, usual), usual)
    elif found.as_given is None:
        found.as_given = given
    if found is None and n > 3:
        return facetless()
    if found is None:
        doubt(_TOO_DELICATE)
        found = in_floats()
    found.given_by = (vertices[:0] if conical else vertices), rays
    return found


def _stout_polytope(vertices: Array, rays: Array, size: float) -> Polyhedron | None:
    """Straight from Qhull, whose walls close up around its vertices. None for any other set."""
    n, centre = vertices.shape[1], vertices.mean(axis=0)
    if len(rays) or len(vertices) <= VERY_MANY // 2 or n < 2:
        return None
    try:
        corners, A, b = corners_and_walls(vertices - centre)
    except _BREAKDOWNS:
        return None
    found = Polyhedron(A, b + A @ centre, np.zeros(n), np.eye(n), np.zeros((0, n)), size)
    found.corners = vertices[corners]
    return found if is_stout(found) and _holds(found, vertices, rays, size) else None


def from_rows(A: Array, b: Array, E: Array, e: Array, shift: Array | None = None) -> Polyhedron | None:
    """shift + {x : Ax ≤ b, Ex = e}, or None if that is empty."""
    n = A.shape[1]

    def given() -> ExactPolyhedron:
        exact = ExactPolyhedron(n, Description(walls(A, b), walls(E, e)))
        return exact if shift is None else exact.shifted(shift)

    def in_floats() -> Polyhedron | None:
        found = Polyhedron.from_rows(A, b, E, e)
        return found if found is None or shift is None else found.shifted(shift)

    def is_right(shape: Polyhedron) -> bool:
        x = shape.point()
        at = x if shift is None else x - shift
        (rows, bounds), (level, heights) = unit_rows(A, b), unit_rows(E, e)
        misses = np.concatenate([rows @ at - bounds, np.abs(level @ at - heights)])
        return bool(misses.max(initial=0.0) <= 10 * ROUND_OFF * shape.slack(x))

    if not limits.can_be_exact(n, len(b)):
        found = in_floats()
        if found is not None and not is_right(found):
            doubt(NEARLY)
        return found
    offsets = np.abs(unit_rows(A, b)[1])
    found = _if_sound(in_floats, is_right, vertices=not mixes_scales(offsets))
    if found is not None:
        found.as_given = given
        # Far walls spoil the search for vertices, but not the rows that floating point made of them.
        return _with_exact_faces(found) if mixes_scales(offsets) else found
    exact, moved = given(), 0.0 if shift is None else length(shift)
    largest = moved + max(offsets.max(initial=0.0), np.abs(unit_rows(E, e)[1]).max(initial=0.0))
    # Walls that are parallel but for round-off do meet, some 1e16 away.
    if exact.empty or ROUND_OFF * length(project(exact, np.zeros(n))) > largest:
        return in_floats()
    if (found := _settled(exact, moved)) is None:
        doubt(_TOO_DELICATE)
    return found or in_floats()


def _with_exact_faces(shape: Polyhedron) -> Polyhedron:
    if len(shape.b) < 2 or shape.exact.empty:
        return shape
    found = DelicatePolyhedron(shape.exact, shape.size)
    if len(shape.exact.rows.one_sided) == len(shape.b):  # else they are numbered as given already
        found.row_numbers = shape.row_numbers[found.row_numbers]
    return found


def _if_sound(
    build: Callable[[], Polyhedron | None], check: Callable[[Polyhedron], bool], vertices: bool = True
) -> Polyhedron | None:
    with doubts() as raised:
        try:
            found = build()
            sound = found is not None and check(found) and (not vertices or is_clear(found))
        except (*_BREAKDOWNS, OverBudgetError):
            return None
    return found if sound and not raised else None


def _settled(exact: ExactPolyhedron, size: float) -> Polyhedron | None:
    """None if it has too many faces."""
    try:
        found = DelicatePolyhedron(exact, size)
        if exact.dimension > 3:
            found.pieces()
    except OverBudgetError:
        return None
    return found


def _holds(hull: Polyhedron, vertices: Array, rays: Array, size: float) -> bool:
    """Whether every generator satisfies the rows."""
    beyond = near_walls(hull.A, hull.b, vertices, -ROUND_OFF * size)[2]
    if np.any(np.append(beyond, lengths((vertices - hull.origin) @ hull.normals.T)) > ROUND_OFF * size):
        return False
    slopes = np.vstack([hull.A, hull.normals, -hull.normals]) @ unit(rays).T
    return bool(slopes.max(initial=0.0) <= ROUND_OFF)


def _is_within(hull: Polyhedron, vertices: Array, rays: Array) -> bool:
    """Whether the rows admit nothing else: each of their own generators is one of those given."""
    corners, edges, lines = faces.generators(hull)
    rays = unit(rays)
    along = rays[lengths(rays - rays @ lines.T @ lines) <= TOLERANCE]
    if len(lines) and (len(along) <= len(lines) or Polyhedron.cone(along @ lines.T).rank):
        return False
    vertices, rays = vertices - vertices @ lines.T @ lines, unit(rays - rays @ lines.T @ lines)
    return len(corners) > 0 and _are_among(corners, vertices, hull.size) and _are_among(edges, rays, 1.0)


def _are_among(some: Array, every: Array, size: float) -> bool:
    if len(some) * len(every) > 10_000:
        from scipy.spatial import KDTree

        apart = KDTree(every).query(some)[0]
    else:
        apart = lengths(some[:, None] - every).min(axis=1, initial=np.inf)
    return bool(np.all(apart <= 10 * ROUND_OFF * size))


def _without_round_off(exact: ExactPolyhedron, vertices: Array, rays: Array, size: float) -> ExactPolyhedron:
    """Flat, if it is no thicker than the round-off in each generator."""
    away = vertices - vertices[lengths(vertices).argmin()]
    spread = np.vstack([away / (size + lengths(vertices) + (not size))[:, None], unit(rays)])
    across = np.linalg.svd(np.vstack([spread, np.zeros((exact.dimension,) * 2)]), full_matrices=False)[2]
    across = across[np.abs(spread @ across.T).max(axis=0) <= ROUND_OFF / 2]
    return exact.flattened(directions(across)) if len(exact.basis) + len(across) > exact.dimension else exact
