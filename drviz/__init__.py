"""Watch the Douglas–Rachford algorithm converge. The names here are public; every module is private."""

from drviz.api import Run, advance, export, load, report, run, save, show, sweep
from drviz.errors import SceneError
from drviz.version import __version__ as __version__

__all__ = ["Run", "SceneError", "advance", "export", "load", "report", "run", "save", "show", "sweep"]
