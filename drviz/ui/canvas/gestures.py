"""What wheels, trackpads and a Mac's Control-click mean on the canvas."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QNativeGestureEvent, QWheelEvent


def zoom_of(event: QWheelEvent | QNativeGestureEvent) -> float:
    """The factor by which a scroll or a pinch zooms, or 1 for an event that does not zoom."""
    if isinstance(event, QNativeGestureEvent):
        pinched = event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        return max(1 + event.value(), 0.1) if pinched else 1.0
    # A trackpad counts pixels. So may a wheel, but how many depends on its driver.
    if event.phase() != Qt.ScrollPhase.NoScrollPhase or event.angleDelta().isNull():
        return 1.003 ** (event.pixelDelta().y() or event.angleDelta().y() / 2)
    return 1.0015 ** event.angleDelta().y()


def is_control_click(event: QMouseEvent) -> bool:
    """Whether this is a Mac's Control-click, which Qt reports as a right click with Meta held."""
    return event.button() == Qt.MouseButton.RightButton and _holds_control(event)


def keys_of(event: QMouseEvent) -> Qt.KeyboardModifier:
    """The event's modifier keys. A Mac's Control key counts as Ctrl, like its Command key."""
    keys = event.modifiers()
    return keys | Qt.KeyboardModifier.ControlModifier if _holds_control(event) else keys


def _holds_control(event: QMouseEvent) -> bool:
    return sys.platform == "darwin" and bool(event.modifiers() & Qt.KeyboardModifier.MetaModifier)
