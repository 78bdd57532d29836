"""A Mac's keys and trackpad, simulated by the events that Qt makes of them."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from driving import CONTROL, LEFT, NONE, PLAIN, RIGHT, TWO_LINES
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QTextBrowser

import drviz

PLACE = QPointF(200, 150)


@pytest.fixture
def on_a_mac(monkeypatch):
    for module in ("drviz.text.key_names", "drviz.gui.canvas.widget"):
        monkeypatch.setattr(f"{module}.sys", SimpleNamespace(platform="darwin"))


@pytest.mark.parametrize(("button", "keys"), [(LEFT, CONTROL), (RIGHT, Qt.KeyboardModifier.MetaModifier)])
def test_command_click_and_control_click_place_a_point_without_snapping(opened, on_a_mac, button, keys):
    hand = opened(TWO_LINES)
    hand.tool("polyhedron")
    assert hand.window.status.hint.text() == "⌘ switches snapping off. Delete takes the last point back."
    corners = [[1.03, 1.02], [3.02, 1.03], [2.03, 3.02], [0.03, 2.02]]
    for corner in corners:
        hand.sweep(hand.pixel(corner), hand.pixel(corner), button, keys)
    assert "Return finishes" in hand.canvas.pointer.message()
    hand.keys("Return")
    np.testing.assert_allclose(sorted(hand.scene.f.numbers["vertices"].tolist()), sorted(corners), atol=0.012)


def test_the_help_names_a_macs_keys(opened, on_a_mac):
    hand = opened(TWO_LINES)
    hand.choose("shortcuts")
    assert "⌘ + drag" in hand.window.findChild(QDialog).findChild(QTextBrowser).toPlainText()


def test_a_pinch_zooms_about_the_fingers(opened):
    hand = opened(TWO_LINES)
    under = hand.canvas.view().from_screen(np.array(PLACE.toTuple()))
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    QApplication.sendEvent(
        hand.canvas, QNativeGestureEvent(kind, device, 2, PLACE, PLACE, PLACE, 0.5, QPointF())
    )
    assert hand.workspace.camera.radius == pytest.approx(4)
    np.testing.assert_allclose(hand.pixel(under), PLACE.toTuple())


def test_a_trackpad_zooms_by_the_pixel_and_resting_fingers_do_nothing(opened):
    hand = opened({**TWO_LINES, "view": {**TWO_LINES["view"], "follow": True}})

    def scroll(pixels, phase=Qt.ScrollPhase.ScrollUpdate):
        QApplication.sendEvent(
            hand.canvas, QWheelEvent(PLACE, PLACE, QPoint(0, pixels), QPoint(), NONE, PLAIN, phase, False)
        )
        return hand.canvas.view().camera.radius

    radii = [scroll(0, Qt.ScrollPhase.ScrollBegin)]
    assert hand.scene.view.follow
    radii += [scroll(2) for _ in range(5)]
    ratios = np.divide(radii[:-1], radii[1:])
    assert ((ratios > 1) & (ratios < 1.01)).all()


def test_the_about_box_has_what_a_bug_report_needs(opened):
    hand = opened(TWO_LINES)
    hand.choose("about")
    page = hand.window.findChild(QDialog).findChild(QTextBrowser)
    next(each for each in page.parent().findChildren(QPushButton) if "Copy" in each.text()).click()
    copied = QApplication.clipboard().text()
    assert f"drviz: {drviz.__version__}\n" in copied and f"numpy: {np.__version__}\n" in copied
    assert sys.version.split()[0] in page.toPlainText()
