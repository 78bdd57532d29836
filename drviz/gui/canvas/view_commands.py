"""The commands that change what the canvas shows: camera, layers, maps and comparisons.

A `Command` takes a name, a title, the function to run, its shortcut, its icon, and a test for its tick.
"""

from collections.abc import Callable
from functools import partial

from drviz.analysis.runs.comparison import TITLES, can_compare
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.commands import Command, Menu
from drviz.scene.generating import frozen_run
from drviz.scene.model import COMPARISONS, LAYERS, MAPS

_LAYERS = {  # each layer's title, shortcut and tip
    "grid": ("Grid and axes", "G", ""),
    "sets": ("Sets and functions", "", ""),
    "fixed-set": ("Fixed set", "", "All the points that a step leaves where they are."),
    "trail": ("Trail", "T", "The path of the iterates; the part still to come is faint."),
    "shadows": ("Shadows", "", "The iterates' projections on the first set, which tend to a solution."),
    "construction": ("Construction", "C", "The projections and reflections of the step in play."),
    "labels": ("Labels", "", ""),
    "witness": ("Witness of S", "W", "A point at which the ratio of the two distances is S."),
    "worst-point": ("Worst point of H", "H", "A point at which distance ÷ residual is largest."),
    "pieces": ("Pieces of F", "P", "The polyhedra on which a step is an affine map."),
    "dual": ("Dual picture", "D", "The split w = x + u, with the dual sets and solutions."),
    "field": ("Displacement field", "", "An arrow from each point towards its next iterate."),
    "cloud": ("Cloud of starts", "", "Many starts, played together."),
    "mesh": ("Deforming grid", "", "A grid of starts, played together."),
    "admm": ("ADMM overlay", "", "ADMM, run on its own, as rings that should fall on the iterates."),
    "jumps": (
        "Jumps of projections",
        "",
        "The points with several nearest points in a set that is not convex.",
    ),
}
_MAPS = (
    "No map",
    "Distance ÷ residual",
    "Steps to the end",
    "Step of identification",
    "Limit or cycle reached",
)


def _switch(workspace: Workspace, key: str, item: str) -> None:
    """Toggle an item in the view's "layers" or "compare" collection, whichever `key` names."""
    now = getattr(workspace.scene.view, key)
    workspace.document.set_view(
        **{
            key: now ^ {item}
            if key == "layers"
            else tuple(n for n in COMPARISONS if (n in now) != (n == item))
        }
    )


def camera_commands(workspace: Workspace, zoom: Callable[[float], None]) -> list[Command]:
    """The commands to fit the view, follow the run, switch perspective, and zoom."""

    def following() -> bool:
        return workspace.scene.view.follow

    return [
        Command("fit", "Fit", workspace.fit, "F", "fit"),
        Command(
            "follow",
            "Follow the Run",
            lambda: workspace.document.set_view(follow=not following()),
            "Z",
            "follow",
            following,
        ),
        Command(
            "perspective",
            "Perspective",
            lambda: workspace.document.set_view(perspective=not workspace.scene.view.perspective),
            checked=lambda: workspace.scene.view.perspective,
            enabled=lambda: workspace.camera.solid,
            tip="In 3D, near things look larger. Parallel lines then no longer look parallel.",
        ),
        Command("zoom-in", "Zoom In", partial(zoom, 1.3), "+|="),
        Command("zoom-out", "Zoom Out", partial(zoom, 1 / 1.3), "-"),
    ]


def layer_commands(workspace: Workspace) -> list[Command]:
    """A command for each layer of the canvas, which shows or hides it."""

    def layer(name: str) -> Command:
        title, keys, tip = _LAYERS[name]
        return Command(
            f"layer:{name}",
            title,
            partial(_switch, workspace, "layers", name),
            keys,
            checked=lambda: name in workspace.scene.view.layers,
            tip=tip,
        )

    return [layer(name) for name in LAYERS]


def future_command(workspace: Workspace) -> Command:
    """The command that hides the part of the run that has not been played yet."""
    return Command(
        "hide-future",
        "Hide the Future",
        lambda: workspace.document.set_view(hide_future=not workspace.scene.view.hide_future),
        "U",
        checked=lambda: workspace.scene.view.hide_future,
        tip="Show nothing of the run before it is played, so that a class can predict it.",
    )


def explore_menu(workspace: Workspace) -> Menu:
    """The menu of maps of starts, comparisons with other methods, and pinned runs."""
    document = workspace.document

    def shown_map(kind: str, title: str) -> Command:
        choose = partial(document.set_view, map=kind)
        return Command(
            f"map:{kind}",
            title,
            choose,
            checked=lambda: workspace.scene.view.map == kind,
            enabled=lambda: workspace.scene.dimension in (2, 3),
        )

    def comparison(name: str) -> Command:
        return Command(
            f"compare:{name}",
            TITLES[name],
            partial(_switch, workspace, "compare", name),
            checked=lambda: name in workspace.scene.view.compare,
            enabled=lambda: can_compare(workspace.scene, name),
        )

    def pin() -> None:
        document.set_view(pinned=(*workspace.scene.view.pinned, frozen_run(workspace.scene)))

    return Menu(
        "E&xplore",
        [
            *(shown_map(kind, title) for kind, title in zip(MAPS, _MAPS, strict=True)),
            None,
            Menu("Compare With", [comparison(name) for name in COMPARISONS]),
            None,
            Command(
                "pin",
                "Pin This Run",
                pin,
                "Ctrl+P",
                tip="Keep this run as it is, to compare it with what you change next.",
            ),
            Command(
                "unpin",
                "Remove Pins",
                partial(document.set_view, pins=(), pinned=()),
                enabled=lambda: bool(workspace.scene.view.pins or workspace.scene.view.pinned),
            ),
        ],
    )
