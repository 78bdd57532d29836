"""A command is one record, from which its menu item, shortcut, button and line in the help are all made."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from drviz.figure.drawing.theme import Theme
from drviz.gui.widgets.appearance import icon
from drviz.gui.widgets.keyboard_layouts import KeyboardLayoutFilter


@dataclass(frozen=True)
class Command:
    """One thing that the user can ask for, with its title, its keys and the function that does it."""

    name: str  # its key in `Commands.actions`
    title: str
    run: Callable[[], object]
    keys: str = ""  # alternatives are separated by "|"
    icon: str = ""
    checked: Callable[[], bool] | None = None
    enabled: Callable[[], bool] | None = None
    tip: str = ""  # a sentence for the status line


@dataclass(frozen=True)
class Menu:
    """A menu's title and items, where None is a separator. `fill` makes the items each time that it opens."""

    title: str
    items: Sequence["Command | Menu | None"] = ()
    fill: Callable[[QMenu], None] | None = None

    def commands(self) -> Iterable[Command]:
        """Every command among the items, including those of submenus."""
        for item in self.items:
            if isinstance(item, Menu):
                yield from item.commands()
            elif item is not None:
                yield item


class Commands:
    """A window's QActions, one for each command of the menus."""

    def __init__(self, menus: Sequence[Menu], window: QWidget) -> None:
        self.menus = menus
        self.actions: dict[str, QAction] = {}
        self._all = [command for menu in menus for command in menu.commands()]
        for command in self._all:
            action = self.actions[command.name] = QAction(
                command.title, window, checkable=command.checked is not None
            )
            action.setShortcuts([QKeySequence(keys) for keys in command.keys.split("|") if keys])
            action.setStatusTip(command.tip)
            action.setIconVisibleInMenu(False)
            action.setToolTip(f"{command.title}  ({shown_keys(command)})" if command.keys else command.title)
            action.triggered.connect(lambda *_, command=command: self._run(command))
            window.addAction(action)
        KeyboardLayoutFilter(self.actions.values(), window)

    def _run(self, command: Command) -> None:
        command.run()
        self.refresh()

    def refresh(self) -> None:
        """Update which actions are checked and enabled."""
        for command in self._all:
            if command.checked is not None:
                self.actions[command.name].setChecked(command.checked())
            if command.enabled is not None:
                self.actions[command.name].setEnabled(command.enabled())

    def color_icons(self, theme: Theme) -> None:
        for command in self._all:
            if command.icon:
                self.actions[command.name].setIcon(icon(command.icon, theme.ink))

    def widget(self, menu: Menu, parent: QWidget) -> QMenu:
        """Build the QMenu for a menu."""
        widget = QMenu(menu.title, parent)

        def refill() -> None:
            if menu.fill is not None:
                widget.clear()
                menu.fill(widget)

        widget.aboutToShow.connect(refill)
        for item in menu.items:
            if item is None:
                widget.addSeparator()
            elif isinstance(item, Menu):
                widget.addMenu(self.widget(item, widget))
            else:
                widget.addAction(self.actions[item.name])
        return widget


def shown_keys(command: Command) -> str:
    """A command's shortcuts as this platform writes them, joined by "or"."""
    return " or ".join(
        QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
        for keys in command.keys.split("|")
    )
