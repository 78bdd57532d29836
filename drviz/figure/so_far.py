"""A scene's results without the future of its run, for panels that must not give the ending away."""

from dataclasses import replace

from drviz.figure.stage import SceneResults


def so_far(results: SceneResults, step: int) -> SceneResults:
    """The scene's results as if the run had ended at `step`, if the scene hides its future."""
    run = results.run
    if run is None or not results.scene.view.hide_future or step >= run.steps:
        return results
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
        for each in results.overlays
    ]
    outlook = results.outlook and replace(results.outlook, rate=None, endless=False, fate=None, plateau=None)
    scene = replace(results.scene, steps=step)
    return replace(results, scene=scene, run=run, overlays=overlays, outlook=outlook, whole=results)
