"""Redirects typing to a window that has been raised, but that the window manager has not activated yet."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget


class KeyHandover(QObject):
    """Sends keys to `field` until its window is active. In the window behind, they would be shortcuts."""

    def __init__(self, field: QWidget) -> None:
        super().__init__(field)
        self._field = field
        self._patience = QTimer(self, singleShot=True, interval=3000)  # a window manager may refuse
        self._patience.timeout.connect(self._stop)

    def start(self) -> None:
        """Begin to redirect keys, for at most three seconds, unless the field's window is active already."""
        if (application := QApplication.instance()) and not self._field.isActiveWindow():
            application.installEventFilter(self)
            self._patience.start()

    def _stop(self) -> None:
        self._patience.stop()
        if application := QApplication.instance():
            application.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind, field = event.type(), self._field
        if field.isActiveWindow() or not field.isVisible() or kind == QEvent.Type.MouseButtonPress:
            self._stop()
        elif (
            isinstance(event, QKeyEvent)
            and isinstance(watched, QWidget)
            and watched.window() is not field.window()
        ):
            if kind == QEvent.Type.KeyPress:
                QApplication.sendEvent(field, event)
            event.accept()  # which also keeps it from being a shortcut
            return True
        return False
