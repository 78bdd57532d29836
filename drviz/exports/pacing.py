"""Which moments of a run an export shows.

Time is counted in phases: a step has one for each point that it makes. A run's floor is the length below
which its values are round-off.
"""

import math

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core import limits
from drviz.core.arrays import Array, lengths
from drviz.core.errors import SceneError
from drviz.exports.options import ExportOptions, Form
from drviz.exports.sheets.storyboard import moments
from drviz.figure.canvas.framing import home_camera
from drviz.figure.scene_results import SceneResults
from drviz.scene.model import Scene

_PHASE_SECONDS = 0.4
_LONGEST_SECONDS = 20.0  # a longer run starts at the usual pace and speeds up
_REST_SECONDS = 0.8  # the pause on the last frame
_TURN_SECONDS = 8.0  # at least, for a whole turn
_MOST_STEPS = 60  # in an animation whose length is not given
_SMALLEST_MOVE = 0.004  # of the camera's radius: about a pixel


def follows(scene: Scene, options: ExportOptions) -> bool:
    """Whether the export's camera follows the run."""
    return scene.view.follow if options.camera is None else options.camera == "follow"


def run_length(scene: Scene, form: Form, options: ExportOptions) -> int:
    """The steps to take: `steps`, or else the scene's, lengthened to reach what is shown."""
    option, needed, phases = "step", options.step or 0, scene.algorithm.phases
    if form is Form.STORYBOARD:
        option, needed = "storyboard", math.ceil(max(moments(options.storyboard, phases)) / phases)
    elif form is Form.STILL and options.time is not None:
        option, needed = "time", math.ceil(options.time / phases)
    elif options.first:
        option, needed = "first", options.first + (options.steps is None)
    if options.steps is not None and needed > options.steps:
        raise SceneError(f"step {needed} is past the end of a run of {options.steps} steps", option)
    length = max(scene.steps, needed) if options.steps is None else options.steps
    if length > (most := limits.most_steps(scene.dimension)):
        cause = f"expected at most {most:,} steps, found {length:,}"
        raise SceneError(cause, option if options.steps is None else "steps")
    if form is Form.PAGES and phases * (length - options.first) >= limits.FRAMES:
        raise SceneError(f"expected at most {limits.FRAMES:,} pages, which is {phases} a step", "steps")
    return length


def times_of(results: SceneResults, run: MeasuredRun, form: Form, options: ExportOptions) -> Array:
    """The time of each frame, page or cell."""
    if form is Form.STORYBOARD:
        return np.array(moments(options.storyboard, results.phases))
    if form is Form.STILL and options.time is not None:
        return np.array([options.time])
    last = options.steps if options.step is None else options.step
    if last is None:
        last = _last_seen(results, run, options)
        if form.moves:
            last = min(last if last > options.first else run.steps, options.first + _MOST_STEPS)
    end = float(results.phases * last)
    start = float(results.phases * options.first) if options.step is None else end
    if form is Form.STILL or options.frames == 1:
        return np.array([end])
    if form is Form.PAGES:
        return np.arange(start, end + 1)
    if options.frames is not None:
        return np.linspace(start, end, options.frames)
    return _paced(start, end, options.fps, _TURN_SECONDS if options.camera == "turn" else 0.0)


def _last_seen(results: SceneResults, run: MeasuredRun, options: ExportOptions) -> int:
    """The last step in which something can be seen to happen."""
    last = run.last_useful_step
    if options.plots or not results.drawable:
        return last
    if follows(results.scene, options):
        # A camera that follows the run shows every move that is well above round-off.
        seen = run.residual[:last] > 1000 * run.floor[:last]
    else:
        places = home_camera(results).to_view(results.lens(run.w[: last + 1]))
        seen = (lengths(np.diff(places, axis=0)) > _SMALLEST_MOVE) & (lengths(places[1:]) < 1.1)
        if seen[:-1].all() and last == run.terminated_at:
            return last
    return int(np.flatnonzero(seen)[-1]) + 1 if seen.any() else last


def _paced(start: float, end: float, fps: float, least_seconds: float) -> Array:
    """The time of each frame of an animation from `start` to `end`. A long one speeds up as it goes."""
    natural = (end - start) * _PHASE_SECONDS
    seconds = min(max(natural, least_seconds), _LONGEST_SECONDS)
    shares = np.linspace(0.0, 1.0, max(round(seconds * fps), 1) + 1)
    if natural > seconds:
        shares = shares * seconds / natural + shares**4 * (1 - seconds / natural)
    rest = np.ones(0 if least_seconds else round(_REST_SECONDS * fps))
    return np.minimum(start + (end - start) * np.append(shares, rest), end)
