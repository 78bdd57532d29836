"""A handle moves only in ways that keep its ties: the numbers that are typed in terms of parameters."""

import numpy as np

from drviz.arrays import Array, length
from drviz.edit.handles import Handle
from drviz.edit.typed_lines import still_typed
from drviz.errors import SceneError
from drviz.scene.model import Scene
from drviz.scene.reading.matching import listed
from drviz.scene.ties import Tie, names_of, ties, untied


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
    if not scene.parameters:
        return []
    reach = length(handle.at if handle.anchor is None else handle.at - handle.anchor)
    try:
        return broken_ties(scene, handle.moved(handle.at + 0.1 * (reach or 1.0) * way))
    except SceneError:
        return []


def _refusal(handle: Handle, held: list[Tie]) -> SceneError:
    names = listed(names_of(held), "and")
    return SceneError(f"The {handle.name} is tied to {names}: use the slider, or right-click to untie it")
