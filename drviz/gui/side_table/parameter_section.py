"""The side table's sliders, one for each of the scene's parameters.

A parameter is a number that the user has named. `document.preview` shows an edit in progress,
`document.commit` makes it an undoable change, and `document.committed` is the scene without the edit in
progress.
"""

import html
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from drviz.core.errors import SceneError
from drviz.gui.canvas.input_warnings import warnings_shown
from drviz.gui.side_table.parameter_row import ParameterRow
from drviz.gui.side_table.sections import offer_text, with_new_parameters
from drviz.gui.state.parameter_player import ParameterPlayer
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.appearance import icon
from drviz.gui.widgets.controls import faint, label, stacked
from drviz.scene import parameter_editing
from drviz.scene.model import Scene
from drviz.scene.parameters import assigned
from drviz.scene.reading.matching import listed
from drviz.text.key_names import key_name

_CAMERA = ("view.center", "view.radius", "view.azimuth", "view.elevation")


class ParameterSection(QWidget):
    """A row for each parameter. The section is hidden for a scene without parameters."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.player = workspace, ParameterPlayer(workspace.document, self)
        self.rows: list[ParameterRow] = []
        self.problem = faint(label(rich=True, wrap=True), warning=True)
        self.problem.linkActivated.connect(self._accept_offer)
        self.problem.hide()
        self._column = stacked(self, label("<b>Parameters</b>", rich=True), self.problem, spacing=3)
        self._loaded: object = None
        self._camera: list[float] = []
        self._typing = False
        self._offer = "", ""  # a parameter, and the formula that was typed for it
        self.player.switched.connect(self._show_buttons)
        self.player.switched.connect(self.problem.hide)
        self.player.refused.connect(self._explain)
        workspace.changed.connect(self._load)
        workspace.document.edited.connect(self._warn_of_lost_expressions)
        workspace.document.opened.connect(self.problem.hide)
        self._load()

    @contextmanager
    def typing(self) -> Iterator[None]:
        """Wrap an edit in the side table: stop playing parameters, and do not warn of replaced expressions.

        The user can see there that an expression is being replaced.
        """
        self.player.stop()
        self._typing = True
        try:
            yield
        finally:
            self._typing = False

    def hideEvent(self, event: QHideEvent) -> None:
        """Stop the playing parameters, since their pause buttons can no longer be reached."""
        self.player.stop()

    def _load(self, force: bool = False) -> None:
        """Bring the rows up to date with the scene's parameters, and reframe if the camera uses them."""
        scene = self.workspace.scene
        loaded = scene.parameters, self.workspace.theme
        if loaded == self._loaded and not force:
            return
        self._loaded = loaded
        while len(self.rows) > len(scene.parameters):
            self.rows[-1].hide()
            self.rows.pop().deleteLater()
        for parameter in scene.parameters[len(self.rows) :]:
            self._add(ParameterRow(parameter))
        for each, parameter in zip(self.rows, scene.parameters, strict=True):
            each.show_parameter(parameter)
        if not self.player.playing:  # or the table would jump at each pass
            self.problem.hide()
        if self.isHidden() == bool(self.rows) or not self.rows:
            self.setHidden(not self.rows)
        self._show_buttons()
        camera = [each.value for each in scene.expressions if each.key in _CAMERA]
        camera, self._camera = self._camera, camera
        if self._camera and camera != self._camera:
            self.workspace.reframe()

    def _add(self, each: ParameterRow) -> None:
        """Append a row, and connect its slider, fields and buttons."""
        self._column.insertWidget(len(self.rows) + 1, each)
        self.rows.append(each)
        each.slider.sliderPressed.connect(self.player.stop)
        each.slid.connect(partial(self._slide, each))
        each.slider.sliderReleased.connect(partial(self._release, each))
        each.typed.connect(partial(self._type, each))
        each.play.clicked.connect(lambda: self.player.toggle(each.parameter.name))
        each.remove.clicked.connect(
            lambda: self._edit(each, "Remove", parameter_editing.with_parameter_removed)
        )

    def _show_buttons(self) -> None:
        """Give each row's button the icon for pause if its parameter is playing, and otherwise for play."""
        for each in self.rows:
            playing = each.parameter.name in self.player.playing
            picture = icon("pause" if playing else "play", self.workspace.theme.ink)
            if each.play.icon().cacheKey() != picture.cacheKey():
                each.play.setIcon(picture)

    def _slide(self, each: ParameterRow, value: float) -> None:
        """Preview the scene at the slider's value, or show why that value is refused."""
        try:
            if value != each.parameter.value:
                assigned(self.workspace.scene, {each.parameter.name: value}, self.workspace.document.preview)
        except SceneError as error:
            self._explain(error)

    def _release(self, each: ParameterRow) -> None:
        """Commit a slider's drag. If it ends at a value that is not allowed, the last valid value stays."""
        document = self.workspace.document
        if document.scene.parameters == document.committed.parameters:
            document.cancel()
        document.commit(f"Slide {each.parameter.name}")
        each.show_parameter(each.parameter)

    def _type(self, each: ParameterRow, part: str, text: str) -> None:
        """Apply the text typed into one part of a row: "name", "value", "min" or "max"."""

        def changed(scene: Scene, name: str) -> Scene:
            """The scene with the typed text applied to the named parameter. A new value is also committed."""
            if part == "name":
                return parameter_editing.with_parameter_renamed(scene, name, text)
            if part == "value":
                return assigned(scene, {name: text}, partial(self.workspace.document.commit, f"Edit {name}"))
            low, high = (text, each.parameter.high) if part == "min" else (each.parameter.low, text)
            return parameter_editing.with_range(scene, name, low, high)

        with warnings_shown(self):
            is_applied = self._edit(each, "Rename" if part == "name" else "Edit", changed)
        if part == "value" and not is_applied:
            self._offer_new_names(each.parameter.name, text)

    def _offer_new_names(self, name: str, formula: str) -> None:
        """After a refused formula, offer to add its unknown names as parameters, if that would mend it."""
        self._offer = name, formula
        if larger := self._offered():
            self.problem.setText(offer_text(self.workspace.document.committed, larger))

    def _offered(self) -> Scene | None:
        """The scene with the last refused formula and its unknown names as parameters; None if invalid."""
        name, formula = self._offer
        scene = self.workspace.document.committed
        return with_new_parameters(scene, [formula], lambda larger: assigned(larger, {name: formula}))

    def _accept_offer(self) -> None:
        """Commit the refused formula, with its unknown names added as parameters."""
        if larger := self._offered():
            self.workspace.document.commit(f"Edit {self._offer[0]}", larger)

    def _edit(self, each: ParameterRow, verb: str, change: Callable[[Scene, str], Scene]) -> bool:
        """Commit a change to a row's parameter, or show why it is refused.

        Returns whether it was accepted.
        """
        self.player.stop()
        document, name = self.workspace.document, each.parameter.name
        try:
            scene, sweep = change(document.committed, name), document.committed.sweep
            if scene.parameters != document.committed.parameters:
                document.commit(f"{verb} {name}", scene)
            self._load(force=True)
            if sweep and len(sweep.vary) > (len(scene.sweep.vary) if scene.sweep else 0):
                undo = f"{key_name('Ctrl')}+Z brings both back."
                self.workspace.warned.emit(f"The sweep over {name} was removed with the parameter. {undo}")
        except SceneError as error:
            each.show_parameter(each.parameter)
            self._explain(error)
            return False
        return True

    def _explain(self, error: SceneError) -> None:
        """Show under the rows why a change was not applied."""
        # The cause of a cycle names its parameters already.
        place = f" ({error.key})" if error.key and f"{error.key} uses " not in error.cause else ""
        self.problem.setText(html.escape(f"Not applied: {error.cause}{place}.", quote=False))
        self.problem.show()

    def _warn_of_lost_expressions(self, before: Scene, after: Scene) -> None:
        """Warn if an edit has replaced expressions that used parameters by plain numbers."""
        if not self._typing and (names := parameter_editing.parameters_with_fewer_uses(before, after)):
            self.workspace.warned.emit(
                f"Some numbers no longer follow {listed(names, 'and')}. {key_name('Ctrl')}+Z ties them again."
            )
