"""How large an export is, and how large its strokes and type are.

Pictures are laid out in logical units, and the zoom is the number of pixels in one. A storyboard shows
several moments of a run side by side.
"""

import math

from drviz.core import limits
from drviz.exports.options import ExportOptions, Form
from drviz.exports.sheets import storyboard

_CANVAS, _WITH_PANELS = (600.0, 600.0), (1000.0, 660.0)  # the least logical room in which each looks right
_ONE_PANEL = (480.0, 300.0)
_DOTS_PER_INCH = 600
_LEGIBLE = 0.8  # below this zoom, type shrinks more slowly than the picture
_LONGEST_STORYBOARD = 4096


def size_of(suffix: str, form: Form, options: ExportOptions) -> tuple[int, int]:
    """An export's size in pixels. H.264 keeps colour in 2 × 2 blocks, so an MP4's odd side grows by one."""
    width, height = options.size or _usual_size(suffix, form, options)
    return (width + width % 2, height + height % 2) if suffix == ".mp4" else (width, height)


def _usual_size(suffix: str, form: Form, options: ExportOptions) -> tuple[int, int]:
    """The size in pixels when none is asked for. `panels` adds plots; `panel` is one plot alone."""
    if form is Form.STORYBOARD:
        columns, rows = storyboard.usual_grid(len(storyboard.cells(options.storyboard)))
        width, height = columns * storyboard.CELL[0], rows * storyboard.CELL[1]
        zoom = min(2.0, _LONGEST_STORYBOARD / width)
        return round(zoom * width), round(zoom * height)
    if suffix == ".gif":
        return (1024, 576) if options.panels else (720, 540)
    if form.moves:
        return 1280, 720
    return (1920, 1080) if options.panels else (1600, 1000) if options.panel else (1600, 1200)


def printed_size(width: float, height: float) -> tuple[int, int]:
    """The size in pixels of a figure whose size is given in points. A poster gets fewer to the inch."""
    most = min(
        limits.PICTURE_SIDE / max(width, height), math.sqrt(limits.PICTURE_PIXELS / 4 / (width * height))
    )
    zoom = min(_DOTS_PER_INCH / 72, most)
    return round(zoom * width), round(zoom * height)


def zoom_of(size: tuple[int, int], options: ExportOptions) -> float:
    """The number of pixels in a logical unit, which sets how large an export's strokes and type are."""
    if options.zoom is not None:
        return options.zoom
    room = _WITH_PANELS if options.panels else _ONE_PANEL if options.panel else _CANVAS
    if options.storyboard is not None:
        columns, rows = storyboard.fitted_grid(len(storyboard.cells(options.storyboard)), *size)
        room = columns * storyboard.CELL[0], rows * storyboard.CELL[1]
    zoom = min(size[0] / room[0], size[1] / room[1])
    if zoom >= _LEGIBLE:
        return zoom
    crowded = options.panels or options.storyboard is not None
    return min(math.sqrt(_LEGIBLE * zoom), zoom * (1.2 if crowded else 2.0))
