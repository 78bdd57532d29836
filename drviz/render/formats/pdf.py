"""PDF, with a page for each picture and a point for each pixel."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from drviz.figure.drawing.shapes import Picture
from drviz.render.formats.vectors import printable, trimmed, without_cells
from drviz.render.painting import color_of, paint


def write_pdf(pictures: Iterable[Picture], path: Path, size: tuple[int, int], paper: str, title: str) -> None:
    writer = QPdfWriter(str(path))
    writer.setCreator("drviz")
    writer.setTitle(printable(title))
    writer.setResolution(72)
    writer.setPageSize(
        QPageSize(QSizeF(*size), QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    painter = QPainter(writer)
    try:
        for index, picture in enumerate(pictures):
            if index:
                writer.newPage()
            painter.resetTransform()
            if picture.background:
                painter.fillRect(QRectF(0, 0, *size), color_of(picture.background))
            painter.scale(size[0] / picture.width, size[1] / picture.height)
            shapes = trimmed(picture.shapes, picture.width, picture.height)
            paint(painter, without_cells(shapes, paper), vector=True)
    finally:
        painter.end()
    if not _is_whole(path):
        raise OSError("the PDF was cut short; the disk may be full")


def _is_whole(path: Path) -> bool:
    """Qt stops writing at the first failure, and does not say so."""
    with open(path, "rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return b"%%EOF" in file.read()
