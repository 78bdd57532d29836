"""Drawing a set or function by clicking points."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from drviz.arrays import Array, length, lengths, unit
from drviz.edit import reshaping, snapping
from drviz.edit.dragging import free_directions, moved_under, settled, sizing
from drviz.errors import SceneError
from drviz.figure.drawing.camera import Viewport
from drviz.markup import number
from drviz.numerics.linear import angle_between
from drviz.scene.model import Scene, Spec


@dataclass(frozen=True)
class Tool:
    title: str
    hints: tuple[str, ...]  # what each click places; the last one is repeated by an open-ended tool
    build: Callable[[Array], Spec] | None  # from the points so far, as rows; None moves the start
    least: int = 0  # if positive, the tool is open-ended and can be finished after this many points
    shortcut: str = ""
    aimed: bool = False  # later points give directions from the first
    size: str = ""  # the key that the last point sets, if that is all it does


def _from_first(points: Array) -> Array:
    return reshaping.tidy(points[1:] - points[0])


def _subspace(points: Array) -> Spec:
    return Spec("subspace", {"span": _from_first(points), "point": points[0]})


def _halfspace(points: Array) -> Spec:
    normal = -_from_first(points)[0] + 0.0 if len(points) > 1 else np.eye(points.shape[1])[-1]
    return Spec("halfspace", {"normal": normal, "offset": float(normal @ points[0])})


def _round_cone(points: Array) -> Spec:
    arms = _from_first(points) if len(points) > 1 else np.eye(points.shape[1])[-1:]
    angle = min(float(reshaping.tidy(np.degrees(angle_between(*arms)))), 90.0) if len(arms) == 2 else 20.0
    return Spec("round-cone", {"axis": arms[0], "half_angle": angle, "apex": points[0]})


def _reach(points: Array) -> float:
    return float(reshaping.tidy(lengths(points[-1] - points[0])))


def _quadratic(points: Array) -> Spec:
    """The contour through the second point is twice as long, that way, as it is wide."""
    way = unit(points[-1] - points[0])
    Q = reshaping.tidy((4 * np.eye(len(way)) - 3 * np.outer(way, way)) * (2 / (_reach(points) or 4.0)) ** 2)
    return Spec("quadratic", {"Q": Q, "c": reshaping.tidy(-Q @ points[0])})


def _rows(kind: str) -> Callable[[Array], Spec]:
    def build(points: Array) -> Spec:
        n = points.shape[1]
        spec = Spec(kind, {"A": np.zeros((0, n)), "b": np.zeros(0)})
        for point in points:
            spec = reshaping.additions(spec, n, point).get("row", spec)
        return spec

    return build


_FACING = "a point of the next {}, which will face the origin"

TOOLS: dict[str, Tool] = {
    "line": Tool("Line", ("a point of the line", "a second point"), _subspace, shortcut="1", aimed=True),
    "plane": Tool(
        "Plane",
        ("a point of the plane", "a second point", "a third point"),
        _subspace,
        shortcut="2",
        aimed=True,
    ),
    "cone": Tool(
        "Cone",
        ("the apex", "a point on the next ray"),
        lambda points: Spec("cone", {"rays": _from_first(points), "apex": points[0]}),
        least=2,
        shortcut="3",
        aimed=True,
    ),
    "polyhedron": Tool(
        "Polyhedron", ("the next vertex",), lambda points: Spec("polyhedron", {"vertices": points}), 1, "4"
    ),
    "halfspace": Tool(
        "Half-space",
        ("a point of the boundary", "a point straight inside"),
        _halfspace,
        shortcut="5",
        aimed=True,
    ),
    "box": Tool(
        "Box",
        ("a corner", "the opposite corner"),
        lambda points: Spec("box", {"lower": points.min(axis=0), "upper": points.max(axis=0)}),
        shortcut="6",
    ),
    "orthant": Tool(
        "Orthant", ("the corner",), lambda points: Spec("orthant", {"corner": points[0]}), shortcut="7"
    ),
    "ball": Tool(
        "Ball",
        ("the centre", "a point of the boundary"),
        lambda points: Spec("ball", {"center": points[0], "radius": _reach(points)}),
        shortcut="8",
        size="radius",
    ),
    "round-cone": Tool(
        "Round cone",
        ("the apex", "a point on the axis", "a point on the side"),
        _round_cone,
        shortcut="9",
        size="half_angle",
        aimed=True,
    ),
    "start": Tool("Start", ("the start",), None, shortcut="0"),
    "quadratic": Tool("Quadratic", ("the minimiser", "the end of a contour's long axis"), _quadratic),
    "linear": Tool(
        "Linear",
        ("any point", "a point downhill from it"),
        lambda points: Spec("quadratic", {"c": reshaping.tidy(points[0] - points[-1])}),
        aimed=True,
    ),
    "least-squares": Tool("Least squares", (_FACING.format("equation"),), _rows("least-squares"), least=1),
    "l1": Tool("ℓ₁ norm", ("the centre",), lambda points: Spec("l1", {"center": points[0]})),
    "huber": Tool(
        "Huber",
        ("the centre", "where the quadratic part ends"),
        lambda points: Spec(
            "huber", {"center": points[0], "delta": float(np.abs(points[-1] - points[0]).max()) or 1.0}
        ),
    ),
    "hinge": Tool("Hinge", (_FACING.format("kink"),), _rows("hinge"), least=1),
    "max-affine": Tool(
        "Max-affine", ("the next slope, as a vector from the origin",), _rows("max-affine"), least=1
    ),
}
FUNCTION_TOOLS = tuple(TOOLS)[tuple(TOOLS).index("quadratic") :]


def can_draw(name: str, scene: Scene) -> bool:
    flat_ok = name != "plane" or scene.dimension == 3
    return scene.dimension in (2, 3) and flat_ok and (scene.constraint is None or name == "start")


def is_undrawn(scene: Scene, side: int) -> bool:
    """A new scene's sets are the whole space: subspaces with no normals."""
    spec = scene.specs[side]
    return spec.kind == "subspace" and not len(spec.numbers.get("normals", [None]))


class Sketch:
    """A drawing in progress. In 3D a point is pressed on the floor, and dragged upwards to lift it."""

    def __init__(self, name: str, scene: Scene, side: int) -> None:
        self.name, self.tool, self.side, self._scene = name, TOOLS[name], side, scene
        self.points: list[Array] = []
        self.cursor: Array | None = None
        self.snapped_to = ""
        self._pressed: tuple[Array, Array] | None = None  # the point, and its pixel
        self._aim()

    def _aim(self) -> None:
        self._anchor = self.points[0] if self.points and self.tool.aimed else None
        self._targets = snapping.targets(self._scene, self.side if self.tool.build else None, self._anchor)
        if self._scene.dimension == 3:  # lifted from there, a point stands exactly above an earlier one
            feet = [point * [1, 1, 0] for point in self.points]
            self._targets += [snapping.Target("an earlier point's foot", foot, np.eye(3)) for foot in feet]

    def _with(self, points: list[Array]) -> Scene:
        if self.tool.build is None:
            return replace(self._scene, start=points[0])
        return self._scene.with_spec(self.side, self.tool.build(np.array(points)))

    def scene(self, with_cursor: bool = True) -> Scene:
        """What the drawing would be if it ended now."""
        points = self.points + ([self.cursor] if with_cursor and self.cursor is not None else [])
        with suppress(SceneError):
            if len(points) >= min(2, len(self.tool.hints)):
                return self._with(points)
        return self._scene

    @property
    def _sizing(self) -> bool:
        """On the floor, the last point of a solid would make it far larger than the cursor suggests."""
        last = len(self.points) + 1 == len(self.tool.hints)
        return bool(self.tool.size) and last and self._scene.dimension == 3

    def measure(self) -> str:
        """The size that the cursor sets, if it does."""
        if self.tool.build is None or self.cursor is None or not self._sizing:
            return ""
        value = number(self.tool.build(np.array([*self.points, self.cursor])).values[self.tool.size])
        return f"radius ${value}$" if self.tool.size == "radius" else f"half-angle ${value}$°"

    def _size(self, pixel: Array, view: Viewport, snap: bool) -> None:
        (self.cursor, way), self.snapped_to = sizing(self.points, pixel, view, snap), ""
        if snap and (vertex := snapping.vertex_under(pixel, view, self._targets)):
            self.cursor, self.snapped_to = vertex.point, vertex.name
        elif snap:
            tangent = snapping.touching(
                self.cursor, way[None], view, lambda at: self._with([*self.points, at]), False
            )
            if tangent is not None:
                self.cursor, self.snapped_to = tangent, "where the sets touch"

    def move(self, pixel: Array, view: Viewport, snap: bool) -> None:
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
            self.cursor, self.snapped_to = settled(point, free, view, self._targets, self._anchor, build)

    def press(self, pixel: Array, view: Viewport, snap: bool) -> None:
        self.move(pixel, view, snap)
        assert self.cursor is not None
        self._pressed = self.cursor, pixel

    def release(self, view: Viewport) -> bool:
        """Places the point, and says whether the drawing is complete.

        Clicking a point again ends an open one.
        """
        point, pressed, self._pressed = self.cursor, self._pressed, None
        if point is None or pressed is None:
            return False
        if self.points and lengths(np.array(self.points) - point).min() <= snapping.PULL * view.pixel:
            return self.can_finish
        self.points.append(point)
        self.cursor = None
        self._aim()
        if self.name == "cone" and self._scene.dimension == 2:
            return len(self.points) == 3
        return not self.tool.least and len(self.points) == len(self.tool.hints)

    def take_back(self) -> None:
        del self.points[-1:]
        self._aim()

    @property
    def can_finish(self) -> bool:
        return 0 < self.tool.least <= len(self.points)

    def hint(self) -> str:
        what = self.tool.hints[min(len(self.points), len(self.tool.hints) - 1)]
        if self._scene.dimension == 3 and not self._sizing:
            how = (
                "Drag up or down to lift it"
                if self._pressed
                else f"Click {what}, or hold and drag up to lift it off the floor"
            )
        else:
            how = f"Click {what}"
        return f"{how}.{' Enter finishes.' * self.can_finish} Esc cancels."
