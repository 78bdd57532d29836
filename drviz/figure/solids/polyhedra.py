"""The visible facets and edges of polyhedra. A wall is one of the inequalities Ax ≤ b.

A body holds those facets and edges, in view units: the camera's centre is the origin, and its radius is 1.
Its rims are the edges along which it is cut off.
"""

import numpy as np

from drviz.core.arrays import Array, length, lengths, longest, unit
from drviz.core.memo import remembered
from drviz.core.tolerance import ROUND_OFF, SAME_PLACE, STRAY_ENTRY
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.clipping import circle, clip_all, clip_together, exit_distances, sides, within_ball
from drviz.figure.solids.body import Body
from drviz.numerics import hull
from drviz.numerics.linear import across
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron

_FEW = 32  # up to this many walls, each facet is cut by all the others
_HAIRLINE = 1e-3  # view units: less than a pixel
_RESOLVED = 1e12  # view units: a vertex further off than this is not known to within a pixel


@remembered
def is_bounded(shape: Polyhedron) -> bool:
    if len(shape.b) <= shape.rank or not shape.b.any():
        return not shape.rank
    found = faces.generators(shape)
    return not len(found.rays) and not len(found.lines)


def polyhedron_body(shape: Polyhedron, camera: Camera, radius: float) -> Body:
    """The part of a polyhedron within about `radius` view units, as facets and edges.

    A very thin one is built from its vertices, since its inequalities are too nearly parallel to say where it
    ends.
    """
    if shape.exact_faces and longest(camera.to_view(faces.generators(shape).vertices)) < _RESOLVED:
        if flat := _flattened(shape, camera, radius):
            return _from_walls(flat, camera, radius)
        if shape.rank > 1 and is_bounded(shape):
            return _from_vertices(shape, camera, radius)
    return _from_walls(shape, camera, radius)


def _flattened(shape: Polyhedron, camera: Camera, radius: float) -> Polyhedron | None:
    """The polygon, segment or point that a polyhedron thinner than a pixel looks like; otherwise None."""
    vertices, rays, lines = faces.generators(shape)
    middle, rays = vertices.mean(axis=0), np.vstack([rays, lines, -lines])
    reach = length(middle - camera.center) + radius * camera.radius
    spread = np.vstack([vertices - middle, reach * rays])
    axes = np.linalg.svd(spread, full_matrices=False)[2]
    axes = axes[np.ptp(spread @ axes.T, axis=0) > _HAIRLINE * camera.radius]
    if len(axes) >= shape.rank:
        return None
    onto = axes.T @ axes
    return Polyhedron.from_generators(middle + (vertices - middle) @ onto, rays @ onto)


def _from_vertices(shape: Polyhedron, camera: Camera, radius: float) -> Body:
    """The body of a polytope, built from its vertices and cut to a cube about the view."""
    n, points = shape.dimension, camera.to_view(faces.generators(shape).vertices)
    if shape.rank == 2:
        flat = (points - points.mean(axis=0)) @ shape.basis.T
        ring = hull.outline(flat) @ shape.basis + points.mean(axis=0)
        polygons, normals, edges = [ring], shape.normals, sides(ring)
    else:
        cycles, normals, pairs = _mesh(shape)
        polygons, edges = [points[cycle] for cycle in cycles], points[pairs]
    cube = np.vstack([np.eye(n), -np.eye(n)]), np.full(2 * n, radius)
    polygons = [clip_all(polygon, *cube) for polygon in polygons]
    shown = [index for index, polygon in enumerate(polygons) if len(polygon) > 2]
    return Body(
        shape.rank,
        within_ball(edges, 2 * radius),
        edges[:0],
        [polygons[index] for index in shown],
        normals[shown] if n == 3 else normals,
        walls=(shape.A, (shape.b - shape.A @ camera.center) / camera.radius),
        radius=2 * radius,
    )


def _from_walls(shape: Polyhedron, camera: Camera, radius: float) -> Body:
    """The body of a polyhedron, built from its inequalities."""
    n, center = shape.dimension, np.array(camera.center)
    foot = (shape.origin - shape.normals @ center @ shape.normals) / camera.radius
    A, b = shape.A, (shape.b - shape.A @ center) / camera.radius
    left = radius**2 - float(foot @ foot)
    if left <= 0 or b.min(initial=0.0) < -radius:
        return Body.nothing(n, shape.rank)
    none = np.zeros((0, 2, n))
    rows = np.flatnonzero(b < radius)
    A, b = A[rows], b[rows]
    if shape.rank == 0:
        return Body(0, none, none, points=foot[None])
    if shape.rank == 1:
        speeds = A @ shape.basis[0]
        ends = np.array([(-b[speeds < 0]).max(initial=-(left**0.5)), b[speeds > 0].min(initial=left**0.5)])
        return Body(1, (foot + np.outer(ends, shape.basis[0]))[None] if ends[0] < ends[1] else none, none)
    if shape.rank == 2:
        polygon = clip_all(foot + left**0.5 * circle(72 if n == 3 else 16) @ shape.basis, A, b)
        if len(polygon) < 3:
            return Body.nothing(n, 2)
        real = _walls_along(polygon, A, b).any(axis=1)
        rims = sides(polygon)[~real] if n == 3 else none
        return Body(2, sides(polygon)[real], rims, [polygon], shape.normals, walls=(A, b), radius=radius)
    if len(rows) == len(shape.b) <= _FEW and (cone := _cone(shape, camera, radius, (A, b))):
        return cone
    if len(rows) > _FEW and is_bounded(shape):
        return _polytope(shape, camera, (A, b))
    if len(rows) > _FEW:
        needed = np.isin(rows, list(faces.facets(shape)))
        A, b = A[needed], b[needed]
    return solid_body(A, b, radius)


def _cone(shape: Polyhedron, camera: Camera, radius: float, walls: tuple[Array, Array]) -> Body | None:
    """The body of a pointed cone whose apex is well in view, with sectors as facets; otherwise None."""
    vertices, rays, lines = faces.generators(shape)
    if shape.exact_faces or len(vertices) != 1 or len(lines):
        return None
    apex, on_row = camera.to_view(vertices[0]), faces.facets(shape)
    if length(apex) > 0.7 * radius or any(len(members) != 3 for members in on_row.values()):
        return None
    first, second = unit(rays)[np.array([sorted(members)[1:] for members in on_row.values()]).T - 1]
    angles = 2 * np.arctan2(lengths(first - second), lengths(first + second))
    weights = np.sin(angles[:, None] * np.linspace(0, 1, 2 + int(16 * angles.max())))[..., None]
    ways = unit(weights[:, ::-1] * first[:, None] + weights * second[:, None])
    arcs, tips = (apex + each * exit_distances(apex, each, radius)[..., None] for each in (ways, unit(rays)))
    edges = np.stack([np.broadcast_to(apex, tips.shape), tips], axis=1)
    rims = np.stack([arcs[:, :-1], arcs[:, 1:]], axis=2).reshape(-1, 2, 3)
    facets = [np.concatenate([apex[None], arc]) for arc in arcs]
    return Body(3, edges, rims, facets, shape.A[list(on_row)], walls=walls, radius=radius, open=True)


def _walls_along(polygon: Array, A: Array, b: Array) -> Array:
    """For each side of the polygon, which walls contain it."""
    on = np.abs(polygon @ A.T - b) < SAME_PLACE
    both: Array = on & np.concatenate([on[1:], on[:1]])
    return both


def solid_body(A: Array, b: Array, radius: float) -> Body:
    """The body of {Ax ≤ b} in 3D, cut to a ball about the origin."""
    same = (A @ A.T > 1 - STRAY_ENTRY) & (np.abs(b[:, None] - b) < SAME_PLACE)
    if np.count_nonzero(same) > len(b):
        repeated = np.triu(same, 1).any(axis=0)
        A, b = A[~repeated], b[~repeated]
    frames = np.sqrt(np.maximum(radius**2 - b**2, 0))[:, None, None] * across(A)
    discs, batch = (b[:, None] * A)[:, None] + circle(72) @ frames, 8 + 2000 // (len(b) + 1)
    facets: list[Array] = []
    edges, rims, shown = [np.zeros((0, 2, 3))], [np.zeros((0, 2, 3))], np.zeros(len(b), dtype=bool)
    for end in range(len(b), 0, -batch):  # from the last, so that each edge goes with the first facet at it
        rows = np.arange(max(end - batch, 0), end)
        polygons, counts = clip_together(discs[rows], A, b + 10 * ROUND_OFF, A[rows] @ A.T)
        closed = np.concatenate([polygons, polygons[:, :1]], axis=1)
        on = np.abs(A @ closed.swapaxes(1, 2) - b[:, None]) < SAME_PLACE
        # Not a redundant wall that only touches.
        shown[rows] = (counts > 2) & (on.all(axis=2).sum(axis=1) == 1)
        slots, others = np.arange(polygons.shape[1]), np.arange(len(b)) - rows[:, None]
        real = ((slots < counts[:, None] - 1) | (slots == slots[-1])) & shown[rows, None]
        along = on[..., :-1] & on[..., 1:] & (others != 0)[..., None]
        segments = np.concatenate([closed[:, :-1, None], closed[:, 1:, None]], axis=2)
        edges.insert(0, segments[real & (along & (shown & (others > 0))[..., None]).any(axis=1)])
        rims.insert(0, segments[real & ~along.any(axis=1)])
        facets[:0] = [polygons[at, : counts[at]] for at in shown[rows].nonzero()[0].tolist()]
    cut = np.concatenate(rims)
    is_open = bool(len(cut)) or (not facets and bool(np.all(b > 0)))
    return Body(3, np.concatenate(edges), cut, facets, A[shown], walls=(A, b), radius=radius, open=is_open)


@remembered
def _mesh(shape: Polyhedron) -> tuple[list[Array], Array, Array]:
    """A polytope's facets as cycles of vertex numbers, their normals, and its edges as pairs of numbers."""
    vertices, on_row = faces.generators(shape).vertices, faces.facets(shape)
    cycles = []
    for row, members in on_row.items():
        numbers = np.array(sorted(members))
        flat = (vertices[numbers] - vertices[numbers].mean(axis=0)) @ across(shape.A[row]).T
        cycles.append(numbers[np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))])
    pairs = np.concatenate([sides(cycle) for cycle in cycles])
    return cycles, shape.A[list(on_row)], pairs[pairs[:, 0] < pairs[:, 1]]


def _polytope(shape: Polyhedron, camera: Camera, walls: tuple[Array, Array]) -> Body:
    """The body of a 3D polytope with many walls, built from its vertices unless they are far off."""
    cycles, normals, pairs = _mesh(shape)
    points = camera.to_view(faces.generators(shape).vertices)
    if longest(points) > 200:  # zoomed far into it
        return solid_body(*walls, 4.0)
    stride = 1 + len(walls[1]) // 200  # enough to tell what is hidden
    few = walls[0][::stride], walls[1][::stride]
    facets = [points[cycle] for cycle in cycles]
    return Body(
        3,
        points[pairs],
        np.zeros((0, 2, 3)),
        facets,
        normals,
        walls=few,
        radius=float(lengths(points).max()) + 1,
    )
