"""One scene with one value of each parameter, as all that the player shows of it."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.record import Record
from drviz.analysis.runs.supports import true_supports
from drviz.figure.canvas.cloud import starts_of
from drviz.figure.canvas.framing import following, follows_the_steps
from drviz.figure.canvas.layers import dual_origin
from drviz.figure.charts.panels import MAIN_PANELS, chart_of
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme
from drviz.figure.so_far import so_far
from drviz.figure.stage import Stage
from drviz.scene.model import LAYERS
from drviz.web.charts import chart_data
from drviz.web.encoding import Data, in_both_themes, places_for, rounded
from drviz.web.engine import FixedStartError, engine_of, run_data
from drviz.web.maps import map_data, map_image
from drviz.web.phases import phases_of
from drviz.web.plates import plates_of
from drviz.web.replotting import replot_of
from drviz.web.solids import Solids

_MOST_HIDDEN = 100  # steps for which the panels keep a hidden future to themselves


def variant_of(stage: Stage, home: Camera, chosen: Sequence[str], follow: bool) -> Data:
    """The main panels that are not `chosen` come after those that are, for a reader who asks for them."""
    panels = list(dict.fromkeys([*chosen, *MAIN_PANELS]))
    run, view = stage.run, stage.scene.view
    assert run is not None
    try:
        engine, why_fixed = engine_of(stage), ""
    except FixedStartError as error:
        engine, why_fixed = None, str(error)
    solids, image = _solids(stage, run, home, follow), map_image(stage, home)

    def colored(theme: Theme) -> Data:
        own = theme.for_scene(stage.scene)
        return {
            "colors": list(own.sets),
            "phases": phases_of(stage, own),
            "plates": plates_of(stage, run, solids, own, bool(image), "supports" in chosen, bool(engine)),
            "map": image and map_data(stage, image, home, own),
            "panels": [_panel(name, stage, run, theme, bool(engine)) for name in panels],
        }

    fixed = stage.fixed
    supports = None if stage.drawable or fixed is None else true_supports(run.problem)
    data: Data = in_both_themes(colored)
    return data | {
        "engine": engine,
        "chosen": len(chosen),
        "whyFixed": why_fixed,
        "run": run_data(run),
        "drawable": stage.drawable,
        "followsSteps": follows_the_steps(run),
        "layers": [layer for layer in LAYERS if stage.shows(layer)],
        "hideFuture": view.hide_future,
        "lens": stage.lens.matrix.tolist(),
        "axisNames": list(stage.lens.names),
        "camera": asdict(replace(home, perspective=view.perspective and home.solid)),
        "names": {"w": stage.iterate_name, "x": stage.shadow_name, "u": stage.subgradient_name},
        "dualOrigin": dual_origin(stage).tolist(),
        "splits": isinstance(fixed, FixedSet) and bool(fixed.primal.rank and fixed.dual.rank),
        "supports": None if supports is None else supports.tolist(),
        "nearest": _nearest(stage, run),
        **_others(stage, home),
    }


def _solids(stage: Stage, run: Record, home: Camera, follow: bool) -> Solids:
    closest = home.radius / (3 if home.solid else 12)
    end = following(stage, stage.phases * (run.last_telling_step + 1), home) if follow else home
    return Solids(home, np.array(end.center), min(closest, end.radius))


def _nearest(stage: Stage, run: Record) -> list[list[float]] | None:
    """The point of W̄ for each iterate, on the canvas."""
    if not isinstance(fixed := stage.fixed, FixedSet):
        return None
    rows: list[list[float]] = stage.lens(fixed.project(run.w[: run.last_telling_step + 2])).tolist()
    return rows


def _others(stage: Stage, home: Camera) -> Data:
    """The paths and points besides the run's own."""
    many = [layer for layer in ("mesh", "cloud") if stage.shows(layer) and stage.scene.dimension in (2, 3)]
    return {
        "overlays": [
            {"path": stage.lens(each.path).tolist(), "stride": each.stride, "marker": overlay_marker(index)}
            for index, each in enumerate(stage.overlays)
        ],
        "admm": stage.lens(stage.admm.w).tolist() if stage.admm and len(stage.admm.w) else [],
        "crowds": {
            layer: rounded(home.from_view(starts_of(layer, len(home.center))), places_for(home.radius / 1e4))
            for layer in many
        },
    }


def _panel(name: str, stage: Stage, run: Record, theme: Theme, draggable: bool) -> Data:
    hidden = min(run.steps, _MOST_HIDDEN) if stage.scene.view.hide_future else 0
    return {
        "name": name,
        "chart": chart_data(chart_of(name, stage, theme), range(run.steps + 1)),
        "soFar": [
            chart_data(chart_of(name, so_far(stage, k), theme), range(k, k + 1)) for k in range(hidden)
        ],
        "recipe": replot_of(name, stage, theme) if draggable else None,
    }
