"""A scene as the value of a notebook's cell: the web player, and a picture for where scripts cannot run."""

import base64
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

from drviz.budget import watched
from drviz.errors import CancelledError
from drviz.render.exporting import export_scene
from drviz.render.options import ExportOptions
from drviz.scene.model import Scene
from drviz.web.page import fragment
from drviz.web.show import show_of

Value = TypeVar("Value")

SECONDS = 10.0  # for each of the picture, the player and its sliders
_HTML, _PNG = "text/html", "image/png"
_SIZE = (640, 480)


def bundle(
    scene: Scene, include: Collection[str] | None, exclude: Collection[str] | None, sliders: bool
) -> dict[str, Any]:
    """By MIME type, what is wanted and can be made. IPython adds the `repr`."""
    wanted = (set(include or (_HTML, _PNG)) & _shown_here()) - set(exclude or ())
    if not wanted:
        return {}
    png = _tried("picture", lambda: _picture(scene))
    found = {_PNG: base64.b64encode(png).decode()} if png and _PNG in wanted else {}
    if _HTML in wanted and (show := _tried("player", lambda: show_of(scene, sliders=False))):
        if sliders and scene.parameters:
            show = _tried("sliders", lambda: show_of(scene)) or show
        found[_HTML] = fragment(show, png, _SIZE[0])
    return found


def _shown_here() -> set[str]:
    """IPython in a terminal asks for everything, and then prints only text."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return {_HTML, _PNG}.intersection(shell.display_formatter.active_types if shell else (_HTML, _PNG))


def _picture(scene: Scene) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        export_scene(scene, path := Path(folder) / "scene.png", ExportOptions(size=_SIZE))
        return path.read_bytes()


def _tried(what: str, make: Callable[[], Value]) -> Value | None:
    """Looking at a value must neither fail nor hold up the kernel."""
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
