"""The bundled scenes as thumbnails, in teaching order.

`tinted` sets a widget's text and background colours.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel, QPushButton, QWidget

from drviz.exports.raster import image_of
from drviz.exports.sheets.page import Page
from drviz.figure.canvas.frame import CAPTION_HEIGHT
from drviz.figure.canvas.map_layer import COARSE
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import finished_results
from drviz.gui.side_table.scene_editor import scrolling
from drviz.gui.state.worker import Worker
from drviz.gui.widgets.appearance import tinted
from drviz.gui.widgets.controls import label, stacked
from drviz.scene.catalogue import Entry, catalogue
from drviz.scene.reading import loading

_WIDTH, _HEIGHT, _COLUMNS = 224, 164, 4


@lru_cache(maxsize=64)
def thumbnail(path: Path, theme: Theme, ratio: float) -> QImage:
    """A small picture of a bundled scene and its run, without construction, labels, grid or caption."""
    scene = loading.load(path)
    results = finished_results(
        scene.with_view(layers=scene.view.layers - {"construction", "labels", "grid"}), panels=False
    )
    assert results.run is not None
    page = Page(results, 2 * _WIDTH, 2 * _HEIGHT + CAPTION_HEIGHT, theme, cell=COARSE / 2)
    steps = (
        2
        if scene.view.layers & {"mesh", "cloud"} or not results.problem.of_sets
        else results.run.last_useful_step
    )
    image = image_of(
        page.picture(page.results.phases * steps), (round(_WIDTH * ratio), round(page.height / 2 * ratio))
    )
    image = image.copy(QRect(0, 0, image.width(), round(_HEIGHT * ratio) - 1))
    image.setDevicePixelRatio(ratio)
    return image


class Card(QPushButton):
    """A button with one scene's thumbnail, title and summary."""

    def __init__(self, entry: Entry, theme: Theme) -> None:
        super().__init__(autoDefault=True)
        self.picture, title, summary = QLabel(), label(entry.title), label(entry.summary, wrap=True)
        self.picture.setFixedSize(_WIDTH, _HEIGHT)
        tinted(self.picture, background=theme.paper)
        font = title.font()
        font.setBold(True)
        title.setFont(font)
        tinted(summary, theme.faint)
        summary.setContentsMargins(0, 3, 0, 0)  # or the bar of a W̅ in the first line is cut off
        summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        stacked(self, self.picture, title, summary, margin=6, spacing=3).setStretch(2, 1)
        self.setAccessibleName(entry.title)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedSize(_WIDTH + 12, _HEIGHT + 25 + 4 * self.fontMetrics().lineSpacing())


class Gallery(QDialog):
    """A dialog of the bundled scenes. It emits `chosen` with the path of the one that is clicked."""

    chosen = Signal(object)

    def __init__(self, theme: Theme, report: Callable[[Exception], None], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Gallery")
        page = QWidget()
        layout, self.cards = stacked(page, margin=12, spacing=8), {}
        for group, entries in groupby(catalogue(), lambda entry: entry.group):
            layout.addWidget(label(f"<h3>{group}</h3>", rich=True))
            grid = QGridLayout()
            grid.setColumnStretch(_COLUMNS, 1)
            for index, entry in enumerate(entries):
                card = self.cards[entry.path] = Card(entry, theme)
                card.clicked.connect(lambda *_, path=entry.path: self._choose(path))
                grid.addWidget(card, *divmod(index, _COLUMNS))
            layout.addLayout(grid)
        stacked(self, scrolling(page))
        self.resize(_COLUMNS * (_WIDTH + 20) + 44, min(760, self.screen().availableSize().height() - 60))
        self.worker, paths, ratio = Worker(self), list(self.cards), self.devicePixelRatioF()
        self.worker.failed.connect(report)

        def job() -> Iterator[tuple[Path, QImage]]:
            return ((path, thumbnail(path, theme, ratio)) for path in paths)

        self.worker.submit(
            job, lambda made: self.cards[made[0]].picture.setPixmap(QPixmap.fromImage(made[1]))
        )

    def _choose(self, path: Path) -> None:
        self.accept()
        self.chosen.emit(path)

    def done(self, result: int) -> None:
        self.worker.close()
        super().done(result)
