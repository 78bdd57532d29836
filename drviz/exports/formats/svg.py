"""SVG, with letters as outlines. Qt's own generator depends on the viewer's fonts, and makes large files."""

import itertools
import zlib
from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath, QTextLayout

from drviz.core.arrays import Array
from drviz.exports.fonts import EM, FAMILIES, characters_of, font_of
from drviz.exports.painting import (
    HALO_ALPHA,
    HALO_CORNER,
    advance_of,
    halo_of,
    is_rounded,
    layout_of,
    outline_of,
)
from drviz.exports.vector_shapes import digits, printable, strokes, tiles_of, trimmed
from drviz.figure.drawing.shapes import DASH, Cells, Curve, Dots, Fill, Group, Label, Lines, Picture, Shape
from drviz.text import Span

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
        """A <use> element that draws the outline at (x, y). The outline is noted for `definitions`."""
        name = self._outlines.setdefault(outline, f"g{zlib.crc32(outline.encode()):x}")
        return f'<use xlink:href="#{name}" x="{digits(x, 1)}" y="{digits(y, 1)}"/>'

    def definitions(self) -> Iterator[str]:
        """A <path> element for each outline that has been used, for the file's <defs>."""
        return (f'<path id="{name}" d="{outline}"/>' for outline, name in self._outlines.items())


def _outline(path: QPainterPath) -> str:
    """A Qt path as SVG path data; "" if it is empty."""
    elements = map(path.elementAt, range(path.elementCount()))
    text = "".join(f"{_COMMANDS[each.type]}{digits(each.x, 1)} {digits(each.y, 1)}" for each in elements)
    return "" if path.isEmpty() else text


def svg_of(
    picture: Picture, size: tuple[float, float], paper: str, title: str, notes: str, unit: str = ""
) -> str:
    """The SVG text of a picture. Its size is in `unit`, or in pixels if that is empty."""
    width, height, glyphs = digits(size[0], 3), digits(size[1], 3), Glyphs()
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.1" '
        f'width="{width}{unit}" height="{height}{unit}" viewBox="0 0 {width} {height}" '
        f'font-family="{", ".join(FAMILIES)}, sans-serif">',
        f"<title>{escape(printable(title))}</title>",
    ]
    if notes:
        lines.append("<desc>" + escape("\n".join(map(printable, notes.splitlines()))) + "</desc>")
    if picture.background:
        lines.append(_rectangle(QRectF(0, 0, *size), _paint("fill", picture.background)))
    shapes = trimmed(picture.shapes, picture.width, picture.height)
    body = list(_elements(shapes, paper, itertools.count(), glyphs))
    lines += ["<defs>", *glyphs.definitions(), "</defs>"]
    lines.append(f'<g transform="scale({digits(size[0] / picture.width, 6)})">')
    return "\n".join([*lines, *body, "</g>", "</svg>", ""])


def _elements(shapes: Iterable[Shape], paper: str, serials: Iterator[int], glyphs: Glyphs) -> Iterator[str]:
    """The SVG elements of the shapes. `paper` is the colour behind them, and `serials` numbers the clips."""
    for shape in shapes:
        match shape:
            case Fill():
                outlines = "".join(f"{_path(polygon)}Z" for polygon in shape.polygons)
                yield f'<path d="{outlines}"{_paint("fill", shape.color, shape.alpha)}/>'
            case Lines() | Curve():
                yield f'<path d="{"".join(map(_path, strokes(shape)))}" fill="none"{_stroke(shape)}/>'
            case Dots():
                yield f"<g{_paint('fill', shape.color, shape.alpha)}>"
                for x, y in shape.points.tolist():
                    yield f'<circle cx="{digits(x)}" cy="{digits(y)}" r="{digits(shape.radius)}"/>'
                yield "</g>"
            case Label():
                yield from _label(shape, glyphs)
            case Cells():
                matrix = " ".join(digits(entry, 6) for entry in (*shape.across, *shape.down, *shape.corner))
                yield f'<g transform="matrix({matrix})">'
                for tiles in tiles_of(shape, paper):
                    boxes = "".join(f"M{x} {y}h{w}v{h}h-{w}Z" for x, y, w, h in tiles.boxes.tolist())
                    yield f'<path d="{boxes}"{_paint("fill", tiles.color)}/>'
                yield "</g>"
            case Group():
                # Named by its size, so that two figures in one page cannot clip each other wrongly.
                name = f"box-{digits(shape.width)}-{digits(shape.height)}-{next(serials)}"
                box, shift = QRectF(0, 0, shape.width, shape.height), f"{digits(shape.x)} {digits(shape.y)}"
                yield f'<defs><clipPath id="{name}">{_rectangle(box)}</clipPath></defs>'
                yield f'<g transform="translate({shift})" clip-path="url(#{name})">'
                yield from _elements(shape.shapes, paper, serials, glyphs)
                yield "</g>"


def _path(points: Array) -> str:
    """SVG path data for the line through these points."""
    return "M" + "L".join(f"{digits(x)} {digits(y)}" for x, y in points.tolist())


def _paint(part: str, color: str, alpha: float = 1.0) -> str:
    """The colour and opacity attributes for `part`, which is "fill" or "stroke"."""
    return f' {part}="{color}"' + (f' {part}-opacity="{digits(alpha, 3)}"' if alpha < 1 else "")


def _stroke(shape: Lines | Curve) -> str:
    """The attributes for a line's colour, width, dashes and ends."""
    style = f'{_paint("stroke", shape.color, shape.alpha)} stroke-width="{digits(shape.width)}"'
    if shape.dashed:
        style += f' stroke-dasharray="{" ".join(digits(part * shape.width**0.5) for part in DASH)}"'
    return style + ' stroke-linejoin="round"' + ' stroke-linecap="round"' * is_rounded(shape)


def _rectangle(box: QRectF, style: str = "") -> str:
    x, y, width, height = map(digits, (box.x(), box.y(), box.width(), box.height()))
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}"{style}/>'


def _label(shape: Label, glyphs: Glyphs) -> Iterator[str]:
    """A label as outlines, with its text unseen on top of them, to be found, copied and read aloud."""
    scale, backing, spans = layout_of(shape)
    yield f'<g transform="translate({digits(shape.x)} {digits(shape.y)}) scale({digits(scale, 5)})">'
    if shape.halo and (rings := halo_of(shape)):
        outlines = "".join(
            "M" + " ".join(digits(each, 1) for each in ring.ravel().tolist()) + "Z" for ring in rings
        )
        yield f'<path d="{outlines}"{_paint("fill", shape.halo, HALO_ALPHA)}/>'
    elif shape.halo:
        yield _rectangle(backing, f' rx="{digits(HALO_CORNER * EM)}"{_paint("fill", shape.halo, HALO_ALPHA)}')
    for span, start, bar in spans:
        color = _paint("fill", span.color or shape.color)
        style = ' font-style="italic"' * span.italic + ' font-weight="bold"' * span.bold
        if (uses := glyphs.uses(span, start)) is not None:
            yield f"<g{color}>{''.join(uses)}</g>"
            # The viewer's font has other widths, and a selection should still cover the outlines.
            style += (
                f' fill-opacity="0" textLength="{digits(advance_of(span))}" lengthAdjust="spacingAndGlyphs"'
            )
        yield (
            f'<text x="{digits(start.x())}" y="{digits(start.y())}" font-size="{font_of(span).pixelSize()}"'
            f'{style}{color} xml:space="preserve">{escape(span.text)}</text>'
        )
        if bar is not None:
            yield _rectangle(bar, color)
    yield "</g>"
