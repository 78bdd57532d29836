"""Watch the Douglas–Rachford algorithm converge. The names here are public; every module is private.

The functions are imported on first use, so that the command can handle Ctrl+C before numpy is loaded.
"""

from drviz.core.errors import SceneError
from drviz.version import __version__ as __version__

__all__ = ["Run", "SceneError", "advance", "export", "load", "report", "run", "save", "show", "sweep"]

TYPE_CHECKING = False  # type checkers take this name as true, and `typing` is slow to import
if TYPE_CHECKING:
    from drviz.api import Run, advance, export, load, report, run, save, show, sweep
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'drviz' has no attribute {name!r}")
        from drviz import api

        return globals().setdefault(name, getattr(api, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


del TYPE_CHECKING
