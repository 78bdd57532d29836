"""The bars around the canvas: the toolbar, the banner for errors and warnings, and the status line."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QColor, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QLayout,
    QMenu,
    QSizePolicy,
    QStatusBar,
    QToolButton,
    QWidget,
)

from drviz.core import limits
from drviz.figure.drawing.theme import mix
from drviz.figure.editing.tools import FUNCTION_TOOLS, NONCONVEX_TOOLS, TOOLS
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.appearance import icon, tinted
from drviz.gui.widgets.controls import label, row, tool_button


def _separator() -> QFrame:
    rule = QFrame(frameShape=QFrame.Shape.VLine, frameShadow=QFrame.Shadow.Sunken)
    rule.setFixedWidth(9)
    return rule


class ToolStrip(QWidget):
    """The toolbar above the canvas: which set to draw, the drawing tools, and a few common commands."""

    def __init__(self, workspace: Workspace, actions: dict[str, QAction]) -> None:
        super().__init__()
        self.workspace, self._actions = workspace, actions
        self.sides = [tool_button(actions[f"side:{side}"]) for side in range(limits.SETS)]
        self.adding = tool_button(actions["add-set"])
        self.buttons = {
            name: tool_button(actions[f"tool:{name}"])
            for name in ("select", *TOOLS)
            if name not in FUNCTION_TOOLS + NONCONVEX_TOOLS
        }
        self.functions = self._menu_button(FUNCTION_TOOLS, "Draw a function")
        self.nonconvex = self._menu_button(NONCONVEX_TOOLS, "Draw a set that is not convex")
        select, *shapes, start = self.buttons.values()
        others = [tool_button(actions[name]) for name in ("fit", "follow", "gallery", "present", "export")]
        self._sets = QWidget(self)
        self._sets.setLayout(row(label("Draw "), *self.sides, self.adding, spacing=1))
        self._rows = (
            row(
                select,
                _separator(),
                self._sets,
                *shapes,
                self.nonconvex,
                self.functions,
                start,
                None,
                spacing=1,
            ),
            row(None, *others[:2], _separator(), *others[2:], spacing=1),
        )
        self._box = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        for each in self._rows:
            self._box.addLayout(each)
        self._box.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._box.setSpacing(0)
        self._box.setContentsMargins(4, 2, 4, 2)
        self.setMinimumWidth(460)
        self._shown: object = None
        workspace.changed.connect(self._refresh)
        self._refresh()

    def _menu_button(self, tools: tuple[str, ...], tip: str) -> QToolButton:
        """A button that drops down a menu of these drawing tools."""
        button, menu = tool_button(), QMenu(self)
        menu.addActions([self._actions[f"tool:{name}"] for name in tools])
        button.setMenu(menu)
        button.setToolTip(tip)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._wrap()

    def _wrap(self) -> None:
        """In a narrow window, move the other commands to a second row, and the sets' buttons if need be."""
        first, second = self._rows
        self._sets.adjustSize()
        for each in self._rows:
            each.removeWidget(self._sets)
        if first.sizeHint().width() + self._sets.sizeHint().width() + 9 <= self.width():
            first.insertWidget(2, self._sets)
        else:
            second.insertWidget(0, self._sets)
        fits = sum(each.sizeHint().width() for each in self._rows) + 8 <= self.width()
        self._box.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)
        self.setMinimumHeight(self._box.sizeHint().height())

    def _refresh(self) -> None:
        """Bring the sets' buttons and the icons up to date with the scene's names, theme and dimension."""
        results, theme = self.workspace.results, self.workspace.theme.for_scene(self.workspace.scene)
        names = [results.edited_name(side) for side in range(len(results.scene.specs))]
        names = [name if len(name) <= 5 else name[:4].rstrip() + "…" for name in names]
        if self._shown == (shown := (names, theme, results.scene.dimension)):
            return
        self._shown = shown
        self.buttons["plane"].setVisible(results.scene.dimension == 3)
        self.nonconvex.setIcon(icon("nonconvex", theme.ink))
        self.functions.setIcon(icon("function", theme.ink))
        for side, button in enumerate(self.sides):
            button.setVisible(side < len(names))
            if side >= len(names):
                continue
            self._actions[f"side:{side}"].setIconText(names[side].replace("&", "&&"))
            palette, font = QPalette(), button.font()
            palette.setColor(QPalette.ColorRole.ButtonText, QColor(theme.legible(theme.sets[side])))
            font.setBold(True)
            button.setPalette(palette)
            button.setFont(font)
            button.setMinimumSize(26, 27)
        self._wrap()


class Banner(QWidget):
    """A bar for errors and warnings, which neither blocks the window nor vanishes unread."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.text, close = workspace, label(wrap=True), tool_button()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        close.setText("✕")
        close.clicked.connect(self.hide)
        layout = row(self.text, close)
        layout.setStretch(0, 1)
        layout.setContentsMargins(10, 4, 4, 4)
        self.setLayout(layout)
        self.hide()
        workspace.warned.connect(self._tell)
        workspace.document.opened.connect(self.hide)
        workspace.changed.connect(self._tint)

    def _tint(self) -> None:
        """Colour the banner's background to suit the theme."""
        if not self.isHidden():
            tinted(self, background=mix(self.workspace.theme.paper, self.workspace.theme.sets[1], 0.25))

    def _tell(self, text: str) -> None:
        """Show the banner with this message, cut to 600 characters."""
        self.text.setText(text[:600])
        self.show()
        self._tint()


class StatusLine(QStatusBar):
    """The status bar: a hint, the progress of background work, and a Stop or Resume button."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.hint, self.pending, self.stop = (
            workspace,
            label(rich=True),
            label(),
            tool_button(),
        )
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFixedHeight(24)
        self.setSizeGripEnabled(False)
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.pending)
        self.addPermanentWidget(self.stop)
        self._delay = QTimer(self, singleShot=True, interval=300)  # quick work should not flicker here
        self._delay.timeout.connect(self._refresh)
        self.stop.clicked.connect(self._stop_or_resume)
        workspace.hinted.connect(self.hint.setText)
        for worker in workspace.workers:
            worker.busy_changed.connect(self._busy_changed)
        workspace.sweeps.switched.connect(self._busy_changed)
        for background in (
            workspace.opening,
            workspace.framing,
        ):  # these were waited for already, so no delay
            background.progressed.connect(self._refresh)
        self._busy_changed()

    def _busy_changed(self) -> None:
        """Refresh the line: after a delay if work has just begun, and otherwise at once."""
        if self.workspace.progress and not self.stop.isVisible():
            self._delay.start()
            self.stop.hide()
        else:
            self._refresh()

    def _refresh(self) -> None:
        """Show the work in progress with Stop, or "Stopped." with Resume, or neither."""
        busy, stopped = bool(self.workspace.progress), self.workspace.stopped
        self.pending.setText(self.workspace.progress if busy else "Stopped." if stopped else "")
        self.stop.setText("Stop" if busy else "Resume")
        self.stop.setVisible(busy or stopped)

    def _stop_or_resume(self) -> None:
        if self.workspace.progress:
            self.workspace.stop()
        else:
            self.workspace.resume()
        self._refresh()
