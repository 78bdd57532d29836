"""What is kept from one frame of a drag to the next must not show."""

import math

import numpy as np
import pytest
from driving import LEFT, PLANE_AND_CONE, TWO_LINES
from PySide6.QtGui import QImage

from drviz.exports.painting import paint_label
from drviz.gui.panels.chart_panel import ChartPanel
from drviz.gui.side_table.number_table import NumberTable
from drviz.gui.widgets.pixmap_caches import LabelCache, PixmapCache
from drviz.text import to_unicode


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint8).astype(int)


@pytest.mark.parametrize("zoom", [1.0, 1.5])
@pytest.mark.parametrize(("scene", "grip"), [(PLANE_AND_CONE, (2, 0, 3)), (TWO_LINES, (4, 1))])
def test_a_frame_is_as_if_painted_afresh(opened, monkeypatch, scene, grip, zoom):
    hand = opened(scene)
    hand.canvas.zoom = zoom
    hand.press(start := hand.pixel(grip))
    frames = []
    for move in range(1, 5):
        hand.hover(start + 9 * move, held=LEFT)
        frames.append(pixels(hand.canvas))
    assert hand.workspace.document.previewing and np.abs(frames[-1] - frames[-2]).max() > 100
    monkeypatch.setattr(PixmapCache, "paint", lambda self, widget, painter, shown, draw: draw(painter))
    monkeypatch.setattr(LabelCache, "paint", lambda self, painter, label: paint_label(painter, label))
    assert np.abs(frames[-1] - pixels(hand.canvas)).max() <= 3  # blending in two steps rounds twice
    hand.release(start + 36)


def test_the_table_catches_up_with_a_resting_drag_and_at_once_with_its_end(opened, qtbot):
    hand = opened(TWO_LINES)
    table = hand.window.editor.start.findChild(NumberTable)
    hand.press(hand.pixel((4, 1)))
    for place in ((3, 2), (2, 3), (1, 3)):
        hand.hover(hand.pixel(place), held=LEFT)
    qtbot.waitUntil(lambda: table.rows == [[1, 3]])
    for place in ((-1, 3), (-2, 3)):
        hand.hover(hand.pixel(place), held=LEFT)
    hand.release(hand.pixel((-2, 3)))
    assert table.rows == [[-2, 3]]


def test_the_plots_catch_up_with_a_resting_drag_and_at_once_with_its_end(opened, qtbot):
    """W̄ is the origin, so the first distance is the start's length."""
    hand = opened(TWO_LINES)
    panel = next(each for each in hand.window.findChildren(ChartPanel) if each.name == "distance")
    hand.press(hand.pixel((4, 1)))
    for place in ((3, 2), (2, 3), (1, 3)):
        hand.hover(hand.pixel(place), held=LEFT)
    qtbot.waitUntil(lambda: f"= {math.hypot(1, 3):.4g} " in to_unicode(panel.heading()))
    for place in ((-1, 3), (-2, 3)):
        hand.hover(hand.pixel(place), held=LEFT)
    hand.release(hand.pixel((-2, 3)))
    assert f"= {math.hypot(2, 3):.4g} " in to_unicode(panel.heading())
