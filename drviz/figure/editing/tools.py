"""Drawing a set or function by clicking points.

A `Tool` has a hint for each click, and `build` makes the shape from the points, or is None for the start. If
`least` is positive, it takes any number of points from that many on, in 2D up to `most_in_plane` if set. If
`aimed`, later points give directions from the first. `size` is the key that the last point sets.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from drviz.core.arrays import Array, length, lengths
from drviz.core.errors import SceneError
from drviz.figure.drawing.camera import Viewport
from drviz.figure.editing import snapping
from drviz.figure.editing.dragging import free_directions, moved_under, sizing_point, snapped_or_tangent
from drviz.scene.model import Scene
from drviz.terms.record.kind import Tool
from drviz.terms.registry import KINDS
from drviz.text import number
from drviz.text.key_names import key_name


def _tools(of_sets: bool) -> list[Tool]:
    return [tool for kind in KINDS.values() if kind.is_set == of_sets for tool in kind.tools]


TOOLS = {
    tool.name: tool
    for tool in (
        *sorted(_tools(of_sets=True), key=lambda tool: (not tool.shortcut, tool.shortcut)),
        Tool("start", "Start", ("the start",), None, shortcut="0"),
        *_tools(of_sets=False),
    )
}
FUNCTION_TOOLS = tuple(tool.name for tool in _tools(of_sets=False))
NONCONVEX_TOOLS = tuple(name for name, tool in TOOLS.items() if not tool.convex)


def can_draw(name: str, scene: Scene) -> bool:
    """Whether the tool of this name can be used in the scene."""
    return scene.dimension in TOOLS[name].dimensions and (scene.constraint is None or name == "start")


def is_undrawn(scene: Scene, side: int) -> bool:
    """Whether a set is still the whole space (a subspace with no normals), as in a new scene."""
    spec = scene.specs[side]
    return spec.kind == "subspace" and not len(spec.numbers.get("normals", [None]))


class Sketch:
    """A drawing in progress. In 3D a point is pressed on the floor, and dragged upwards to lift it.

    `side` is the index of the set or function that the drawing replaces. The floor is the plane z = 0.
    """

    def __init__(self, name: str, scene: Scene, side: int) -> None:
        self.name, self.tool, self.side, self._scene = name, TOOLS[name], side, scene
        self.points: list[Array] = []
        self.cursor: Array | None = None
        self.snapped_to = ""
        self._pressed: tuple[Array, Array] | None = None  # the point, and its pixel
        self._aim()

    def _aim(self) -> None:
        """Find the targets to which the next point can snap."""
        self._anchor = self.points[0] if self.points and self.tool.aimed else None
        self._targets = snapping.targets(self._scene, self.side if self.tool.build else None, self._anchor)
        if self._scene.dimension == 3:  # lifted from there, a point stands exactly above an earlier one
            feet = [point * [1, 1, 0] for point in self.points]
            self._targets += [snapping.Target("an earlier point's foot", foot, np.eye(3)) for foot in feet]

    def _with(self, points: list[Array]) -> Scene:
        """The scene with the shape, or the start, that these points give."""
        if self.tool.build is None:
            return replace(self._scene, start=points[0])
        return self._scene.with_spec(self.side, self.tool.build(np.array(points)))

    def scene(self, with_cursor: bool = True) -> Scene:
        """The scene as it would be if the drawing ended now."""
        points = self.points + ([self.cursor] if with_cursor and self.cursor is not None else [])
        with suppress(SceneError):
            if len(points) >= min(2, len(self.tool.hints)):
                return self._with(points)
        return self._scene

    @property
    def _sizing(self) -> bool:
        """Whether the next click sets the size of a 3D shape, and so is not placed on the plane z = 0.

        On that plane, the point would make the shape far larger than the cursor suggests.
        """
        last = len(self.points) + 1 == len(self.tool.hints)
        return bool(self.tool.size) and last and self._scene.dimension == 3

    def measure(self) -> str:
        """The radius or angle that the cursor sets, as text; empty if it sets none."""
        if self.tool.build is None or self.cursor is None or not self._sizing:
            return ""
        spec, key = self.tool.build(np.array([*self.points, self.cursor])), self.tool.size
        degrees = "°" * (KINDS[spec.kind].keys[key].role == "angle")
        return f"{key.replace('_', '-')} ${number(spec.values[key])}${degrees}"

    def _size(self, pixel: Array, view: Viewport, snap: bool) -> None:
        """Move the cursor to the point that sets a 3D shape's size."""
        (self.cursor, way), self.snapped_to = sizing_point(self.points, pixel, view, snap), ""
        if snap and (vertex := snapping.vertex_under(pixel, view, self._targets)):
            self.cursor, self.snapped_to = vertex.point, vertex.name
        elif snap:
            tangent = snapping.tangent_point(
                self.cursor, way[None], view, lambda at: self._with([*self.points, at]), False
            )
            if tangent is not None:
                self.cursor, self.snapped_to = tangent, "where the sets touch"

    def move(self, pixel: Array, view: Viewport, snap: bool) -> None:
        """Move the cursor to the scene's point under a pixel, snapping it to nearby targets if `snap`."""
        if self._sizing:
            self._size(pixel, view, snap)
            return
        lifting = self._pressed is not None and view.camera.solid
        free = free_directions(view, lifting)
        if self._pressed is not None and lifting:
            start, pressed = self._pressed
            if self.cursor is start and length(pixel - pressed) <= 4:
                return
            point = moved_under(start, view.to_screen(start) + pixel - pressed, free, view)
        else:
            point = moved_under(np.zeros(self._scene.dimension), pixel, free, view)
        self.cursor, self.snapped_to = point, ""
        if snap and not lifting and (vertex := snapping.vertex_under(pixel, view, self._targets)):
            self.cursor, self.snapped_to = vertex.point, vertex.name
        elif snap:
            last = (
                self.tool.build is not None
                and not self.tool.least
                and len(self.points) + 1 == len(self.tool.hints)
            )
            build = (lambda at: self._with([*self.points, at])) if last else None
            self.cursor, self.snapped_to = snapped_or_tangent(
                point, free, view, self._targets, self._anchor, build
            )

    def press(self, pixel: Array, view: Viewport, snap: bool) -> None:
        """Begin to place a point at this pixel; `release` completes it."""
        self.move(pixel, view, snap)
        assert self.cursor is not None
        self._pressed = self.cursor, pixel

    def release(self, view: Viewport) -> bool:
        """Place the point, and return whether the drawing is complete.

        If the tool takes any number of points, clicking one of them again completes the drawing.
        """
        point, pressed, self._pressed = self.cursor, self._pressed, None
        if point is None or pressed is None:
            return False
        if self.points and lengths(np.array(self.points) - point).min() <= snapping.SNAP_RADIUS * view.pixel:
            return self.can_finish
        self.points.append(point)
        self.cursor = None
        self._aim()
        if self.tool.most_in_plane and self._scene.dimension == 2:
            return len(self.points) == self.tool.most_in_plane
        return not self.tool.least and len(self.points) == len(self.tool.hints)

    def take_back(self) -> None:
        """Remove the last point that was placed."""
        del self.points[-1:]
        self._aim()

    @property
    def can_finish(self) -> bool:
        """Whether a tool that takes any number of points has enough of them."""
        return 0 < self.tool.least <= len(self.points)

    def hint(self) -> str:
        """The sentence that tells the user what to click next."""
        what = self.tool.hints[min(len(self.points), len(self.tool.hints) - 1)]
        if self._scene.dimension == 3 and not self._sizing:
            how = (
                "Drag up or down to lift it"
                if self._pressed
                else f"Click {what}, or hold and drag up to lift it off the floor"
            )
        else:
            how = f"Click {what}"
        return f"{how}." + f" {key_name('Enter')} finishes." * self.can_finish + " Esc cancels."
