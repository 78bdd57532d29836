"""Letters as outlines, for an SVG that needs no font."""

import zlib
from collections.abc import Iterator

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QTextLayout

from drviz.markup import Span
from drviz.render.fonts import characters_of, font_of
from drviz.render.formats.vectors import digits
from drviz.render.painting import outline_of

_COMMANDS = {
    QPainterPath.ElementType.MoveToElement: "M",
    QPainterPath.ElementType.LineToElement: "L",
    QPainterPath.ElementType.CurveToElement: "C",
    QPainterPath.ElementType.CurveToDataElement: " ",
}


class Glyphs:
    """The letters' outlines of one SVG. Each is named by its shape, so two figures in a page cannot clash."""

    def __init__(self) -> None:
        self._outlines: dict[str, str] = {}

    def uses(self, span: Span, start: QPointF) -> list[str] | None:
        """The <use> elements that draw a span; None if a character, such as an emoji, has no outline."""
        if span.formula:
            return [self._use(_outline(outline_of(span)), start.x(), start.y())]
        layout = QTextLayout(characters_of(span), font_of(span))
        layout.beginLayout()
        line = layout.createLine()
        layout.endLayout()
        uses, blanks = [], sum(each.isspace() or not each.isprintable() for each in span.text)
        for run in layout.glyphRuns():
            for index, place in zip(run.glyphIndexes(), run.positions(), strict=True):
                if outline := _outline(run.rawFont().pathForGlyph(index)):
                    x, y = start.x() + place.x(), start.y() + place.y() - line.ascent()
                    uses.append(self._use(outline, x, y))
                else:
                    blanks -= 1
        return uses if blanks >= 0 else None

    def _use(self, outline: str, x: float, y: float) -> str:
        name = self._outlines.setdefault(outline, f"g{zlib.crc32(outline.encode()):x}")
        return f'<use xlink:href="#{name}" x="{digits(x, 1)}" y="{digits(y, 1)}"/>'

    def definitions(self) -> Iterator[str]:
        return (f'<path id="{name}" d="{outline}"/>' for outline, name in self._outlines.items())


def _outline(path: QPainterPath) -> str:
    elements = map(path.elementAt, range(path.elementCount()))
    text = "".join(f"{_COMMANDS[each.type]}{digits(each.x, 1)} {digits(each.y, 1)}" for each in elements)
    return "" if path.isEmpty() else text
