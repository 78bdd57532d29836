"""The widget that shows the figure, and what wheels and trackpads mean on it. The mouse is in `pointer`.

`Pointer` acts on the mouse. It holds the `drag` or the `sketch` (a drawing) in progress, the `hot` handle
under the mouse, and where the mouse is `resting` if it is over none. `workspace.maps` computes the image that
colours each start. `processor.claim()` makes background jobs wait for the window.
"""

import sys
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QSinglePointEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy

from drviz.core.arrays import Array
from drviz.exports.painting import color_of, paint
from drviz.figure.canvas.frame import Frame, FrameBuilder
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.label_layout import text_width
from drviz.figure.drawing.shapes import Fill, Group, Label, Shape
from drviz.figure.editing import editor_marks
from drviz.gui.canvas.canvas_base import CanvasBase
from drviz.gui.canvas.pointer import Pointer
from drviz.gui.canvas.slow_frames import SlowFrames
from drviz.gui.state.preparing import is_large
from drviz.gui.state.thread_sharing import processor
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.pixmap_caches import LabelCache, PixmapCache
from drviz.text import maths, plain

_LEFT = Qt.MouseButton.LeftButton


def zoom_of(event: QWheelEvent | QNativeGestureEvent) -> float:
    """The factor by which a scroll or a pinch zooms, or 1 for an event that does not zoom."""
    if isinstance(event, QNativeGestureEvent):
        pinched = event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        return max(1 + event.value(), 0.1) if pinched else 1.0
    # A trackpad counts pixels. So may a wheel, but how many depends on its driver.
    if event.phase() != Qt.ScrollPhase.NoScrollPhase or event.angleDelta().isNull():
        return 1.003 ** (event.pixelDelta().y() or event.angleDelta().y() / 2)
    return 1.0015 ** event.angleDelta().y()


def is_control_click(event: QMouseEvent) -> bool:
    """Whether this is a Mac's Control-click, which Qt reports as a right click with Meta held."""
    return event.button() == Qt.MouseButton.RightButton and _holds_control(event)


def keys_of(event: QMouseEvent) -> Qt.KeyboardModifier:
    """The event's modifier keys. A Mac's Control key counts as Ctrl, like its Command key."""
    keys = event.modifiers()
    return keys | Qt.KeyboardModifier.ControlModifier if _holds_control(event) else keys


def _holds_control(event: QMouseEvent) -> bool:
    """Whether a Mac's Control key is down, which Qt reports as Meta."""
    return sys.platform == "darwin" and bool(event.modifiers() & Qt.KeyboardModifier.MetaModifier)


class Canvas(CanvasBase):
    """The picture of the sets and the run at the timeline's time, with handles and messages over it."""

    def __init__(self, workspace: Workspace, presenting: bool = False) -> None:
        super().__init__(workspace)
        self.pointer = Pointer(workspace, self)
        self._composer, self._slow = FrameBuilder(numbered=not presenting), SlowFrames(self)
        self._grid, self._still = PixmapCache(), PixmapCache()
        self._labels = LabelCache()
        self._failed: object = None  # the last scene that could not be drawn
        self._presenting = presenting
        self._control_click = False
        self._mouse_moved_timer = QTimer(self, singleShot=True, interval=2500)  # handles show while it runs
        self._mouse_moved_timer.timeout.connect(self.update)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(320, 240)
        self.setAccessibleName("Canvas")
        for signal in (
            workspace.changed,
            workspace.redraw,
            workspace.playback.moved,
            workspace.playback.switched,
        ):
            signal.connect(self.update)

    def number_vertices(self, wanted: bool) -> None:
        """Switch the numbers beside the vertices on or off."""
        self._composer.numbered = wanted
        self.update()

    def view(self) -> Viewport:
        """The current viewport, which stands still during a drag even if the camera follows the run."""
        if self.pointer.held_view is not None:
            return self.pointer.held_view
        return super().view()

    def paintEvent(self, event: QPaintEvent) -> None:
        processor.claim()
        with QPainter(self) as painter:
            try:
                self._paint(painter)
            except Exception as error:
                painter.fillRect(self.rect(), color_of(self.workspace.theme.paper))
                painter.setPen(color_of(self.workspace.theme.warning))
                painter.drawText(
                    self.rect(),
                    Qt.AlignmentFlag.AlignCenter,
                    "This view could not be drawn. Undo, or View ▸ Fit.",
                )
                if self._failed is not self.workspace.scene:  # once, and not at each repaint
                    self._failed = self.workspace.scene
                    QTimer.singleShot(0, self, lambda error=error: self.workspace.report(error))

    def _paint(self, painter: QPainter) -> None:
        """Build and paint the frame for the present time, and then the overlay of handles and messages."""
        workspace, view = self.workspace, self.view()
        image = workspace.maps.follow(workspace.results, view, workspace.document.previewing)
        height = self.height() / self.zoom
        inputs = (
            workspace.results,
            workspace.playback.time,
            view,
            height,
            workspace.theme,
            workspace.camera,
            image,
            self.pointer.drag is not None,
        )
        moving: list[Shape] = []
        self._labels.next_frame()
        # A large scene's frames are built in the background. Beyond 3D that is needed only in very many
        # dimensions, where projecting on the fixed points and drawing bars for each coordinate are slow.
        if is_large(workspace.results.scene) and (
            workspace.results.drawable or workspace.results.scene.dimension > 300
        ):
            numbered = self._composer.numbered

            def compose(composer: FrameBuilder) -> Frame:
                composer.numbered = numbered
                return composer.frame(*inputs)

            self._slow.show(painter, (inputs, numbered), compose)
        else:
            self._slow.forget()
            frame = self.frame = self._composer.frame(*inputs)
            self._paint_still(painter, frame)
            moving = frame.moving
        painter.scale(self.zoom, self.zoom)
        self._paint_shapes(painter, [*moving, Group(0, 0, view.width, view.height, self._overlay(view))])

    def _paint_shapes(self, painter: QPainter, shapes: list[Shape]) -> None:
        """Paint shapes. During a drag, labels that have not moved are copied from cached images."""
        paint(painter, shapes, letter=self._labels.paint if self.pointer.drag else None)

    def _paint_still(self, painter: QPainter, frame: Frame) -> None:
        """Paint the part of the frame that does not move with time, from a cache where possible.

        The grid has a cache of its own, since a drag changes everything else.
        """
        still, grid, paper = frame.still, frame.backdrop.grid, self.workspace.theme.paper

        def part(target: QPainter, shapes: Sequence[Shape]) -> None:
            """Paint some of the still shapes, magnified and clipped to their box."""
            target.save()
            target.scale(self.zoom, self.zoom)
            self._paint_shapes(target, [Group(still.x, still.y, still.width, still.height, shapes)])
            target.restore()

        def background(target: QPainter) -> None:
            """Paint the paper and the grid."""
            target.fillRect(self.rect(), color_of(paper))
            part(target, grid)

        def whole(target: QPainter) -> None:
            """Paint the background, from its cache during a drag, and then the other still shapes."""
            if grid and self.pointer.drag:
                self._grid.paint(self, target, (grid, paper, self.zoom), background)
            else:
                background(target)
            part(target, still.shapes[len(grid) :])

        self._still.paint(self, painter, still, whole)

    def _overlay(self, view: Viewport) -> list[Shape]:
        """The shapes that only the screen shows: handles, the drawing in progress, readouts and messages."""
        workspace, pointer = self.workspace, self.pointer
        pen = Pen(view, workspace.results.lens, workspace.theme.for_scene(workspace.scene))
        if workspace.lit_row is not None:
            editor_marks.draw_row(pen, workspace.scene, *workspace.lit_row)
        shows_handles = (
            pointer.drag
            or self._mouse_moved_timer.isActive()
            or not (self._presenting or workspace.playback.playing)
        )
        if pointer.sketch is not None:
            editor_marks.draw_sketch(pen, pointer.sketch)
        elif pointer.drag is not None:
            editor_marks.draw_handle(pen, pointer.drag.handle, pointer.drag.point, hot=True)
            editor_marks.draw_readout(pen, pointer.drag.point, pointer.drag.snapped_to)
        elif shows_handles and (self.frame is None or self.frame.view == view):  # a slow frame may lag behind
            editor_marks.draw_handles(pen, pointer.handles(view), pointer.hot, workspace.selected)
        if pointer.resting is not None and (reading := pointer.map_reading(pointer.resting, view)):
            editor_marks.draw_tag(pen, pointer.resting, maths(reading), workspace.theme.ink)
        lagging = workspace.maps.image is not None and not workspace.maps.current
        waiting = "Drawing…" if self._slow.late else "The map is catching up…" * lagging
        if message := pointer.message() or waiting:
            text, middle, level = plain(message), view.width / 2, view.height - 44  # the top is for notes
            half = min(text_width(text, 13) / 2 + 10, middle - 4)
            box = np.array([[-half, -13], [half, -13], [half, 13], [-half, 13]]) + np.array([middle, level])
            pen.shapes.append(
                Fill([box], workspace.theme.warning if pointer.refusal else workspace.theme.ink, 0.88)
            )
            pen.shapes.append(Label(middle, level, text, workspace.theme.paper, 13, room=2 * half - 12))
        return [*pen.shapes, *pen.labels]

    def _pixel(self, event: QSinglePointEvent) -> Array:
        """The event's position in the figure's logical pixels."""
        return np.array([event.position().x() / self.zoom, event.position().y() / self.zoom])

    def _button(self, press: QMouseEvent) -> Qt.MouseButton:
        """The button that a press counts as.

        While drawing, a Mac's Control-click is a left click, since a right click would end the drawing.
        """
        self._control_click = self.pointer.sketch is not None and is_control_click(press)
        return _LEFT if self._control_click else press.button()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pointer.press(self._pixel(event), self._button(event), keys_of(event))
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.pointer.double_click(self._pixel(event), self._button(event), keys_of(event))
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        processor.claim()
        self._mouse_moved_timer.start()
        self.pointer.move(self._pixel(event), keys_of(event))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.pointer.release(self._pixel(event), _LEFT if self._control_click else event.button())
        self._control_click = False
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom_by(event)

    def event(self, event: QEvent) -> bool:
        """Zoom on a trackpad's pinch, and leave all but such gestures to Qt."""
        if isinstance(event, QNativeGestureEvent):
            self._zoom_by(event)
            return True
        return super().event(event)

    def _zoom_by(self, event: QWheelEvent | QNativeGestureEvent) -> None:
        if (factor := zoom_of(event)) != 1:  # resting fingers must not stop the follow camera
            self.pointer.zoom(factor, self._pixel(event))

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer.leave()
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.pointer.finish_sketch()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.pointer.delete()
        else:
            super().keyPressEvent(event)
        self.update()
