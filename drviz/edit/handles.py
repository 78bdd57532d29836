"""Handles: the points by which the mouse can change a scene's start, sets and functions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drviz.arrays import Array, lengths
from drviz.edit import reshaping
from drviz.figure.canvas.grips import grips_of
from drviz.figure.drawing.camera import Viewport
from drviz.figure.solids.in_view import is_everything
from drviz.kinds.record.grips import Grip, Motion
from drviz.scene.building import term_of
from drviz.scene.model import Scene


@dataclass(frozen=True, eq=False)
class Handle:
    """A point that can be dragged, with the scenes that moving or removing it gives."""

    side: int | None  # the index of its term; None for the start
    name: str
    role: Motion
    at: Array
    moved: Callable[[Array], Scene]  # the scene with the handle at another point
    anchor: Array | None = None  # where its vector starts
    along: Array | None = None  # the only direction in which it moves
    removed: Callable[[], Scene] | None = None  # the scene without it, if it can be removed


def handles(scene: Scene, view: Viewport) -> list[Handle]:
    if scene.dimension not in (2, 3):
        return []
    found = [Handle(None, "start", "point", scene.start, lambda point: replace(scene, start=point))]
    return found + [handle for side in range(len(scene.specs)) for handle in _of_term(scene, side, view)]


def _of_term(scene: Scene, side: int, view: Viewport) -> list[Handle]:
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

    carried = partial(reshaping.moved_rigidly, scene.specs[side], scene.dimension)
    return [handle(grip) for grip in grips_of(scene, side, view, carried)]


def visible(every: list[Handle], selected: int) -> list[Handle]:
    """The handles to draw: all but the rotation handles of the sets that are not selected."""
    return [handle for handle in every if handle.role != "turn" or handle.side == selected]


def handle_at(every: list[Handle], pixel: Array, view: Viewport, selected: int) -> Handle | None:
    """The handle within 10 pixels of a pixel, or None. Where handles coincide, the selected set's wins."""
    if not every:
        return None
    apart = lengths(view.to_screen(np.array([handle.at for handle in every])) - pixel)
    best = int((apart + [0.5 * (handle.side not in (selected, None)) for handle in every]).argmin())
    return every[best] if apart[best] <= 10 else None


def side_at(scene: Scene, pixel: Array, view: Viewport) -> list[int]:
    """The indices of the terms whose set or domain lies under a pixel."""
    if scene.dimension not in (2, 3) or scene.constraint is not None:
        return []
    points = view.from_screen(pixel)[None]
    if view.camera.solid:
        points = points + np.outer(np.linspace(-1, 1, 161) * view.camera.radius, view.sight(pixel)[1])
    terms = [term_of(spec, scene.dimension) for spec in scene.specs]
    shapes = {side: term.domain() for side, term in enumerate(terms) if not is_everything(term.domain())}
    return [side for side, shape in shapes.items() if shape.excess(points).min() <= 6 * view.pixel]
