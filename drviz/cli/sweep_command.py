"""The command `drviz sweep`, which measures a scene over ranges of values and prints, saves or plots that."""

import argparse
import json
import os
from dataclasses import replace
from pathlib import Path

from drviz import api
from drviz.analysis.sweeps import sweep_text
from drviz.analysis.sweeps.parallel import Progress, compute_points
from drviz.analysis.sweeps.points import SweepRequest, combinations
from drviz.analysis.sweeps.results import finished
from drviz.core import limits, safe_writing
from drviz.core.errors import SceneError
from drviz.scene.model import Scene
from drviz.scene.parameters import proper_name
from drviz.scene.reading.matching import under_key
from drviz.scene.reading.setting_tables import read_measure, read_measures, read_range
from drviz.scene.sweep import MEASURES, Sweep

_PLOTS = (".png", ".svg", ".pdf", ".tex")
_PLOT_OPTIONS = ("size", "width", "theme", "transparent")
_PRINTED = ("rate", "order", "guaranteed", "S_primal", "H_tight", "termination", "dimension")


def parser(scene_help: str) -> argparse.ArgumentParser:
    """The parser of the command's arguments. `scene_help` is the help text of SCENE."""
    made = argparse.ArgumentParser(
        "drviz sweep",
        description=f"Measure a scene at up to {limits.SWEEP_POINTS:,} points. Needs no display.",
    )
    add = made.add_argument
    add("scene", metavar="SCENE", help=scene_help)
    add(
        "--vary",
        action="append",
        metavar="NAME=FROM:TO:COUNT",
        help="a parameter, step, relaxation or beta; add :log for a log scale (default: as in the scene)",
    )
    add("--show", metavar="LIST", help=f"compute only these, with commas between: {', '.join(MEASURES)}")
    add("--against", metavar="MEASURE", help="put this on a curve's horizontal axis")
    add("--steps", type=int, metavar="N", help="take exactly N steps at each point")
    add("--json", action="store_true", help="print each point's report, as JSON")
    add("-o", "--output", dest="path", metavar="FILE", help=".csv, or a plot: .png .svg .pdf or .tex")
    add("--size", metavar="WxH", help="a plot's, in pixels")
    add("--width", metavar="LENGTH", help="a plot's printed width, such as 8.5cm")
    add("--theme", metavar="light|dark|print")
    add("--transparent", action="store_true", help="leave a plot's background out")
    return made


def output(scene: Scene, given: argparse.Namespace, progress: Progress) -> str:
    """Writes the file, if one is asked for, and returns what is to be printed."""
    sweep = _wanted(scene, given)
    if given.steps is not None:
        scene = replace(scene, steps=api.checked_steps(scene, given.steps))
    path = None if given.path is None else Path(os.path.expanduser(given.path))
    suffix, options = path.suffix.lower() if path else "", {key: vars(given)[key] for key in _PLOT_OPTIONS}
    options = {key: value for key, value in options.items() if value}
    if path and suffix not in (".csv", *_PLOTS):
        raise SceneError("expected a name that ends in .csv, .png, .svg, .pdf or .tex", file=str(path))
    if options and suffix not in _PLOTS:
        raise SceneError("applies only to a plot; add such as -o sweep.pdf", next(iter(options)))
    if path:
        safe_writing.check_writable(path)
    if path and suffix in _PLOTS:
        _plot(replace(scene, sweep=sweep), sweep, path, options, progress)
    if suffix in _PLOTS and not given.json:
        return ""
    measures = _measures(scene, sweep, given, suffix)
    question = SweepRequest(scene, measures, given.json and not given.show, given.steps)
    points = compute_points(question, combinations(scene, sweep.grid), progress)
    if path and suffix == ".csv":
        sweep_text.write_csv(points, path)
    if given.json:
        return json.dumps([point.as_data() for point in points], allow_nan=False)
    return "" if path else sweep_text.as_text(points)


def _measures(scene: Scene, sweep: Sweep, given: argparse.Namespace, suffix: str) -> tuple[str, ...]:
    """The measures to compute. By default: all for a CSV, none beside whole reports, a few for text."""
    if not given.show and suffix == ".csv":
        return tuple(MEASURES)
    if not given.show and given.json:
        return ()
    named = sweep.show if given.show or scene.sweep else _PRINTED
    return tuple(dict.fromkeys(filter(None, (*named, sweep.against))))


def _wanted(scene: Scene, given: argparse.Namespace) -> Sweep:
    """The sweep that the flags ask for, filled in from the scene's own."""
    with under_key("vary"):
        ranges = [read_range(text) for text in given.vary or ()]
        vary = tuple(replace(each, name=proper_name(scene, each.name)) for each in ranges)
    if scene.sweep is not None:
        sweep = Sweep(vary, scene.sweep.show) if vary else scene.sweep
    elif vary:
        sweep = Sweep(vary)
    else:
        raise SceneError(
            "missing, and the scene has no sweep of its own; add such as --vary step=0.1:2:20", "vary"
        )
    with under_key("show"):
        sweep = sweep if given.show is None else replace(sweep, show=read_measures(given.show))
    with under_key("against"):
        return sweep if given.against is None else replace(sweep, against=read_measure(given.against))


def _plot(scene: Scene, sweep: Sweep, path: Path, options: dict[str, str], progress: Progress) -> None:
    """Compute the sweep, and write its plot to `path`."""
    from drviz.exports.exporting import export_scene
    from drviz.exports.options import ExportOptions

    if len(sweep.vary) > 2:
        raise SceneError(f"a plot has room for two names, found {len(sweep.vary)}; write a .csv", "vary")
    checked = ExportOptions.checked(panel="sweep", **options)  # type: ignore[arg-type]
    finished(scene, sweep, progress)  # the points are cached, for the export below
    export_scene(scene, path, checked)
