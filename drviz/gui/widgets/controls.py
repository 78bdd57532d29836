"""Labels, buttons and layouts, made the same way throughout the window."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSpinBox,
    QToolButton,
    QWidget,
)


def label(text: str = "", rich: bool = False, wrap: bool = False) -> QLabel:
    """A label that never guesses whether its text is HTML, so that what a user wrote stays text."""
    made = QLabel(wordWrap=wrap, textFormat=Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText)
    made.setText(text)
    return made


def faint(made: QLabel, warning: bool = False) -> QLabel:
    """Give a label the faint or the warning colour, by a palette role, so that it follows the theme."""
    made.setForegroundRole(QPalette.ColorRole.BrightText if warning else QPalette.ColorRole.PlaceholderText)
    return made


def tool_button(action: QAction | None = None, framed: bool = False) -> QToolButton:
    """A tool button that takes no focus, so that Space and the arrows go on driving the timeline."""
    button = QToolButton(autoRaise=not framed)
    button.setIconSize(QSize(20, 20))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if action is not None:
        button.setDefaultAction(action)
    return button


def push_button(text: str, pressed: Callable[[], object]) -> QPushButton:
    """A button that calls `pressed`, and that does not become a dialog's default."""
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(lambda: pressed())
    return button


def check_box(action: QAction) -> QCheckBox:
    """A check box that mirrors and triggers a checkable action."""
    box = QCheckBox(action.text())
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.setToolTip(action.statusTip())
    box.setStatusTip(action.statusTip())

    def follow() -> None:
        box.setChecked(action.isChecked())
        box.setEnabled(action.isEnabled())

    action.changed.connect(follow)
    box.clicked.connect(action.trigger)
    follow()
    return box


def spin_box(low: int, high: int, value: int = 0) -> QSpinBox:
    """A spin box that reports a typed number only once it is finished."""
    box = QSpinBox(minimum=low, maximum=high, value=value)
    box.setKeyboardTracking(False)
    return box


def row(*parts: QWidget | None, spacing: int = 4) -> QHBoxLayout:
    """A horizontal layout of the parts, in which None is a stretch."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part)
    return layout


def stacked(widget: QWidget, *parts: QWidget | QBoxLayout, margin: int = 0, spacing: int = 0) -> QBoxLayout:
    """Give `widget` a vertical layout of the parts, and return the layout."""
    layout = QBoxLayout(QBoxLayout.Direction.TopToBottom, widget)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout
