"""A scene's results without the future of its run, for panels that must not give the ending away."""

from dataclasses import replace

from drviz.figure.stage import Stage


def so_far(stage: Stage, step: int) -> Stage:
    """The scene's results as if the run had ended at `step`, if the scene hides its future."""
    run = stage.run
    if run is None or not stage.scene.view.hide_future or step >= run.steps:
        return stage
    kept = slice(step + 1)
    ended = run.terminated_at
    run = replace(
        run,
        path=replace(run.path, states=run.path.states[kept]),
        residual=run.residual[kept],
        distance=None if run.distance is None else run.distance[kept],
        floor=run.floor[kept],
        terminated_at=ended if ended is not None and ended <= step else None,
    )
    overlays = [
        replace(
            each,
            path=each.path[: step * each.stride + 1],
            error=None if each.error is None else each.error[kept],
        )
        for each in stage.overlays
    ]
    outlook = stage.outlook and replace(stage.outlook, rate=None, endless=False, fate=None, plateau=None)
    scene = replace(stage.scene, steps=step)
    return replace(stage, scene=scene, run=run, overlays=overlays, outlook=outlook, whole=stage)
