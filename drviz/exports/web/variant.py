"""The web player's data for one variant: a scene with one value of each parameter.

A plate is the part of the canvas that stands still while a run plays. `home` is the first view's camera.

`results.lens` projects the scene's space on the canvas, and a `solid` camera is a 3D one. `dragged` holds
what the page needs to redo the run from a start that the reader drags, and is None if it cannot.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.charts.panels import MAIN_PANELS, chart_of
from drviz.exports.web.encoding import Data, in_both_themes, places_for, rounded, text_data
from drviz.exports.web.moving_layers import hint, moving_parts
from drviz.exports.web.page_charts import chart_data
from drviz.exports.web.page_maps import map_data, map_image
from drviz.exports.web.page_run import Dragged, page_run
from drviz.exports.web.replotting import dragged_chart
from drviz.exports.web.solids import Solids
from drviz.exports.web.still_layers import plates_of
from drviz.figure.canvas.cloud import starts_of
from drviz.figure.canvas.framing import following_camera
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults, so_far
from drviz.scene.model import LAYERS
from drviz.text import maths

_MOST_HIDDEN = 100  # steps for which the panels keep a hidden future to themselves


def variant_of(
    results: SceneResults,
    home: Camera,
    chosen: Sequence[str],
    follow: bool,
    has_notes: bool = False,
    remark: str = "",
) -> Data:
    """All that the player shows of one scene. The main panels not `chosen` come last, to be shown on request.

    The `remark` ends the hint under the canvas.
    """
    panels = list(dict.fromkeys([*chosen, *MAIN_PANELS]))
    run, view = results.run, results.scene.view
    assert run is not None
    shown = page_run(results)
    solids, image, dragged = _solids(results, run, home, follow), map_image(results, home), shown.dragged

    def colored(theme: Theme) -> Data:
        """The data that depend on the theme: what moves, the plates, the map and the panels."""
        own = theme.for_scene(results.scene)
        return moving_parts(results, shown, home, own) | {
            "plates": plates_of(results, run, solids, own, bool(image), "supports" in chosen, bool(dragged)),
            "map": image and map_data(results, image, home, own),
            "panels": [_panel(name, results, run, theme, dragged) for name in panels],
        }

    data: Data = in_both_themes(colored)
    data["hint"] = hint(results, shown, "sweep" in panels, has_notes, remark)
    return data | {
        "program": shown.program.data(),
        "engine": dragged and dragged.engine,
        "whyFixed": shown.why_fixed,
        "start": run.w[0].tolist(),
        "steps": run.steps,
        "w": shown.w.index,  # this and "last" are the numbers of nodes in the program
        "last": shown.last_useful_step.index,
        "chosen": len(chosen),
        "layers": [layer for layer in LAYERS if results.shows(layer)],
        "hideFuture": view.hide_future,
        "lens": results.lens.matrix.tolist(),
        "axisNames": [text_data(maths(name)) for name in results.lens.names],
        "camera": asdict(replace(home, perspective=view.perspective and home.solid)),
        "crowds": _cloud_and_grid_starts(results, home) if dragged else {},
    }


def _solids(results: SceneResults, run: MeasuredRun, home: Camera, follow: bool) -> Solids:
    """The views for which the sets' shapes are prepared: the home camera, and where and how far it zooms."""
    closest = home.radius / (3 if home.solid else 12)
    end = following_camera(results, results.phases * (run.last_useful_step + 1), home) if follow else home
    return Solids(home, np.array(end.center), min(closest, end.radius))


def _cloud_and_grid_starts(results: SceneResults, home: Camera) -> Data:
    """The starts of each layer that moves many points together."""
    return {
        layer: rounded(home.from_view(starts_of(layer, len(home.center))), places_for(home.radius / 1e4))
        for layer in ("mesh", "cloud")
        if results.shows(layer) and results.scene.dimension in (2, 3)
    }


def _panel(name: str, results: SceneResults, run: MeasuredRun, theme: Theme, dragged: Dragged | None) -> Data:
    """One panel's charts: of the whole run, up to each step if the future is hidden, and after a drag."""
    hidden = min(run.steps, _MOST_HIDDEN) if results.scene.view.hide_future else 0
    return {
        "name": name,
        "chart": chart_data(chart_of(name, results, theme), range(run.steps + 1)),
        "soFar": [
            chart_data(chart_of(name, so_far(results, k), theme), range(k, k + 1)) for k in range(hidden)
        ],
        "dragged": dragged and dragged_chart(name, results, dragged, theme),
    }
