"""Hands the pictures of an export to the writer of the file's format.

A plan is an export worked out: its pictures, its `size` in pixels, and its printed size in `points` if one
was asked for. Its `embedded_text` is the scene's text, stored in a PNG or SVG so that the file opens as a
scene.
"""

from collections.abc import Iterator
from pathlib import Path

from drviz.core import safe_writing
from drviz.exports.formats import numbered
from drviz.exports.options import Form
from drviz.exports.plan import Plan, Progress
from drviz.exports.raster import Raster, image_of, png_of
from drviz.scene import embedding

_PALETTE_SAMPLES = 5


def write(plan: Plan, path: Path, progress: Progress | None) -> None:
    """Write the pictures of an export's plan to `path`, in the format that its suffix names."""
    if plan.form is Form.FRAMES:
        numbered.write_series(path, plan.count, _numbered_frames(plan, progress))
        return
    with safe_writing.replacing(path) as temporary:
        _WRITERS[path.suffix.lower()](plan, temporary, progress)


def _numbered_frames(plan: Plan, progress: Progress | None) -> Iterator[bytes]:
    """Each frame as the bytes of a PNG that carries its scene."""
    text = ""
    for index, image in enumerate(map(Raster(plan.size).image, plan.pictures(progress))):
        if plan.options.vary or not index:
            text = plan.embedded_text(index)
        yield embedding.into_png(png_of(image), text)


def _png(plan: Plan, path: Path, progress: Progress | None) -> None:
    for picture in plan.pictures(progress):
        image = image_of(picture, plan.size, plan.dots_per_inch)
        path.write_bytes(embedding.into_png(png_of(image), plan.embedded_text()))


def _svg(plan: Plan, path: Path, progress: Progress | None) -> None:
    from drviz.exports.formats.svg import svg_of

    for picture in plan.pictures(progress):
        size, unit = (plan.points, "pt") if plan.points else (plan.size, "")
        svg = svg_of(picture, size, plan.page.theme.paper, plan.scene.plain_name, plan.scene.notes, unit)
        path.write_bytes(embedding.into_svg(svg, plan.embedded_text()).encode())


def _pdf(plan: Plan, path: Path, progress: Progress | None) -> None:
    from drviz.exports.formats.pdf import write_pdf

    write_pdf(
        plan.pictures(progress), path, plan.points or plan.size, plan.page.theme.paper, plan.scene.plain_name
    )


def _tikz(plan: Plan, path: Path, progress: Progress | None) -> None:
    from drviz.exports.formats.tikz import POINTS_PER_PIXEL, tikz_of

    size = plan.points or (POINTS_PER_PIXEL * plan.size[0], POINTS_PER_PIXEL * plan.size[1])
    for picture in plan.pictures(progress):
        path.write_bytes(tikz_of(picture, size, plan.page.theme.paper).encode("ascii"))


def _gif(plan: Plan, path: Path, progress: Progress | None) -> None:
    """Write an animated GIF, with one palette that is chosen from a few evenly spaced frames."""
    from drviz.exports.formats.gif import Palette, write_gif

    raster = Raster(plan.size)
    sampled = sorted({(plan.count - 1) * at // (_PALETTE_SAMPLES - 1) for at in range(_PALETTE_SAMPLES)})
    palette = Palette(raster.image(plan.picture(index)) for index in sampled)
    write_gif(map(raster.image, plan.pictures(progress)), path, plan.size, plan.options.fps, palette)


def _mp4(plan: Plan, path: Path, progress: Progress | None) -> None:
    from drviz.exports.formats.mp4 import write_mp4

    images = map(Raster(plan.size).image, plan.pictures(progress))
    write_mp4(images, path, plan.size, plan.options.fps, plan.scene.plain_name)


_WRITERS = {".png": _png, ".svg": _svg, ".pdf": _pdf, ".tex": _tikz, ".gif": _gif, ".mp4": _mp4}
