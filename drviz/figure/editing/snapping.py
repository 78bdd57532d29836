"""Snapping a dragged point to exact places: vertices, faces, the grid, round angles and tangency.

`free` has a row for each direction in which the point may move. A term is a set or function, and `side` is
its index.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from drviz.core.arrays import Array, length, lengths, no_rows, unit
from drviz.core.errors import SceneError
from drviz.core.tolerance import LAST_BITS, NOISE, NUDGE, ROUND_OFF, SLIGHT_ANGLE
from drviz.figure.drawing.camera import Viewport, grid_step, round_step
from drviz.numerics.linear import split_space
from drviz.scene.building import term_of
from drviz.scene.model import Scene
from drviz.terms.abilities import HasClearance, intersection, roundness_of, shortest_gap
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record.tidying import whole_rows
from drviz.terms.term import ClosedSet, NotOfferedError, offered

SNAP_RADIUS = 7.0  # pixels: how near a point must come to snap
_PLACES = {"point": "its point", "apex": "the apex", "center": "the centre"}
_ROUND_ANGLE = np.radians(15)


@dataclass(frozen=True, eq=False)
class Target:
    """A place to snap to: the affine set through `point` with these orthonormal normals, cut to `within`."""

    name: str
    point: Array
    normals: Array
    within: ClosedSet | None = None


def targets(scene: Scene, side: int | None, anchor: Array | None = None) -> list[Target]:
    """The places to snap to, points first: the origin, and the faces of the terms other than `side`.

    For the tip of a vector that starts at `anchor`, their directions are targets too.
    """
    n = scene.dimension
    found = [Target("the origin", np.zeros(n), np.eye(n))]
    others = [spec for index, spec in enumerate(scene.specs) if index != side and scene.constraint is None]
    for spec in (part for other in others for part in other.parts or [other]):
        shape = term_of(spec, n).domain()
        found += [Target("a point", point, np.eye(n)) for point in spec.numbers.get("points", ())[:200]]
        found += [
            Target(name, spec.numbers[key], np.eye(n)) for key, name in _PLACES.items() if key in spec.numbers
        ]
        if isinstance(shape, Polyhedron) and len(shape.b) <= 60:
            for face in faces.lattice(shape).values():
                if len(face.directions) < n:
                    name = ("a vertex", "an edge", "a face")[len(face.directions)]
                    found.append(Target(name, face.point, split_space(face.directions)[1], shape))
    if anchor is not None:
        found = [target for target in found if len(target.normals) < n or length(target.point - anchor)]
        found += [aim for target in found for aim in _direction_targets(target, anchor)]
    return sorted(found, key=lambda target: -len(target.normals))


def _direction_targets(target: Target, anchor: Array) -> Iterator[Target]:
    """Targets for the tip of a vector from `anchor`: towards or along a target, and at right angles."""
    if len(target.normals) == len(anchor):
        normals = split_space(unit(target.point - anchor)[None])[1]
        name = f"the line to {target.name}"
    else:
        normals, name = target.normals, f"the direction of {target.name}"
    yield Target(name, anchor, normals)
    yield Target(f"a right angle with {name}", anchor, split_space(normals)[1])


def _onto(target: Target, point: Array, free: Array, view: Viewport) -> Array | None:
    """The nearest point of the target along the `free` directions; None if too far to snap to."""
    away = target.normals @ (target.point - point)
    if length(away) > 2 * SNAP_RADIUS * view.pixel:
        return None
    effect = target.normals @ free.T
    move = np.linalg.lstsq(effect, away, rcond=SLIGHT_ANGLE)[0]
    if len(target.normals) == len(point) and len(free) > 1:  # a vertex also pulls a little out of the plane
        found = target.point
    elif np.abs(effect).max() < SLIGHT_ANGLE or length(effect @ move - away) > NOISE * view.camera.radius:
        return None
    else:
        found = point + move @ free
    close = (
        length(view.to_screen(found) - view.to_screen(point)) <= SNAP_RADIUS
        and length(found - point) <= 3 * SNAP_RADIUS * view.pixel
    )
    return found if close and (target.within is None or target.within.contains(found)) else None


def rounded(point: Array, free: Array, step: float) -> Array:
    """Round a point to multiples of the step, in the coordinates or along the line in which it is free."""
    digits = max(1 - int(np.floor(np.log10(step))), 0)
    axes = np.abs(free).max(axis=0) > 1 - ROUND_OFF
    if np.count_nonzero(axes) == len(free):
        return np.where(axes, np.round(np.round(point / step) * step, digits), point) + 0.0
    along = free @ point
    found: Array = point + (np.round(along / step) * step - along) @ free
    return found


def snapped(
    point: Array, free: Array, view: Viewport, every: list[Target], anchor: Array | None
) -> tuple[Array, str]:
    """The point snapped to a target, the grid or a round angle, and the name of what it snapped to.

    If nothing is near, the name is empty, and the point keeps only the digits that a pixel resolves.
    """
    on_grid = rounded(point, free, grid_step(view))
    near_grid = length(on_grid - point) <= (SNAP_RADIUS + 2) * view.pixel
    for target in every:
        if (found := _onto(target, point, free, view)) is not None:
            both = (
                near_grid and length(target.normals @ (on_grid - target.point)) <= NOISE * view.camera.radius
            )
            return (on_grid if both else found), target.name
    if near_grid:
        aligned = np.count_nonzero(np.abs(free) > ROUND_OFF) == len(free)  # else only its distance is round
        return on_grid, "the grid" * bool(aligned)
    if anchor is not None and len(free) == 2:
        flat = free @ (point - anchor)
        angle = np.round(np.arctan2(flat[1], flat[0]) / _ROUND_ANGLE) * _ROUND_ANGLE
        exact = np.round([np.cos(angle), np.sin(angle)], 15) * length(flat)
        if length(exact - flat) <= min(0.6 * SNAP_RADIUS * view.pixel, 0.04 * length(flat)):
            return point + (exact - flat) @ free, f"{np.degrees(angle):.0f}°"
    return rounded(point, free, round_step(view.pixel / 3)), ""


def on_round_level(point: Array, normal: Array, view: Viewport) -> Array:
    """The point moved along a face's normal until the face's bound is a short number, as 6 in x + y ≤ 6."""
    row = whole_rows(normal[None], len(normal))[0]
    level, size = float(row @ point), length(row)
    step = round_step(grid_step(view) * size / 2)
    if abs(level - step * round(level / step)) > SNAP_RADIUS * view.pixel * size:
        step = round_step(view.pixel * size / 3)
    found: Array = point + row * (step * round(level / step) - level) / size**2
    return found


def _clearance(scene: Scene, pair: tuple[int, int], reach: float, flat_too: bool) -> float | None:
    """A length that is zero when the two sets just touch, and changes smoothly as they pass through that."""
    terms = [term_of(scene.specs[side], scene.dimension) for side in pair]
    if not all(term.indicator for term in terms):
        return None
    first, second = sorted((term.domain().filled for term in terms), key=lambda shape: -roundness_of(shape))
    if first.piecewise and second.piecewise:
        if not flat_too:
            return None
        return 0.0 if intersection(first, second) else length(shortest_gap(first, second))
    return offered(first, HasClearance).clearance(second, reach)


def tangent_point(
    point: Array, free: Array, view: Viewport, build: Callable[[Array], Scene], flat_too: bool
) -> Array | None:
    """The nearby point at which two sets of the scene `build(point)` are exactly tangent, or None.

    Newton's method follows the steepest free direction. Any two sets may touch: a pair that the point does
    not move has no slope. Two polyhedra count only with `flat_too`.
    """
    try:
        pairs = combinations(range(len(build(point).specs)), 2)
    except SceneError:
        return None
    found = (_tangent_point(point, free, view, build, pair, flat_too) for pair in pairs)
    return next((place for place in found if place is not None), None)


def _tangent_point(
    point: Array,
    free: Array,
    view: Viewport,
    build: Callable[[Array], Scene],
    pair: tuple[int, int],
    flat_too: bool,
) -> Array | None:
    """`tangent_point` for one pair of sets, given by their indices."""
    nudge = NUDGE * view.pixel

    def clearance(at: Array) -> float:
        """The pair's clearance with the dragged point at `at`; NaN if it has none."""
        try:
            found = _clearance(build(at), pair, 0.5 * view.camera.radius, flat_too)
        except (SceneError, NotOfferedError, ArithmeticError):
            found = None
        return np.nan if found is None else found

    here = clearance(point)
    if not 0 < abs(here) <= 2 * SNAP_RADIUS * view.pixel:
        return None
    slope = np.array([clearance(point + nudge * way) - here for way in free]) / nudge
    if not length(slope) > 0.05:
        return None
    way, steepness, moved = unit(slope) @ free, length(slope), 0.0
    for _ in range(12):
        step = -here / steepness
        moved += step
        if not abs(moved) <= SNAP_RADIUS * view.pixel:
            return None
        if (
            flat_too
            and (short := clearance(point + (moved - 0.01 * step) * way)) > 0
            and clearance(point + moved * way) == 0
        ):
            # Overlapping polyhedra all have clearance 0, so the slope is taken from the side where they
            # are apart.
            moved += -0.01 * step - short * 0.99 * step / (short - here)
            return np.asarray(point + moved * way)
        before, here = here, clearance(point + moved * way)
        if abs(here) <= LAST_BITS * view.camera.radius or here == before:
            break
        steepness = (here - before) / step
    return point + moved * way if abs(here) <= NOISE * view.camera.radius else None


def vertex_under(pixel: Array, view: Viewport, every: list[Target]) -> Target | None:
    """The single-point target that lies under the cursor, at any depth, or None."""
    points = [target for target in every if len(target.normals) == len(target.point)]
    apart = lengths(
        view.to_screen(np.vstack([no_rows(len(view.camera.center)), *(t.point for t in points)])) - pixel
    )
    return points[apart.argmin()] if len(points) and apart.min() <= SNAP_RADIUS else None
