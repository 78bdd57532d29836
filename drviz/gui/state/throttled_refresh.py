"""Limits how often the widgets beside the canvas refresh during a drag, which they would otherwise slow."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from drviz.gui.state.workspace import Workspace


class ThrottledRefresh(QObject):
    """Calls `refresh` when the workspace changes, but in a canvas drag at most `rate` times a second."""

    def __init__(
        self, workspace: Workspace, refresh: Callable[[], None], parent: QObject, rate: int = 5
    ) -> None:
        super().__init__(parent)
        self._workspace, self._refresh, self._pending = workspace, refresh, False
        self._rest = QTimer(self, singleShot=True, interval=1000 // rate)
        self._rest.timeout.connect(self._catch_up)
        workspace.changed.connect(self._changed)

    def _changed(self) -> None:
        """Refresh at once, unless a drag is under way and the last refresh was too recent."""
        self._pending = True
        if not self._workspace.dragged:
            self._rest.stop()
            self._pending = False
            self._refresh()
        elif not self._rest.isActive():
            self._catch_up()

    def _catch_up(self) -> None:
        """If a change is waiting, refresh, and begin the pause before the next refresh."""
        if self._pending:
            self._pending = False
            self._rest.start()
            self._refresh()
