"""The points by which a scene can be dragged."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drviz.arrays import Array, lengths
from drviz.edit import reshaping
from drviz.figure.drawing.camera import Viewport
from drviz.figure.solids.in_view import body_of, is_everything
from drviz.kinds.record.grips import Grip, Grips, Motion
from drviz.kinds.registry import KINDS
from drviz.scene.building import term_of
from drviz.scene.model import Scene


@dataclass(frozen=True, eq=False)
class Handle:
    side: int | None  # None for the start
    name: str
    role: Motion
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
                found += _of_term(scene, side, view)
    return found


def _of_term(scene: Scene, side: int, view: Viewport) -> list[Handle]:
    spec, n, camera = scene.specs[side], scene.dimension, view.camera
    kind = KINDS[spec.kind]
    make = Grips(
        spec,
        kind.keys,
        kind.filled(spec, n),
        partial(reshaping.carried, spec, n),
        np.array(camera.center),
        camera.radius,
        camera.axes[0],
        corners=lambda: camera.from_view(body_of(term_of(spec, n).domain(), view).corners),
        term=term_of(spec, n),
    )

    def handle(grip: Grip) -> Handle:
        without = grip.removed
        return Handle(
            side,
            grip.name,
            grip.role,
            grip.at,
            lambda point: scene.with_spec(side, grip.moved(point)),
            grip.anchor,
            grip.along,
            None if without is None else lambda: scene.with_spec(side, without()),
        )

    return [handle(grip) for grip in kind.grips(make)]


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
        points = points + np.outer(np.linspace(-1, 1, 161) * view.camera.radius, view.sight(pixel)[1])
    terms = [term_of(spec, scene.dimension) for spec in scene.specs]
    shapes = {side: term.domain() for side, term in enumerate(terms) if not is_everything(term.domain())}
    return [side for side, shape in shapes.items() if shape.excess(points).min() <= 6 * view.pixel]
