"""The canvas's base class, for the mouse handler and the background renderer, which the canvas imports."""

from PySide6.QtWidgets import QWidget

from drviz.figure.canvas.frame import Frame, viewport
from drviz.figure.drawing.camera import Viewport
from drviz.gui.state.workspace import Workspace


class CanvasBase(QWidget):
    """A widget that knows the frame that it last showed, and its viewport. `zoom` magnifies all sizes."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.zoom = workspace, 1.0
        self.frame: Frame | None = None

    def view(self) -> Viewport:
        """The viewport for the widget's size and the camera at the present time of playback."""
        workspace, size = self.workspace, (self.width() / self.zoom, self.height() / self.zoom)
        return viewport(
            workspace.results, workspace.playback.time, workspace.camera, *size, workspace.scene.view.follow
        )
