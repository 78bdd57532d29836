"""What the mouse can grab: the handles that edit a scene, and the labels in its picture.

A tie is a number that was typed in terms of a parameter. A handle may not be moved so as to break one.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drviz.core.arrays import Array, length, lengths
from drviz.core.errors import SceneError
from drviz.figure.canvas.grip_places import grips_of
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.label_layout import half_size
from drviz.figure.drawing.shapes import Group, Label, Shape
from drviz.figure.editing import reshaping
from drviz.figure.editing.typed_lines import still_typed
from drviz.figure.solids.in_view import is_everything
from drviz.scene.building import term_of
from drviz.scene.model import Scene
from drviz.scene.parameter_editing import Tie, names_of, ties, untied
from drviz.scene.reading.matching import listed
from drviz.terms.record.grips import Grip, Motion
from drviz.text import Text


def text_at(shapes: Iterable[Shape], pixel: Array) -> Text:
    """The text of the first label that covers a pixel; empty if there is none."""
    for shape in shapes:
        if isinstance(shape, Group):
            if found := text_at(shape.shapes, pixel - [shape.x, shape.y]):
                return found
        elif isinstance(shape, Label) and abs(shape.y - pixel[1]) <= shape.size:
            half = half_size(shape.text, shape.size)
            middle = shape.x + {"left": half[0], "center": 0.0, "right": -half[0]}[shape.align]
            if (np.abs(pixel - [middle, shape.y]) <= half + 2).all():
                return shape.text
    return ()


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
    """The handles of the start and of each set or function; none unless the scene is 2D or 3D."""
    if scene.dimension not in (2, 3):
        return []
    found = [Handle(None, "start", "point", scene.start, lambda point: replace(scene, start=point))]
    return found + [handle for side in range(len(scene.specs)) for handle in _of_term(scene, side, view)]


def _of_term(scene: Scene, side: int, view: Viewport) -> list[Handle]:
    """The handles of one term, made from its grips, which edit only the term and not the scene."""

    def handle(grip: Grip) -> Handle:
        """A grip as a handle, whose edits give whole scenes."""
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


def broken_ties(before: Scene, after: Scene) -> list[Tie]:
    """The ties (numbers typed in terms of parameters) that an edit from `before` to `after` would lose."""
    held = [tie for tie in ties(before) if not tie.key.startswith("view.")]
    kept = set(ties(still_typed(before, after))) if held else set()
    return [tie for tie in held if tie not in kept]


def ties_of_handle(scene: Scene, handle: Handle) -> list[Tie]:
    """The ties to parameters that some move of the handle would break."""
    ways = np.eye(len(handle.at)) if handle.along is None else handle.along[None]
    return list(dict.fromkeys(tie for way in ways for tie in _broken_along(scene, handle, way)))


def untied_directions(scene: Scene, handle: Handle, free: Array) -> Array:
    """The `free` directions in which the handle breaks no tie to a parameter; a SceneError if none."""
    cuts = [_broken_along(scene, handle, way) for way in free]
    if all(cuts):
        raise _refusal(handle, [tie for each in cuts for tie in each])
    return free[[not each for each in cuts]]


def with_ties_kept(before: Scene, handle: Handle, after: Scene) -> Scene:
    """Return `after`, or raise a SceneError if the edit breaks a tie to a parameter."""
    if lost := broken_ties(before, after):
        raise _refusal(handle, lost)
    return after


def tie_hint(scene: Scene, handle: Handle) -> str:
    """A sentence that says which parameters the handle is tied to; empty if there are none."""
    held = ties_of_handle(scene, handle)
    return f"{_refusal(handle, held).cause}." if held else ""


def untying(scene: Scene, handle: Handle) -> dict[str, Scene]:
    """The scene with the handle freed from its parameters, by the edit's name; empty if it is not tied."""
    held = ties_of_handle(scene, handle)
    names = names_of(held)
    return {f"Untie {handle.name} from {listed(names, 'and')}": untied(scene, held, names)} if held else {}


def _broken_along(scene: Scene, handle: Handle, way: Array) -> list[Tie]:
    """The ties that a small move of the handle in the direction `way` would break."""
    if not scene.parameters:
        return []
    reach = length(handle.at if handle.anchor is None else handle.at - handle.anchor)
    try:
        return broken_ties(scene, handle.moved(handle.at + 0.1 * (reach or 1.0) * way))
    except SceneError:
        return []


def _refusal(handle: Handle, held: list[Tie]) -> SceneError:
    """The error that says to which parameters the handle is tied."""
    names = listed(names_of(held), "and")
    return SceneError(f"The {handle.name} is tied to {names}: use the slider, or right-click to untie it")
