"""The canvas's base class, for the mouse handler and the background renderer, which the canvas imports."""

from PySide6.QtWidgets import QWidget

from drviz.figure.canvas.frame import Frame, viewport
from drviz.figure.drawing.camera import Viewport
from drviz.ui.state.workspace import Workspace


class CanvasBase(QWidget):
    """A widget that knows the frame that it last showed, and its viewport. `zoom` magnifies all sizes."""

    def __init__(self, space: Workspace) -> None:
        super().__init__()
        self.space, self.zoom = space, 1.0
        self.frame: Frame | None = None

    def view(self) -> Viewport:
        space, size = self.space, (self.width() / self.zoom, self.height() / self.zoom)
        return viewport(space.stage, space.playback.time, space.camera, *size, space.scene.view.follow)
