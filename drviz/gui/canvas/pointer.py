"""What the mouse does on the canvas: drawing, dragging handles and names, and moving the camera.

A handle is a point of a set, or the start, that can be dragged. A sketch is a drawing in progress. A side is
the index of a set or function in the scene.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu

from drviz.analysis.words.symbols import explanations
from drviz.core.arrays import Array, length
from drviz.core.errors import SceneError
from drviz.figure.drawing.camera import Viewport
from drviz.figure.editing import handles, reshaping
from drviz.figure.editing.dragging import Drag, pointed_at
from drviz.figure.editing.handles import Handle, text_at, tie_hint, untying
from drviz.figure.editing.tools import Sketch, is_undrawn
from drviz.figure.editing.typed_lines import still_typed
from drviz.gui.canvas.canvas_base import CanvasBase
from drviz.gui.state.workspace import Workspace
from drviz.scene.model import Scene
from drviz.text import maths_to_html
from drviz.text.key_names import key_name

_LEFT, _RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
_NO_SNAP = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
Keys = Qt.KeyboardModifier


class Pointer(QObject):
    """Turns the canvas's mouse events into edits of the scene and moves of the camera."""

    tool_changed = Signal()

    def __init__(self, workspace: Workspace, canvas: CanvasBase) -> None:
        super().__init__(canvas)
        self.workspace, self.canvas = workspace, canvas
        self.sketch: Sketch | None = None
        self.drag: Drag | None = None
        self.hot: Handle | None = None  # the handle under the mouse
        self.resting: Array | None = None  # the cursor, while it is over nothing that can be dragged
        self.held_view: Viewport | None = None  # the viewport, frozen during a drag or a drawing's click
        self.refusal = ""  # why the drag cannot go where the mouse is
        self._gesture: Callable[[Array, Array, Keys], None] | None = None  # takes the last and the new pixel
        self._button: Qt.MouseButton | None = None
        self._pressed = self._last = np.zeros(2)
        self._travelled = False
        self._drawn_at = 0.0
        self._handles: tuple[object, list[Handle]] = None, []
        self._base = workspace.document.committed
        workspace.document.changed.connect(self._document_changed)
        workspace.selection_changed.connect(self._restart_tool)

    def handles(self, view: Viewport) -> list[Handle]:
        """The handles that are shown in this viewport."""
        if self._handles[0] != (key := (self.workspace.scene, view)):
            self._handles = key, handles.handles(self.workspace.scene, view)
        return handles.visible(self._handles[1], self.workspace.selected)

    def message(self) -> str:
        """The instruction or refusal to show on the canvas, or "" if there is none."""
        if self.sketch is not None:
            name = self.workspace.results.edited_name(self.sketch.side)
            return (
                f"{self.sketch.tool.title} for {name}: {self.sketch.hint()}"
                if self.sketch.tool.build
                else self.sketch.hint()
            )
        if all(is_undrawn(self.workspace.scene, side) for side in range(len(self.workspace.scene.specs))):
            return "Pick a tool above and draw A. Then draw B, and press Space."
        return self.refusal

    def map_reading(self, pixel: Array, view: Viewport) -> str:
        """The value of the map of starts at a pixel, as text; "" if no up-to-date map covers the pixel."""
        image = self.workspace.maps.image
        cell = image.cell_at(pixel, view) if image is not None and self.workspace.maps.current else None
        return image.reading(cell) if image is not None and cell else ""

    # Tools

    def choose_tool(self, name: str | None) -> None:
        """Switch to a drawing tool. None is the select tool, and abandons whatever was in progress."""
        kept = self.end_sketch() if name is not None else ""
        self._drop()
        self.workspace.document.cancel()
        if name is not None:
            self.sketch = Sketch(name, self.workspace.scene, self.workspace.selected)
            self.canvas.setFocus()
        self.canvas.setCursor(Qt.CursorShape.CrossCursor if name else Qt.CursorShape.ArrowCursor)
        self.workspace.hinted.emit(
            f"{key_name('Ctrl')} switches snapping off. {key_name('Backspace')} takes the last point back."
            if name
            else ""
        )
        if kept:
            self.workspace.hinted.emit(kept)
        self.tool_changed.emit()
        self.canvas.update()

    def end_sketch(self) -> str:
        """End the drawing in progress before a change of tool, and keep it if it has enough points.

        Returns a sentence that says what became of the drawing, or "" if none had begun.
        """
        sketch = self.sketch
        if sketch is None or not sketch.points or self.workspace.document.committed is not self._base:
            return ""
        if not sketch.can_finish:
            return f"The unfinished {sketch.tool.title.lower()} had too few points to be kept."
        self.finish_sketch()
        return f"The {sketch.tool.title.lower()} was kept as far as it was drawn."

    def finish_sketch(self, complete: bool = False) -> None:
        """Commit the drawing in progress, if it is `complete` or has enough points."""
        sketch = self.sketch
        if sketch is not None and (complete or sketch.can_finish):
            self.choose_tool(None)
            self._drawn_at = time.monotonic()
            self.workspace.edit(f"Draw {sketch.tool.title}", sketch.scene(with_cursor=False))
            if sketch.tool.build and is_undrawn(self.workspace.scene, 1 - sketch.side):
                self.workspace.select(1 - sketch.side)

    def delete(self) -> None:
        """Take back the drawing's last point, or else delete the handle under the mouse, if it can be."""
        if self.sketch is not None:
            self.sketch.take_back()
            self._show(self.sketch.scene)
        elif self.drag is None and self.hot is not None and self.hot.removed is not None:
            self.workspace.edit(f"Delete {self.hot.name}", self._typed(self.hot.removed()))

    def _typed(self, edited: Scene) -> Scene:
        """The edited scene, in which sets that were typed as inequalities stay in that form."""
        return still_typed(self.workspace.document.committed, edited)

    def _drop(self) -> None:
        """Forget any drawing, drag or other gesture in progress."""
        self.sketch = self.drag = self.hot = self.held_view = self._gesture = self._button = None
        self.refusal, self.resting = "", None

    def _restart_tool(self) -> None:
        """Restart the drawing tool if another set or function has been selected."""
        if self.sketch is not None and self.sketch.side != self.workspace.selected:
            self.choose_tool(self.sketch.name)

    def _document_changed(self) -> None:
        """Abandon the drawing or drag in progress if an undo or a new file has replaced the scene."""
        if self.workspace.document.committed is not self._base:
            self._base, self.hot = self.workspace.document.committed, None
            if self.sketch is not None or self.drag is not None:
                begun = self.sketch is not None and bool(self.sketch.points)
                self.choose_tool(None)
                if begun:
                    self.workspace.hinted.emit("The scene changed, so the unfinished drawing was dropped.")

    def _show(self, make: Callable[[], Scene | None]) -> None:
        """Preview the scene that `make` returns, or note in `refusal` why it is invalid."""
        try:
            if scene := make():
                self.workspace.document.preview(scene)
            self.refusal = ""
        except SceneError as error:
            self.refusal = error.cause[0].upper() + error.cause[1:]

    # Mouse events

    def press(self, pixel: Array, button: Qt.MouseButton, keys: Keys) -> None:
        """Begin what a button starts: a drawing's click, or a drag of a handle, a name or the camera."""
        if self._button is not None:
            return
        view, self.resting = self.canvas.view(), None
        self._button, self._pressed, self._last, self._travelled = button, pixel, pixel, False
        if button == _LEFT and self.sketch is not None:
            self.held_view = view
            self.sketch.press(pixel, view, not keys & _NO_SNAP)
        elif button == _LEFT and (handle := self._handle_at(pixel, view)):
            self.held_view, self.drag = view, Drag(self.workspace.scene, handle, view, pixel)
            if handle.side is not None:
                self.workspace.select(handle.side)
        elif button == _LEFT and (side := self._name_at(pixel)) is not None:
            self._gesture = partial(self._move_name, side)
        else:
            self._gesture = partial(self._move_camera, button == Qt.MouseButton.MiddleButton)

    def move(self, pixel: Array, keys: Keys) -> None:
        """Carry on the gesture, drawing or drag in progress, or else show what is under the mouse."""
        view, snap = self.canvas.view(), not keys & _NO_SNAP
        self._travelled = self._travelled or length(pixel - self._pressed) > 3
        if self._gesture is not None:
            if self._travelled:
                self._gesture(self._last, pixel, keys)
                self._last = pixel
        elif self.sketch is not None:
            self.sketch.move(pixel, view, snap)
            self._show(self.sketch.scene)
        elif self.drag is not None:
            moved = partial(self.drag.to, pixel, bool(keys & Keys.ShiftModifier), snap)
            self.workspace.dragged = True
            try:
                self._show(lambda: (scene := moved()) and self._typed(scene))
            finally:
                self.workspace.dragged = False
        else:
            self._hover(pixel, view)

    def release(self, pixel: Array, button: Qt.MouseButton) -> None:
        """End the drag or the drawing's click. If the mouse has not moved, act on it as a click."""
        if button != self._button:
            return
        drag, gesture, view = self.drag, self._gesture, self.canvas.view()
        self.drag = self.held_view = self._gesture = self._button = None
        self.refusal = ""
        if drag is not None:
            self.workspace.document.commit(f"Drag {drag.handle.name}")
            self._hover(pixel, self.canvas.view())
        elif self.sketch is not None and gesture is None:
            if self.sketch.release(view):
                self.finish_sketch(complete=True)
        elif self._travelled:
            if self.sketch is None:
                self.workspace.document.commit("Move name")
        elif button == _RIGHT and self.sketch is not None:
            self.finish_sketch()
        elif button == _RIGHT:
            self._offer_menu(pixel, view)
        elif button == _LEFT:
            self._click(pixel, view)

    def double_click(self, pixel: Array, button: Qt.MouseButton, keys: Keys) -> None:
        """Add a vertex or the like to the selected set, unless the click has another use as a plain press."""
        view, mapped = self.canvas.view(), self.workspace.maps.image is not None
        if self.sketch is not None or button != _LEFT or mapped or self._handle_at(pixel, view):
            self.press(pixel, button, keys)
        elif time.monotonic() - self._drawn_at > 0.6:  # not the second half of the click that ended a drawing
            for text, scene in list(self._additions(self.workspace.selected, pixel, view).items())[:1]:
                self.workspace.edit(text, scene)

    def leave(self) -> None:
        """Clear the highlight, the hint and the drawing's cursor when the mouse leaves the canvas."""
        self.hot = self.resting = None
        if self.sketch is not None and self._button is None:
            self.sketch.cursor = None
            self._show(self.sketch.scene)
        elif self._button is None:
            self.workspace.hinted.emit("")

    def zoom(self, factor: float, pixel: Array | None = None) -> None:
        """Zoom about a pixel, or the middle, unless the view is held for a drag or a drawing's click."""
        if self.held_view is None:
            view = self._stop_following()
            self.workspace.move_camera(
                view.camera.zoomed(factor, view.from_screen(view.middle if pixel is None else pixel))
            )

    # Helpers of the mouse events

    def _handle_at(self, pixel: Array, view: Viewport) -> Handle | None:
        return handles.handle_at(self.handles(view), pixel, view, self.workspace.selected)

    def _name_at(self, pixel: Array) -> int | None:
        """The index of the set or function whose name is drawn at the pixel, or None."""
        boxes = self.canvas.frame.backdrop.boxes if self.canvas.frame else ()
        return next((box.owner for box in boxes if box.owner is not None and box.holds(pixel)), None)

    def _stop_following(self) -> Viewport:
        """Stop the camera from following the run, and return the viewport that it had reached."""
        view = self.canvas.view()
        if self.workspace.scene.view.follow:
            self.workspace.document.set_view(follow=False)
        return view

    def _move_camera(self, panning: bool, last: Array, pixel: Array, keys: Keys) -> None:
        """Follow the mouse from `last` to `pixel`: orbit in 3D, and pan in 2D, with Shift or if `panning`."""
        if self.workspace.camera.solid and not (panning or keys & Keys.ShiftModifier):
            self.workspace.move_camera(
                self.workspace.camera.orbited(*(0.4 * (pixel - last) * [-1, 1]).tolist())
            )
        else:
            view = self._stop_following()
            self.workspace.move_camera(view.camera.centred(view.from_screen(view.middle + last - pixel)))

    def _move_name(self, side: int, last: Array, pixel: Array, keys: Keys) -> None:
        """Preview the scene with a set's name moved as the mouse has, from `last` to `pixel`."""
        x, y = (pixel - last + (self.workspace.scene.looks[side].label_offset or (0, 0))).tolist()
        self.workspace.document.preview(self.workspace.scene.with_look(side, label_offset=(x, y)))

    def _hover(self, pixel: Array, view: Viewport) -> None:
        """Note what is under the mouse, and set the cursor, the hint and the tooltip to suit it."""
        self.hot = self._handle_at(pixel, view)
        movable = self.hot is not None or self._name_at(pixel) is not None
        self.resting = None if movable else pixel
        told = [] if movable else self._symbols_at(pixel)
        self.canvas.setCursor(Qt.CursorShape.OpenHandCursor if movable else Qt.CursorShape.ArrowCursor)
        if self.hot is not None:
            lifts = view.camera.solid and self.hot.along is None
            hint = f"Drag the {self.hot.name}.{' Shift moves it up and down.' * lifts}"
            hint += f" {key_name('Ctrl')} switches snapping off."
            hint += " Delete removes it." * (self.hot.removed is not None)
            hint = tie_hint(self.workspace.scene, self.hot) or hint
        elif movable:
            hint = "Drag the name."
        elif told:
            hint = " ".join(told)
        elif reading := self.map_reading(pixel, view):
            hint = f"{reading}. Click to start there."
        else:
            hint = "Drag to orbit, with Shift to pan." if view.camera.solid else "Drag to pan."
            hint += " Scroll to zoom. Right-click for more."
        self.workspace.hinted.emit(maths_to_html(hint))
        lines = "<br>".join(map(maths_to_html, told))
        self.canvas.setToolTip(f'<p style="white-space:nowrap">{lines}</p>' if told else "")

    def _symbols_at(self, pixel: Array) -> list[str]:
        """What the symbols in the label or the caption under the mouse mean."""
        frame = self.canvas.frame
        return (
            explanations(text_at([*frame.moving, frame.still], pixel), self.workspace.results.scene)
            if frame
            else []
        )

    def _click(self, pixel: Array, view: Viewport) -> None:
        """Move the start to the clicked cell of the map of starts, or else select the clicked set."""
        scene, image = self.workspace.scene, self.workspace.maps.image
        if image is not None and (cell := image.cell_at(pixel, view)):
            self.workspace.edit("Move start", replace(scene, start=image.starts[cell].copy()))
        elif (sides := handles.side_at(scene, pixel, view)) and self.workspace.selected not in sides:
            self.workspace.select(sides[0])

    def _additions(self, side: int, pixel: Array, view: Viewport) -> dict[str, Scene]:
        """The scenes that result from adding a vertex, a ray or the like at the pixel, by menu text."""
        scene, name = self.workspace.scene, self.workspace.results.edited_name(side)
        if scene.dimension not in (2, 3) or scene.constraint is not None or is_undrawn(scene, side):
            return {}
        found = reshaping.additions(scene.specs[side], scene.dimension, pointed_at(pixel, view))
        return {
            f"Add {what} to {name}": self._typed(scene.with_spec(side, spec)) for what, spec in found.items()
        }

    def _offer_menu(self, pixel: Array, view: Viewport) -> None:
        """Open the right-click menu, with the edits that are possible at this pixel."""
        scene, edits = self.workspace.scene, {}
        if (handle := self._handle_at(pixel, view)) and handle.removed:
            edits[f"Delete {handle.name}"] = self._typed(handle.removed())
        with suppress(SceneError):
            edits |= untying(scene, handle) if handle else {}
        with suppress(SceneError):
            edits |= self._additions(0, pixel, view) | self._additions(1, pixel, view)
        if scene.dimension in (2, 3):
            edits["Start here"] = replace(scene, start=pointed_at(pixel, view))
        menu = QMenu(self.canvas)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, edited in edits.items():
            menu.addAction(text.replace("&", "&&"), partial(self.workspace.edit, text, edited))
        menu.addSeparator()
        menu.addAction("Fit the view", self.workspace.fit)
        menu.popup(self.canvas.mapToGlobal(QPoint(*(pixel * self.canvas.zoom).astype(int).tolist())))
