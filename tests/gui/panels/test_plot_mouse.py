"""Zooming, reading, enlarging, copying and exporting the window's plots."""

import csv
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from driving import RIGHT, TWO_LINES
from plot_mouse import PlotMouse
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from drviz.charts.chart_view import axes_of
from drviz.charts.panels import MAIN_PANELS
from drviz.exports.exporting import export_scene
from drviz.gui.dialogs.export_dialog import ExportDialog

LANDING = {  # w goes from (0, 3) straight down by 1 at each step, and stops at the origin
    "start": [0, 3],
    "steps": 10,
    "f": {"kind": "subspace", "span": [[1, 0]]},
    "g": {"kind": "box", "lower": [-1, -1], "upper": [1, 1]},
}


def residual(k):
    """The residual of TWO_LINES, whose angle has the sine 0.8 and the cosine 0.6."""
    return 0.8 * 0.6**k * 17**0.5


def on_curve(k):
    return k, np.log10(residual(k))


@pytest.fixture
def plots(opened, qtbot):
    """Opens a scene, and gives the hand on its window and a mouse for each of the main panels."""

    def open_plots(scene=TWO_LINES):
        hand = opened(scene)
        hand.settle()
        return hand, {name: PlotMouse(hand.window.tabs.panels[name], qtbot) for name in MAIN_PANELS[:3]}

    return open_plots


def test_pyqtgraph_writes_every_tick_where_the_chart_has_it(plots):
    for mouse in plots(LANDING)[1].values():
        plot, widget, image = mouse.panel.plot, mouse.panel.widget, QImage(1, 1, QImage.Format.Format_RGB32)
        corner = plot.left, plot.top
        for index, axis, ticks in (
            (0, widget.bottom_axis, plot.chart.x_ticks),
            (1, widget.left_axis, plot.y_ticks()),
        ):
            with QPainter(image) as painter:
                painter.setFont(axis.style["tickFont"])
                written = axis.generateDrawSpecs(painter)[2]
            found = {name: axis.mapToScene(box.center()).toTuple()[index] for box, _, name in written}
            wanted = {name: (plot.place(at, at) + corner)[index] for at, name in ticks if name}
            assert found == pytest.approx(wanted, abs=1) and len(found) >= 2


def test_the_wheel_zooms_about_the_curve_and_the_other_panels_follow(plots):
    _, mice = plots()
    mouse, whole = mice["residual"], {name: each.ranges for name, each in mice.items()}
    before = mouse.pixel(on_curve(5))
    mouse.scroll((5, -3.5), 4)  # far below the curve
    assert np.ptp(mouse.ranges, axis=1) == pytest.approx(np.ptp(whole["residual"], axis=1) / 1.3**4)
    assert (mouse.pixel(on_curve(5)) - before).manhattanLength() <= 8
    for name in ("distance", "modulus"):
        assert mice[name].ranges == pytest.approx(np.array([mouse.ranges[0], whole[name][1]]))
    mouse.scroll(mouse.middle, -6)
    for name, each in mice.items():
        assert each.ranges == pytest.approx(whole[name]) and not each.panel.buttons.reset.isVisible()


def test_the_wheel_on_an_axis_zooms_that_axis_alone(plots):
    mouse = plots()[1]["residual"]
    whole = mouse.ranges
    mouse.scroll((-2, -2), 2)
    assert np.ptp(mouse.ranges, axis=1) == pytest.approx(np.ptp(whole, axis=1) / [1, 1.3**2])
    mouse.scroll((10, mouse.ranges[1, 0] - 0.1 * np.ptp(mouse.ranges[1])), 1)
    assert np.ptp(mouse.ranges, axis=1) == pytest.approx(np.ptp(whole, axis=1) / [1.3, 1.3**2])


def test_a_drag_pans_or_stretches_and_is_no_click(plots):
    hand, mice = plots()
    mouse = mice["residual"]
    mouse.scroll(on_curve(10), 3)
    before = mouse.ranges
    mouse.drag(on_curve(11), on_curve(9))
    assert mouse.ranges - before == pytest.approx(np.outer([2, 2 * np.log10(0.6)], [1, 1]), abs=0.06)
    assert mice["distance"].ranges[0] == pytest.approx(mouse.ranges[0])
    mouse.drag(mouse.middle, mouse.middle + np.array([1, 0]), RIGHT)
    assert np.ptp(mouse.ranges[0]) < 0.8 * np.ptp(before[0])
    assert hand.workspace.playback.step == 0 and QApplication.activePopupWidget() is None


def test_a_double_click_or_the_button_resets_and_the_step_stays(plots):
    hand, mice = plots()
    mouse, whole = mice["residual"], mice["residual"].ranges
    mouse.scroll(on_curve(10), 3)
    mouse.click(on_curve(9))
    assert hand.workspace.playback.step == 9
    mice["distance"].double_click(on_curve(12))
    assert mouse.ranges == pytest.approx(whole) and hand.workspace.playback.step == 9
    mouse.scroll(on_curve(10), 3)
    mouse.press_button(mouse.panel.buttons.reset)
    assert mouse.ranges == pytest.approx(whole)


@pytest.mark.parametrize("hide_future", [False, True])
def test_zoom_survives_playing_and_edits_but_not_another_scene(plots, hide_future):
    hand, mice = plots()
    mouse = mice["residual"]
    mouse.scroll(on_curve(10), 3)
    zoomed = mouse.ranges
    hand.workspace.document.set_view(hide_future=hide_future)
    hand.keys("Space")
    hand.workspace.playback.elapse(20)
    assert hand.workspace.playback.step >= 7 and mouse.ranges == pytest.approx(zoomed)
    hand.window.timeline.slider.sliderMoved.emit(90)
    hand.workspace.edit("Relax", replace(hand.scene, relaxation=0.5))
    hand.settle()
    assert mouse.ranges == pytest.approx(zoomed)
    hand.workspace.document.open(replace(hand.scene, relaxation=1.0))
    assert not mouse.panel.is_zoomed


def test_extreme_zoom_stays_readable(plots):
    mouse = plots()[1]["residual"]
    whole = mouse.ranges
    mouse.scroll(on_curve(10), 60)
    assert np.ptp(mouse.ranges[0]) == pytest.approx(2)
    assert np.ptp(mouse.ranges[1]) == pytest.approx(np.ptp(whole[1]) * 2 / np.ptp(whole[0]))
    mouse.scroll((mouse.ranges[0, 0] - 0.1, mouse.middle[1]), 80)
    ticks = mouse.panel.plot.chart.y_ticks
    assert len({name for _, name in ticks}) == len(ticks) >= 2
    assert [float(name) for _, name in ticks] == pytest.approx([10**at for at, _ in ticks], rel=1e-9)
    mouse.scroll(mouse.middle, -100)
    assert mouse.ranges == pytest.approx(whole)
    for _ in range(4):
        mouse.drag(mouse.middle + np.array([9, 0]), mouse.middle - np.array([9, 0]))
    assert mouse.ranges[0, 0] < 11  # half of the view still holds the run


def test_the_crosshair_reads_under_the_plot_and_a_click_goes_there(plots):
    hand, mice = plots()
    mouse = mice["residual"]
    mouse.hover((10.3, 0))
    assert mouse.readout == f"k = 10:  {residual(10):.6g}" and not mouse.panel.toolTip()
    assert "= 0.01994 at k = 10" in hand.panel("residual") and hand.workspace.playback.step == 0
    mouse.click((10.3, 0))
    assert hand.workspace.playback.step == 10 and "at k = 10" in hand.panel("distance")
    mouse.leave()
    assert mouse.panel.crosshair is None


@pytest.mark.parametrize("axes", ["Linear Axes", "Log Vertical Axis", "Log–Log Axes"])
def test_termination_and_round_off_differ_on_any_axes(plots, axes):
    for scene, word in ((LANDING, "exactly 0"), ({**TWO_LINES, "steps": 200}, "below round-off")):
        hand, mice = plots(scene)
        mouse = mice["residual"]
        mouse.choose(axes)
        chart = mouse.panel.plot.chart
        assert (chart.x_axis.scale.log, chart.y_axis.scale.log) == ("–" in axes, "Log" in axes)
        mouse.hover((mouse.ranges[0, 1], mouse.middle[1]))
        assert mouse.readout.endswith(word)
        at_rest = [each.y[0] for each in chart.series if each.color == hand.workspace.theme.fixed]
        assert {dict(chart.y_ticks)[height] for height in at_rest} == ({"0"} if scene is LANDING else set())
        assert len(chart.notes) == (scene is not LANDING)
        mouse.click((chart.x_axis.scale.position(2), mouse.middle[1]))
        assert hand.workspace.playback.step == 2


def test_an_enlarged_panel_fills_the_window_and_keeps_the_zoom(plots, qtbot):
    hand, mice = plots()
    small, window = mice["residual"], hand.window
    small.scroll(on_curve(10), 3)
    small.press_button(small.panel.buttons.enlarge)
    large = PlotMouse(window.enlarged.panel, qtbot)
    assert large.panel.width() == window.width() and large.panel.height() > 0.85 * window.height()
    assert large.ranges == pytest.approx(small.ranges)
    large.click(on_curve(11))
    hand.keys("Left")
    assert hand.workspace.playback.step == 10
    window.resize(1500, 900)
    qtbot.waitUntil(lambda: large.panel.width() == 1500)
    hand.keys("Esc")
    assert not window.enlarged.isVisible() and hand.canvas.hasFocus()


def test_a_panel_is_enlarged_while_presenting(opened, qtbot):
    hand = opened(TWO_LINES)
    hand.keys("F5")
    presenter = hand.window.dialogs.presenter
    qtbot.waitUntil(presenter.isActiveWindow)
    hand.keys("E")
    large = PlotMouse(presenter.enlarged.panel, qtbot)
    assert large.panel.size() == presenter.size()
    large.click((7, large.middle[1]))
    assert (presenter.workspace.playback.step, hand.workspace.playback.step) == (7, 0)
    hand.keys("Esc")
    assert presenter.isVisible() and not presenter.enlarged.isVisible()
    hand.keys("Esc")
    assert hand.window.dialogs.presenter is None


def test_copied_data_and_images_hold_what_is_in_view(plots):
    hand, mice = plots()
    mouse = mice["residual"]
    mouse.scroll(on_curve(10.5), 6)
    mouse.choose("Copy Data")
    _, *rows = csv.reader(QApplication.clipboard().text().splitlines(), delimiter="\t")
    assert np.array(rows, dtype=float) == pytest.approx(
        np.array([(k, residual(k)) for k in range(9, 13)]), rel=1e-12
    )
    mouse.choose("Copy Image")
    image, panel = QApplication.clipboard().image(), mouse.panel
    assert image.size() == panel.size() * 2
    dot = panel.mapFrom(hand.window, mouse.pixel(on_curve(12))) * 2
    near = [dot + QPoint(x, y) for x in range(-5, 6) for y in range(-5, 6)]
    assert hand.workspace.theme.iterate.lower() in {image.pixelColor(each).name() for each in near}


def test_an_export_shows_the_range_on_screen(plots, tmp_path):
    hand, mice = plots({**TWO_LINES, "steps": 50})
    mice["residual"].scroll(on_curve(33), 9)
    mice["residual"].choose("Export…")
    dialog = hand.window.findChild(ExportDialog)
    assert dialog.options().panel == "residual"
    for as_on_screen in (True, False):
        dialog.as_on_screen.setChecked(as_on_screen)
        export_scene(hand.scene, path := tmp_path / "plot.tex", dialog.options(), None)
        assert ("{33}" in path.read_text(), "{50}" in path.read_text()) == (as_on_screen, not as_on_screen)
    dialog.reject()


def test_pyqtgraph_is_imported_after_the_canvas_is_painted(tmp_path, monkeypatch):
    program = """
import os, sys
from drviz.cli import main
from drviz.gui.canvas.widget import Canvas
paint = Canvas.paintEvent
def painted(canvas, event):
    paint(canvas, event)
    print("pyqtgraph" in sys.modules, flush=True)
    if "pyqtgraph" in sys.modules:
        os._exit(0)
    canvas.update()
Canvas.paintEvent = painted
main([])
"""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setenv("PYQTGRAPH_QT_LIB", "PyQt5")  # as a user may have it for another program
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120)
    assert done.stdout.split()[0] == "False" and done.stdout.split()[-1] == "True"


def test_an_empty_range_says_how_to_get_back(plots):
    hand, mice = plots()
    hand.window.workspace.plot_views.zoom("residual", True, (1, 3), (50, 90))
    assert mice["residual"].panel.widget.hint and not mice["distance"].panel.widget.hint
    mice["residual"].double_click(mice["residual"].middle)
    assert not mice["residual"].panel.widget.hint


def test_a_range_fitted_to_the_steps_is_reset_with_them(plots):
    hand, mice = plots()
    hand.window.workspace.plot_views.zoom("distance", True, (5, 8), None)
    mice["residual"].choose("Linear Axes")
    assert hand.window.workspace.plot_views.of("residual").upwards[1] == pytest.approx(1.07 * residual(5))
    mice["distance"].panel.reset_zoom()
    assert not mice["residual"].panel.is_zoomed


def test_a_run_with_an_order_is_plotted_log_log_unless_other_axes_are_chosen(plots):
    disc = {"kind": "ball", "center": [0, 1], "radius": 1}
    hand, mice = plots(
        {**LANDING, "start": [3, 2], "steps": 40, "g": disc, "method": {"name": "alternating"}}
    )
    assert [axes_of(mouse.panel.plot.chart) for mouse in mice.values()] == ["log-log", "log-log", "linear"]
    mice["residual"].choose("Log Vertical Axis")
    hand.settle()
    assert [axes_of(mouse.panel.plot.chart) for mouse in mice.values()] == ["log-log", "log", "linear"]
    tabs = hand.window.tabs
    tabs.setCurrentWidget(tabs.theory)
    assert "Subtransversality fails" in tabs.theory.toPlainText()
