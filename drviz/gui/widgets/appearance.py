"""The palette and the icons."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import (
    QApplication,
    QWidget,
)

from drviz.core import resources
from drviz.figure.drawing.theme import Theme, mix


@cache
def icon(name: str, color: str) -> QIcon:
    """The bundled SVG icon of this name, in a colour."""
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
    """Give the whole application the Fusion style, and a palette in the theme's colours."""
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
    for each in (role.WindowText, role.Text, role.ButtonText, role.Highlight, role.Accent):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(mix(theme.paper, theme.ink, 0.42)))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)


@contextmanager
def looks_restored(application: QApplication) -> Iterator[None]:
    """Restore the application's style, style sheet and palette on exit: it may be another program's."""
    sheet = application.styleSheet()
    application.setStyleSheet("")  # a sheet wraps the style in one of its own
    style, palette = application.style(), application.palette()
    style.setParent(None)  # or Qt would delete it on being given another
    try:
        yield
    finally:
        application.setStyle(style)
        style.setParent(application)
        application.setPalette(palette)
        application.setStyleSheet(sheet)


def tinted(widget: QWidget, text: str = "", background: str = "") -> None:
    """Set a widget's text and background colours. An empty string leaves the inherited colour."""
    palette = QPalette()
    if text:
        palette.setColor(QPalette.ColorRole.WindowText, QColor(text))
    if background:
        palette.setColor(QPalette.ColorRole.Window, QColor(background))
        widget.setAutoFillBackground(True)
    widget.setPalette(palette)
