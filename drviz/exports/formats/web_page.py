"""A scene or a lesson as one web page, in which its own file's text is embedded."""

from dataclasses import replace
from pathlib import Path

from drviz.core import safe_writing
from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.exports.options import ExportOptions, Form
from drviz.exports.pacing import follows, run_length
from drviz.exports.plan import Progress
from drviz.exports.varying import slider_grid
from drviz.exports.web.content import page_content
from drviz.exports.web.html_page import document
from drviz.scene.lesson import Lesson, lesson_text
from drviz.scene.model import Scene
from drviz.scene.writing.saving import to_text


def write_page(
    source: Scene | Lesson, path: Path, options: ExportOptions, progress: Progress | None
) -> tuple[str, ...]:
    """Write the web page, and return sentences about what it cannot do."""
    source = _as_shown(source, options)
    vary = slider_grid(options.vary, options.frames) if options.vary else None
    safe_writing.check_writable(path)
    dark = None if options.theme is None else options.theme == "dark"
    show = page_content(source, step=options.step, dark=dark, vary=vary, progress=progress)
    text = document(show, _embedded_text(source))
    checkpoint()
    with safe_writing.replacing(path) as temporary:
        temporary.write_bytes(text.encode())
    return show.remarks


def _as_shown(source: Scene | Lesson, options: ExportOptions) -> Scene | Lesson:
    """The scene or lesson with the options' camera and length of run. A lesson's stops are its slides."""

    def filmed(scene: Scene) -> Scene:
        return scene.with_view(follow=follows(scene, options))

    if isinstance(source, Scene):
        return filmed(replace(source, steps=run_length(source, Form.WEB, options)))
    for name in ("step", "steps", "vary"):
        if getattr(options, name) not in (None, ()):
            raise SceneError("does not apply to a lesson, whose stops have their own", name)
    return replace(source, stops=tuple(replace(stop, scene=filmed(stop.scene)) for stop in source.stops))


def _embedded_text(source: Scene | Lesson) -> str:
    """The scene's or lesson's text, to embed. A bundled scene is written out, since it may change."""

    def detached(scene: Scene) -> Scene:
        return replace(scene, title=scene.name, path=None) if scene.path else scene

    if isinstance(source, Scene):
        return to_text(detached(source))
    stops = tuple(replace(stop, scene=detached(stop.scene)) for stop in source.stops)
    return lesson_text(replace(source, stops=stops))
