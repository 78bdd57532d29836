"""Numbers that change at every frame of a drag cannot be read, and laying them out slows the drag."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from drviz.ui.state.workspace import Workspace


class Paced(QObject):
    """Refreshes at each change of the stage, but for a drag on the canvas only ten times a second."""

    def __init__(self, space: Workspace, refresh: Callable[[], None], parent: QObject) -> None:
        super().__init__(parent)
        self._space, self._refresh, self._owed = space, refresh, False
        self._rest = QTimer(self, singleShot=True, interval=100)
        self._rest.timeout.connect(self._catch_up)
        space.changed.connect(self._changed)

    def _changed(self) -> None:
        self._owed = True
        if not self._space.dragged:
            self._rest.stop()
            self._owed = False
            self._refresh()
        elif not self._rest.isActive():
            self._catch_up()

    def _catch_up(self) -> None:
        if self._owed:
            self._owed = False
            self._rest.start()
            self._refresh()
