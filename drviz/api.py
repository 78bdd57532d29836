"""The public functions. Qt is imported only by `export` and `show`, and for a notebook's picture."""

import operator
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from drviz.analysis.runs.fate import period, solution_distances
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.report import as_data, order_data, rate_data
from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.gui.state.task import Task
from drviz.methods import batch
from drviz.notation import tables
from drviz.scene.building import check_size, problem_of
from drviz.scene.lesson import Lesson, is_lesson, load_lesson
from drviz.scene.model import Scene
from drviz.scene.parameters import assigned
from drviz.scene.reading import loading
from drviz.scene.reading.matching import under_key
from drviz.scene.reading.setting_tables import read_measures

Source = Scene | str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Run:
    """The iterates of a run and what was measured on them, as `run` returns them.

    `w` holds w₀ … w_N; `x` and `y` hold x₁ … x_N and y₁ … y_N. `distance` is to the set W̄ of fixed points,
    and is None where W̄ is empty.

    If floating point could not settle W̄, `certain` is False and `distance` is only a best guess.
    `shadow_distance`, `terminated_at`, `rate`, `order` and `period` have the report's values. The costly ones
    are found when one of them is first asked for.
    """

    w: Array
    x: Array
    y: Array
    residual: Array
    distance: Array | None
    certain: bool = True
    terminated_at: int | None = None

    @property
    def shadow_distance(self) -> Array | None:
        """dist(x_k, X̄) for k = 1 … N, under every method; None if X̄ is empty or not known."""
        return self._findings.shadow_distance

    @property
    def rate(self) -> dict[str, Any] | None:
        """The eventual rate, as `value` and `status`."""
        return self._findings.rate

    @property
    def order(self) -> dict[str, Any] | None:
        """The estimated p, as `value` and `status`, if the residual falls like k^(−p)."""
        return self._findings.order

    @property
    def period(self) -> int | None:
        """The least p ≥ 2 with which the end of the run repeats."""
        return self._findings.period

    @cached_property
    def _findings(self) -> "_CostlyResults":
        """The costly results, found by running the scene again."""
        if self not in _scenes:
            return _CostlyResults(None, None, None, None)
        again = record(_scenes[self])  # keeping the first record would double a Run's memory
        return _CostlyResults(solution_distances(again), rate_data(again), order_data(again), period(again))

    def __getstate__(self) -> dict[str, Any]:
        """The state to pickle, with the costly results included, since a copy has no scene to find them."""
        return {**vars(self), "_findings": self._findings}

    def __repr__(self) -> str:
        of = f" of {_scenes[self].name!r}" if self in _scenes else ""
        last = [f"residual {self.residual[-1]:.3g}"]
        if self.distance is not None:
            last.append(f"distance {self.distance[-1]:.3g}" + " (not certain)" * (not self.certain))
        steps, width = len(self.w) - 1, self.w.shape[1]
        return f"<drviz run{of}: {steps} step{'s' * (steps != 1)} in R^{width}, last {', '.join(last)}>"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        """What a notebook shows for the run: its scene, from the start and for the steps that were run."""
        if self not in _scenes:
            return {}
        # The notes tell of the scene's own start, steps and sliders.
        return _displayed(replace(_scenes[self], notes=""), include, exclude, sliders=False)


class _CostlyResults(NamedTuple):
    shadow_distance: Array | None
    rate: dict[str, Any] | None
    order: dict[str, Any] | None
    period: int | None


# What each run was made from. It is kept apart, so that a Run's attributes are just its results.
_scenes: WeakKeyDictionary[Run, Scene] = WeakKeyDictionary()


def _displayed(
    scene: Scene, include: Any = None, exclude: Any = None, sliders: bool = True
) -> dict[str, Any]:
    """The MIME bundle by which a notebook shows a scene."""
    from drviz.exports.notebook import bundle

    return bundle(scene, include, exclude, sliders)


Scene._repr_mimebundle_ = _displayed


def load(source: Source, parameters: Mapping[str, float | str] | None = None) -> Scene:
    """Read a scene from a path, a bundled scene's name, an export or a dict; raises SceneError.

    `parameters` gives other values to the scene's parameters, or to step, relaxation or beta.
    """
    scene = source if isinstance(source, Scene) else loading.load(source)
    return scene if parameters is None else assigned(scene, parameters)


def save(scene: Source, path: str | os.PathLike[str]) -> None:
    """Write a scene, keeping the comments and expressions of the file that it came from."""
    from drviz.scene.writing import saving

    saving.save(load(scene), Path(path))


def run(scene: Source, steps: int | None = None, start: ArrayLike | None = None) -> Run:
    """Take exactly `steps` steps (by default the scene's) from `start` (by default the scene's)."""
    scene = load(scene)
    try:
        first = None if start is None else tables.vector(start, length=scene.dimension)
    except SceneError as error:
        raise SceneError(error.cause, "start") from None
    if first is not None:
        check_size(scene, first)
    done = record(scene, checked_steps(scene, steps), first).measured
    x, y = done.variables
    arrays = done.w.copy(), x[:-1].copy(), y[:-1].copy(), done.residual.copy()
    distance = None if done.distance is None else done.distance.copy()
    made = Run(*arrays, distance, not done.fixed.doubts, done.terminated_at)
    if first is not None:  # the scene's camera may not see it
        scene = replace(scene, start=first).with_view(center=None, radius=None)
    _scenes[made] = replace(scene, steps=done.steps)
    return made


def report(scene: Source, steps: int | None = None) -> dict[str, Any]:
    """Run a scene, and return the report that `drviz run --json` prints."""
    scene = load(scene)
    return as_data(scene, record(scene, checked_steps(scene, steps)))


def sweep(
    scene: Source,
    vary: Mapping[str, Iterable[float]] | None = None,
    steps: int | None = None,
    *,
    show: Sequence[str] | str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[dict[str, Any]]:
    """Run a scene for each combination of the values in `vary` (by default the scene's own sweep).

    Each result has `parameters` and the report without its per-step lists. With `show`, it has only those
    `measures`, which is quicker. Values that give no scene have an `error`. `progress(done, total)` is called
    after each point.
    """
    from drviz.analysis.sweeps.parallel import compute_points
    from drviz.analysis.sweeps.points import SweepRequest, combinations

    scene = load(scene)
    places = combinations(scene, scene.sweep.grid if vary is None and scene.sweep else vary)
    with under_key("show"):
        measures = () if show is None else read_measures(show)
    question = SweepRequest(
        scene, measures, not measures, None if steps is None else checked_steps(scene, steps)
    )
    return [point.as_data() for point in compute_points(question, places, progress)]


def advance(scene: Source, starts: ArrayLike, steps: int | None = None) -> Array:
    """The iterate w after `steps` steps (by default the scene's), from each row of `starts`."""
    scene = load(scene)
    try:
        rows = np.asarray(starts, dtype=float)
    except (TypeError, ValueError):
        raise SceneError("expected rows of numbers", "starts") from None
    if rows.ndim != 2 or rows.shape[1] != scene.dimension:
        raise SceneError(f"expected the shape (m, {scene.dimension}), found {rows.shape}", "starts")
    if not np.all(np.abs(rows) <= limits.LARGEST_NUMBER):
        raise SceneError(f"expected finite numbers up to {limits.LARGEST_NUMBER:g}", "starts")
    if (sizes := np.abs(rows).max(axis=1)).any():
        check_size(scene, rows[np.where(sizes > 0, sizes, np.inf).argmin()], "starts")
    ends = batch.advance_state(problem_of(scene), rows, checked_steps(scene, steps), scene.algorithm)
    return np.hstack(ends.memory) if scene.algorithm.method.on_copies else ends.w


def export(
    scene: Source | Lesson,
    path: str | os.PathLike[str],
    *,
    start: ArrayLike | None = None,
    size: tuple[int, int] | str | None = None,
    step: int | None = None,
    steps: int | None = None,
    first: int = 0,
    frames: int | None = None,
    fps: float = 25,
    panels: bool = False,
    camera: str | None = None,
    theme: str | None = None,
    transparent: bool = False,
    storyboard: str | None = None,
    bare: bool = False,
    width: str | None = None,
    panel: str | None = None,
    vary: str | Sequence[str] | Mapping[str, Sequence[float | str]] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> None:
    """Write a picture, an animation, a table or a web page, by the path's extension.

    The options are `drviz export`'s. A web page may also be of a lesson, and warns of what it cannot do.
    `progress(done, total)` is called after each frame; if it raises, nothing is written.
    """
    from drviz.exports.exporting import export_scene
    from drviz.exports.options import ExportOptions

    if isinstance(scene, str | os.PathLike) and is_lesson(scene):
        scene = load_lesson(scene)
    if not isinstance(scene, Lesson):
        scene = load(scene) if start is None else loading.with_start(load(scene), start)
        if steps is not None:
            checked_steps(scene, steps)
    elif start is not None:
        raise SceneError("applies to a scene; each stop of a lesson has its own start", "start")
    options = ExportOptions.checked(
        size,
        step,
        steps,
        first,
        frames,
        fps,
        panels,
        camera,
        theme,
        transparent,
        storyboard,
        bare,
        width,
        panel,
        vary,
    )
    for remark in export_scene(scene, Path(path), options, progress):
        warnings.warn(remark, stacklevel=2)


def show(scene: Source | None = None) -> None:
    """Open the window, and return when it is closed."""
    open_window(None if scene is None else load(scene))


def open_window(first: Scene | Lesson | Task[Scene | Lesson] | None) -> None:
    """Open the window on a scene, a lesson, or one that is still being read; return when it is closed."""
    from drviz.exports.display_check import window_problem
    from drviz.exports.host_program import window_conflict

    if problem := window_problem() or window_conflict():
        raise SceneError(problem)
    from drviz.gui.shell.application import run_window

    run_window(first)


def checked_steps(scene: Scene, steps: int | None) -> int:
    """The number of steps to take, which is the scene's if `steps` is None. One out of range is refused."""
    most = limits.most_steps(scene.dimension)
    try:
        count = scene.steps if steps is None else operator.index(steps)
    except TypeError:
        count = -1
    if not 0 <= count <= most:
        raise SceneError(f"expected a whole number from 0 to {most:,}, found {steps!r}", "steps")
    return count
