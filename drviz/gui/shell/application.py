"""Starting and ending the window.

A `Task` is a scene or lesson that is still being read in the background. The window's `filing` opens and
saves files.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from drviz.core import resources
from drviz.core.budget import collection_paused
from drviz.gui.state.task import Task
from drviz.scene.catalogue import FIRST_SCENE
from drviz.scene.generating import blank
from drviz.scene.lesson import Lesson
from drviz.scene.model import Scene
from drviz.scene.reading import loading

if TYPE_CHECKING:
    from drviz.gui.shell.window import MainWindow


@collection_paused()  # the window collects its own garbage
def run_window(first: Scene | Lesson | Task[Scene | Lesson] | None) -> None:
    """Show the main window with `first`, or the default scene for None, and return when it is closed.

    A scene that is large, or still being read, is opened once the window is there to show progress.
    """
    from drviz.gui.shell.window import MainWindow
    from drviz.gui.state.preparing import is_large
    from drviz.gui.state.storage import Storage
    from drviz.gui.widgets.appearance import looks_restored

    if isinstance(first, Scene | Task):
        scene = first if isinstance(first, Scene) and not is_large(first) else blank(2)
    else:
        scene = loading.load(resources.SCENES / f"{FIRST_SCENE}.toml")
    application = QApplication.instance() or QApplication(["drviz"])
    assert isinstance(application, QApplication)
    with looks_restored(application):
        window = MainWindow(scene, Storage())
        if path := window.filing.own_path:
            window.storage.remember(path)
        loop = QEventLoop()
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        window.destroyed.connect(loop.quit)
        with _errors_reported(window), _closed_by_interrupt(window):
            window.show_on_screen()
            QTimer.singleShot(300, window, window.dialogs.offer_recovery)
            if isinstance(first, Lesson):
                window.dialogs.open_lesson(first)
            elif isinstance(first, Task):
                window.filing.take(first.title, first.joined)
            elif first is not None and first is not scene:
                window.filing.show(first)
            loop.exec()
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@contextmanager
def _errors_reported(window: "MainWindow") -> Iterator[None]:
    """Show uncaught exceptions in the window's banner."""
    hook, sys.excepthook = sys.excepthook, lambda kind, error, trace: window.workspace.report(error)
    try:
        yield
    finally:
        sys.excepthook = hook


@contextmanager
def _closed_by_interrupt(window: "MainWindow") -> Iterator[None]:
    """Let Ctrl+C in the terminal close the window."""
    before = signal.getsignal(signal.SIGINT)
    # None is a handler that was not set from Python, and so could not be put back.
    if before is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    pulse = QTimer(window, interval=200)  # Python handles a signal only while it is running
    pulse.timeout.connect(lambda: None)
    pulse.start()
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.interrupt))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
