"""What is worked out away from the interface thread, so that a scene can be shown without a pause.

A task is work on a thread of its own. `now_doing` names its stage, and ends it if it was stopped.
"""

from contextlib import suppress
from dataclasses import dataclass
from weakref import WeakSet

from drviz.analysis.runs.fate import fate, round_off_decides_at, shadow_distances
from drviz.analysis.runs.measured_run import MeasuredRun, record
from drviz.analysis.runs.no_solution import apart
from drviz.analysis.runs.objective import objective
from drviz.analysis.runs.supports import supports
from drviz.core.budget import allowance
from drviz.exports.sheets.page import Page
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import SceneResults
from drviz.gui.state.task import now_doing
from drviz.methods.problem import Problem
from drviz.scene.building import problem_of
from drviz.scene.model import Scene

_RUN_SECONDS = 3.0  # a longer run does not keep its scene closed: one may be opening it to shorten the run
_drawn: WeakSet[Problem] = WeakSet()


@dataclass(frozen=True, eq=False)
class Prepared:
    """A scene that is ready to be shown, with its measured run and its first camera."""

    scene: Scene
    run: MeasuredRun | None  # None if the run failed or took too long
    camera: Camera


def is_large(scene: Scene) -> bool:
    """Whether the scene is so large that one library call, which cannot be cancelled, may take long."""
    numbers = sum(
        getattr(value, "size", 1)
        for spec in scene.specs
        for part in spec.parts or [spec]
        for value in part.numbers.values()
    )
    numbers += scene.constraint.A.size + scene.constraint.B.size if scene.constraint else 0
    return scene.dimension > 50 or numbers > (1000 if scene.dimension <= 4 else 200)


def measured(scene: Scene) -> MeasuredRun:
    """Run the scene, and compute now the cached measurements that the plots will ask for."""
    run = record(scene)
    # Each is evaluated only to fill its cache; `and` and `or` skip those that do not apply.
    _ = (
        run.modulus_ratios,  # lower estimates of the subtransversality modulus
        run.variables,
        apart(run),  # the measurements for a problem without a solution
        run.problem.convex or (fate(run), round_off_decides_at(run), shadow_distances(run)),
        run.uses_douglas_rachford or run.shadow_error,
        scene.dimension <= 3 or run.principal_axes,
        (not run.fixed.doubts and supports(run)) or run.activities,
        run.measured.modulus_ratios,  # the same, in the product space if the method works there
        run.problem.more and run.to_each_set,  # `more` holds any sets after the first two
        run.problem.has_objective and objective(run),
    )
    return run


def warm_drawing_caches(scene: Scene) -> None:
    """Draw the scene once and drop the picture, so that its sets cache their faces and outlines."""
    with suppress(Exception):  # the canvas meets the same error, and tells of it
        Page(SceneResults(scene, None), 640, 480, LIGHT).picture(0)


def build_terms(scene: Scene) -> None:
    """Build the scene's sets and functions and, if it is large, their outlines. May raise SceneError."""
    now_doing("building the sets and functions")
    if (problem := problem_of(scene)) not in _drawn and is_large(scene):
        now_doing("drawing the picture")
        warm_drawing_caches(scene)
        now_doing("drawing the picture")  # raises if the task was stopped meanwhile
        _drawn.add(problem)


def prepared(scene: Scene) -> Prepared:
    """Build, run and frame a scene. This may be slow, so it is called in a task."""
    build_terms(scene)
    now_doing(f"running {scene.steps:,} steps")
    run = None
    with suppress(Exception), allowance(_RUN_SECONDS):  # the window then runs it, and tells of any error
        run = measured(scene)
    now_doing("framing")
    return Prepared(scene, run, home_camera(SceneResults(scene, run)))
