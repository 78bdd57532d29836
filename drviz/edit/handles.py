"""The points by which a scene can be dragged."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from drviz.arrays import Array, length, lengths, unit
from drviz.edit import reshaping
from drviz.figure.drawing.camera import Viewport
from drviz.figure.solids.in_view import body_of, is_everything
from drviz.numerics.linear import angle_between, split_space
from drviz.scene.building import term_of
from drviz.scene.model import Scene, Spec
from drviz.tolerance import LOOSE, SAME_CORNER, TINY

Role = Literal["point", "whole", "direction", "slide", "turn"]
_MOST = 60  # of one key's rows; more handles than that would hide the set


@dataclass(frozen=True, eq=False)
class Handle:
    side: int | None  # None for the start
    name: str
    role: Role
    at: Array
    moved: Callable[[Array], Scene]
    anchor: Array | None = None  # where its vector starts
    along: Array | None = None  # the only direction in which it moves
    removed: Callable[[], Scene] | None = None


def handles(scene: Scene, view: Viewport) -> list[Handle]:
    """Under a constraint, and in the dual problem, the canvas does not show the terms that are edited."""
    if scene.dimension not in (2, 3):
        return []
    found = [Handle(None, "start", "point", scene.start, lambda point: replace(scene, start=point))]
    if scene.constraint is None and not scene.dual and "sets" in scene.view.layers:
        for side, spec in enumerate(scene.specs):
            term = term_of(spec, scene.dimension)
            if not (term.indicator and is_everything(term.domain())):
                found += _BY_KIND[spec.kind](_Maker(scene, side, view))
    return found


class _Maker:
    def __init__(self, scene: Scene, side: int, view: Viewport) -> None:
        self.scene, self.side, self.view = scene, side, view
        self.spec, self.n = scene.specs[side], scene.dimension
        self.values = reshaping.filled(self.spec, self.n)
        self.middle = np.array(view.camera.center)

    def handle(self, name: str, role: Role, at: Array, edit: Callable[[Array], Spec], **more: Any) -> Handle:
        return Handle(
            self.side, name, role, at, lambda point: self.scene.with_spec(self.side, edit(point)), **more
        )

    def put(self, key: str, index: int | None, value: Any, spec: Spec | None = None) -> Spec:
        if index is not None:
            rows = self.values[key].copy()
            rows[index] = value
            value = rows
        return (spec or self.spec).changed(**{key: value})

    def remover(self, key: str, index: int | None) -> Callable[[], Scene] | None:
        if index is None:
            return None
        return lambda: self.scene.with_spec(self.side, reshaping.without_row(self.spec, key, index))

    def rows(self, key: str) -> range:
        count = len(self.values.get(key, ()))
        return range(count if count <= _MOST else 0)

    def stretch(self, vector: Array, shortest: float = 0.12) -> float:
        """1, unless the vector is too short or too long for the view; then a power of two, which
        loses no bit.
        """
        share = length(vector) / self.view.camera.radius
        return 1.0 if not share or shortest <= share <= 1.1 else float(2.0 ** np.round(np.log2(0.45 / share)))

    def place(self, key: str) -> Handle:
        return self.handle(key, "whole", self.values[key], lambda point: self.put(key, None, point))

    def whole(self, at: Array) -> Handle:
        return self.handle(
            "position", "whole", at, lambda point: reshaping.carried(self.spec, self.n, point - at)
        )

    def turner(self, pivot: Array) -> Handle:
        # Towards the viewer's right in 3D, so that a level drag turns the set about the vertical.
        way = np.array([0.5, -(0.75**0.5)]) if self.n == 2 else self.view.camera.axes[0]
        arm = 0.3 * self.view.camera.radius * way

        def edit(point: Array) -> Spec:
            turn = reshaping.turn_between(arm, point - pivot)
            return reshaping.carried(self.spec, self.n, pivot - turn @ pivot, turn)

        return self.handle("rotation", "turn", pivot + arm, edit, anchor=pivot)

    def vector(
        self, name: str, key: str, index: int | None, anchor: Array, sized: bool = False, sign: int = 1
    ) -> Handle:
        """The tip of a vector. If its length matters it is `sized`, and the drawing's scale is undone."""
        vector = self.values[key] if index is None else self.values[key][index]
        factor = sign * self.stretch(vector)

        def edit(point: Array) -> Spec:
            return self.put(key, index, reshaping.tidy(point - anchor) / (factor if sized else 1.0))

        return self.handle(
            name, "direction", anchor + factor * vector, edit, anchor=anchor, removed=self.remover(key, index)
        )

    def vectors(self, name: str, key: str, anchor: Array) -> list[Handle]:
        return [self.vector(name, key, index, anchor) for index in self.rows(key)]

    def amount(self, key: str, anchor: Array, way: Array) -> Handle:
        factor = self.stretch(self.values[key] * way, shortest=0.02) if key == "weight" else 1.0

        def edit(point: Array) -> Spec:
            return self.put(key, None, max(float(reshaping.tidy((point - anchor) @ way)), 0.0) / factor)

        return self.handle(
            key, "slide", anchor + factor * self.values[key] * way, edit, anchor=anchor, along=way
        )

    def wall(
        self, key: str, offsets: str, index: int | None, near: Array, sign: int = 1, sized: bool = False
    ) -> list[Handle]:
        """A point on the plane row·x = sign·offset, which shifts it, and the tip of its normal,
        which tilts it.
        """
        row, offset = (
            self.values[name] if index is None else self.values[name][index] for name in (key, offsets)
        )
        if not length(row):
            return []
        foot = near + row * (sign * offset - row @ near) / (row @ row)
        factor = self.stretch(row) if sized or index is None else 0.2 * self.view.camera.radius / length(row)

        def through(point: Array, normal: Array) -> Spec:
            return self.put(
                offsets,
                index,
                sign * float(reshaping.tidy(np.append(point, normal @ point))[-1]),
                self.put(key, index, normal),
            )

        def tilted(point: Array) -> Spec:
            return through(foot, reshaping.tidy(point - foot) / (factor if sized else 1.0))

        removed = self.remover(key, index)
        return [
            self.handle(
                "face", "slide", foot, partial(through, normal=row), along=unit(row), removed=removed
            ),
            self.handle("normal", "direction", foot + factor * row, tilted, anchor=foot, removed=removed),
        ]

    def nearby(self) -> Array:
        """The origin if it is well in view, since that gives round numbers; else the middle of the view."""
        return 0 * self.middle if length(self.middle) < 0.5 * self.view.camera.radius else self.middle


def _subspace(make: _Maker) -> list[Handle]:
    point = make.values["point"]
    turner = [make.turner(point)] if make.n == 3 else []
    return [
        make.place("point"),
        *make.vectors("direction", "span", point),
        *make.vectors("normal", "normals", point),
        *turner,
    ]


def _orthant(make: _Maker) -> list[Handle]:
    return [make.place("corner"), make.turner(make.values["corner"])]


def _cone(make: _Maker) -> list[Handle]:
    apex = make.values["apex"]
    return [
        make.place("apex"),
        *make.vectors("ray", "rays", apex),
        *make.vectors("normal", "normals", apex),
        make.turner(apex),
    ]


def _halfspace(make: _Maker) -> list[Handle]:
    return make.wall("normal", "offset", None, make.nearby())


def _box(make: _Maker) -> Iterator[Handle]:
    lower, upper = make.values["lower"], make.values["upper"]
    reach = 0.8 * make.view.camera.radius
    seen = [
        np.where(np.isfinite(end), end, np.clip(make.middle + side * reach, lower, upper))
        for end, side in ((lower, -1), (upper, 1))
    ]
    middle = (seen[0] + seen[1]) / 2
    yield from (make.whole(middle), make.turner(middle))
    for key in ("lower", "upper"):
        if np.isfinite(make.values[key]).all():
            yield make.handle("corner", "point", make.values[key], partial(make.put, key, None))
        for axis in np.flatnonzero(np.isfinite(make.values[key])).tolist():
            at = np.where(np.arange(make.n) == axis, make.values[key], middle)

            def edit(point: Array, key: str = key, axis: int = axis) -> Spec:
                return make.put(key, axis, point[axis])

            yield make.handle("face", "slide", at, edit, along=np.eye(make.n)[axis])


def _polyhedron(make: _Maker) -> Iterator[Handle]:
    if "vertices" in make.values:
        middle = make.values["vertices"].mean(axis=0)
        for index in make.rows("vertices"):
            edit, removed = partial(make.put, "vertices", index), make.remover("vertices", index)
            yield make.handle("vertex", "point", make.values["vertices"][index], edit, removed=removed)
        yield from make.vectors("ray", "rays", middle)
    else:
        camera = make.view.camera
        corners = body_of(term_of(make.spec, make.n).domain(), make.view).corners
        if not len(corners):
            return
        corners = camera.from_view(corners)
        inward = np.minimum(0.9 * camera.radius / np.maximum(lengths(corners - make.middle), TINY), 1)[
            :, None
        ]
        middle = (make.middle + inward * (corners - make.middle)).mean(axis=0)
        for key, offsets in (("A", "b"), ("Aeq", "beq")):
            for index in make.rows(key):
                row = make.values[key][index]
                on = np.abs(
                    corners @ row - make.values[offsets][index]
                ) <= SAME_CORNER * camera.radius * length(row)
                near = (
                    (make.middle + inward * (corners - make.middle))[on].mean(axis=0) if on.any() else middle
                )
                yield from make.wall(key, offsets, index, near)[: 2 if len(make.values[key]) <= 8 else 1]
    yield from (make.whole(middle), make.turner(middle))


def _round_cone(make: _Maker) -> list[Handle]:
    apex, axis = make.values["apex"], make.values["axis"]
    tip = make.vector("axis", "axis", None, apex)
    right = make.view.camera.axes[0]
    aside = right - unit(axis) * (unit(axis) @ right)
    aside = unit(aside) if length(aside) > 0.1 else split_space(unit(axis)[None])[1][0]
    angle = np.radians(make.values["half_angle"])
    rim = apex + length(tip.at - apex) * (np.cos(angle) * unit(axis) + np.sin(angle) * aside)

    def opened(point: Array) -> Spec:
        return make.put(
            "half_angle",
            None,
            min(float(reshaping.tidy(np.degrees(angle_between(point - apex, axis)))), 90.0),
        )

    along = np.cos(angle) * aside - np.sin(angle) * unit(axis)
    return [
        make.place("apex"),
        tip,
        make.handle("half-angle", "slide", rim, opened, anchor=apex, along=along),
    ]


def _ball(make: _Maker) -> list[Handle]:
    return [make.place("center"), make.amount("radius", make.values["center"], make.view.camera.axes[0])]


def _quadratic(make: _Maker) -> Iterator[Handle]:
    Q, c = (make.values["Q"] + make.values["Q"].T) / 2, make.values["c"]
    curvatures, axes = np.linalg.eigh(Q)
    curved = curvatures > LOOSE * curvatures[-1]
    center = -np.linalg.pinv(Q, LOOSE) @ c
    if not curved.all():
        yield make.vector("downhill slope", "c", None, np.zeros(make.n), sized=True, sign=-1)
    if curved.any():
        yield make.whole(center)
    for index in np.flatnonzero(curved).tolist():  # the semi-axes of one contour
        axis = axes[:, index] * np.sign(axes[np.abs(axes[:, index]).argmax(), index])
        level = make.stretch(np.array([2 / np.sqrt(curvatures[curved][0])])) * 2

        def edit(point: Array, index: int = index, axis: Array = axis, level: float = level) -> Spec:
            turned, bent = reshaping.turn_between(axis, point - center) @ axes, curvatures.copy()
            bent[index] = (level / max(length(point - center), make.view.camera.radius / 1000)) ** 2
            new = reshaping.tidy((turned * bent) @ turned.T)
            new = (new + new.T) / 2
            return make.spec.changed(Q=new, c=reshaping.tidy(c + (Q - new) @ center))

        yield make.handle(
            "axis", "direction", center + level / np.sqrt(curvatures[index]) * axis, edit, anchor=center
        )


def _data_rows(make: _Maker) -> Iterator[Handle]:
    for index in make.rows("A"):
        yield from make.wall(
            "A", "b", index, make.nearby(), -1 if make.spec.kind == "hinge" else 1, sized=True
        )
    if make.spec.kind == "least-squares" and len(make.values["A"]) > 1:
        yield make.whole(np.linalg.lstsq(make.values["A"], make.values["b"], rcond=None)[0])


def _max_affine(make: _Maker) -> list[Handle]:
    A, b = make.values["A"], make.values["b"]
    tie = np.linalg.lstsq(A - A.mean(axis=0), b.mean() - b, rcond=None)[
        0
    ]  # where the rows come closest to equal
    return [make.whole(tie), *(make.vector("slope", "A", index, tie, sized=True) for index in make.rows("A"))]


def _centred(make: _Maker) -> list[Handle]:
    center, eye = make.values["center"], np.eye(make.n)
    amounts = [
        make.amount(key, center, way)
        for key, way in (("weight", -eye[-1]), ("delta", -eye[0]))
        if key in make.values
    ]
    return [make.place("center"), *amounts]


_BY_KIND: dict[str, Callable[[_Maker], Iterator[Handle] | list[Handle]]] = {
    "subspace": _subspace,
    "orthant": _orthant,
    "cone": _cone,
    "halfspace": _halfspace,
    "box": _box,
    "polyhedron": _polyhedron,
    "round-cone": _round_cone,
    "ball": _ball,
    "quadratic": _quadratic,
    "least-squares": _data_rows,
    "l1": _centred,
    "huber": _centred,
    "hinge": _data_rows,
    "max-affine": _max_affine,
}


def visible(every: list[Handle], selected: int) -> list[Handle]:
    """Only the selected set shows its rotation handle."""
    return [handle for handle in every if handle.role != "turn" or handle.side == selected]


def handle_at(every: list[Handle], pixel: Array, view: Viewport, selected: int) -> Handle | None:
    """Of handles on top of each other, the selected set's wins."""
    if not every:
        return None
    apart = lengths(view.to_screen(np.array([handle.at for handle in every])) - pixel)
    best = int((apart + [0.5 * (handle.side not in (selected, None)) for handle in every]).argmin())
    return every[best] if apart[best] <= 10 else None


def side_at(scene: Scene, pixel: Array, view: Viewport) -> list[int]:
    """The sets under a pixel."""
    if scene.dimension not in (2, 3) or scene.constraint is not None:
        return []
    points = view.from_screen(pixel)[None]
    if view.camera.solid:
        points = points + np.outer(np.linspace(-1, 1, 161) * view.camera.radius, view.camera.axes[2])
    terms = [term_of(spec, scene.dimension) for spec in scene.specs]
    shapes = {side: term.domain() for side, term in enumerate(terms) if not is_everything(term.domain())}
    return [side for side, shape in shapes.items() if shape.excess(points).min() <= 6 * view.pixel]
