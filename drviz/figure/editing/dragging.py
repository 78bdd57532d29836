"""Moving a point with the mouse. In 3D it moves horizontally, or vertically on request.

A handle is a point by which a set, a function or the start is dragged. Its `side` is the index of that set or
function. A tie is a typed number that uses a parameter, and the floor is the plane z = 0.

A handle is `at` a point, `moved(point)` is the scene with it elsewhere, `anchor` is where its vector starts,
and `along` is its only direction of motion, if it has one. A `solid` camera is a 3D one.
"""

from collections.abc import Callable

import numpy as np

from drviz.core.arrays import Array, length, unit
from drviz.core.tolerance import SLIGHT_ANGLE
from drviz.figure.drawing.camera import EYE, NEAREST, Viewport, grid_step, round_step
from drviz.figure.editing import snapping
from drviz.figure.editing.handles import Handle, untied_directions, with_ties_kept
from drviz.scene.building import problem_of
from drviz.scene.model import Scene

_FLAT_VIEW = 10.0  # degrees of elevation below which the floor is too foreshortened to point at


def free_directions(view: Viewport, vertical: bool, at: Array | None = None) -> Array:
    """The directions, as rows, in which the mouse moves the point `at` (by default, one on z = 0)."""
    camera = view.camera
    if not camera.solid:
        return np.eye(2)
    steepness = abs(camera.elevation)
    if camera.perspective:
        seen = camera.to_view(np.array([*camera.center[:2], 0.0]) if at is None else at)
        steepness = np.degrees(np.arcsin(min(abs(camera.towards(seen)[2]), 1.0)))
    if vertical and steepness < 90 - _FLAT_VIEW:
        return np.eye(3)[2:]
    return np.array([camera.axes[0], [0, 0, 1]]) if steepness < _FLAT_VIEW else np.eye(3)[:2]


def moved_under(point: Array, pixel: Array, free: Array, view: Viewport) -> Array:
    """The point, moved along the free directions until it is as near to the pixel as it can be."""
    if view.camera.perspective:
        return _moved_in_perspective(point, pixel, free, view)
    effect = view.camera.axes[:2] @ free.T * np.array([[1], [-1]]) / view.pixel
    if np.abs(effect).max() < 0.05 / view.pixel:  # it would move straight at the viewer
        return point
    found: Array = point + np.linalg.lstsq(effect, pixel - view.to_screen(point), rcond=None)[0] @ free
    return found


def _moved_in_perspective(point: Array, pixel: Array, free: Array, view: Viewport) -> Array:
    """`moved_under` in perspective. The point stops short of the horizon, past which a pixel has no point."""
    camera, seen = view.camera, view.camera.to_view(point)

    def under(place: Array) -> Array | None:
        """The move that puts the point under this pixel, in camera radii; None if there is no usable one."""
        aim = (place - view.middle) * [1, -1] / view.unit
        planes = camera.axes[:2] + np.outer(aim, camera.axes[2]) / EYE  # which meet in the line of sight
        if np.abs(effect := planes @ free.T).max() < 0.05:
            return None
        move: Array = np.linalg.lstsq(effect, aim - planes @ seen, rcond=None)[0] @ free
        return move if -2 * EYE < (seen + move) @ camera.axes[2] < NEAREST else None

    move, sound = under(pixel), view.to_screen(point)
    for _ in range(12 * (move is None)):
        if (nearer := under(middle := (sound + pixel) / 2)) is None:
            pixel = middle
        else:
            sound, move = middle, nearer
    return point if move is None else point + camera.radius * move


def snapped_or_tangent(
    point: Array,
    free: Array,
    view: Viewport,
    targets: list[snapping.Target],
    anchor: Array | None,
    build: Callable[[Array], Scene] | None,
    flat_too: bool = False,
) -> tuple[Array, str]:
    """Snap a point, and name what it snapped to. Tangency of the sets goes before all other targets.

    `build` gives the scene for a position of the point; with None, tangency is not tried. With `flat_too`, it
    is also tried between two polyhedra.
    """
    found, name = snapping.snapped(point, free, view, targets, anchor)
    if (
        build is not None
        and (tangent := snapping.tangent_point(found, free, view, build, flat_too)) is not None
    ):
        return tangent, "where the sets touch"
    return found, name


def sizing_point(points: list[Array], pixel: Array, view: Viewport, snap: bool) -> tuple[Array, Array]:
    """The point under a pixel that sets a 3D shape's size, and the direction in which the shape grows.

    After one clicked point, it sets a radius about that point. After two, it sets an angle to their line.
    """
    origin, axes = points[0], view.camera.axes
    if len(points) == 1:
        arm = moved_under(origin, pixel, axes[:2], view) - origin
        radius, way, step = length(arm), unit(arm), grid_step(view)
        if abs(radius - step * round(radius / step)) > snapping.SNAP_RADIUS * view.pixel:
            step = round_step(view.pixel / 3)
        return origin + way * (step * round(radius / step) if snap else radius), way
    axis = unit(points[1] - origin)
    aside = np.cross(axis, axes[2])
    plane = np.array([axis, unit(aside) if length(aside) > SLIGHT_ANGLE else axes[0]])
    along, across = plane @ (moved_under(origin, pixel, plane, view) - origin)
    degrees = float(np.degrees(np.arctan2(across, along)))
    if snap:
        degrees = min(
            15 * round(degrees / 15), round(degrees), key=lambda at: abs(at - degrees) - 2 * (not at % 15)
        )
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return origin + np.hypot(along, across) * (np.array([cos, sin]) @ plane), np.array([-sin, cos]) @ plane


class Drag:
    """One drag of a handle, from the mouse press on. It turns each mouse position into a new scene."""

    def __init__(self, scene: Scene, handle: Handle, view: Viewport, pixel: Array) -> None:
        self._scene, self.handle, self.view = scene, handle, view
        self.point, self.snapped_to = handle.at, ""
        self._pressed, self._moving = pixel, False
        self._vertical: bool | None = None
        self._from, self._grip = handle.at, view.to_screen(handle.at) - pixel
        self._last, self._curved = pixel, not problem_of(scene).piecewise
        self._anchor = handle.anchor if handle.role == "direction" else None
        self._targets = snapping.targets(scene, handle.side, self._anchor)

    def to(self, pixel: Array, vertical: bool, snap: bool) -> Scene | None:
        """The scene with the handle at the pixel; None while the mouse has moved no more than in a click."""
        self._moving = self._moving or length(pixel - self._pressed) > 3
        if not self._moving:
            return None
        if vertical != self._vertical:  # go on from where the point is
            self._vertical, self._from, self._grip = (
                vertical,
                self.point,
                self.view.to_screen(self.point) - self._last,
            )
        self._last, handle = pixel, self.handle
        free = (
            free_directions(self.view, vertical, self._from) if handle.along is None else handle.along[None]
        )
        free = untied_directions(self._scene, handle, free)
        self.point, self.snapped_to = moved_under(self._from, pixel + self._grip, free, self.view), ""
        if snap and handle.role == "turn":
            self._snap_turn()
        elif snap:
            whole = handle.role in ("whole", "slide")
            build = handle.moved if handle.side is not None and (whole or self._curved) else None
            loose = self.point
            self.point, self.snapped_to = snapped_or_tangent(
                loose, free, self.view, self._targets, self._anchor, build, whole
            )
            if handle.name == "face" and not self.snapped_to and np.count_nonzero(free) > 1:
                self.point = snapping.on_round_level(loose, free[0], self.view)
        return with_ties_kept(self._scene, handle, handle.moved(self.point))

    def _snap_turn(self) -> None:
        """Snap a rotation to a multiple of 15° if it is within 3° of one."""
        assert self.handle.anchor is not None
        pivot = self.handle.anchor
        before, after = unit(self.handle.at - pivot), self.point - pivot
        aside = after - before * (before @ after)
        angle = np.degrees(np.arctan2(length(aside), before @ after))
        if abs(angle - (round_angle := 15 * round(angle / 15))) < 3:
            turn = np.radians(round_angle)
            self.point = pivot + length(after) * (np.cos(turn) * before + np.sin(turn) * unit(aside))
            self.snapped_to = f"{round_angle}°"


def pointed_at(pixel: Array, view: Viewport) -> Array:
    """The point under a pixel, in round numbers. In 3D it lies at the depth of the camera's target."""
    free = np.eye(len(view.camera.center))
    return snapping.snapped(view.from_screen(pixel), free, view, [], None)[0]
