"""Checking that the Python program that calls drviz lets it use Qt, which would otherwise hang or abort."""

import sys
import threading

_REMEDY = "Run drviz in a process of its own, as with the command `drviz`."


def painting_conflict() -> str | None:
    """Why Qt cannot paint in this process, with the remedy; None if it can."""
    try:
        from PySide6.QtCore import QCoreApplication
        from PySide6.QtGui import QGuiApplication
        from PySide6.QtWidgets import QApplication  # noqa: F401
    except ImportError as error:
        if not (other := _other_binding()):
            return f"Qt cannot be loaded: {error}"
        return f"This program has loaded {other}, and drviz's PySide6 cannot be loaded beside it. {_REMEDY}"
    if (other := _other_binding()) and sys.modules[f"{other}.QtCore"].QCoreApplication.instance():
        return f"This program runs a {other} application, and drviz needs one of PySide6. {_REMEDY}"
    application = QCoreApplication.instance()
    if application is not None and not isinstance(application, QGuiApplication):
        return "This program made a QCoreApplication, which cannot draw. Make a QApplication in its place."
    return None


def window_conflict() -> str | None:
    """Why no window can open from this thread, with the remedy; None if one can."""
    if conflict := painting_conflict():
        return conflict
    from PySide6.QtCore import QCoreApplication, QThread
    from PySide6.QtWidgets import QApplication

    application = QCoreApplication.instance()
    if application is not None and not isinstance(application, QApplication):
        return "This program made a QGuiApplication, which has no widgets. Make a QApplication in its place."
    on_main_thread = threading.current_thread() is threading.main_thread()
    QThread.currentThread()  # Qt keeps for life to the thread that uses it first, which may be this one
    if not on_main_thread and (sys.platform == "darwin" or not QThread.isMainThread()):
        return "The window must be opened from the main thread."
    if not QThread.isMainThread():
        return (
            "No window can open, because Qt was first used on another thread, as by an export there. "
            "Make a QApplication on the main thread before starting other threads."
        )
    return None


def _other_binding() -> str | None:
    return next((name for name in ("PyQt6", "PyQt5", "PySide2") if f"{name}.QtCore" in sys.modules), None)
