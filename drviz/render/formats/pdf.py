"""PDF, with a page for each picture."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from drviz.figure.drawing.shapes import Picture
from drviz.render.formats.vectors import printable, trimmed, without_cells
from drviz.render.painting import color_of, paint


def write_pdf(
    pictures: Iterable[Picture], path: Path, size: tuple[float, float], paper: str, title: str
) -> None:
    """The size is in points."""
    whole = math.ceil(size[0]), math.ceil(size[1])
    writer = QPdfWriter(str(path))
    writer.setCreator("drviz")
    writer.setTitle(printable(title))
    writer.setResolution(72)
    writer.setPageSize(
        QPageSize(QSizeF(*whole), QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    painter = QPainter(writer)
    try:
        for index, picture in enumerate(pictures):
            if index:
                writer.newPage()
            painter.resetTransform()
            painter.translate(0, whole[1] - size[1])
            if picture.background:
                painter.fillRect(QRectF(0, 0, *size), color_of(picture.background))
            painter.scale(size[0] / picture.width, size[1] / picture.height)
            shapes = trimmed(picture.shapes, picture.width, picture.height)
            paint(painter, without_cells(shapes, paper), vector=True)
    finally:
        painter.end()
    if not _is_whole(path):
        raise OSError("the PDF was cut short; the disk may be full")
    if whole != size:
        _resize_pages(path, size)


def _resize_pages(path: Path, size: tuple[float, float]) -> None:
    """Qt knows only whole points. The new numbers take the room of the old, so the file's index holds."""
    box = f"0 0 {size[0]:.3f} {size[1]:.3f}".encode()
    pattern = rb"(?m)^(/(?:Media|Trim)Box \[)([\d. ]{%d,})(?=\])" % len(box)
    path.write_bytes(re.sub(pattern, lambda old: old[1] + box.ljust(len(old[2])), path.read_bytes()))


def _is_whole(path: Path) -> bool:
    """Qt stops writing at the first failure, and does not say so."""
    with open(path, "rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return b"%%EOF" in file.read()
