"""What an export is asked for, and whether that makes sense for its format.

A phase is the making of one point of a step, and the unit of time.
"""

import numbers
import re
from dataclasses import dataclass, fields
from enum import Enum
from typing import Any

from drviz.charts.chart_view import ChartView
from drviz.charts.panels import PANELS
from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.exports.sheets.storyboard import cells
from drviz.exports.varying import Vary, read_vary
from drviz.figure.drawing.theme import THEMES
from drviz.scene.embedding import PAGE_SUFFIXES
from drviz.scene.sweep import Range

SUFFIXES = (".png", ".svg", ".pdf", ".tex", ".gif", ".mp4", ".html", ".csv")
CAMERAS = ("fixed", "follow", "turn")
SHORTEST_SIDE = 16
WIDEST_SHAPE = 20  # the longer side over the shorter
SLOWEST, FASTEST = 0.1, 240.0  # frames a second
FASTEST_GIF = 50.0  # browsers slow a faster one down to 10
# A pt is TeX's, so that what \the\columnwidth says can be given as it is.
_POINTS = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72.0, "pt": 72 / 72.27, "bp": 1.0}
_NARROWEST, _WIDEST = 2, 100  # centimetres


@dataclass(frozen=True)
class ExportOptions:
    """The options of an export. None leaves a choice to the scene or the format."""

    size: tuple[int, int] | None = None
    step: int | None = None  # the one step to show
    steps: int | None = None  # the length of the run
    first: int = 0  # the step at which an animation begins
    frames: int | None = None
    fps: float = 25.0
    panels: bool = False
    camera: str | None = None  # one of CAMERAS; None leaves it to the scene
    theme: str | None = None  # None is light, or for a web page the reader's own
    transparent: bool = False
    storyboard: str | None = None  # the moments to show side by side, such as "0,1,2.1"
    bare: bool = False  # no caption, and a still picture is cropped to what is drawn
    width: float | None = None  # when printed, in points of 1/72 inch
    panel: str | None = None  # one of PANELS, to be exported alone
    vary: tuple[Range, ...] = ()  # the parameters that move in a film
    time: float | None = None  # a still's moment in phases, which overrides `step`
    zoom: float | None = None  # pixels in a logical unit
    views: tuple[tuple[str, ChartView], ...] = ()  # panels' axes and zoom, as the window has them

    @property
    def plots(self) -> bool:
        """Whether any panel is exported."""
        return self.panels or self.panel is not None

    @classmethod
    def checked(
        cls,
        size: tuple[int, int] | str | None = None,
        step: int | None = None,
        steps: int | None = None,
        first: int = 0,
        frames: int | None = None,
        fps: float = 25.0,
        panels: bool = False,
        camera: str | None = None,
        theme: str | None = None,
        transparent: bool = False,
        storyboard: str | None = None,
        bare: bool = False,
        width: str | None = None,
        panel: str | None = None,
        vary: Vary | None = None,
    ) -> "ExportOptions":
        """Options from values as a user gave them. A bad value raises a SceneError that names the option."""
        if storyboard is not None:
            cells(storyboard)
        return cls(
            size=None if size is None else _size(size),
            step=None if step is None else _whole(step, 0, limits.STEPS, "step"),
            steps=None if steps is None else _whole(steps, 0, limits.STEPS, "steps"),
            first=_whole(first, 0, limits.STEPS, "first"),
            frames=None if frames is None else _whole(frames, 1, limits.FRAMES, "frames"),
            fps=_rate(fps),
            panels=bool(panels),
            camera=None if camera is None else _choice(camera, CAMERAS, "camera"),
            theme=None if theme is None else _choice(theme, tuple(THEMES), "theme"),
            transparent=bool(transparent),
            storyboard=storyboard,
            bare=bool(bare),
            width=None if width is None else _width(width),
            panel=None if panel is None else _panel(panel),
            vary=() if vary is None else read_vary(vary),
        )


class Form(Enum):
    """The kind of export that a file's extension and the options ask for. The values are for messages."""

    STILL = "a still picture"
    STORYBOARD = "a storyboard"
    VIDEO = "a GIF or MP4"
    FRAMES = "numbered frames"
    PAGES = "a PDF with a page for each phase"
    WEB = "a web page"
    TABLE = "a table"

    @property
    def moves(self) -> bool:
        """Whether the export is a sequence of frames or pages."""
        return self in (Form.VIDEO, Form.FRAMES, Form.PAGES)


_DRAWN = {"size", "steps", "camera", "theme", "bare"}
APPLICABLE = {
    Form.STILL: _DRAWN | {"step", "panels", "panel", "transparent", "width"},
    Form.STORYBOARD: _DRAWN | {"storyboard", "transparent", "width"},
    Form.VIDEO: _DRAWN | {"step", "first", "frames", "fps", "panels", "panel", "vary"},
    Form.FRAMES: _DRAWN | {"step", "first", "frames", "fps", "panels", "panel", "transparent", "vary"},
    Form.PAGES: _DRAWN | {"first", "panels", "panel", "transparent", "width"},
    Form.WEB: {"step", "steps", "camera", "theme", "vary", "frames"},
    Form.TABLE: {"steps"},
}


def form_of(suffix: str, options: ExportOptions) -> Form:
    """The kind of export asked for. An unknown extension or an option with no effect raises a SceneError."""
    form = _form(suffix.lower(), options)
    for field in fields(options):
        given = getattr(options, field.name) not in (field.default, "light")
        if given and field.name not in APPLICABLE[form] | {"time", "zoom", "views"}:
            hint = "; a film is a .gif, an .mp4, or a .png with frames" * (field.name == "vary")
            raise SceneError(f"does not apply to {form.value}{hint}", field.name)
    if form is Form.WEB and options.theme == "print":
        raise SceneError("a web page is light or dark; without a theme it follows its reader's", "theme")
    if form is Form.WEB and options.frames and not options.vary:
        raise SceneError("in a web page it counts a slider's values, so it needs vary", "frames")
    if options.panel is not None and (options.panels or options.camera == "turn"):
        raise SceneError(
            f"is one plot alone, so it does not go with {'panels' if options.panels else 'turn'}", "panel"
        )
    if options.camera == "turn" and not form.moves:
        raise SceneError(f"turn is for animations; {form.value} takes fixed or follow", "camera")
    if options.vary and options.first:
        raise SceneError("each frame of this film is a whole run; step chooses the moment shown", "first")
    if (
        form.moves
        and not options.vary
        and options.step is not None
        and (options.camera != "turn" or options.first)
    ):
        cause = "an animation plays from first to steps; it holds one step only while the camera turns"
        raise SceneError(cause, "step")
    if suffix.lower() == ".gif" and options.fps > FASTEST_GIF:
        raise SceneError(f"a GIF plays at most {FASTEST_GIF:g} frames a second; use .mp4 for more", "fps")
    return form


def _form(suffix: str, options: ExportOptions) -> Form:
    """The kind of export that an extension and the options ask for."""
    if suffix in PAGE_SUFFIXES:
        return Form.WEB
    if suffix not in SUFFIXES:
        raise SceneError(
            f"expected a name that ends in {_either(SUFFIXES)}, found {suffix or 'no extension'}"
        )
    if suffix == ".csv":
        return Form.TABLE
    if suffix in (".gif", ".mp4"):
        return Form.VIDEO
    if options.storyboard is not None:
        return Form.STORYBOARD
    if suffix == ".png" and options.frames is not None:
        return Form.FRAMES
    if suffix == ".pdf" and options.steps is not None and options.step is None and options.time is None:
        return Form.PAGES
    return Form.STILL


def _size(value: Any) -> tuple[int, int]:
    """A picture's width and height in pixels, from a pair or a text, checked against the limits."""
    sides = value
    if isinstance(value, str):
        # Such as 1600x1200.
        found = re.fullmatch(r"\s*(\d{1,12})\s*[xX×]\s*(\d{1,12})\s*", value)
        sides = found and map(int, found.groups())
    try:
        width, height = sides
    except (TypeError, ValueError):
        raise SceneError(f"expected width and height, such as 1600x1200, found {value!r}", "size") from None
    width, height = (_whole(side, SHORTEST_SIDE, limits.PICTURE_SIDE, "size") for side in (width, height))
    if width * height > limits.PICTURE_PIXELS:
        raise SceneError(f"expected at most {limits.PICTURE_PIXELS:,} pixels, found {width}x{height}", "size")
    if max(width, height) > WIDEST_SHAPE * min(width, height):
        cause = f"expected one side to be at most {WIDEST_SHAPE} times the other, found {width}x{height}"
        raise SceneError(cause, "size")
    return width, height


def _width(value: Any) -> float:
    """A printed width such as "8.5cm", in points."""
    # A number, with a decimal point or comma, and its unit: 8.5cm.
    found = isinstance(value, str) and re.fullmatch(
        r"\s*(\d+[.,]?\d*|\.\d+)\s*(cm|mm|in|pt|bp)\s*", value.lower()
    )
    if not found:
        raise SceneError(f"expected a length in cm, mm, in or pt, such as 8.5cm, found {value!r}", "width")
    points = float(found[1].replace(",", ".")) * _POINTS[found[2]]
    if not _NARROWEST <= round(points / _POINTS["cm"], 9) <= _WIDEST:
        raise SceneError(f"expected {_NARROWEST} to {_WIDEST} cm, found {value!r}", "width")
    return points


def _panel(value: Any) -> str:
    """The name of a panel that is given by that name, or by its title with hyphens for spaces."""
    titles = {entry[0].lower().replace(" ", "-"): name for name, entry in PANELS.items()}
    word = "-".join(value.lower().split()) if isinstance(value, str) else value
    return word if isinstance(word, str) and word in PANELS else titles[_choice(word, tuple(titles), "panel")]


def _whole(value: Any, least: int, most: int, option: str) -> int:
    """The value as a whole number in this range; otherwise a SceneError that names the option."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise SceneError(f"expected a whole number from {least} to {most:,}, found {value!r}", option)
    return int(value)


def _rate(value: Any) -> float:
    """The value as frames a second, checked against the limits."""
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or value < SLOWEST
        or not value <= FASTEST
    ):
        raise SceneError(f"expected a number from {SLOWEST:g} to {FASTEST:g}, found {value!r}", "fps")
    return float(value)


def _choice(value: Any, choices: tuple[str, ...], option: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise SceneError(f"expected {_either(choices)}, found {value!r}", option)
    return value


def _either(choices: tuple[str, ...]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"
