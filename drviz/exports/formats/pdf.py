"""PDF, with a page for each picture, and with text that is copied and searched as it was written.

Qt's table from glyphs back to text leaves out every character beyond U+FFFF, such as 𝑥 and 𝒜, and takes a
space for a tab. So each character that was used is painted once more on a spare page of its own, which shows
the code that Qt gave to its glyph. The table is then corrected, and the spare pages are dropped.
"""

import math
import re
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QFont, QPageSize, QPainter, QPdfWriter

from drviz.exports.fonts import characters_of, font_of
from drviz.exports.painting import advance_of, color_of, layout_of, paint, paint_label
from drviz.exports.vector_shapes import printable, trimmed, without_cells
from drviz.figure.drawing.shapes import Label, Picture
from drviz.text import Span

if TYPE_CHECKING:
    from pypdf import PageObject

# At each position, the ligature such as ffi that starts there, or else the character.
_LIGATURE_OR_CHARACTER = re.compile("(?=(ff[il]|f[fil]|.))")
# A range of a ToUnicode table: the first and last glyph codes, then the first character or a list of all.
_RANGE = re.compile(rb"<(\w{4})> <(\w{4})> (?:<(\w{4})>|\[([^]]*)\])")
_TABLE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
%s
endcmap CMapName currentdict /CMap defineresource pop end end
"""


def write_pdf(
    pictures: Iterable[Picture], path: Path, size: tuple[float, float], paper: str, title: str
) -> None:
    """Write one page for each picture. The size is in points."""
    from pypdf import PdfReader, PdfWriter
    from pypdf.generic import RectangleObject

    painted, samples = _painted(pictures, size, paper, title)
    source, result = PdfReader(BytesIO(painted)), PdfWriter()
    count = len(source.pages) - len(samples)
    spare = zip(source.pages[count:], samples, strict=True)
    # Where two characters share a glyph, as a space and a no-break space do, the plainer comes last and wins.
    _correct_text_tables(sorted(spare, key=lambda sample: sample[1], reverse=True))
    for page in source.pages[:count]:
        page.mediabox = page.trimbox = RectangleObject((0, 0, *size))  # Qt knows only whole points
        result.add_page(page)
    result.pdf_header, result.metadata = source.pdf_header, source.metadata
    result.xmp_metadata = source.xmp_metadata
    result.write(path)


def _painted(
    pictures: Iterable[Picture], size: tuple[float, float], paper: str, title: str
) -> tuple[bytes, list[str]]:
    """Qt's own PDF of the pictures, and the text that each of the spare pages at its end stands for."""
    samples: dict[tuple[str, str], tuple[QFont, str]] = {}

    def paint_and_note(painter: QPainter, label: Label) -> None:
        paint_label(painter, label)
        for span, start, _ in layout_of(label).spans:
            if span.formula:
                span = _paint_unseen_text(painter, label, span, start)
            font, drawn = font_of(span), characters_of(span)
            for found in _LIGATURE_OR_CHARACTER.finditer(drawn):
                samples.setdefault((font.key(), found[1]), (font, span.text[slice(*found.span(1))]))

    whole, buffer = QSizeF(math.ceil(size[0]), math.ceil(size[1])), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("drviz")
    writer.setTitle(printable(title))
    writer.setResolution(72)
    writer.setPageSize(QPageSize(whole, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    painter = QPainter(writer)
    try:
        for index, picture in enumerate(pictures):
            if index:
                writer.newPage()
            painter.resetTransform()
            painter.translate(0, whole.height() - size[1])
            if picture.background:
                painter.fillRect(QRectF(0, 0, *size), color_of(picture.background))
            painter.scale(size[0] / picture.width, size[1] / picture.height)
            shapes = trimmed(picture.shapes, picture.width, picture.height)
            paint(painter, without_cells(shapes, paper), vector=True, letter=paint_and_note)
        painter.setPen(color_of("#000000"))
        for (_, drawn), (font, _) in samples.items():
            writer.newPage()
            painter.setFont(font)
            painter.drawText(QPointF(), drawn)
    finally:
        painter.end()
    return bytes(buffer.data().data()), [text for _, text in samples.values()]


def _paint_unseen_text(painter: QPainter, label: Label, formula: Span, start: QPointF) -> Span:
    """Lay a formula's text over its outlines, to be searched and copied. Returns the painted span."""
    words, scale = Span(formula.text, serif=True), layout_of(label).scale
    painter.save()
    painter.translate(label.x + scale * start.x(), label.y + scale * start.y())
    painter.scale(scale * advance_of(formula) / (advance_of(words) or 1.0), scale)
    painter.setPen(color_of(label.color, 0.0))
    painter.setFont(font_of(words))
    painter.drawText(QPointF(), characters_of(words))
    painter.restore()
    return words


def _correct_text_tables(samples: Iterable[tuple["PageObject", str]]) -> None:
    """Make the glyph on each spare page stand for that page's text, in its font's ToUnicode table."""
    tables: dict[str, tuple[Any, dict[int, str]]] = {}
    for page, text in samples:
        contents = page.get_contents()
        commands = "" if contents is None else contents.get_data().decode("latin-1")
        # The name of each font that the page selects, and the code of the glyph that it then shows.
        glyphs = re.findall(r"(?s)(/F\d+) [\d.]+ Tf.*?<(\w{4})> Tj\s+ET", commands)
        if len(glyphs) != 1 or commands.count(" Tj") != 1 or not (code := int(glyphs[0][1], 16)):
            continue  # no font has the character, or it is drawn as a picture or with several glyphs
        if (name := glyphs[0][0]) not in tables:
            resources: Any = page["/Resources"]
            stream = resources["/Font"][name]["/ToUnicode"]
            tables[name] = stream, _read_table(stream.get_data())
        tables[name][1][code] = text
    for stream, table in tables.values():
        stream.set_data(_written_table(table))


def _read_table(source: bytes) -> dict[int, str]:
    """The text of each glyph code, from the ranges that Qt writes."""
    table = {}
    for first, last, start, listed in _RANGE.findall(source):
        codes = range(int(first, 16), int(last, 16) + 1)
        points = [int(each, 16) for each in re.findall(rb"\w{4}", listed)]
        points = points or [int(start, 16) + offset for offset in range(len(codes))]
        table.update({code: chr(point) for code, point in zip(codes, points, strict=True) if point})
    return table


def _written_table(table: dict[int, str]) -> bytes:
    rows = [f"<{code:04X}> <{text.encode('utf-16-be').hex()}>" for code, text in sorted(table.items())]
    blocks = [rows[at : at + 100] for at in range(0, len(rows), 100)]  # the format allows no longer ones
    lines = ("\n".join([f"{len(block)} beginbfchar", *block, "endbfchar"]) for block in blocks)
    return (_TABLE % "\n".join(lines)).encode()
