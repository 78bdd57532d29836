"""The main window's commands, menu by menu.

A `Command` takes a name, a title, the function to run, its keys and its icon. None in a menu is a separator.
A term is a set or function of the scene. Each private function below builds the menu that it is named after.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np
from PySide6.QtWidgets import QDockWidget, QMenu

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.figure.drawing.theme import THEMES, Theme
from drviz.figure.editing import set_list
from drviz.figure.editing.reshaping import from_worst_point, with_constraint
from drviz.figure.editing.tools import FUNCTION_TOOLS, NONCONVEX_TOOLS, TOOLS, can_draw
from drviz.gui.canvas.view_commands import camera_commands, explore_menu, future_command, layer_commands
from drviz.gui.canvas.widget import Canvas
from drviz.gui.dialogs.open_and_save import SceneFiles
from drviz.gui.shell.dialog_opener import Dialogs
from drviz.gui.state.playback import Playback
from drviz.gui.state.storage import Storage
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.commands import Command, Commands, Menu
from drviz.scene import generating
from drviz.scene.catalogue import GROUPS, LESSON, SECOND_LESSON, catalogue
from drviz.scene.model import Constraint, Scene, View


class MenuHost(Protocol):
    """What the menus need of the main window."""

    workspace: Workspace
    storage: Storage
    canvas: Canvas
    filing: SceneFiles
    dialogs: Dialogs
    commands: Commands
    docks: dict[str, QDockWidget]

    def close(self) -> bool: ...
    def escape(self) -> None:
        """Do what Esc does, such as leaving a drawing tool."""

    def reset_layout(self) -> None: ...
    def set_theme(self, theme: Theme) -> None: ...
    def sweep(self) -> None:
        """Show the plot of the scene's runs over a range of a parameter."""

    def toggle_dock(self, name: str) -> None: ...


def main_menus(window: MenuHost) -> list[Menu]:
    return [
        _file(window),
        _edit(window),
        _draw(window),
        _scene(window),
        _view(window),
        _play(window.workspace.playback),
        _explore(window),
        _examples(window),
        _teach(window),
        _help(window),
    ]


def _explore(window: MenuHost) -> Menu:
    usual, dialogs = explore_menu(window.workspace), window.dialogs

    def swept() -> bool:
        """Whether the scene has a sweep."""
        return window.workspace.scene.sweep is not None

    tip = "Plot the rate, or another measure, against a parameter, the step or the relaxation."
    sweeps = [
        Command("sweep", "Sweep", window.sweep, tip=tip),
        Command("export-sweep", "Export the Sweep's Plot…", partial(dialogs.export, "sweep"), enabled=swept),
        Command("export-sweep-table", "Export the Sweep as CSV…", dialogs.export_sweep_table, enabled=swept),
    ]
    return Menu(usual.title, [*usual.items, None, *sweeps])


def _file(window: MenuHost) -> Menu:
    filing, dialogs = window.filing, window.dialogs

    def recent(menu: QMenu) -> None:
        """Fill a menu with the recent files."""
        for path in window.storage.recent():
            menu.addAction(str(path).replace("&", "&&"), partial(filing.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    return Menu(
        "&File",
        [
            Command("new", "New…", dialogs.new, "Ctrl+N"),
            Command("open", "Open…", filing.open, "Ctrl+O"),
            Menu("Open Recent", fill=recent),
            Command(
                "import",
                "Import a Polyhedron…",
                lambda: filing.import_polyhedron(window.workspace.selected),
                "Ctrl+I",
            ),
            None,
            Command("save", "Save", filing.save, "Ctrl+S"),
            Command("save-as", "Save As…", partial(filing.save, choose=True), "Ctrl+Shift+S"),
            None,
            Command("export", "Export…", dialogs.export, "Ctrl+E", "export"),
            Command("copy", "Copy Picture", partial(dialogs.copy_picture, False), "Ctrl+Shift+C"),
            Command("copy-all", "Copy Picture with Panels", partial(dialogs.copy_picture, True)),
            None,
            Command("quit", "Quit", window.close, "Ctrl+Q"),
        ],
    )


def _edit(window: MenuHost) -> Menu:
    document = window.workspace.document
    return Menu(
        "&Edit",
        [
            Command("undo", "Undo", document.undo, "Ctrl+Z", enabled=document.history.canUndo),
            Command("redo", "Redo", document.redo, "Ctrl+Shift+Z|Ctrl+Y", enabled=document.history.canRedo),
            None,
            Command("text", "Edit as Text…", window.dialogs.text, "Ctrl+T"),
        ],
    )


def _draw(window: MenuHost) -> Menu:
    workspace, pointer = window.workspace, window.canvas.pointer

    def chosen(name: str | None) -> bool:
        """Whether this drawing tool is in use. None stands for no tool, when the mouse selects and drags."""
        return (pointer.sketch.name if pointer.sketch else None) == name

    def tool(name: str) -> Command:
        """The command that picks a drawing tool."""
        picture = "" if name in FUNCTION_TOOLS else name
        choose, enabled = partial(pointer.choose_tool, name), lambda: can_draw(name, workspace.scene)
        return Command(
            f"tool:{name}",
            TOOLS[name].title,
            choose,
            TOOLS[name].shortcut,
            picture,
            partial(chosen, name),
            enabled,
        )

    def side(index: int) -> Command:
        """The command that selects which term the tools draw."""
        title = f"Draw the {('First', 'Second')[index]} Term" if index < 2 else f"Draw Set {index + 1}"
        return Command(
            f"side:{index}",
            title,
            partial(workspace.select, index),
            "AB"[index] if index < 2 else "",
            checked=lambda: workspace.selected == index,
            enabled=lambda: index < len(workspace.scene.specs),
        )

    def add_set() -> None:
        if workspace.edit("Add a set", set_list.with_another(workspace.scene)):
            workspace.select(len(workspace.scene.specs) - 1)

    return Menu(
        "&Draw",
        [
            side(0),
            side(1),
            Menu("Further Sets", [side(index) for index in range(2, limits.SETS)]),
            Command(
                "add-set", "Add a Set", add_set, "", "add", enabled=lambda: set_list.can_add(workspace.scene)
            ),
            None,
            Command("tool:select", "Select and Drag", window.escape, "Esc", "select", partial(chosen, None)),
            *(tool(name) for name in TOOLS if name not in FUNCTION_TOOLS + NONCONVEX_TOOLS),
            Menu("Not Convex", [tool(name) for name in NONCONVEX_TOOLS]),
            Menu("Function", [tool(name) for name in FUNCTION_TOOLS]),
        ],
    )


def _scene(window: MenuHost) -> Menu:
    workspace = window.workspace

    def edit(text: str, change: Callable[[Scene], Scene]) -> None:
        """Apply a change to the scene as an edit named `text`, or warn that it is not possible."""
        try:
            workspace.edit(text, change(workspace.document.committed))
        except SceneError as error:
            workspace.warned.emit(f"{text} is not possible: {error}")

    def toggled_constraint(scene: Scene) -> Scene:
        """The scene without its constraint, or with x − y = 0 if it had none."""
        eye = np.eye(scene.dimension)
        return with_constraint(
            scene, None if scene.constraint else Constraint(eye, 0.0 - eye, np.zeros(scene.dimension))
        )

    def worst() -> Scene | None:
        """The scene started where distance ÷ residual is largest, or None if no such start is known."""
        results = workspace.results
        # H_tight is the largest such ratio near the fixed points, and its `witness` is where it is attained.
        tight = results.bounds.constants.get("H_tight") if results.bounds else None
        # For another method, the worst point may lie in a product space.
        if tight is None or tight.witness is None or not results.uses_douglas_rachford:
            return None
        return from_worst_point(results.scene, tight.witness, results.problem.apex is not None)

    def start_worst() -> None:
        if scene := worst():
            workspace.edit("Start from the worst point", scene)
            workspace.playback.seek(0)

    def dual(scene: Scene) -> Scene:
        return replace(scene, dual=not scene.dual)

    return Menu(
        "S&cene",
        [
            Command(
                "swap",
                "Reverse the Order of the Terms",
                partial(edit, "Swap", generating.swapped),
                "X",
                "swap",
            ),
            Command(
                "dual",
                "Show the Dual Problem",
                partial(edit, "Show the dual problem", dual),
                "Shift+D",
                checked=lambda: workspace.scene.dual,
                tip="Run on the polar cones or conjugates. The table and handles still edit the primal.",
            ),
            Command(
                "worst-start", "Start from the Worst Point", start_worst, enabled=lambda: worst() is not None
            ),
            Command(
                "homogenise",
                "Homogenise",
                partial(edit, "Homogenising", generating.homogenised),
                tip="Lift an affine subspace and the orthant to two cones, one dimension up.",
            ),
            Command(
                "constraint",
                "Constraint Ax + By = b (ADMM)",
                partial(edit, "Switch the constraint", toggled_constraint),
                checked=lambda: workspace.scene.constraint is not None,
            ),
            None,
            Command("generate", "Generate a Subspace…", window.dialogs.generate),
        ],
    )


def _view(window: MenuHost) -> Menu:
    workspace = window.workspace

    def look(title: str, keys: str, azimuth: float, elevation: float) -> Command:
        """The command that turns a 3D camera to these angles."""
        return Command(
            f"look:{title}",
            title,
            partial(workspace.look_from, azimuth, elevation),
            keys,
            enabled=lambda: workspace.camera.solid,
        )

    def theme(name: str, title: str) -> Command:
        return Command(
            f"theme:{name}",
            title,
            partial(window.set_theme, THEMES[name]),
            checked=lambda: workspace.theme.name == name,
        )

    def dock(name: str, title: str) -> Command:
        """The command that shows or hides a dock."""
        return Command(
            f"dock:{name}",
            title,
            partial(window.toggle_dock, name),
            checked=lambda: name in window.docks and not window.docks[name].isHidden(),
        )

    return Menu(
        "&View",
        [
            *camera_commands(workspace, window.canvas.pointer.zoom),
            None,
            look("Standard View", "Ctrl+0", View.azimuth, View.elevation),
            look("From the Front", "Ctrl+1", -90, 0),
            look("From the Side", "Ctrl+2", 0, 0),
            look("From Above", "Ctrl+3", -90, 90),
            None,
            Menu("Layers", layer_commands(workspace)),
            Menu(
                "Theme", [theme("light", "Light"), theme("dark", "Dark"), theme("print", "Greyscale Print")]
            ),
            None,
            dock("scene", "Side Table"),
            dock("panels", "Panels"),
            Command("reset-layout", "Reset Layout", window.reset_layout),
        ],
    )


def _play(playback: Playback) -> Menu:
    return Menu(
        "&Play",
        [
            Command("play", "Play or Pause", playback.toggle, "Space", "play"),
            None,
            Command("step-on", "Next Step", partial(playback.advance_steps, 1), "Right", "step-on"),
            Command("step-back", "Previous Step", partial(playback.advance_steps, -1), "Left", "step-back"),
            Command("phase-on", "Next Phase", partial(playback.advance, 1), "Shift+Right|.", "phase-on"),
            Command(
                "phase-back", "Previous Phase", partial(playback.advance, -1), "Shift+Left|,", "phase-back"
            ),
            Command("first", "To the Start", partial(playback.seek, 0), "Home", "first"),
            Command(
                "last",
                "To the End",
                # First to `rest`, after which nothing more happens, and from there to the last step.
                lambda: playback.seek(playback.rest if playback.time < playback.rest else playback.last),
                "End",
                "last",
            ),
            None,
            Command("faster", "Faster", partial(playback.change_speed, 1), "]"),
            Command("slower", "Slower", partial(playback.change_speed, -1), "["),
            Command("loop", "Loop", playback.toggle_loop, "L", "loop", lambda: playback.looping),
        ],
    )


def _examples(window: MenuHost) -> Menu:
    def scenes(group: str, menu: QMenu) -> None:
        """Fill a menu with the bundled scenes of one group."""
        for entry in catalogue():
            if entry.group == group:
                menu.addAction(entry.title.replace("&", "&&"), partial(window.filing.open, entry.path))

    gallery = Command("gallery", "Gallery…", window.dialogs.gallery, "Ctrl+G", "gallery")
    return Menu("Ex&amples", [gallery, None, *(Menu(group, fill=partial(scenes, group)) for group in GROUPS)])


def _teach(window: MenuHost) -> Menu:
    dialogs = window.dialogs

    return Menu(
        "&Teach",
        [
            Command("present", "Present This Scene", dialogs.present, "F5", "present"),
            Command(
                "paper", "Give the Lesson on the Paper", partial(dialogs.bundled_lesson, LESSON), "Shift+F5"
            ),
            Command(
                "beyond", "Give the Lesson Beyond the Paper", partial(dialogs.bundled_lesson, SECOND_LESSON)
            ),
            future_command(window.workspace),
            None,
            Command("add-stop", "Add This View to a Lesson", dialogs.add_stop, "Ctrl+L"),
            Command("lesson", "Edit the Lesson…", dialogs.lesson),
        ],
    )


def _help(window: MenuHost) -> Menu:
    return Menu(
        "&Help",
        [
            Command(
                "shortcuts", "Mouse and Keys", lambda: window.dialogs.shortcuts(window.commands.menus), "F1"
            ),
            Command("log", "Show Log", window.dialogs.log),
            Command("about", "About drviz", window.dialogs.about),
        ],
    )
