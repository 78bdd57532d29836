"""A table of typed inequalities, which shows beside each one how it was read."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPalette
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QToolTip

from drviz.gui.side_table.number_table import Index, NumberTable
from drviz.notation.lines.inequalities import Line

_MARGIN = 4
_MOST_IN_TIP = 16


class _WithReading(QStyledItemDelegate):
    """Paints a typed inequality and, in the room that is left or at least 45% of the row, how it was read."""

    def __init__(self, table: "LineTable") -> None:
        super().__init__(table)
        self.table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        lines, metrics, cell = self.table.lines_at(index.row()), option.fontMetrics, option.rect
        reading = self.table.reading(index.row())
        if not reading:
            super().paint(painter, option, index)
            return
        left = cell.width() - metrics.horizontalAdvance(index.data()) - 4 * _MARGIN
        room = min(metrics.horizontalAdvance(reading) + 2 * _MARGIN, max(left, int(0.45 * cell.width())))
        typed = QStyleOptionViewItem(option)
        typed.rect = cell.adjusted(0, 0, -room, 0)
        super().paint(painter, typed, index)
        doubtful = any(line.doubts for line in lines)  # BrightText is the palette's warning colour
        role = QPalette.ColorRole.BrightText if doubtful else QPalette.ColorRole.PlaceholderText
        painter.save()
        painter.setPen(option.palette.color(role))
        painter.drawText(
            QRect(cell.right() - room, cell.top(), room - _MARGIN, cell.height()),
            Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter,
            metrics.elidedText(reading, Qt.TextElideMode.ElideRight, room - _MARGIN),
        )
        painter.restore()


class LineTable(NumberTable):
    """A table with one column of text, for a typed inequality in each row."""

    def __init__(self) -> None:
        super().__init__([""], growing=True, lines=True)
        self._typed: Sequence[str] = ()
        self._read: dict[int, list[Line]] = {}
        self.setItemDelegate(_WithReading(self))

    def set_lines(self, typed: Sequence[str], read: Sequence[Line]) -> None:
        """Show the typed rows. `read` holds the constraints parsed from them, perhaps several for a row."""
        self._typed, self._read = typed, {}
        for line in read:
            self._read.setdefault(line.item, []).append(line)
        self.set_rows([[text] for text in typed])
        self.viewport().update()

    def lines_at(self, row: int) -> list[Line]:
        """The constraints parsed from a row; empty if its text has not been accepted yet."""
        current = row < min(len(self.rows), len(self._typed)) and self.rows[row] == [self._typed[row]]
        return self._read.get(row, []) if current else []

    def reading(self, row: int, most: int = 4) -> str:
        """How a row was read, as text; "" if there is nothing to show."""
        return ", ".join(filter(None, (line.reading(most) for line in self.lines_at(row))))

    def viewportEvent(self, event: QEvent) -> bool:
        """Show a long reading as a tooltip."""
        # Only for a reading that is cut short, since a tooltip may cover the face that the row lights.
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            row = self.rowAt(event.pos().y())
            reading = self.reading(row, _MOST_IN_TIP) if row >= 0 else ""
            if reading and self.fontMetrics().horizontalAdvance(reading) > 0.4 * self.viewport().width():
                QToolTip.showText(event.globalPos(), "Read as\n" + reading.replace(", ", "\n"), self)
                return True
        return super().viewportEvent(event)
