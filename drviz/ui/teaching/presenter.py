"""Presentation mode: full screen, large type, and everything on keys that a clicker has."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QFont
from PySide6.QtWidgets import QWidget

from drviz.figure.charts.panels import PANELS
from drviz.figure.drawing.theme import Theme
from drviz.render.painting import FAMILIES
from drviz.scene.lesson import Stop
from drviz.ui.canvas.strips import Banner
from drviz.ui.canvas.view_commands import camera_commands, layer_commands
from drviz.ui.canvas.widget import Canvas
from drviz.ui.dialogs.help import shortcut_sheet
from drviz.ui.panels.chart_panel import ChartPanel
from drviz.ui.state.workspace import Workspace
from drviz.ui.widgets.appearance import tinted
from drviz.ui.widgets.commands import Command, Commands, Menu
from drviz.ui.widgets.controls import label, row, stacked

_STRIDES = ("phase", "step", "scene")


class Presenter(QWidget):
    """It has a workspace of its own, so a lesson never touches the open drawing."""

    finished = Signal()

    def __init__(
        self,
        stops: Sequence[Callable[[], Stop]],
        index: int,
        theme: Theme,
        panels: Sequence[str],
        parent: QWidget,
    ) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("drviz")
        self.setGeometry(parent.screen().geometry())
        zoom = max(min(self.height() / 600, self.width() / 1000), 1.0)
        self._stops, self.index, self.stride, self._chosen = stops, index, "phase", list(panels)
        self.space = Workspace(stops[index]().scene, theme, self)
        self.canvas, self.column = Canvas(self.space, presenting=True), QWidget()
        self.canvas.zoom = zoom
        self.panels = {name: ChartPanel(name, self.space, zoom) for name in PANELS}
        self.column.setFixedWidth(round(330 * zoom))
        stacked(self.column, *self.panels.values())
        self.title, self.place, self.caption = label(), label(), label(wrap=True)
        for text, size, color in (
            (self.title, 19, theme.ink),
            (self.place, 10, theme.faint),
            (self.caption, 15, theme.ink),
        ):
            font = QFont(FAMILIES)
            font.setPixelSize(round(size * zoom))
            font.setBold(text is self.title)
            text.setFont(font)
            text.setContentsMargins(round(14 * zoom), round(4 * zoom), round(14 * zoom), round(6 * zoom))
            tinted(text, color)
        self.caption.setMaximumHeight(self.height() // 4)
        self.title.setMinimumWidth(1)
        tinted(self, background=theme.paper)
        layout = stacked(
            self,
            row(self.title, None, self.place),
            Banner(self.space),
            row(self.canvas, self.column),
            self.caption,
        )
        layout.setStretch(2, 1)
        self.curtain = QWidget(self, visible=False)
        tinted(self.curtain, background="#000000")
        self.commands = Commands([presenter_menu(self)], self)
        self.go(index)
        self._show_panels()

    @property
    def chosen_panels(self) -> list[str]:
        return self._chosen

    def go(self, index: int, at_end: bool = False) -> None:
        if not 0 <= index < len(self._stops):
            return
        self.index, stop = index, self._stops[index]()
        self.space.step_range = stop.first, stop.last
        self.space.document.open(replace(stop.scene, steps=max(stop.scene.steps, stop.last)))
        self.space.playback.seek(self.space.playback.rest if at_end else 0)
        self.title.setText(stop.scene.name)
        self.caption.setText(stop.caption)
        self.caption.setVisible(bool(stop.caption))
        self._show_place()
        self.canvas.setFocus()

    def _show_place(self) -> None:
        count = f"{self.index + 1} / {len(self._stops)}   ·   " if len(self._stops) > 1 else ""
        self.place.setText(f"{count}by {self.stride}   ·   F1 for keys")

    def advance(self, way: int, stride: str = "") -> None:
        """Past either end of a stop's steps lies the neighbouring stop."""
        playback, stride = self.space.playback, stride or self.stride
        self.curtain.hide()
        ended = playback.heading >= playback.rest if way > 0 else playback.heading <= playback.first
        if stride == "scene" or ended:
            self.go(self.index + way, at_end=way < 0 and stride != "scene")
        else:
            playback.advance(way * (playback.phases if stride == "step" else 1))

    def change_stride(self) -> None:
        self.stride = _STRIDES[(_STRIDES.index(self.stride) + 1) % len(_STRIDES)]
        self._show_place()

    def toggle_panel(self, name: str) -> None:
        """The screen holds four; a fifth replaces the oldest."""
        self._chosen = (
            [other for other in self._chosen if other != name]
            if name in self._chosen
            else [*self._chosen[-3:], name]
        )
        self._show_panels()

    def _show_panels(self) -> None:
        for name, panel in self.panels.items():
            panel.setVisible(name in self._chosen)
        self.column.setVisible(bool(self._chosen))

    def toggle_curtain(self) -> None:
        self.curtain.setGeometry(self.rect())
        self.curtain.setVisible(self.curtain.isHidden())
        self.curtain.raise_()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.space.close()
        self.finished.emit()


def presenter_menu(presenter: Presenter) -> Menu:
    space, playback = presenter.space, presenter.space.playback

    def turn(right: float, up: float) -> None:
        if space.camera.solid:
            space.move_camera(space.camera.orbited(right, up))

    def dual() -> None:
        space.edit("Show the dual problem", replace(space.scene, dual=not space.scene.dual))

    panels = [
        Command(f"panel:{name}", f"Panel: {title}", partial(presenter.toggle_panel, name), str(number))
        for number, (name, (title, _)) in enumerate(PANELS.items(), 1)
    ]
    return Menu(
        "Presenting",
        [
            Command("on", "Onwards (a clicker's Next)", partial(presenter.advance, 1), "PgDown|Right|Return"),
            Command("back", "Backwards (a clicker's Back)", partial(presenter.advance, -1), "PgUp|Left"),
            Command("stride", "Make those go by phase, step or scene", presenter.change_stride, "M"),
            Command("step-on", "Next step", partial(presenter.advance, 1, "step"), "Down"),
            Command("step-back", "Previous step", partial(presenter.advance, -1, "step"), "Up"),
            Command("scene-on", "Next scene", partial(presenter.advance, 1, "scene"), "N|Ctrl+Right"),
            Command(
                "scene-back", "Previous scene", partial(presenter.advance, -1, "scene"), "Shift+N|Ctrl+Left"
            ),
            Command("play", "Play or pause", playback.toggle, "Space|F5|Shift+F5"),
            Command("first", "To the start", partial(playback.seek, 0), "Home"),
            Command("last", "To the end", lambda: playback.seek(playback.rest), "End"),
            Command("faster", "Faster", partial(playback.change_speed, 1), "]"),
            Command("slower", "Slower", partial(playback.change_speed, -1), "["),
            *camera_commands(space, presenter.canvas.pointer.zoom),
            Command("left", "Orbit left", partial(turn, -10, 0), "Shift+Left"),
            Command("right", "Orbit right", partial(turn, 10, 0), "Shift+Right"),
            Command("up", "Orbit up", partial(turn, 0, 10), "Shift+Up"),
            Command("down", "Orbit down", partial(turn, 0, -10), "Shift+Down"),
            *layer_commands(space),
            Command("dual", "Show the dual problem", dual, "Shift+D"),
            *panels,
            Command("undo", "Undo a drag", space.document.undo, "Ctrl+Z"),
            Command("curtain", "Black screen", presenter.toggle_curtain, "B|."),
            Command(
                "help",
                "These keys",
                lambda: shortcut_sheet(presenter, presenter.commands.menus, mouse=False),
                "F1|?",
            ),
            Command("leave", "Leave", presenter.close, "Esc"),
        ],
    )
