"""One frame of the whole canvas: a function of the scene's results, a time, a camera and a theme.

The backdrop is the part that stands still while a run plays. Time counts phases, one for each point that a
step makes. `image` is a map: every start, coloured by something measured on its run.
"""

from dataclasses import dataclass, replace

import numpy as np

from drviz.figure.canvas.backdrop import Backdrop, backdrop, changes_with_step
from drviz.figure.canvas.bars import bars
from drviz.figure.canvas.caption import caption
from drviz.figure.canvas.framing import following_camera
from drviz.figure.canvas.map_layer import MapImage
from drviz.figure.canvas.moving import moving_shapes
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.label_layout import fitted
from drviz.figure.drawing.shapes import Group, Label, Lines, Shape
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import LAYERS_WITH_BOUNDS, SceneResults
from drviz.figure.timeline import Moment

CAPTION_HEIGHT = 34.0


@dataclass(frozen=True, eq=False)
class Frame:
    """The canvas's shapes at one time. `still` is the same object until it changes, and can be cached."""

    view: Viewport
    still: Group
    moving: list[Shape]
    backdrop: Backdrop


class FrameBuilder:
    """Makes the canvas's frames, and reuses their still part for as long as it is unchanged."""

    def __init__(self, numbered: bool = False) -> None:
        """With `numbered`, vertices and rays get the numbers by which a panel refers to them."""
        self.numbered = numbered
        self._key: tuple[object, ...] = ()
        self._still: tuple[Backdrop, Group] | None = None

    def frame(
        self,
        results: SceneResults,
        time: float,
        view: Viewport,
        height: float,
        theme: Theme,
        home: Camera,
        image: MapImage | None = None,
        dragging: bool = False,
        captioned: bool = True,
    ) -> Frame:
        """The frame at a time. `view` is from `viewport`; `home` is the camera before it follows the run."""
        time = min(time, results.phases * results.run.steps) if results.run else 0.0
        theme, now = theme.for_scene(results.scene), Moment.at(time, results.phases)
        k = min(now.k, results.run.last_useful_step) if results.run and changes_with_step(results) else 0
        bounds = results.bounds if results.scene.view.layers & LAYERS_WITH_BOUNDS else None
        shown = results.scene, results.run, bounds, results.overlays, results.admm, results.stopped
        key = shown, view, theme, k, image, dragging, self.numbered
        if self._still is None or key != self._key:
            before = self._still[0] if dragging and self._still and view == self._key[1] else None
            follows = (
                _framing(home) != _framing(view.camera) == _framing(following_camera(results, time, home))
            )
            behind = backdrop(results, view, theme, k, image, before, self.numbered, follows)
            self._key, self._still = key, (behind, Group(0, 0, view.width, view.height, behind.shapes))
        behind, still = self._still
        moving: list[Shape] = [
            Group(0, 0, view.width, view.height, moving_shapes(results, time, view, theme, behind, home))
        ]
        top = height - CAPTION_HEIGHT
        if results.run is not None and not results.drawable:
            room = top - view.height
            moving.append(
                Group(
                    0, view.height, view.width, room, bars(results, results.run, now, view.width, room, theme)
                )
            )
        if not captioned:
            return Frame(view, still, moving, behind)
        text = fitted(caption(results, time, theme), height=2.15)
        moving.append(Lines(np.array([[[0, top + 0.5], [view.width, top + 0.5]]]), theme.grid))
        moving.append(Label(14, top + CAPTION_HEIGHT / 2, text, theme.ink, 15, "left", room=view.width - 28))
        return Frame(view, still, moving, behind)


def _framing(camera: Camera) -> tuple[object, ...]:
    """Where a camera looks and how much it shows, without its direction."""
    return camera.center, camera.radius


def viewport(
    results: SceneResults, time: float, camera: Camera, width: float, height: float, follow: bool
) -> Viewport:
    """The part of a canvas of this size in which the scene's space is drawn."""
    room = max(height - CAPTION_HEIGHT, 2.0) * (1.0 if results.drawable else 0.66)
    if camera.perspective != (wanted := results.scene.view.perspective and camera.solid):
        camera = replace(camera, perspective=wanted)
    return Viewport(following_camera(results, time, camera) if follow else camera, width, room)
