"""What the menus need of the main window."""

from typing import Protocol

from PySide6.QtWidgets import QDockWidget

from drviz.figure.drawing.theme import Theme
from drviz.ui.canvas.widget import Canvas
from drviz.ui.dialogs.open_and_save import SceneFiles
from drviz.ui.shell.dialog_opener import Dialogs
from drviz.ui.state.storage import Storage
from drviz.ui.state.workspace import Workspace
from drviz.ui.widgets.commands import Commands


class MenuHost(Protocol):
    workspace: Workspace
    storage: Storage
    canvas: Canvas
    filing: SceneFiles
    dialogs: Dialogs
    commands: Commands
    docks: dict[str, QDockWidget]

    def close(self) -> bool: ...
    def escape(self) -> None: ...
    def reset_layout(self) -> None: ...
    def set_theme(self, theme: Theme) -> None: ...
    def sweep(self) -> None: ...
    def toggle_dock(self, name: str) -> None: ...
