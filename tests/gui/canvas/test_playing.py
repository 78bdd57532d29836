import time
from dataclasses import replace

import numpy as np
import pytest
from driving import PLANE_AND_CONE, TWO_LINES
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import drviz
from drviz.charts import panels
from drviz.core.budget import checkpoint
from drviz.gui.state import computation

WEDGE = {
    "start": [1, 2],
    "f": {"kind": "cone", "rays": [[-2, 3]]},
    "g": {"kind": "cone", "normals": [[2, 3], [-1, -1]]},
    "view": {"center": [0, 0], "radius": 5},
}


def test_keys_step_by_phase_and_by_step(opened, qtbot):
    hand = opened(TWO_LINES)
    playback = hand.workspace.playback
    hand.keys("Right", "Right", "Shift+Right")
    qtbot.waitUntil(lambda: playback.time == 11)
    assert "= 1.484 at k = 2" in hand.panel("distance")  # 0.6²·√17
    for key, expected in (("Shift+Left", 10), ("Left", 5), ("End", 100), ("Home", 0)):
        hand.keys(key)
        assert playback.time == expected


def test_play_stops_at_termination_unless_it_loops(opened, qtbot):
    hand = opened({**TWO_LINES, "g": {"kind": "subspace", "span": [[0, 1]]}})
    playback = hand.workspace.playback
    hand.keys("]", "]", "]", "Space")
    qtbot.waitUntil(lambda: not playback.playing)
    assert playback.step == 1 and "exactly" in hand.panel("distance")
    hand.keys("L", "Space")
    seen = []
    playback.moved.connect(lambda: seen.append(playback.time))
    qtbot.waitUntil(lambda: seen.count(5) == 2)


def test_the_strip_is_painted(opened):
    hand = opened(
        {
            "start": [3, 0.25],
            "steps": 20,
            "f": {"kind": "subspace", "span": [[1, 8]]},
            "g": {"kind": "orthant"},
        }
    )
    hand.settle()
    assert "Identified from step 10" in hand.panel("supports")
    image = hand.window.tabs.panels["supports"].grab().toImage()
    colors = {
        image.pixelColor(x, y).name() for x in range(0, image.width(), 3) for y in range(0, image.height(), 3)
    }
    assert set(hand.window.tabs.panels["supports"].chart.strips[0].palette[::2]) <= colors


def test_disjoint_sets_show_the_gap(opened):
    hand = opened({**TWO_LINES, "g": {"kind": "subspace", "span": [[1, 0]], "point": [0, 2]}})
    assert "do not meet" in hand.panel("distance") and "(0, −2)" in hand.panel("distance")


def test_starting_from_the_worst_point(opened):
    hand = opened(WEDGE)
    hand.settle()
    hand.choose("worst-start")
    run = drviz.run(hand.scene, 1)
    assert run.distance[0] / run.residual[0] == pytest.approx(24 / 13)
    hand.window.tabs.setCurrentWidget(hand.window.tabs.theory)
    hand.settle()
    assert "Theorem 4, cones  ✓ borne out" in hand.window.tabs.theory.toPlainText()


def test_the_dual_problem_has_the_same_iterates(opened):
    hand = opened(WEDGE)
    primal = hand.workspace.results.run
    hand.keys("Shift+D")
    assert_allclose(hand.workspace.results.run.w, primal.w, atol=1e-14)
    assert_allclose(hand.workspace.results.run.x, primal.w - primal.x, atol=1e-14)


def test_homogenise_and_undo(opened):
    line = {"kind": "subspace", "normals": [[1, 4]], "point": [3, 0]}
    hand = opened({"start": [6, 0], "f": line, "g": {"kind": "orthant"}})
    hand.choose("homogenise")
    assert hand.scene.f.numbers["normals"].tolist() == [[-3, 1, 4]]
    assert hand.scene.g.numbers["corner"].tolist() == [1, 0, 0] and hand.workspace.camera.solid
    hand.keys("Ctrl+Z")
    assert not hand.workspace.camera.solid


def test_a_map_follows_a_drag_reads_and_starts(opened):
    hand = opened({**TWO_LINES, "view": {**TWO_LINES["view"], "map": "ratio"}})
    hand.drag((3, 4), (4, 3), release=False)
    hand.settle()
    assert_allclose(hand.workspace.maps.image.values[::9, ::9], 5 / 3)  # 1 / sin of the angle, everywhere
    hand.release(hand.pixel((4, 3)))
    hand.hover(pixel := hand.pixel((-2, 3)))
    assert "1.667" in hand.window.status.hint.text()
    hand.sweep(pixel, pixel)
    assert_allclose(hand.scene.start, [-2, 3], atol=0.05)


def test_overlays_and_pins(opened):
    hand = opened(TWO_LINES)
    hand.choose("compare:alternating")
    hand.keys("Ctrl+P")
    hand.drag((4, 1), (2, -2))
    hand.settle()
    alternating, pinned = hand.workspace.results.overlays
    assert_allclose(alternating.error[:3], 2 * 0.36 ** np.arange(3))
    assert pinned.path[0].tolist() == [4, 1]


def test_slow_work_is_pending_and_can_be_stopped(opened, qtbot, monkeypatch):
    def endless(scene):
        while True:
            time.sleep(0.002)
            checkpoint()

    hand = opened(PLANE_AND_CONE)
    with monkeypatch.context() as patch:
        patch.setattr(computation, "measured", endless)
        hand.keys("X")
        hand.canvas.repaint()
        assert hand.workspace.results.run is None and "Computing" in hand.panel("distance")
        qtbot.waitUntil(hand.window.status.stop.isVisible)
        hand.window.status.stop.click()
        assert not hand.workspace.busy
    hand.window.status.stop.click()
    hand.settle()
    assert hand.workspace.results.bounds.complete


def test_an_error_in_a_panel_or_a_job_is_survived(opened, monkeypatch):
    def broken(*_, **__):
        raise RuntimeError("on purpose")

    hand = opened(TWO_LINES)
    monkeypatch.setitem(panels.PANELS, "residual", ("Residual", broken))
    monkeypatch.setattr(computation, "bounds_of", broken)
    hand.drag((3, 4), (4, 3))
    hand.settle()
    assert "on purpose" in hand.window.banner.text.text() and hand.window.banner.isVisible()
    assert "could not be computed" in hand.panel("residual") and "4.123" in hand.panel("distance")
    log = hand.window.storage.log_file.read_text()
    assert "in job" in log and "in refresh" in log


def test_choosing_a_method_changes_the_phases_and_keeps_the_step(opened):
    hand = opened("two-lines")
    section, playback = hand.window.editor.method, hand.workspace.playback
    playback.seek(10)
    section.chooser.setFocus()
    for _ in range(4):
        QTest.keyClick(section.chooser, Qt.Key.Key_Down)
    hand.settle()
    assert (hand.scene.method, playback.phases, playback.time) == ("aamr", 7, 14)
    assert section.beta.isVisibleTo(section) and not section.step.isVisibleTo(section)
    assert "H_tight" not in hand.workspace.results.bounds.constants
    hand.workspace.document.history.setIndex(0)
    hand.settle()
    assert (playback.time, section.chooser.currentText()) == (10, "Douglas–Rachford")
    assert "H_tight" in hand.workspace.results.bounds.constants


@pytest.mark.parametrize(("name", "offered"), [("two-lines", False), ("basis-pursuit", True)])
def test_the_step_size_is_offered_only_where_it_has_an_effect(opened, name, offered):
    section = opened(name).window.editor.method
    assert section.step.isVisibleTo(section) == offered


def test_a_setting_that_the_method_lacks_is_disabled_and_cannot_be_swept(opened):
    hand = opened(replace(drviz.load("two-lines"), method="alternating", relaxation=1.5))
    section, said = hand.window.editor.method, []
    assert section.relaxation.isVisibleTo(section) and not section.relaxation.isEnabled()
    assert "no effect" in section.relaxation.toolTip()
    hand.workspace.warned.connect(said.append)
    hand.choose("sweep")
    assert hand.scene.sweep is None and "nothing to sweep" in said[-1]
