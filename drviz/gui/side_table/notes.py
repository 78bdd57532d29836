"""The field for the scene's notes. Their formulas are typeset, except while they are being edited."""

import math

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QTextCharFormat
from PySide6.QtWidgets import QFrame, QTextEdit

from drviz.gui.widgets.first_paint import FirstPaint
from drviz.gui.widgets.typeset_text import RESTYLING, html_for
from drviz.text import has_formulas, plain, to_unicode, users_text


class Notes(QTextEdit):
    """A text field that grows with its text, up to a limit."""

    finished = Signal()
    _hidden: str | None = None  # what was typed, while its typeset form is shown

    def __init__(self) -> None:
        super().__init__(placeholderText="Notes", tabChangesFocus=True, acceptRichText=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._typeset = False
        self._first_paint = FirstPaint(self.viewport(), self._typeset_again)
        self.textChanged.connect(self._fit)

    @property
    def source(self) -> str:
        """The notes as they were typed, even while their typeset form is shown."""
        return self.toPlainText() if self._hidden is None else self._hidden

    @property
    def modified(self) -> bool:
        return self.document().isModified()

    def load(self, source: str) -> None:
        """Show these notes, typeset if that is switched on and the field is not being edited."""
        self._show(source, self._typeset and not self.hasFocus())

    def set_typeset(self, on: bool) -> None:
        """Choose whether $…$ in the notes is typeset as mathematics."""
        if on != self._typeset:
            self._typeset = on
            self.load(self.source)

    def _show(self, source: str, typeset: bool) -> None:
        """Display the notes: read-only if typesetting changes them, and otherwise as editable text."""
        # The libraries for formulas are slow to load, and the window should not wait for them.
        too_early = typeset and not self._first_paint.is_over and has_formulas(source)
        text = plain("…") if too_early else users_text(source, typeset)
        self._hidden = None if text == plain(source) else source
        self.setReadOnly(self._hidden is not None)  # or a dropped word would land in the typeset form
        if self._hidden is None:
            self.setCurrentCharFormat(QTextCharFormat())
            self.setPlainText(source)
        else:
            room = self.width() - self.verticalScrollBar().sizeHint().width() - 12
            self.setHtml(html_for(self, text, self.palette().text().color(), room))
        self.setAccessibleDescription("" if self._hidden is None else to_unicode(text))
        self.document().setModified(False)

    def _fit(self) -> None:
        """Set the field's height to that of its text, with a scroll bar beyond the limit."""
        page = self.document().clone()
        page.setTextWidth(max(self.width(), 50))
        height, policy = math.ceil(page.size().height()), Qt.ScrollBarPolicy
        has_pictures = "\ufffc" in page.toRawText()
        most = (16 if has_pictures else 9) * self.fontMetrics().lineSpacing() + 10
        # Left to itself a scroll bar stays, since the text that it narrows no longer fits.
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if height > most else policy.ScrollBarAlwaysOff
        )
        self.setFixedHeight(min(height, most) + 4)

    def event(self, event: QEvent) -> bool:
        """Typeset again after a change of style, such as of the palette, the font or the pixel ratio."""
        handled = super().event(event)
        if event.type() in RESTYLING:
            self._typeset_again()
        return handled

    def _typeset_again(self) -> None:
        """Redraw the typeset form if it is showing, and refit the field's height."""
        if self._hidden is not None:
            self._show(self._hidden, typeset=True)
        self._fit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self._hidden is not None:
            self._show(self._hidden, typeset=False)
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.finished.emit()
        # A menu or another window only borrows the focus, and the cursor should be where it was left.
        borrowed = event.reason() in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if (
            not borrowed
            and not self.modified
            and users_text(self.source, self._typeset) != plain(self.source)
        ):
            self._show(self.source, typeset=True)
