"""Polyhedra from the user's numbers: converted in floats and checked, or else settled exactly.

Floating point goes first since it sees what was meant: that cos 30° and cos 210° are opposite, for one.
A wall is one inequality, generators are vertices and rays, and a set's rank is its dimension. A delicate set
is too thin or too nearly degenerate for floats. A doubt is a note that floating point could not settle a
decision.

A `Polyhedron` is Ax ≤ b within the affine set given by `origin`, `basis` and `normals`. Its `as_given` and
`given_as_program` rebuild it from the user's numbers, in fractions and as a quadratic program. Its `given_by`
holds the user's generators, which name its facets, and `exact_faces` says that its faces were found in
fractions. A `Hull` is kept by its generators alone.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import compress

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.budget import OverBudgetError
from drviz.core.doubt import ILL_CONDITIONED, NEARLY_DEGENERATE, doubt, doubts
from drviz.core.tolerance import (
    FAR,
    LOOSE,
    REMOTE,
    ROUND_OFF,
    SHARP,
    TOLERANCE,
    WEAK_PIVOT,
    mixes_scales,
    too_narrow,
)
from drviz.numerics.contacts import near_walls
from drviz.numerics.exact.exact_polyhedron import Description, ExactPolyhedron, directions, points, walls
from drviz.numerics.exact.nearest import project
from drviz.numerics.hull import corners_and_walls
from drviz.numerics.linear import has_gap_at, split_space, unit_rows
from drviz.numerics.precise.tableau import independent_rows
from drviz.numerics.quadratic_program import Program
from drviz.numerics.scaling import are_exact, is_badly_scaled, without_noise
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.badly_scaled import PreciseHull, PrecisePolyhedron, outline_of
from drviz.terms.polyhedra.conditioning import VERY_MANY, is_stout, is_well_conditioned
from drviz.terms.polyhedra.delicate import DelicatePolyhedron
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet

# What LAPACK and Qhull raise on input that is degenerate to within their precision.
_BREAKDOWNS = (ArithmeticError, RuntimeError, np.linalg.LinAlgError)
_TOO_DELICATE = "a polyhedron is too delicate for floating point, and has too many faces for fractions"
_TOO_COSTLY = (OverBudgetError, ArithmeticError)  # what the high-precision solver raises if it gives up
_HUGE = 1e7  # the round-off in vertices this far out would show beside sets of an everyday size
_FEW_WALLS = 150
_FEW_FACETS = 2000  # beyond 3D, more are no help with the constants, and only slow the run


def subspace(point: Array, span: Array | None, normals: Array | None) -> Polyhedron:
    """The affine set through the point, with these normals or else this span."""
    n, rows = len(point), span if normals is None else normals
    if rows is None:
        return Polyhedron.affine(point)

    def given() -> ExactPolyhedron:
        """The set in fractions, from the user's numbers."""
        if normals is None:
            return ExactPolyhedron(n, None, Description(points(point[None]), directions(rows)))
        return ExactPolyhedron(n, Description([], directions(rows))).shifted(point)

    def program() -> Program:
        """The set as a program, for the high-precision solver."""
        zero = np.zeros(len(rows))
        if normals is None:
            return Program.of(np.diag(zero), zero).mapped(without_noise(rows).T, point)
        return _moved(Program.of_rows(rows[:0], zero[:0], without_noise(rows), zero), point)

    with doubts() as raised:
        found = Polyhedron.affine(point, rows if normals is None else split_space(unit(rows))[1])
    found.badly_scaled = is_badly_scaled(rows)
    if found.badly_scaled and np.linalg.svd(unit(rows), compute_uv=False)[-1] < WEAK_PIVOT:
        with suppress(*_TOO_COSTLY):
            found, raised = PrecisePolyhedron(outline_of(program(), n), found.size), set()
    doubt(*raised)
    _check_rank(found, rows, found.rank if normals is None else n - found.rank)
    found.as_given, found.given_as_program = given, program
    return found


def _check_rank(found: Polyhedron, rows: Array, rank: int) -> None:
    """Doubts the rank that was found for these rows, unless it is clear or was settled exactly."""
    if not has_gap_at(rows, rank) and not (isinstance(found, PrecisePolyhedron) and are_exact(rows)):
        doubt(ILL_CONDITIONED)


def _held_as_equations(found: Polyhedron, A: Array, b: Array, shift: Array | None) -> Array:
    """The rows of A(x − shift) ≤ b that are tight all over the set."""
    rows, bounds = unit_rows(A, b)
    misses = np.abs(rows @ (found.origin if shift is None else found.origin - shift) - bounds)
    held: Array = A[(lengths(rows @ found.basis.T) <= LOOSE) & (misses <= LOOSE * found.size)]
    return held


def _moved(program: Program, shift: Array | None) -> Program:
    """The program of the set after a shift."""
    return program if shift is None or not shift.any() else program.mapped(np.eye(len(shift)), shift)


def from_generators(vertices: Array, rays: Array, conical: bool = False) -> Polyhedron | Hull:
    """conv(vertices) + cone(rays). The facets of a cone are named by its rays alone."""
    n, sizes = vertices.shape[1], lengths(vertices)

    def given() -> ExactPolyhedron:
        """The hull in fractions, from the user's numbers."""
        return ExactPolyhedron(
            n, None, Description(points(vertices) + directions(rays[rays.any(axis=1)]), [])
        )

    def in_floats() -> Polyhedron:
        return Polyhedron.from_generators(vertices, rays, most=_FEW_FACETS)

    # The lower median, so that a far vertex does not flatten the others.
    typical_size = float(np.sort(sizes)[(len(sizes) - 1) // 2]) or float(
        sizes[sizes > 0].min(initial=sizes.max())
    )
    typical_size = typical_size if sizes.max() > FAR * typical_size else float(sizes.max())
    found = None
    if not limits.can_be_exact(n, len(vertices) + len(rays)):
        spread = np.vstack([(vertices - vertices[0]) / (typical_size or 1.0), unit(rays)])
        if typical_size < _HUGE and not too_narrow(np.linalg.svd(spread, compute_uv=False)):
            found = _if_sound(
                in_floats,
                lambda hull: _contains_generators(hull, vertices, rays, typical_size),
                vertices=False,
            )
        if found is None or _is_thicker(found, vertices, rays):
            return _facetless(vertices, rays, typical_size)
    elif typical_size == sizes.max():
        found = _large_round_polytope(vertices, rays, typical_size) or _if_sound(
            in_floats,
            lambda hull: (
                _contains_generators(hull, vertices, rays, typical_size)
                and _has_no_other_generators(hull, vertices, rays)
            ),
        )
    if found is None:
        found = _built_exactly(_without_round_off(given(), vertices, rays, typical_size), typical_size)
    elif found.as_given is None:
        found.as_given = given
    if found is not None and _is_thicker(found, vertices, rays):
        found = _built_exactly(given(), typical_size)
    if found is None and n > 3:
        return _facetless(vertices, rays, typical_size)
    if found is None:
        doubt(_TOO_DELICATE)
        found = in_floats()
    elif typical_size >= _HUGE and found.can_be_exact and len(vertices) <= VERY_MANY // 2:
        found = _sized_near_origin(found, vertices)
    found.given_by = (vertices[:0] if conical else vertices), rays
    return found


def _is_thicker(found: ClosedSet, vertices: Array, rays: Array) -> bool:
    """Whether a hull that was found to be flat only seems so, since its coordinates are in unlike units."""
    most = min(found.dimension, len(vertices) + len(rays) - 1)
    if found.rank >= most or not (is_badly_scaled(vertices) or is_badly_scaled(rays)):
        return False
    lifted = np.block(
        [[without_noise(vertices), np.ones((len(vertices), 1))], [without_noise(rays), 0 * rays[:, :1]]]
    )
    return len(independent_rows(lifted)) - 1 > found.rank


def _facetless(vertices: Array, rays: Array, typical_size: float) -> Hull:
    """The hull, kept by its generators alone, and in high precision if their sizes call for that."""
    found, sizes = Hull(vertices, rays), lengths(vertices)
    unlike = typical_size != sizes.max() or _is_thicker(found, vertices, rays)
    thin = found.is_thin and (is_badly_scaled(vertices) or is_badly_scaled(rays))
    if unlike or thin or typical_size >= _HUGE:
        with suppress(*_TOO_COSTLY):
            precise = PreciseHull(vertices, rays, 0.0 if are_exact(vertices) else float(sizes.min()))
            if unlike or thin or FAR * precise.size < typical_size:
                return precise
    if unlike:
        doubt("the vertices of a hull in more than three dimensions are too far apart in size")
    return found


def _sized_near_origin(shape: Polyhedron, vertices: Array) -> Polyhedron:
    """A huge set that comes near the origin, with a size that leaves out its far vertices.

    Their round-off counts only where it moves a wall that passes near the origin.
    """
    if (found := _built_exactly(shape.exact, 0.0)) is None:
        return shape
    size, sizes = found.size, lengths(faces.generators(found).vertices)
    if not are_exact(vertices):
        near = np.abs(found.b) < shape.size / REMOTE
        holding = [
            sizes[[m for m in on if m < len(sizes)]] for on in compress(faces.facets(found).values(), near)
        ]
        size = max([size, *(float(each.min()) for each in holding + [sizes] * bool(len(found.normals)))])
    return DelicatePolyhedron(shape.exact, size) if FAR * size < shape.size else shape


def _large_round_polytope(vertices: Array, rays: Array, size: float) -> Polyhedron | None:
    """A well-rounded polytope of very many vertices, straight from Qhull. None for any other set."""
    n, centre = vertices.shape[1], vertices.mean(axis=0)
    if len(rays) or len(vertices) <= VERY_MANY // 2 or n < 2:
        return None
    try:
        corners, A, b = corners_and_walls(vertices - centre)
    except _BREAKDOWNS:
        return None
    found = Polyhedron(A, b + A @ centre, np.zeros(n), np.eye(n), np.zeros((0, n)), size)
    found.corners = vertices[corners]
    return found if is_stout(found) and _contains_generators(found, vertices, rays, size) else None


def from_rows(A: Array, b: Array, E: Array, e: Array, shift: Array | None = None) -> Polyhedron | None:
    """shift + {x : Ax ≤ b, Ex = e}, or None if that is empty."""
    n = A.shape[1]

    def given() -> ExactPolyhedron:
        """The set in fractions, from the user's numbers."""
        exact = ExactPolyhedron(n, Description(walls(A, b), walls(E, e)))
        return exact if shift is None else exact.shifted(shift)

    def in_floats() -> Polyhedron | None:
        found = Polyhedron.from_rows(A, b, E, e)
        return found if found is None or shift is None else found.shifted(shift)

    def is_right(shape: Polyhedron) -> bool:
        """Whether one point of the shape satisfies the user's rows, to round-off."""
        x = shape.point()
        at = x if shift is None else x - shift
        (rows, bounds), (level, heights) = unit_rows(A, b), unit_rows(E, e)
        misses = np.concatenate([rows @ at - bounds, np.abs(level @ at - heights)])
        return bool(misses.max(initial=0.0) <= 10 * ROUND_OFF * shape.slack(x))

    def program() -> Program:
        """The set as a program, for the high-precision solver."""
        rows, level = without_noise(A), without_noise(E)
        bounds = _without_noisy_offsets(np.vstack([rows, level]), np.append(b, e))
        return _moved(Program.of_rows(rows, bounds[: len(b)], level, bounds[len(b) :]), shift)

    badly_scaled, moved = is_badly_scaled(np.vstack([A, E])), 0.0 if shift is None else length(shift)
    found: Polyhedron | None
    if limits.can_be_exact(n, len(b)):
        found = _with_few_rows(given, in_floats, is_right, unit_rows(A, b)[1], unit_rows(E, e)[1], moved)
        raised: set[str] = set()
        unsure = badly_scaled and (found is None or found.rank < n) and not (found and found.exact_faces)
    else:
        with doubts() as raised:
            found = in_floats()
            if found is not None and not is_right(found):
                doubt(NEARLY_DEGENERATE)
        unsure = badly_scaled or bool(raised) or found is None or _has_sharp_walls(found)
    if unsure and len(b):  # walls that meet may hide equations, or only seem to contradict each other
        meeting = np.vstack([E, A if found is None else A[found.row_numbers[found.active(found.point())]]])
        if not has_gap_at(meeting) and not are_exact(meeting):
            doubt(ILL_CONDITIONED)
    if unsure:
        with suppress(*_TOO_COSTLY), doubts() as also_raised:
            precise = PrecisePolyhedron(outline_of(program(), n), moved)
            if not also_raised and not (found and found.can_be_exact and found.rank >= precise.rank):
                found, raised, precise.as_given = precise, set(), given
    doubt(*raised)
    if found is not None:
        found.given_as_program = program
        found.badly_scaled |= badly_scaled
        if 0 < found.rank < n and not found.exact_faces:
            _check_rank(found, np.vstack([E, _held_as_equations(found, A, b, shift)]), n - found.rank)
    return found


def _without_noisy_offsets(rows: Array, bounds: Array) -> Array:
    """The bounds, with 0 for those that are round-off beside the median distance of the planes."""
    offsets = np.abs(unit_rows(rows, bounds)[1])
    typical_size = (
        np.sort(offsets[offsets > 0])[(np.count_nonzero(offsets) - 1) // 2] if offsets.any() else 0.0
    )
    return without_noise(bounds, typical_size * lengths(rows) / REMOTE)


def _has_sharp_walls(shape: Polyhedron) -> bool:
    """Whether some inequalities all but repeat or oppose each other, or all are nearly dependent."""
    if not 1 < len(shape.b) <= _FEW_WALLS:
        return False
    first, second = np.nonzero(np.triu(np.abs(shape.A @ shape.A.T) > 1 - SHARP**2, 1))
    apart = np.minimum(lengths(shape.A[first] - shape.A[second]), lengths(shape.A[first] + shape.A[second]))
    return bool(np.any(apart > ROUND_OFF)) or too_narrow(np.linalg.svd(shape.A, compute_uv=False))


def _with_few_rows(
    given: Callable[[], ExactPolyhedron],
    in_floats: Callable[[], Polyhedron | None],
    is_right: Callable[[Polyhedron], bool],
    offsets: Array,
    heights: Array,
    moved: float,
) -> Polyhedron | None:
    """A small polyhedron, built in floats if that passes the checks and else exactly; None if empty.

    The offsets and heights are the right-hand sides of its unit inequalities and equations.
    """
    offsets = np.abs(offsets)
    found = _if_sound(in_floats, is_right, vertices=not mixes_scales(offsets))
    if found is not None:
        found.as_given = given
        # Far walls spoil the search for vertices, but not the rows that floating point made of them.
        return _with_exact_faces(found) if mixes_scales(offsets) else found
    exact = given()
    largest = moved + max(offsets.max(initial=0.0), np.abs(heights).max(initial=0.0))
    # Walls that are parallel but for round-off do meet, some 1e16 away.
    if exact.empty or ROUND_OFF * length(project(exact, np.zeros(exact.dimension))) > largest:
        return in_floats()
    if (found := _built_exactly(exact, moved)) is None:
        doubt(_TOO_DELICATE)
    return found or in_floats()


def _with_exact_faces(shape: Polyhedron) -> Polyhedron:
    """The polyhedron with its faces found in fractions; itself if it has under two walls or is empty."""
    if len(shape.b) < 2 or shape.exact.empty:
        return shape
    found = DelicatePolyhedron(shape.exact, shape.size)
    if len(shape.exact.rows.one_sided) == len(shape.b):  # else they are numbered as given already
        found.row_numbers = shape.row_numbers[found.row_numbers]
    return found


def _if_sound(
    build: Callable[[], Polyhedron | None], check: Callable[[Polyhedron], bool], vertices: bool = True
) -> Polyhedron | None:
    """The polyhedron that `build` gives, or None if that fails, has a close call or fails `check`.

    With `vertices`, its vertices must also be well conditioned.
    """
    with doubts() as raised:
        try:
            found = build()
            sound = found is not None and check(found) and (not vertices or is_well_conditioned(found))
        except (*_BREAKDOWNS, OverBudgetError):
            return None
    return found if sound and not raised else None


def _built_exactly(exact: ExactPolyhedron, size: float) -> Polyhedron | None:
    """The polyhedron with its faces found exactly, or None if it has too many faces."""
    try:
        found = DelicatePolyhedron(exact, size)
        if exact.dimension > 3:
            found.pieces()
    except OverBudgetError:
        return None
    return found


def _contains_generators(hull: Polyhedron, vertices: Array, rays: Array, size: float) -> bool:
    """Whether every generator satisfies the rows."""
    beyond = near_walls(hull.A, hull.b, vertices, -ROUND_OFF * size)[2]
    if np.any(np.append(beyond, lengths((vertices - hull.origin) @ hull.normals.T)) > ROUND_OFF * size):
        return False
    slopes = np.vstack([hull.A, hull.normals, -hull.normals]) @ unit(rays).T
    return bool(slopes.max(initial=0.0) <= ROUND_OFF)


def _has_no_other_generators(hull: Polyhedron, vertices: Array, rays: Array) -> bool:
    """Whether the rows admit nothing else: each of their own generators is one of those given."""
    corners, edges, lines = faces.generators(hull)
    rays = unit(rays)
    along = rays[lengths(rays - rays @ lines.T @ lines) <= TOLERANCE]
    if len(lines) and (len(along) <= len(lines) or Polyhedron.cone(along @ lines.T).rank):
        return False
    vertices, rays = vertices - vertices @ lines.T @ lines, unit(rays - rays @ lines.T @ lines)
    return len(corners) > 0 and _are_among(corners, vertices, hull.size) and _are_among(edges, rays, 1.0)


def _are_among(some: Array, every: Array, size: float) -> bool:
    """Whether each row of `some` equals a row of `every`, to the round-off of numbers of this size."""
    if len(some) * len(every) > 10_000:
        from scipy.spatial import KDTree

        apart = KDTree(every).query(some)[0]
    else:
        apart = lengths(some[:, None] - every).min(axis=1, initial=np.inf)
    return bool(np.all(apart <= 10 * ROUND_OFF * size))


def _without_round_off(exact: ExactPolyhedron, vertices: Array, rays: Array, size: float) -> ExactPolyhedron:
    """The hull, flattened along the directions in which it is no thicker than its round-off."""
    away = vertices - vertices[lengths(vertices).argmin()]
    spread = np.vstack([away / (size + lengths(vertices) + (not size))[:, None], unit(rays)])
    across = np.linalg.svd(np.vstack([spread, np.zeros((exact.dimension,) * 2)]), full_matrices=False)[2]
    across = across[np.abs(spread @ across.T).max(axis=0) <= ROUND_OFF / 2]
    return exact.flattened(directions(across)) if len(exact.basis) + len(across) > exact.dimension else exact
