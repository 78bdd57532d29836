"""Warnings about how ambiguous input was read: shown in the banner, and hidden once they no longer hold."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from drviz.gui.canvas.strips import Banner
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.first_paint import FirstPaint
from drviz.notation import notices
from drviz.scene.writing.contents import full_table


class InputWarnings(QObject):
    """Keeps the window's banner in step with the open scene's warnings."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self.workspace, self.window = workspace, window
        self._known: list[str] = []  # the scene's warnings, when they were last looked at
        self._shown = ""
        self._typed_into: object = None  # the scene that a warning about typing speaks of
        workspace.document.opened.connect(self._opened)
        workspace.document.settled.connect(self._review)
        self._first_paint = FirstPaint(window, self._review)  # checking formulas may load slow libraries

    def tell(self, warnings: list[str]) -> None:
        """Show warnings about typed text that became plain numbers, of which the scene keeps no record."""
        self._show(warnings)
        self._typed_into = full_table(self.workspace.scene) | {"view": None}

    def _opened(self) -> None:
        self._known = []
        QTimer.singleShot(0, self, self._review)  # after the banner has hidden itself for the new scene

    def _review(self) -> None:
        """Show the scene's new warnings, and hide those that an edit has outdated."""
        if not self._first_paint.is_over:
            return
        scene = self.workspace.scene
        now = [line for notice in scene.notices for line in notice.splitlines()]
        outdated = self._typed_into is not None and self._typed_into != full_table(scene) | {"view": None}
        if set(now) - set(self._known):
            self._show(now)
        elif outdated or set(now) != set(self._known):
            banner = self.window.findChild(Banner)
            if banner and banner.isVisible() and self._shown and self._shown.startswith(banner.text.text()):
                banner.hide()
                self._show(now)
            self._typed_into = None
        self._known = now

    def _show(self, warnings: list[str]) -> None:
        self._shown, self._typed_into = notices.summary(warnings), None
        if warnings:
            self.workspace.warned.emit(self._shown)


@contextmanager
def warnings_shown(field: QWidget) -> Iterator[None]:
    """Show in the banner the warnings that are raised while a field reads what was typed."""
    board = field.window().findChild(InputWarnings)
    with notices.collected() as warnings:
        yield
    if warnings and board:
        board.tell(warnings)
