"""A scene as the value of a notebook's cell: the web player, and a picture for where scripts cannot run."""

import base64
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

from drviz.core.budget import watched
from drviz.core.errors import CancelledError
from drviz.exports.exporting import export_scene
from drviz.exports.options import ExportOptions
from drviz.exports.web.content import page_content
from drviz.exports.web.html_page import fragment
from drviz.scene.model import Scene

Value = TypeVar("Value")

SECONDS = 10.0  # the time allowed for each of the picture, the player and its sliders
_HTML, _PNG = "text/html", "image/png"
_SIZE = (640, 480)


def bundle(
    scene: Scene, include: Collection[str] | None, exclude: Collection[str] | None, sliders: bool
) -> dict[str, Any]:
    """A scene's MIME bundle: the player with the picture inside, or else the picture. IPython adds `repr`.

    A notebook saves every type and shows one. It prefers HTML even where it strips the scripts out.
    """
    wanted = (set(include or (_HTML, _PNG)) & _shown_here()) - set(exclude or ())
    if not wanted:
        return {}
    png = _tried("picture", lambda: _picture(scene))
    if _HTML in wanted and (show := _tried("player", lambda: page_content(scene, sliders=False))):
        if sliders and scene.parameters:
            show = _tried("sliders", lambda: page_content(scene)) or show
        return {_HTML: fragment(show, png, _SIZE[0])}
    return {_PNG: base64.b64encode(png).decode()} if png and _PNG in wanted else {}


def _shown_here() -> set[str]:
    """The MIME types that the front end can show: none in a terminal, and no HTML in Spyder's console."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    types = {_PNG} if "spyder_kernels" in sys.modules else {_HTML, _PNG}
    return types.intersection(shell.display_formatter.active_types) if shell else types


def _picture(scene: Scene) -> bytes:
    """The scene as the bytes of a PNG file."""
    with tempfile.TemporaryDirectory() as folder:
        export_scene(scene, path := Path(folder) / "scene.png", ExportOptions(size=_SIZE))
        return path.read_bytes()


def _tried(what: str, make: Callable[[], Value]) -> Value | None:
    """The result of `make`, or None with a warning if it fails or is too slow for a notebook's display."""
    deadline = time.monotonic() + SECONDS

    def check() -> None:
        if time.monotonic() > deadline:
            raise CancelledError

    try:
        with watched(check):
            return make()
    except CancelledError:
        cause = f"it takes over {SECONDS:g} seconds. drviz.export has no such limit."
    except Exception as error:
        cause = str(error) or type(error).__name__
    warnings.warn(f"Shown without the {what}: {cause}", stacklevel=4)
    return None
