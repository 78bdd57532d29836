"""Where the camera goes: to fit a scene, and to follow a run.

The lens maps the scene's points to the canvas's 2 or 3 coordinates. A run has iterates w and first
projections x, and its floor is the length below which its values are round-off.

`run.fixed` is the set of fixed points of Douglas–Rachford, and `run.solved` the problem's solutions under any
method; each is a `FixedSet` if it is known and not empty. `run.far_out` marks the steps at which w has blown
up, and a scene is `drawable` if the canvas shows its whole space.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.fate import fate
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import length, lengths, longest
from drviz.figure.canvas.construction import step_points
from drviz.figure.drawing.camera import Camera
from drviz.figure.scene_results import SceneResults
from drviz.terms.abilities import landmarks_of


def home_camera(results: SceneResults) -> Camera:
    """The scene's own camera, or else one that fits it."""
    view = results.scene.view
    if view.center is not None and view.radius is not None and len(view.center) == len(results.lens.matrix):
        return Camera(view.center, view.radius, view.azimuth, view.elevation)
    camera = fitted_camera(results, view.azimuth, view.elevation)
    if view.center is not None and len(view.center) == len(camera.center):
        return replace(camera, center=view.center)
    return replace(camera, radius=view.radius or camera.radius)


def fitted_camera(results: SceneResults, azimuth: float, elevation: float) -> Camera:
    """A camera that shows the start, the first steps of the run, and the nearby parts of the sets."""
    parts = [results.scene.start[None]]
    if run := results.run:
        settles = not run.uses_douglas_rachford and run.residual[-1] <= run.residual[0] / 100
        stays = not run.problem.convex and fate(run).kind != "drifts"
        steps = 60 if isinstance(run.solved, FixedSet) or settles or stays else 4
        if run.far_out[-1]:  # only until it leaves the scene
            steps = int((lengths(run.w) > 20 * (run.problem.size + length(run.w[0]))).argmax()) - 1
        parts += [run.w[: steps + 1], run.x[:steps], *run.path.projections[:steps, 1:2]]
        if results.drawable and steps:
            parts.append(step_points(run, 0))
        if isinstance(run.fixed, FixedSet):
            parts.append(run.fixed.project(run.w[:1]))
    if results.drawable:
        action = np.vstack(parts)
        # What is much further away would shrink the run to a dot.
        reach = 20 * longest(action - action[0]) or np.inf
        for term in results.problem.terms:
            marks = landmarks_of(term.domain() if term.indicator else term, action[0])
            parts.append(marks[lengths(marks - action[0]) <= reach])
    points = results.lens(np.vstack(parts))
    center = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = (
        1.15 * longest(points - center) if len(center) == 3 else 1.22 * float(np.abs(points - center).max())
    )
    if radius <= 1e-9 * length(center):
        radius = 2 * length(center)
    return Camera(tuple(center.tolist()), radius or 5.0, azimuth, elevation)


def follows_the_steps(run: MeasuredRun) -> bool:
    """Whether a following camera zooms in on the steps when there is no fixed point to centre on.

    It does not for Douglas–Rachford on a convex problem, whose run then drifts for ever.
    """
    return not (run.uses_douglas_rachford and run.problem.convex)


def following_camera(results: SceneResults, time: float, camera: Camera) -> Camera:
    """The camera that follows the run at a time.

    It is centred on the nearest fixed point and scaled with the distance to it. With no fixed point, it is
    centred on the current step or iterate.
    """
    run = results.run
    if run is None:
        return camera
    # A step's construction is as large as the distance at its start, so the zoom runs one step behind.
    step = max(time / results.phases - 1, 0.0)
    if isinstance(run.fixed, FixedSet) and run.distance is not None:
        visible = np.flatnonzero(run.distance[: int(step) + 2] > 300 * run.floor[: int(step) + 2])
        if not len(visible):
            return camera
        k = np.minimum([int(step), int(step) + 1], visible[-1])
        centers, sizes = run.fixed.project(run.w[k]), 1.4 * run.distance[k]
    elif follows_the_steps(run):  # on the step's own points
        k = np.minimum([int(step), int(step) + 1], max(run.last_useful_step - 1, 0))
        points = np.array([step_points(run, int(each)) for each in k])
        centers = (points.min(axis=1) + points.max(axis=1)) / 2
        sizes = np.maximum(1.6 * lengths(points - centers[:, None]).max(axis=1), 300 * run.floor[k])
        if not sizes.all():
            return camera
    else:
        k = np.minimum([int(step), int(step) + 1], run.steps)
        centers, sizes = run.w[k], np.full(2, camera.radius)
    radius = float(sizes[0] * (sizes[1] / sizes[0]) ** (step % 1))
    # The centre moves in step with the radius, so the action stays in the frame.
    share = (sizes[0] - radius) / (sizes[0] - sizes[1]) if sizes[1] < 0.999 * sizes[0] else step % 1
    return replace(
        camera.centred(results.lens(centers[0] + share * (centers[1] - centers[0]))), radius=radius
    )
