"""Exports: to a file, to the clipboard, or as a preview. Every function here may run on any thread.

Modules that need Qt are imported late, so that a table or a web page needs none, and a missing library gets
a plain message.
"""

import os
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from drviz.analysis.runs.measured_run import record
from drviz.core import safe_writing
from drviz.core.errors import SceneError
from drviz.exports.film import film_of
from drviz.exports.formats import numbered
from drviz.exports.formats.csv_table import write_table
from drviz.exports.offscreen import qt_running
from drviz.exports.options import ExportOptions, Form, form_of
from drviz.exports.pacing import run_length
from drviz.exports.plan import Plan, Progress, plan_of, results_for_export
from drviz.scene.lesson import Lesson
from drviz.scene.model import Scene

if TYPE_CHECKING:
    from PySide6.QtGui import QImage

_PREVIEW_CELL = 6.0  # the side of a map's cells in a preview

_recent_results = lru_cache(maxsize=2)(results_for_export)  # a dialog asks again at every change of an option


def export_scene(
    scene: Scene | Lesson, path: Path, options: ExportOptions, progress: Progress | None = None
) -> tuple[str, ...]:
    """Write a file, and return warnings about formulas that cannot be set and what a web page cannot do.

    `progress(done, total)` follows each frame. If it or a checkpoint raises, nothing is written.
    """
    path = Path(os.path.expanduser(path))
    suffix = path.suffix.lower()
    try:
        form = form_of(suffix, options)
    except SceneError as error:
        raise SceneError(error.cause, error.key, str(path)) from None
    if form is Form.WEB:
        from drviz.exports.formats.web_page import write_page

        return (*write_page(scene, path, options, progress), *_formula_warnings(scene))
    if isinstance(scene, Lesson):
        raise SceneError(
            "a lesson is exported as a web page; expected a name that ends in .html", file=str(path)
        )
    steps = run_length(scene, form, options)
    if form is Form.FRAMES:
        numbered.check_series(path, options.frames or 1)
    else:
        safe_writing.check_writable(path)
    if form is Form.TABLE:
        run = record(scene, steps)
        with safe_writing.replacing(path) as temporary:
            write_table(run, temporary, progress)
        return ()
    with qt_running():
        from drviz.exports.fonts import warn_of_missing_fonts
        from drviz.exports.formats.writers import write

        warn_of_missing_fonts()
        if options.vary:
            write(film_of(scene, suffix, form, options), path, progress)
        else:
            write(
                plan_of(results_for_export(scene, steps, options.plots), suffix, form, options),
                path,
                progress,
            )
    return tuple(scene.formula_warnings)


def _formula_warnings(source: Scene | Lesson) -> list[str]:
    """Warnings of formulas that cannot be set, including those in the scenes of a lesson's stops."""
    stops = enumerate(source.stops if isinstance(source, Lesson) else (), 1)
    in_scenes = [
        f"stop.{number}.scene.{text}" for number, stop in stops for text in stop.scene.formula_warnings
    ]
    return source.formula_warnings + in_scenes


def still_image(scene: Scene, options: ExportOptions) -> "QImage":
    """The image that a PNG with these options would hold."""
    form = form_of(".png", options)
    with qt_running():
        from drviz.exports.raster import image_of

        plan = plan_of(
            results_for_export(scene, run_length(scene, form, options), options.plots), ".png", form, options
        )
        return image_of(plan.picture(plan.count - 1), plan.size, plan.dots_per_inch)


def preview(scene: Scene, suffix: str, options: ExportOptions, share: float, longest_side: int) -> "QImage":
    """An image of the frame at `share` of the way through an export.

    A table or a web page is previewed by a still picture of the run.
    """
    form = form_of(suffix, options)
    if form is Form.WEB:
        options = replace(options, step=options.step or 0, panels=True)
    if form in (Form.TABLE, Form.WEB):
        suffix = ".png"
    with qt_running():
        from drviz.exports.raster import image_of

        plan = _recent_plan(scene, suffix, options, options.plots)
        plan = replace(plan, page=replace(plan.page, cell=_PREVIEW_CELL))
        picture = plan.picture(round(min(max(share, 0.0), 1.0) * (plan.count - 1)))
        width, height = (max(round(side * longest_side / max(plan.size)), 1) for side in plan.size)
        return image_of(picture, (width, height))


def frame_count(scene: Scene, suffix: str, options: ExportOptions) -> int:
    """The number of frames or pages; 1 for a still, a storyboard or a table."""
    if not form_of(suffix, options).moves:
        return 1
    return options.frames or _recent_plan(scene, suffix, options, panels=False).count


def _recent_plan(scene: Scene, suffix: str, options: ExportOptions, panels: bool) -> Plan:
    """The export's layout and frame times, reusing a recently computed run if there is one."""
    form = form_of(suffix, options)
    if options.vary:
        return film_of(scene, suffix.lower(), form, options)
    results = _recent_results(scene, run_length(scene, form, options), panels)
    return plan_of(results, suffix.lower(), form, options)
