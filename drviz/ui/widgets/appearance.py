"""Palette, icons and the small widgets that several parts of the window use."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSpinBox,
    QToolButton,
    QWidget,
)

from drviz import resources
from drviz.figure.drawing.theme import Theme, mix


@cache
def icon(name: str, color: str) -> QIcon:
    source = (resources.ICONS / f"{name}.svg").read_text(encoding="utf-8").replace("currentColor", color)
    made = QIcon()
    for side in (20, 40, 256) if name == "drviz" else (20, 40):
        pixmap = QPixmap(side, side)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            QSvgRenderer(source.encode()).render(painter)
        made.addPixmap(pixmap)
    return made


def apply_theme(theme: Theme) -> None:
    role = QPalette.ColorRole
    chrome = mix(theme.paper, theme.ink, 0.16 if theme.name == "dark" else 0.04)  # Qt shades outlines from it
    palette = QPalette(QColor(chrome), QColor(chrome))
    colors = {
        theme.paper: (role.Base, role.ToolTipBase, role.HighlightedText),
        theme.ink: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.faint: (role.PlaceholderText,),
        theme.sets[0]: (role.Highlight, role.Link, role.Accent),
        theme.grid: (role.AlternateBase, role.Mid),
    }
    for color, roles in (*colors.items(), (theme.warning, (role.BrightText,))):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(mix(theme.paper, theme.ink, 0.42)))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)


def tinted(widget: QWidget, text: str = "", background: str = "") -> None:
    palette = QPalette()
    if text:
        palette.setColor(QPalette.ColorRole.WindowText, QColor(text))
    if background:
        palette.setColor(QPalette.ColorRole.Window, QColor(background))
        widget.setAutoFillBackground(True)
    widget.setPalette(palette)


def label(text: str = "", rich: bool = False, wrap: bool = False) -> QLabel:
    """Never guesses the format, so that what a user wrote stays text."""
    made = QLabel(wordWrap=wrap, textFormat=Qt.TextFormat.RichText if rich else Qt.TextFormat.PlainText)
    made.setText(text)
    return made


def faint(made: QLabel, warning: bool = False) -> QLabel:
    """Coloured by a role of the palette, so that it follows a change of theme."""
    made.setForegroundRole(QPalette.ColorRole.BrightText if warning else QPalette.ColorRole.PlaceholderText)
    return made


def tool_button(action: QAction | None = None, framed: bool = False) -> QToolButton:
    """It takes no focus, so Space and the arrows go on driving the timeline."""
    button = QToolButton(autoRaise=not framed)
    button.setIconSize(QSize(20, 20))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if action is not None:
        button.setDefaultAction(action)
    return button


def push_button(text: str, pressed: Callable[[], object]) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(lambda: pressed())
    return button


def check_box(action: QAction) -> QCheckBox:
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
    """It reports a typed number once that is finished."""
    box = QSpinBox(minimum=low, maximum=high, value=value)
    box.setKeyboardTracking(False)
    return box


def row(*parts: QWidget | None, spacing: int = 4) -> QHBoxLayout:
    """None is a stretch."""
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
    layout = QBoxLayout(QBoxLayout.Direction.TopToBottom, widget)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout
