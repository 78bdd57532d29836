"""What the pointer needs of the canvas: what it last showed, and through which viewport."""

from PySide6.QtWidgets import QWidget

from drviz.figure.canvas.frame import Frame, viewport
from drviz.figure.drawing.camera import Viewport
from drviz.ui.state.workspace import Workspace


class Surface(QWidget):
    def __init__(self, space: Workspace) -> None:
        super().__init__()
        self.space, self.zoom = space, 1.0
        self.frame: Frame | None = None

    def view(self) -> Viewport:
        space, size = self.space, (self.width() / self.zoom, self.height() / self.zoom)
        return viewport(space.stage, space.playback.time, space.camera, *size, space.scene.view.follow)
