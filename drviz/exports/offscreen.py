"""Qt for as long as an export takes, with or without a display."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from drviz.core.errors import SceneError
from drviz.exports.display_check import painting_problem
from drviz.exports.host_program import painting_conflict

_lock = threading.RLock()
_problem = cache(painting_problem)


@contextmanager
def qt_running() -> Iterator[None]:
    """Run a block with the QApplication that exists, or else with an offscreen one that ends with it.

    An application keeps its platform for life, so one left behind would make every later window invisible.
    """
    if problem := _problem() or painting_conflict():
        raise SceneError(problem)
    from PySide6.QtWidgets import QApplication

    from drviz.exports.fonts import forget_fonts

    with _lock:
        if QApplication.instance() is None:
            # Windows needs no display, and has no fonts offscreen. A desktop's theme may insist on a display.
            platform = "windows" if sys.platform == "win32" else "offscreen"
            application = QApplication(["drviz", "-platform", platform, "-platformtheme", "none"])
            try:
                yield
            finally:
                forget_fonts()
                application.shutdown()
            return
    yield
