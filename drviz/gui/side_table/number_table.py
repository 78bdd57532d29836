"""A table of numbers, each fitted to its cell. A cell keeps what was typed until the scene accepts it.

A `Written` is a float that keeps the expression that was typed for it, as its `text`.
"""

import html
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QFocusEvent, QFont, QFontMetrics, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QMenu,
    QStyledItemDelegate,
    QTableView,
)

from drviz.core.errors import SceneError
from drviz.gui.canvas.input_warnings import warnings_shown
from drviz.gui.state.waiting import run_with_progress
from drviz.notation import allowed_names, notices, numbers, parameter_names, tables
from drviz.notation.typed_expressions import Written, as_written, expressions_in

_MARGINS = 7  # pixels of a cell's width that its text cannot use

Cell = float | str
Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROW, _MOST_ROWS = 21, 9  # a row's height in pixels, and the most rows shown without scrolling
_ROLES = (
    Qt.ItemDataRole.DisplayRole,
    Qt.ItemDataRole.EditRole,
    Qt.ItemDataRole.ToolTipRole,
    Qt.ItemDataRole.UserRole,
)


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


def shown_number(value: float) -> str:
    """A number's text for display: the expression it was typed as, or its value, with ≈ if rounded."""
    return value.text if isinstance(value, Written) else _rounded(value)


def edited_number(value: float) -> str:
    """A number's text for editing: the expression it was typed as, or its value in full."""
    return value.text if isinstance(value, Written) else numbers.exact_text(value)


def number_tip(value: Cell) -> str:
    """A tooltip with a typed expression and its value; "" for a cell that is no expression."""
    return f"<p>{html.escape(value.text)} = {value + 0.0:.10g}</p>" if isinstance(value, Written) else ""


def _rounded(value: float) -> str:
    """A number in full if five digits give it exactly, and otherwise as ≈ and three digits."""
    text = f"{value + 0.0:.5g}"
    return (text if float(text) == value else f"≈{value:.3g}").replace("-", "−").replace("inf", "∞")


def _differ(old: list[Cell], new: list[Cell]) -> bool:
    """Whether two rows differ, if only in that a number has gained or lost its expression."""
    return old != new or list(map(type, old)) != list(map(type, new))


class _Model(QAbstractTableModel):
    """Rows of numbers or text. An edit only emits `typed`; with `growing`, a blank last row adds rows."""

    typed = Signal(int, int, str)

    def __init__(self, parent: QTableView, headings: Sequence[str], growing: bool) -> None:
        super().__init__(parent)
        self.rows: list[list[Cell]] = []
        self.headings, self.growing = list(headings), growing

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows) + self.growing

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = 0) -> Any:
        """A cell's text to show or to edit, its tooltip, or in the user role its plain number or None."""
        if role not in _ROLES:
            return None
        cell = self.rows[index.row()][index.column()] if index.row() < len(self.rows) else ""
        if role == Qt.ItemDataRole.UserRole:
            return None if isinstance(cell, str | Written) else float(cell)
        if role == Qt.ItemDataRole.ToolTipRole:
            return number_tip(cell) or None
        if isinstance(cell, str):
            return cell
        return shown_number(cell) if role == Qt.ItemDataRole.DisplayRole else edited_number(cell)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.headings[section]
        return str(section + 1) if section < len(self.rows) else "+"

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        if value != self.data(index, Qt.ItemDataRole.EditRole):
            self.typed.emit(index.row(), index.column(), str(value))
        return True

    def put(self, rows: list[list[Cell]]) -> None:
        """Replace the rows, and tell the view only of those that changed."""
        before, after = len(self.rows), len(rows)
        changed = [
            at for at, (old, new) in enumerate(zip(self.rows, rows, strict=False)) if _differ(old, new)
        ]
        if after > before:
            self.beginInsertRows(_ROOT, before, after - 1)
        elif after < before:
            self.beginRemoveRows(_ROOT, after, before - 1)
        self.rows = rows
        if after > before:
            self.endInsertRows()
        elif after < before:
            self.endRemoveRows()
        if changed:
            self.dataChanged.emit(self.index(changed[0], 0), self.index(changed[-1], len(self.headings) - 1))


class NumberTable(QTableView):
    """An editable vector or matrix, into which rows and matrices can be pasted.

    With `growing`, rows can be added and deleted. With `reshaping`, a paste may change the number of columns.
    With `lines`, there is one column, of text.
    """

    edited = Signal()
    refused = Signal(str)
    hovered = Signal(int)  # a row, or −1

    def __init__(
        self, headings: Sequence[str], growing: bool = False, lines: bool = False, reshaping: bool = False
    ) -> None:
        super().__init__()
        self._model, self._lines, self._reshaping = _Model(self, headings, growing), lines, reshaping
        self.parameters: Callable[[], Mapping[str, float]] = dict
        self.setModel(self._model)
        self.setItemDelegate(FittedNumbers(self))
        self._model.typed.connect(self.enter)
        across, down = self.horizontalHeader(), self.verticalHeader()
        across.setMinimumSectionSize(30)
        across.setDefaultSectionSize(62)
        across.setFixedHeight(_ROW - 2)
        down.setMinimumSectionSize(10)
        down.setDefaultSectionSize(_ROW)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setVisible(growing)
        self.setWordWrap(False)
        self.setMouseTracking(True)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            triggers.DoubleClicked
            | triggers.SelectedClicked
            | triggers.AnyKeyPressed
            | triggers.EditKeyPressed
        )
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._offer_menu)
        # A tooltip would cover the face that a hovered row lights.
        self.setStatusTip(
            "Type an inequality such as x + 2y <= 4, or paste several. A name, as in y <= mx, gives a slider."
            if lines
            else "Type a number such as 1/3 or sqrt(2), a name to get a slider, or paste a row or matrix."
        )

    @property
    def rows(self) -> list[list[Cell]]:
        return self._model.rows

    def set_rows(self, rows: list[list[Cell]]) -> None:
        """Show these rows and fit the table's height to them. Rows of another width get numbered headings."""
        model = self._model
        if rows and len(rows[0]) != len(model.headings):
            model.beginResetModel()
            model.rows, model.headings = rows, [str(index + 1) for index in range(len(rows[0]))]
            model.endResetModel()
        else:
            model.put(rows)
        wide = len(model.headings) > 4
        headed = wide or model.headings[-1] in ("b", "beq")
        height = _ROW * min(model.rowCount(), _MOST_ROWS) + 2 + headed * (_ROW - 2) + 14 * wide
        if height != self.maximumHeight():
            self.horizontalHeader().setVisible(headed)
            self.horizontalHeader().setSectionResizeMode(
                QHeaderView.ResizeMode.Fixed if wide else QHeaderView.ResizeMode.Stretch
            )
            self.setFixedHeight(height)

    def enter(self, row: int, column: int, text: str, whole: bool = False) -> None:
        """Take in text that was typed or pasted into a cell.

        A row or a matrix fills the table from that row on; with `whole`, it replaces the table.
        """
        with warnings_shown(self), parameter_names.with_parameters(self.parameters()):
            self._enter(row, column, text, whole)

    def _enter(self, row: int, column: int, text: str, whole: bool) -> None:
        """Do the work of `enter`: put the text into the rows and emit `edited`, or emit `refused`."""
        width = len(self._model.headings)
        block: list[list[Cell]] = (
            [[line] for line in text.splitlines() if line.strip()] if self._lines else [[text]]
        )
        if not self._lines and not _is_number(text):
            try:
                read = parameter_names.with_parameters(self.parameters())(
                    partial(self._block, text, None if whole and self._reshaping else width)
                )
                block = run_with_progress("Pasting", read) if len(text) > 5000 else read()
                column = 0
            except SceneError as error:
                if whole or "\n" in text.strip() or "\t" in text:
                    self.refused.emit(error.cause)
                    return
        rows = [] if whole else [list(cells) for cells in self.rows]
        if not block:
            del rows[row : row + 1]
        for index, cells in enumerate(block, row):
            if index == len(rows):
                rows.append([0.0] * width)
            rows[index][column : column + max(len(cells), whole * width)] = cells
        self.set_rows(rows)
        self.edited.emit()

    def _block(self, text: str, width: int | None) -> list[list[Cell]]:
        """Parse text into rows.

        If it has unknown names, its expressions stay text, so that the names can be offered as parameters.
        """
        try:
            return self._read_block(text, width)
        except SceneError:
            if unknown := allowed_names.unknown_in(text, parameter_names.known()):
                with (
                    suppress(SceneError),
                    parameter_names.with_parameters(parameter_names.values() | dict.fromkeys(unknown, 0.7)),
                ):
                    block = self._read_block(text, width)
                    return [[c.text if isinstance(c, Written) else c for c in cells] for cells in block]
            raise

    def _read_block(self, text: str, width: int | None) -> list[list[Cell]]:
        """The text as a matrix or, for one fixed row, as a vector. Numbers keep their expressions."""
        if self._model.growing or len(self.rows) > 1 or width is None:
            read = tables.matrix(text, width, infinite=True)
        else:
            read = tables.vector(text, infinite=True, length=width)[None]
        found: list[list[Cell]] = as_written("", read, expressions_in("", text, read))
        if not found:
            raise SceneError("expected a number")
        return found

    def _delete_rows(self) -> None:
        """Delete the selected rows, if this table's rows can be deleted."""
        gone = {index.row() for index in self.selectedIndexes()}
        if self._model.growing and any(row < len(self.rows) for row in gone):
            self.set_rows([cells for row, cells in enumerate(self.rows) if row not in gone])
            self.edited.emit()

    def _copy(self) -> None:
        """Copy the selected cells in full, with tabs between them."""
        chosen = sorted(
            (index.row(), index.column()) for index in self.selectedIndexes() if index.row() < len(self.rows)
        )
        lines: dict[int, list[str]] = {}
        for row, column in chosen:
            lines.setdefault(row, []).append(
                self._model.data(self._model.index(row, column), Qt.ItemDataRole.EditRole)
            )
        QApplication.clipboard().setText("\n".join("\t".join(cells) for cells in lines.values()))

    def _paste(self, whole: bool = False) -> None:
        """Paste at the current cell or, with `whole`, in place of the table."""
        at, text = self.currentIndex(), QApplication.clipboard().text()
        # Several rows pasted in the first cell replace the table: lines, a ; or [[, {{ or LaTeX's \\.
        whole = whole or (
            at.row() <= 0 and at.column() <= 0 and bool(re.search(r"\n|;|\[\[|\{\{|\\\\", text.strip()))
        )
        self.enter(0 if whole else max(at.row(), 0), 0 if whole else max(at.column(), 0), text, whole)

    def _offer_menu(self, place: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", self._copy)
        menu.addAction("Paste here", self._paste)
        menu.addAction("Paste as the whole table", lambda: self._paste(whole=True))
        if self._model.growing:
            menu.addAction("Delete row", self._delete_rows)
        menu.popup(self.viewport().mapToGlobal(place))

    def event(self, event: QEvent) -> bool:
        # While a table has the focus, plain keys move and type in it rather than drive the window.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            unmodified = not event.modifiers() & (
                Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
            )
            typing = event.text().isprintable() and event.text().strip()
            if unmodified and (typing or Qt.Key.Key_Home <= event.key() <= Qt.Key.Key_Down):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._delete_rows()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if (
            event.reason() != Qt.FocusReason.PopupFocusReason
            and self.state() != QAbstractItemView.State.EditingState
        ):
            self.clearSelection()
        super().focusOutEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        row = self.rowAt(round(event.position().y()))
        self.hovered.emit(row if row < len(self.rows) else -1)
        super().mouseMoveEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(-1)


def _is_number(text: str) -> bool:
    """Whether the text is a single number. Text such as 1 1/2 is not, so that it is tried as a row first."""
    with suppress(SceneError), notices.collected():
        numbers.number(text, infinite=True)
        # A digit, a space, and then the start of a fraction or a last whole number.
        return not re.search(r"[0-9]\s+[0-9¼-¾]+(?:/|\s*$)", text.replace("\u202f", ""))
    return False
