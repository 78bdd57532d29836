"""Key presses as each system reports them. `test_real_window` has real layouts under X11."""

import sys

import pytest
from driving import CONTROL, PLAIN, SHIFT
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QMenuBar, QWidget

from drviz.gui.widgets.commands import Command, Commands, Menu

ALT, ALT_GR = Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.GroupSwitchModifier
SHORTCUTS = ["6", "1", "-", "+", "]", "[", "F", "D", "Shift+D", "Ctrl+1", "Ctrl+S", "Z", "W"]


@pytest.fixture
def press(qtbot, monkeypatch):
    """Presses a key in a field, and gives the commands that ran other than by Qt's own matching."""
    qtbot.addWidget(window := QWidget())
    ran = []
    commands = Commands([Menu("", [Command(k, k, lambda k=k: ran.append(k), k) for k in SHORTCUTS])], window)

    def send(system, text, code, keys=PLAIN, kind=QWidget):
        field = kind(window)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        field.setFocus()
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", system)
            for action in commands.actions.values():
                action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            for step in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress):
                codes = (0, code) if system == "darwin" else (code, 0)
                event = QKeyEvent(step, ord(text.upper()), keys, *codes, 0, text)
                event.setAccepted(step == QEvent.Type.KeyPress)
                QApplication.sendEvent(field, event)
        return ran, field

    return send


@pytest.mark.parametrize(
    ("system", "text", "code", "keys", "expected"),
    [
        # French
        ("linux", "-", 15, PLAIN, ["6"]),
        ("win32", "-", 7, PLAIN, ["6"]),
        ("darwin", "§", 22, PLAIN, ["6"]),
        ("win32", "&", 2, CONTROL, ["Ctrl+1"]),
        ("win32", ")", 12, PLAIN, ["-"]),
        ("linux", "]", 20, ALT_GR, ["]"]),
        ("win32", "]", 12, CONTROL | ALT, ["]"]),
        ("darwin", "[", 23, ALT | SHIFT, ["["]),
        # Russian
        ("linux", "а", 41, PLAIN, ["F"]),
        ("win32", "В", 32, SHIFT, ["Shift+D"]),
        ("darwin", "ы", 1, CONTROL, ["Ctrl+S"]),
        ("darwin", "ъ", 30, PLAIN, ["]"]),
        # What is typed stands: the French Z, the Swiss +, the Dvorak U, and the number pad's minus
        ("linux", "z", 25, PLAIN, []),
        ("linux", "+", 10, SHIFT, []),
        ("linux", "u", 41, PLAIN, []),
        ("linux", "-", 82, Qt.KeyboardModifier.KeypadModifier, []),
    ],
)
def test_a_key_runs_the_command_that_is_meant(press, system, text, code, keys, expected):
    assert press(system, text, code, keys)[0] == expected


def test_a_chooser_does_not_swallow_the_key(press):
    assert press("linux", "а", 41, kind=QComboBox)[0] == ["F"]


@pytest.mark.parametrize(
    ("text", "code", "keys"), [("-", 7, PLAIN), ("а", 33, PLAIN), ("]", 12, CONTROL | ALT)]
)
def test_typing_in_a_field_stays_typing(press, text, code, keys):
    ran, field = press("win32", text, code, keys, QLineEdit)
    assert (ran, field.text()) == ([], text)


def test_alt_and_a_russian_letter_open_the_menu_in_its_place(press):
    _, field = press("linux", "ъ", 35)
    bar = QMenuBar(field.window())
    menus = [bar.addMenu(title) for title in ("&Edit", "&File")]
    menus[1].addAction("Open")
    bar.show()
    press("linux", "а", 41, ALT)
    assert bar.activeAction() is menus[1].menuAction() and menus[1].isVisible()
    menus[1].close()
