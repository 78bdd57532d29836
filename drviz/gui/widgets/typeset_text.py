"""Text with formulas in Qt's widgets. Their rich text cannot hold outlines, so each formula is a picture."""

import math
from dataclasses import replace
from functools import lru_cache

from PySide6.QtCore import QBuffer, QEvent, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QStyle, QStyleOptionFrame, QWidget

from drviz.exports.fonts import EM, formula_path
from drviz.exports.painting import layout_of, paint_label
from drviz.figure.drawing.label_layout import fitted
from drviz.figure.drawing.shapes import FORMULA_SIZE, Label
from drviz.text import Formula, Span, Text, plain, styled, to_html, to_unicode, users_text

# After these, the pictures of a widget's formulas must be painted anew.
RESTYLING = frozenset(
    {
        QEvent.Type.PaletteChange,
        QEvent.Type.FontChange,
        QEvent.Type.DevicePixelRatioChange,
        QEvent.Type.Resize,
    }
)


def html_for(widget: QWidget, text: Text, color: QColor, room: float) -> str:
    """Rich text whose formulas suit the widget's font and screen. One wider than `room` is set smaller."""

    def picture(span: Span, formula: Formula) -> str:
        em = min(FORMULA_SIZE * widget.fontInfo().pixelSize(), max(room, 20) / (formula.width or 1.0))
        x_height, ratio = widget.fontMetrics().xHeight(), widget.devicePixelRatioF()
        return _image_tag(formula, span.color or color.name(), em, x_height, ratio)

    # A word joiner keeps Qt from breaking the line after the dollar of a formula that is shown as typed.
    html = to_html(text, picture).replace("$\\", "$\u2060\\")
    return f'<div style="white-space:pre-wrap">{html}</div>'


@lru_cache(maxsize=256)
def _image_tag(formula: Formula, color: str, em: float, x_height: int, ratio: float) -> str:
    """An HTML image of a formula, padded so that it sits on the baseline.

    Qt can only centre an image, a quarter of the x-height above the baseline.
    """
    middle = x_height / 4
    above = math.ceil(max(em * formula.ascent - middle, em * formula.descent + middle) + middle + 0.5)
    above += round(0.25 * em) * (max(formula.ascent, formula.descent) > 0.9)  # clear of the next line
    width, height = math.ceil(em * formula.width) + 1, round(2 * (above - middle))
    image = QImage(round(ratio * width), round(ratio * height), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(ratio, ratio)
        painter.translate(0.5, above)
        painter.fillPath(formula_path(formula, em), QColor(color))
    file = QBuffer()
    image.save(file, "PNG")  # type: ignore[call-overload]
    data = bytes(file.data().toBase64().data()).decode()
    size = f"width={width} height={height}"
    return f'<img src="data:image/png;base64,{data}" {size} style="vertical-align:middle">'


class TypesetLabel(QLabel):
    """A label for a `Text`, whose formulas follow its colour, font and width."""

    def __init__(self, wrap: bool = True) -> None:
        self._text: Text = ()
        super().__init__(wordWrap=wrap, textFormat=Qt.TextFormat.RichText)
        self.setMinimumWidth(1)  # a long formula or word must not widen the window

    def show_text(self, text: Text) -> None:
        self._text = text
        room = self.contentsRect().width() - 4 if self.wordWrap() else math.inf
        self.setText(html_for(self, text, self.palette().color(self.foregroundRole()), room))
        self.setAccessibleDescription(to_unicode(text) if any(span.formula for span in text) else "")

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in RESTYLING and any(span.formula for span in self._text):
            self.show_text(self._text)
        return handled


class TypesetLineEdit(QLineEdit):
    """A one-line field whose formulas are typeset except while it is edited."""

    _typeset = False

    def set_typeset(self, on: bool) -> None:
        """Choose whether $…$ in the text is shown as mathematics."""
        if on != self._typeset:
            self._typeset = on
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        text = users_text(self.text(), self._typeset and not self.hasFocus())
        if text == plain(self.text()):
            super().paintEvent(event)
            return
        size, frame = self.fontInfo().pixelSize(), QStyleOptionFrame()
        text = fitted(styled(text, bold=self.font().bold()), (self.height() - 2) / size)
        line = Label(4, self.height() / 2, text, self.palette().text().color().name(), size, "left")
        if layout_of(squeezed := replace(line, room=self.width() - 8)).scale > 0.75 * size / EM:
            line = squeezed
        self.initStyleOption(frame)
        with QPainter(self) as painter:
            self.style().drawPrimitive(QStyle.PrimitiveElement.PE_PanelLineEdit, frame, painter, self)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(self.rect().adjusted(2, 0, -2, 0))
            paint_label(painter, line)
