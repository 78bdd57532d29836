"""Sweeps in the window, and the eventual rate in its panels."""

import csv
from dataclasses import replace
from math import cos, radians

import pytest
from plot_mouse import PlotMouse
from PySide6.QtWidgets import QApplication

import drviz
from drviz.gui.widgets import prompts
from drviz.scene.lesson import Lesson, Stop, load_lesson, save_lesson
from drviz.scene.parameters import assigned, value_of
from drviz.scene.sweep import Range, Sweep
from drviz.text import to_unicode


def filled(user):
    panel = user.window.tabs.sweep.panel
    user.qtbot.waitUntil(lambda: panel.swept is not None and panel.swept.complete, timeout=120_000)
    user.settle()
    return panel


def said(panel):
    return " ".join(map(to_unicode, [panel.heading(), *panel.chart.summary])).replace("\u00a0", " ")


def click(user, x, y):
    PlotMouse(user.window.tabs.sweep.panel, user.qtbot).click((x, y))


def type_range(user, index, *texts):
    fields = user.window.tabs.sweep.ranges[index].numbers
    for field, text in zip(fields, texts, strict=True):
        field.setText(text)
        field.setModified(True)
    fields[0].editingFinished.emit()


def test_a_sweep_is_made_changed_exported_and_removed(opened, monkeypatch, tmp_path):
    user = opened("two-lines")
    tabs = user.window.tabs
    assert not tabs.isTabVisible(tabs.indexOf(tabs.sweep))
    user.choose("sweep")
    type_range(user, 0, "1/2", "2.5", "5")
    panel = filled(user)
    assert "found: 0.894, at relaxation = 1." in said(panel) and "invalid" in said(panel)  # 2/√5
    click(user, 1.0, 0.5)
    assert user.scene.relaxation == 1 and user.window.banner.isVisible()
    click(user, 0.5, 0.5)
    assert user.scene.relaxation == 1.5
    type_range(user, 0, "1", "1", "5")
    assert str(user.scene.sweep.vary[0]) == "relaxation=0.5:2.5:5"

    monkeypatch.setattr(prompts, "file_to_save", lambda *_: tmp_path / "a.csv")
    user.choose("export-sweep-table")
    user.qtbot.waitUntil((tmp_path / "a.csv").exists, timeout=60_000)
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [row["rate_status"] for row in rows] == ["exact"] * 3 + ["none", "invalid"]
    while user.scene.sweep is not None:
        user.choose("undo")
    assert tabs.currentIndex() == 0 and not tabs.isTabVisible(tabs.indexOf(tabs.sweep))


def test_the_dot_follows_the_scene_and_the_curve_stays(opened):
    user = opened("turning-lines")
    type_range(user, 0, "10", "90", "5")
    panel, workspace = filled(user), user.window.workspace
    before = panel.swept
    workspace.edit("Turn", assigned(user.scene, {"theta": 60}))
    user.settle()
    assert panel.swept is before and "θ = 60:  0.5,  0.901" in said(panel)
    workspace.edit("Relax", assigned(user.scene, {"relaxation": 0.5}))
    assert "before the last change" in said(panel)
    rate = filled(user).swept.column("rate")[1]
    assert rate.value == pytest.approx((0.25 + 0.75 * cos(radians(30)) ** 2) ** 0.5)


def test_a_click_on_a_heat_map_sets_both_names(opened):
    user = opened("lasso-settings")
    type_range(user, 0, "10", "0.1", "3")
    type_range(user, 1, "0.5", "1.5", "2")
    filled(user)
    click(user, 0.0, 1.0)
    assert (user.scene.step, user.scene.relaxation) == (0.1, 1.5)


def test_a_zoomed_sweep_takes_a_click_but_a_double_click_only_resets(opened):
    user = opened("turning-lines")
    type_range(user, 0, "10", "90", "5")
    mouse = PlotMouse(filled(user), user.qtbot)
    mouse.scroll((0.5, 0.6), 2)
    mouse.click((0.75, mouse.middle[1]))
    user.qtbot.waitUntil(lambda: value_of(user.scene, "theta") == 70)
    assert mouse.panel.is_zoomed
    mouse.double_click((0.5, mouse.middle[1]))
    user.qtbot.wait(QApplication.doubleClickInterval() + 50)
    assert not mouse.panel.is_zoomed and value_of(user.scene, "theta") == 70


def test_the_panels_tell_never_from_not_yet(opened):
    user = opened("two-lines")
    user.settle()
    panels = user.window.tabs.panels
    assert "eventual rate 0.894" in said(panels["distance"]) and "Never terminates" in said(
        panels["residual"]
    )
    assert "guaranteed 0.894, eventual 0.894" in said(panels["modulus"])
    user.window.workspace.document.set_view(hide_future=True)
    assert "eventual" not in said(panels["distance"]) and "Never" not in said(panels["residual"])

    user = opened("steps-against-rho")
    user.window.tabs.setCurrentIndex(0)
    user.window.workspace.edit("Sink", assigned(user.scene, {"slope": 0.001}))
    user.settle()
    panels = user.window.tabs.panels
    assert "is drifting" in said(panels["residual"]) and "Never" not in said(panels["residual"])
    assert "ρ: primal 0.00141" in said(panels["supports"])  # √2 times the slope


def test_a_lesson_shows_a_sweep(opened, tmp_path):
    path = tmp_path / "lesson.toml"
    scene = replace(drviz.load("turning-lines"), sweep=Sweep((Range("theta", 30, 60, 2),), ("S_primal",)))
    save_lesson(Lesson("", (Stop(scene, "", 0, 2, panels=("sweep",)),)), path)
    user = opened("two-lines")
    user.window.dialogs.play(load_lesson(path))
    panel = user.window.dialogs.presenter.panels["sweep"]
    user.qtbot.waitUntil(lambda: panel.swept is not None and panel.swept.complete, timeout=60_000)
    assert "found: 1.15, at θ = 60" in said(panel)  # 1/sin 60°
