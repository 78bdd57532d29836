"""Numbers in narrow cells. Cut short by an ellipsis, one such as ≈−0.… would say nothing."""

from typing import Any

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QStyledItemDelegate

_MARGINS = 7


class FittedNumbers(QStyledItemDelegate):
    """Fits the number in a cell's user role to the cell, with fewer digits and then a narrower font."""

    def initStyleOption(self, option: Any, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        room = option.rect.width() - _MARGINS
        if room <= 0 or option.fontMetrics.horizontalAdvance(option.text) <= room:
            return
        if (value := index.data(Qt.ItemDataRole.UserRole)) is None:
            return
        for digits, stretch in ((3, 100), (2, 100), (2, 85), (2, 72), (1, 72)):
            font, text = QFont(option.font), f"{value:.{digits}g}"
            font.setStretch(stretch)
            text = ("≈" * (float(text) != value) + text).replace("-", "−")
            if (metrics := QFontMetrics(font)).horizontalAdvance(text) <= room:
                option.font, option.fontMetrics, option.text = font, metrics, text
                return
