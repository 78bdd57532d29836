"""Shortcuts on keyboards that are not laid out as in the United States.

The digit row counts as digits, even on a French keyboard; a sign typed with AltGr counts as that sign; and a
key that types no Latin letter, as in Russian, counts as the key in its place on a US keyboard.
"""

import sys
from collections.abc import Iterable, Iterator

from PySide6.QtCore import QEvent, QKeyCombination, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QApplication, QMenuBar, QWidget

Keys = Qt.KeyboardModifier

_SCAN_CODES = {
    first + offset: sign
    for first, row in ((2, "1234567890-="), (16, "QWERTYUIOP[]"), (30, "ASDFGHJKL;'"), (44, "ZXCVBNM,./"))
    for offset, sign in enumerate(row)
}
_MAC_CODES = dict(enumerate("ASDFHGZXCV BQWERYT123465=97-80]OU[IP LJ'K; ,/NM."))


def _us_key(event: QKeyEvent) -> str:
    """What a US keyboard has in the place of the key; empty for a key outside the main block."""
    if sys.platform == "darwin":
        return _MAC_CODES.get(event.nativeVirtualKey(), "").strip()
    return _SCAN_CODES.get(event.nativeScanCode() - (0 if sys.platform == "win32" else 8), "")


def _is_foreign(event: QKeyEvent) -> bool:
    """Whether the key types a character outside ASCII."""
    return 0x7F < event.key() < Qt.Key.Key_Escape


def readings(event: QKeyEvent) -> Iterator[QKeyCombination]:
    """The shortcuts that a key press may stand for, the likeliest first."""
    keys, place, text = event.modifiers(), _us_key(event), event.text()
    if keys & (Keys.AltModifier | Keys.GroupSwitchModifier):  # AltGr; on Windows, Ctrl and Alt
        if len(text) == 1 and text in "[]+-=?.,":
            yield QKeyCombination(Qt.Key(ord(text)))
        return
    unshifted = not keys & Keys.ShiftModifier
    if place.isdigit() and unshifted:
        yield QKeyCombination(keys, Qt.Key(ord(place)))
    yield event.keyCombination()
    # Where the digit row has taken the minus sign, the key after 0 stands in for it.
    if (place and _is_foreign(event)) or (place == "-" and unshifted):
        yield QKeyCombination(keys, Qt.Key(ord(place)))


class KeyboardLayoutFilter(QObject):
    """An event filter that triggers a shortcut when a key stands for something other than what it types."""

    def __init__(self, actions: Iterable[QAction], window: QWidget) -> None:
        super().__init__(window)
        self._actions, self._window = list(actions), window
        self._claimed: tuple[int, QAction] | None = None
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and watched is self._window:
            if action := self._meant(event) or self._menu(event):
                self._claimed = event.key(), action
                event.accept()  # so the key press follows, which the focused widget must not keep
                (QApplication.focusWidget() or watched).installEventFilter(self)
                return True
        elif event.type() == QEvent.Type.KeyPress:
            claimed, self._claimed = self._claimed, None
            if watched is not self._window:
                watched.removeEventFilter(self)
            if claimed and claimed[0] == event.key():
                bar = self._window.findChild(QMenuBar)
                if bar is not None and claimed[1] in bar.actions():
                    bar.setActiveAction(claimed[1])
                else:
                    claimed[1].trigger()
                return True
        return False

    def _menu(self, event: QKeyEvent) -> QAction | None:
        """The menu that Alt and the US letter in this key's place would open, or None."""
        if event.modifiers() != Keys.AltModifier or not (_is_foreign(event) and (place := _us_key(event))):
            return None
        bar, wanted = self._window.findChild(QMenuBar), QKeySequence(f"Alt+{place}")
        menus = bar.actions() if bar else []
        return next((each for each in menus if QKeySequence.mnemonic(each.text()) == wanted), None)

    def _meant(self, event: QKeyEvent) -> QAction | None:
        """The action that the key press stands for; None if there is none, or Qt or a field handles it."""
        for reading in readings(event):
            for action in self._actions:
                if QKeySequence(reading) in action.shortcuts():
                    typed = _takes_text() and not reading.keyboardModifiers() & Keys.ControlModifier
                    return None if typed or reading == event.keyCombination() else action
        return None


def _takes_text() -> bool:
    """Whether the focus is in a text field, table or list, where a plain key is typing."""
    field = QApplication.focusWidget()
    return field is not None and (
        isinstance(field, QAbstractItemView) or field.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    )
