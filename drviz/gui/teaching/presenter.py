"""Presentation mode: full screen, large type, and everything on keys that a clicker has.

A stop is one slide: a scene, a caption and a range of steps. The stride is how far one click goes.
A phase is the making of one point of a step. `tinted` sets a widget's text or background colour.

`playback` is the timeline, whose times count phases: `heading` is where its cursor is or is about to be, and
`rest` is the time at which playing comes to an end. A stop with `play_through` plays all its steps at one
click.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QFont
from PySide6.QtWidgets import QWidget

from drviz.charts.panels import PANELS
from drviz.exports.painting import FAMILIES
from drviz.figure.drawing.theme import Theme
from drviz.gui.canvas.strips import Banner
from drviz.gui.canvas.view_commands import camera_commands, future_command, layer_commands
from drviz.gui.canvas.widget import Canvas
from drviz.gui.dialogs.help import shortcut_sheet
from drviz.gui.panels.enlarged_panel import EnlargedView
from drviz.gui.panels.sweep_panel import panel_named
from drviz.gui.state.playback import SPEEDS
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.appearance import tinted
from drviz.gui.widgets.commands import Command, Commands, Menu
from drviz.gui.widgets.controls import label, row, stacked
from drviz.gui.widgets.typeset_text import TypesetLabel
from drviz.scene.lesson import MOST_PANELS, Stop
from drviz.text import Text, users_text

_STRIDES = ("phase", "step", "scene")
_CAPTION_SIZES = (15, 13, 11, 9)
_PLAY_THROUGH_PHASES = 40  # a stop that plays through lasts no longer than so many phases at the usual speed


class Presenter(QWidget):
    """The full-screen window. It has a workspace of its own, so a lesson never touches the open scene."""

    finished = Signal()

    def __init__(
        self,
        stops: Sequence[Callable[[], Stop]],
        index: int,
        theme: Theme,
        panels: Sequence[str],
        parent: QWidget,
        typeset: bool | None = None,
    ) -> None:
        """`panels` are for stops that have none of their own. Without `typeset`, each scene decides."""
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("drviz")
        self.setGeometry(parent.screen().geometry())
        zoom = max(min(self.height() / 600, self.width() / 1000), 1.0)
        self._stops, self.index, self.stride, self._typeset = stops, index, "phase", typeset
        self.stop, self.usual_panels, self.shown_panels = stops[index](), list(panels), list(panels)
        self.workspace = Workspace(self.stop.scene, theme, self)
        self._speed = self.workspace.playback.speed  # the lecturer's own
        self.canvas, self.column = Canvas(self.workspace, presenting=True), QWidget()
        self.canvas.zoom = zoom
        self.panels = {name: panel_named(name, self.workspace, zoom) for name in PANELS}
        self.column.setFixedWidth(round(330 * zoom))
        stacked(self.column, *self.panels.values())
        self.title, self.place, self.caption = TypesetLabel(wrap=False), label(), TypesetLabel()
        for text, size, color in (
            (self.title, 19, theme.ink),
            (self.place, 10, theme.faint),
            (self.caption, _CAPTION_SIZES[0], theme.ink),
        ):
            font = QFont(FAMILIES)
            font.setPixelSize(round(size * zoom))
            font.setBold(text is self.title)
            text.setFont(font)
            text.setContentsMargins(round(14 * zoom), round(4 * zoom), round(14 * zoom), round(6 * zoom))
            tinted(text, color)
        tinted(self, background=theme.paper)
        layout = stacked(
            self,
            row(self.title, None, self.place),
            Banner(self.workspace),
            row(self.canvas, self.column),
            self.caption,
        )
        layout.setStretch(2, 1)
        self.enlarged = EnlargedView(self.workspace, self.canvas, 1.25 * zoom, self.rect)
        self.black_screen = QWidget(self, visible=False)
        tinted(self.black_screen, background="#000000")
        self.commands = Commands([presenter_menu(self)], self)
        self.go(index)

    def go(self, index: int, at_end: bool = False) -> None:
        """Show the stop at `index`, if there is one, from its start or else `at_end`."""
        if not 0 <= index < len(self._stops):
            return
        stop, playback = self._stops[index](), self.workspace.playback
        if not self.stop.play_through:
            self._speed = playback.speed
        self.index, self.stop, scene = index, stop, stop.scene
        self.workspace.step_range = stop.first, stop.last
        self.workspace.document.open(replace(scene, steps=max(scene.steps, stop.last)))
        playback.seek(playback.rest if at_end else 0)
        phases = playback.phases * (stop.last - stop.first)
        fast = next((speed for speed in SPEEDS[2:] if phases / speed <= _PLAY_THROUGH_PHASES), SPEEDS[-1])
        playback.set_speed(fast if stop.play_through else self._speed)
        typeset = scene.typeset if self._typeset is None else self._typeset
        title = users_text(stop.title, typeset) if stop.title else users_text(scene.name, scene.typeset)
        self.title.show_text(title)
        self._show_caption(users_text(stop.caption, typeset))
        self.shown_panels = list(self.usual_panels if stop.panels is None else stop.panels)
        self._show_panels()
        self._show_place()
        self.canvas.setFocus()
        self.update()  # a label does not repaint its margins, where marks above its first line would stay

    def _show_caption(self, text: Text) -> None:
        """Show a caption, in smaller type if it would take over 25% of the screen, or 40% with formulas."""
        most, font = (
            self.height() * (0.4 if any(span.formula for span in text) else 0.25),
            self.caption.font(),
        )
        self.caption.setMaximumHeight(round(most))
        self.caption.setVisible(bool(text))
        self.caption.show_text(text)
        for size in _CAPTION_SIZES:
            font.setPixelSize(round(size * self.canvas.zoom))
            self.caption.setFont(font)
            if self.caption.heightForWidth(self.width()) <= most:
                break

    @property
    def left_at(self) -> tuple[int, float]:
        """The stop and the time to resume at. A lesson that was given to its end starts afresh."""
        finished = self.index == len(self._stops) - 1 and self._at_the_end()
        return (0, 0.0) if finished else (self.index, self.workspace.playback.heading)

    def resume(self, time: float) -> None:
        """Go to the time at which the lesson was left, within the current stop."""
        playback = self.workspace.playback
        if time > playback.phases * self.stop.last:
            self._allow_whole_run()
        playback.seek(time)
        if self.index:
            self._show_place("Resumed; Ctrl+Home starts again")

    def _show_place(self, note: str = "") -> None:
        """Show the stop's number, the stride and the key for help in the corner, after any note."""
        count = f"{self.index + 1} / {len(self._stops)}" * (len(self._stops) > 1)
        self.place.setText("   ·   ".join(filter(None, (note, count, f"by {self.stride}", "F1 for keys"))))

    def _at_the_end(self) -> bool:
        """Whether the timeline is at, or heading for, the end of the stop or of the run."""
        playback = self.workspace.playback
        return playback.heading >= min(playback.rest, playback.phases * self.stop.last)

    def _allow_whole_run(self) -> None:
        """Let the timeline reach all of the run, beyond the stop's range of steps."""
        self.workspace.set_step_range(0, self.workspace.scene.steps)

    def advance(self, way: int, stride: str = "") -> None:
        """Go one stride forwards (`way` = 1) or back (−1). Past a stop's end lies the next stop."""
        playback, stride = self.workspace.playback, stride or self.stride
        if stride == "phase" and self.workspace.plot_views.enlarged is not None:  # a plot shows no phases
            stride = "step"
        self.black_screen.hide()
        ended = self._at_the_end() if way > 0 else playback.heading <= playback.phases * self.stop.first
        if stride == "scene" or ended:
            self.go(self.index + way, at_end=way < 0 and stride != "scene")
        elif self.stop.play_through and way > 0 and not playback.playing:
            playback.toggle()
        elif self.stop.play_through:
            playback.seek(playback.phases * (self.stop.last if way > 0 else self.stop.first))
        else:
            playback.advance(way * (playback.phases if stride == "step" else 1))

    def step(self, way: int) -> None:
        """Go one step forwards (`way` = 1) or back (−1), even beyond the stop's range of steps."""
        playback = self.workspace.playback
        self.black_screen.hide()
        if self._at_the_end() if way > 0 else playback.heading <= playback.first:
            self._allow_whole_run()
        playback.advance_steps(way)

    def play(self) -> None:
        """Play or pause. Playing ends at the stop's last step; from there it plays the rest of the run."""
        playback, run = self.workspace.playback, self.workspace.results.run
        if not playback.playing and self._at_the_end() and run and run.last_useful_step > self.stop.last:
            self._allow_whole_run()
        playback.toggle()

    def change_stride(self) -> None:
        """Go on to the next stride: phase, step, scene, and round again."""
        self.stride = _STRIDES[(_STRIDES.index(self.stride) + 1) % len(_STRIDES)]
        self._show_place()

    def toggle_panel(self, name: str) -> None:
        """Show or hide a panel. Unless the stop has panels of its own, the choice lasts beyond it."""
        self.shown_panels = list(toggled(self.shown_panels, name))
        if self.stop.panels is None:
            self.usual_panels = self.shown_panels
        self._show_panels()

    def _show_panels(self) -> None:
        """Make the chosen panels visible, and number the vertices if the "supports" panel is one of them."""
        for name, panel in self.panels.items():
            panel.setVisible(name in self.shown_panels)
        self.column.setVisible(bool(self.shown_panels))
        self.canvas.number_vertices("supports" in self.shown_panels)

    def enlarge_next_panel(self) -> None:
        """Enlarges each of the shown panels in turn, and after the last one none."""
        views = self.workspace.plot_views
        names = [None, *(name for name in self.panels if name in self.shown_panels), None]
        self.black_screen.hide()
        views.enlarge(names[names.index(views.enlarged) + 1] if views.enlarged in names else None)

    def escape(self) -> None:
        """Leave the enlarged panel if there is one, and otherwise end the presentation."""
        if self.workspace.plot_views.enlarged is None:
            self.close()
        else:
            self.workspace.plot_views.enlarge(None)

    def toggle_black_screen(self) -> None:
        """Black the screen out, or show it again."""
        self.black_screen.setGeometry(self.rect())
        self.black_screen.setVisible(self.black_screen.isHidden())
        self.black_screen.raise_()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.workspace.close()
        self.finished.emit()


def toggled(panels: Sequence[str], name: str) -> tuple[str, ...]:
    """The panels with `name` removed or added. If the screen is full, a new one replaces the oldest."""
    if name in panels:
        return tuple(other for other in panels if other != name)
    return (*panels[1 - MOST_PANELS :], name)


def presenter_menu(presenter: Presenter) -> Menu:
    """All the presenter's commands. Each has a name, a title, an action, and its keys with | between them."""
    workspace, playback = presenter.workspace, presenter.workspace.playback

    def turn(right: float, up: float) -> None:
        """Orbit the camera by these angles, if the view is 3D."""
        if workspace.camera.solid:
            workspace.move_camera(workspace.camera.orbited(right, up))

    def dual() -> None:
        """Switch between the primal problem and the dual."""
        workspace.edit("Show the dual problem", replace(workspace.scene, dual=not workspace.scene.dual))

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
            Command("step-on", "Next step, also past a stop's last", partial(presenter.step, 1), "Down"),
            Command("step-back", "Previous step", partial(presenter.step, -1), "Up"),
            Command("scene-on", "Next scene", partial(presenter.advance, 1, "scene"), "N|Ctrl+Right"),
            Command(
                "scene-back", "Previous scene", partial(presenter.advance, -1, "scene"), "Shift+N|Ctrl+Left"
            ),
            Command("restart", "First scene", partial(presenter.go, 0), "Ctrl+Home"),
            Command("play", "Play or pause; at a stop's end, play on", presenter.play, "Space|F5|Shift+F5"),
            Command("first", "To the start", partial(playback.seek, 0), "Home"),
            Command("last", "To the end", lambda: playback.seek(playback.rest), "End"),
            Command("faster", "Faster", partial(playback.change_speed, 1), "]"),
            Command("slower", "Slower", partial(playback.change_speed, -1), "["),
            *camera_commands(workspace, presenter.canvas.pointer.zoom),
            Command("left", "Orbit left", partial(turn, -10, 0), "Shift+Left"),
            Command("right", "Orbit right", partial(turn, 10, 0), "Shift+Right"),
            Command("up", "Orbit up", partial(turn, 0, 10), "Shift+Up"),
            Command("down", "Orbit down", partial(turn, 0, -10), "Shift+Down"),
            *layer_commands(workspace),
            future_command(workspace),
            Command("dual", "Show the dual problem", dual, "Shift+D"),
            *panels,
            Command("enlarge", "Enlarge each panel in turn", presenter.enlarge_next_panel, "E"),
            Command("undo", "Undo a drag", workspace.document.undo, "Ctrl+Z"),
            Command("curtain", "Black screen", presenter.toggle_black_screen, "B|."),
            Command(
                "help",
                "These keys",
                lambda: shortcut_sheet(presenter, presenter.commands.menus, mouse=False),
                "F1|?",
            ),
            Command("leave", "Leave an enlarged panel, or the show", presenter.escape, "Esc"),
        ],
    )
