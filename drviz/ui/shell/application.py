"""Starting and ending the window."""

import signal
import sys
import threading
from types import TracebackType

from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from drviz import resources
from drviz.scene.catalogue import FIRST_SCENE
from drviz.scene.lesson import Lesson
from drviz.scene.model import Scene
from drviz.scene.reading import loading
from drviz.ui.shell.window import MainWindow
from drviz.ui.state.storage import Storage


def run_window(scene: Scene | None, lesson: Lesson | None = None) -> None:
    application = QApplication.instance() or QApplication(["drviz"])
    window = MainWindow(scene or loading.load(resources.SCENES / f"{FIRST_SCENE}.toml"), Storage())
    if path := window.filing.own_path:
        window.storage.remember(path)

    def survive(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        window.space.report(error)

    loop = QEventLoop()
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    window.destroyed.connect(loop.quit)
    hook, sys.excepthook = sys.excepthook, survive
    main_thread = threading.current_thread() is threading.main_thread()
    interrupt = (
        signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close)) if main_thread else None
    )
    window.show_on_screen()
    QTimer.singleShot(300, window, window.dialogs.offer_recovery)
    if lesson is not None:
        window.dialogs.open_lesson(lesson)
    try:
        loop.exec()
    finally:
        sys.excepthook = hook
        if main_thread:
            signal.signal(signal.SIGINT, interrupt)
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
