"""The scene-file kind "polyhedron", given by vertices and rays, by rows, by typed lines or in a file.

A wall is the hyperplane of one inequality, and a grip is a handle that the mouse drags.

`make` builds the grips: `values` are the set's keys, `middle` and `radius` are those of the view, and
`corners()` gives the vertices of the part in view. `doubts` collects the close calls of floating point.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from drviz.core.arrays import Array, length, lengths, no_rows, unit
from drviz.core.doubt import doubt, doubts
from drviz.core.errors import SceneError
from drviz.core.tolerance import SAME_CORNER, TINY
from drviz.terms.polyhedra import checked, faces
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record import keys
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Form, Kind, Tool
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import tidy, whole_rows
from drviz.terms.term import Term

_MOST_WALLS = 30  # with more inequalities than this, the vertices get no drag handles


def polyhedron(
    n: int,
    vertices: Array | None = None,
    rays: Array | None = None,
    A: Array | None = None,
    b: Array | None = None,
    Aeq: Array | None = None,
    beq: Array | None = None,
) -> Term:
    """The set conv(vertices) + cone(rays), or else Ax ≤ b with Aeq·x = beq. An empty one is refused."""
    if vertices is not None:
        if not len(vertices):
            raise SceneError("the set is empty: expected at least one vertex", "vertices")
        return checked.from_generators(vertices, no_rows(n) if rays is None else rays)
    A, b = (no_rows(n), np.zeros(0)) if A is None or b is None else (A, b)
    if (b == -np.inf).any():
        raise SceneError("the set is empty: no point meets a bound of -inf", "b")
    bounding = np.flatnonzero(b < np.inf)
    equations = (no_rows(n), np.zeros(0)) if Aeq is None or beq is None else (Aeq, beq)
    with doubts() as raised:
        found = checked.from_rows(A[bounding], b[bounding], *equations)
    if found is None:
        cause = "the set is empty: no point meets all of its constraints"
        if raised:
            cause = "the set is empty, or its constraints are too nearly dependent to tell in floating point"
        raise SceneError(cause, "b" if len(b) else "beq")
    doubt(*raised)
    if len(bounding) < len(b):
        found.row_numbers = bounding[found.row_numbers]
    return found


def by_rows(shape: Polyhedron | Hull) -> TermSpec:
    """A description of the polyhedron by inequalities and equations, in whole numbers where possible."""
    shape = shape.faceted if isinstance(shape, Hull) else shape
    n = shape.dimension
    walls = whole_rows(np.column_stack([shape.A, shape.b]), n)
    equations = whole_rows(np.column_stack([shape.normals, shape.normals @ shape.origin]), n)
    more = {"Aeq": equations[:, :n], "beq": equations[:, n]} if len(equations) else {}
    return TermSpec("polyhedron", {"A": walls[:, :n], "b": walls[:, n], **more})


def by_vertices(shape: Polyhedron) -> TermSpec:
    """A description of the polyhedron by vertices and rays. A line becomes two opposite rays."""
    vertices, rays, lines = faces.generators(shape)
    rays = whole_rows(np.vstack([rays, lines, -lines]), shape.dimension)
    return TermSpec("polyhedron", {"vertices": tidy(vertices)} | ({"rays": rays} if len(rays) else {}))


def _grips(make: Grips) -> Iterator[Grip]:
    """The drag handles of a polyhedron. An inequality's handle is in the middle of its visible face."""
    if "vertices" in make.values:
        yield from make.usual()
        return
    if not len(corners := make.corners()):
        return
    inward = np.minimum(0.9 * make.radius / np.maximum(lengths(corners - make.middle), TINY), 1)
    seen = make.middle + inward[:, None] * (corners - make.middle)
    middle = seen.mean(axis=0)
    for key, offsets in POLYHEDRON.columns.items():
        for index in make.rows(key):
            row = make.values[key][index]
            on = np.abs(corners @ row - make.values[offsets][index]) <= SAME_CORNER * make.radius * length(
                row
            )
            near = seen[on].mean(axis=0) if on.any() else middle
            yield from make.wall(key, offsets, index, near)[: 2 if len(make.values[key]) <= 8 else 1]
    yield from (make.whole(middle), make.rotation_grip(middle))
    if isinstance(make.term, Polyhedron) and len(make.term.b) <= _MOST_WALLS:
        vertices, rays, lines = faces.generators(make.term)
        if not len(lines) and (len(vertices) > 1 or len(rays)):  # a lone point has its handle already
            for index, vertex in enumerate(vertices := tidy(vertices)):
                yield Grip("vertex", "point", vertex, partial(_with_vertex, make, vertices, rays, index))


def _with_vertex(make: Grips, vertices: Array, rays: Array, index: int, point: Array) -> TermSpec:
    """The polyhedron with one vertex moved to the point, as rows. Rows that still fit stay as given."""
    moved = np.vstack([vertices[:index], point, vertices[index + 1 :]])
    hull = by_rows(checked.from_generators(moved, rays)).values
    points = np.vstack([np.column_stack([moved, -np.ones(len(moved))]), np.pad(unit(rays), ((0, 0), (0, 1)))])
    old = np.append(vertices[index], -1)
    slack = np.where(points[:, -1], SAME_CORNER * make.radius, SAME_CORNER)

    def table(values: Mapping[str, Any], key: str) -> Array:
        """The rows of "A" or "Aeq", with their right-hand sides as a last column."""
        return np.column_stack([values.get(key, no_rows(make.n)), values.get(POLYHEDRON.columns[key], [])])

    def excess(row: Array, at: Array = points) -> Array:
        """How far each vertex or ray lies beyond the row's wall."""
        found: Array = at @ row / (length(row[:-1]) or 1.0) if np.isfinite(row[-1]) else -np.ones(len(at))
        return found

    def touched(row: Array) -> bytes:
        """A hashable mask of the vertices and rays that lie on the row's wall."""
        return bytes(np.abs(excess(row)) <= slack)

    facets = {touched(row): row for row in table(hull, "A")}
    walls: list[Array | None] = []
    for row in table(make.values, "A"):
        held = abs(excess(row, old[None])[0]) <= slack[0]
        serves = (excess(row) <= slack).all() and (touched(row) in facets or not held)
        walls.append(row if serves else None)
    kept = {touched(row) for row in walls if row is not None}
    fresh = [row for on, row in facets.items() if on not in kept]
    for place, given in enumerate(table(make.values, "A")):
        if walls[place] is None and fresh:  # the most alike takes its place
            walls[place] = fresh.pop(int((unit(np.array(fresh)[:, :-1]) @ given[:-1]).argmax()))
    rows = np.reshape([row for row in (*walls, *fresh) if row is not None], (-1, make.n + 1))
    equations, flat = table(make.values, "Aeq"), table(hull, "Aeq")
    if len(equations) != len(flat) or not all(all(touched(row)) for row in equations):
        equations = flat
    more = {"Aeq": equations[:, :-1], "beq": equations[:, -1]} if len(equations) else {}
    return TermSpec("polyhedron", {"A": rows[:, :-1], "b": rows[:, -1], **more})


def _example(n: int, size: float) -> dict[str, Array]:
    """Sample keys: a simplex of about this size, or beyond 3D the orthant."""
    if n > 3:
        return {"A": -np.eye(n), "b": np.zeros(n)}
    return {"vertices": np.vstack([2 * size * np.eye(n), np.full(n, -size)])}


POLYHEDRON: Kind = Kind(
    "polyhedron",
    "Polyhedron",
    {
        # Each key of the scene file, with its role, its shape and what one row is called. `of` names the
        # matrix of a right-hand side, and a `rare` key is not shown while it has no rows.
        "vertices": Key("point", "rows", "vertex"),
        "rays": keys.directions("ray"),
        "A": keys.directions("row", "Ax ≤ b"),
        "b": Key("offset", "column", of="A", infinite=True),
        "Aeq": Key("direction", "rows", title="equations Ax = b", rare=True),
        "beq": Key("offset", "column", of="Aeq", rare=True),
        "inequalities": Key("text", "lines"),
        "file": Key("text", "file"),
    },
    polyhedron,
    _example,
    # The combinations of keys that may be given: those required, and then those that are optional.
    forms=(
        Form(("vertices",), ("rays",)),
        Form(("A", "b"), ("Aeq", "beq")),
        Form(("Aeq", "beq")),
        Form(("inequalities",)),
        Form(("file",)),
    ),
    # Advice for an error message → the other names that a user may type for this kind.
    synonyms={
        "with vertices": "polygon, polytope, triangle, tetrahedron, simplex, segment, line segment, point, "
        "singleton, hull, convex hull, pyramid, prism, quadrilateral, pentagon, hexagon, octahedron",
        "with inequalities": "slab, strip, band, diamond, inequalities, constraints, lp",
    },
    polyhedral=True,  # it can be rewritten as vertices or inequalities
    grips=_grips,
    tools=(
        Tool(
            "polyhedron",
            "Polyhedron",
            ("the next vertex",),
            lambda points: TermSpec("polyhedron", {"vertices": points}),
            least=1,  # it takes any number of clicks, from one on
            shortcut="4",
        ),
    ),
)
