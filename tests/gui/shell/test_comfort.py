"""What is shown stays visible and true, and the keys go where the user expects."""

import pytest
from driving import PLANE_AND_CONE, TWO_LINES
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from drviz.figure.drawing.shapes import Label
from drviz.figure.drawing.theme import DARK
from drviz.gui.dialogs.export_dialog import ExportDialog
from drviz.gui.widgets import prompts
from drviz.text import to_unicode


@pytest.mark.parametrize("name", ["steps", "relaxation", "title"])
def test_space_plays_after_enter_in_a_field(opened, name):
    hand = opened(TWO_LINES)
    editor = hand.window.editor
    field = {"steps": editor.method.steps, "relaxation": editor.method.relaxation.text, "title": editor.title}
    before = hand.scene
    field[name].setFocus()
    field[name].selectAll()
    QTest.keyClicks(field[name], "2")
    hand.keys("Return", "Space")
    assert hand.workspace.playback.playing and getattr(hand.scene, name) != getattr(before, name)


def test_a_long_number_is_rounded_rather_than_cut_off(opened):
    hand = opened({**TWO_LINES, "g": {"kind": "l1"}, "method": {"step": 1.23456789e-5}})
    field = hand.window.editor.method.step.text
    assert field.text() == "≈1.23e−05"
    field.setFocus()
    assert float(field.text().replace("−", "-")) == hand.scene.step


def test_the_table_names_the_primal_terms_while_the_dual_is_shown(opened):
    hand = opened({**PLANE_AND_CONE, "f": {"kind": "subspace", "normals": [[0, 0, 2]]}})
    hand.choose("dual")
    assert [term.name.placeholderText() for term in hand.window.editor.terms] == ["C", "K"]


def test_labels_follow_a_change_of_theme(opened):
    hand = opened(TWO_LINES)
    hand.choose("theme:dark")
    hand.settle()
    name = next(each for each in hand.window.editor.findChildren(QLabel) if each.text() == "span")
    hand.qtbot.waitUntil(lambda: name.palette().color(name.foregroundRole()) == QColor(DARK.faint))


def test_a_map_is_read_at_the_cursor(opened):
    hand = opened("error-map")
    hand.settle()
    hand.hover(hand.pixel((1, 3)))
    shapes = hand.canvas._overlay(hand.canvas.view())
    assert any("the ratio is" in to_unicode(shape.text) for shape in shapes if isinstance(shape, Label))


def test_functions_have_their_objective_on_the_first_tab(opened):
    hand = opened("lasso")
    assert hand.window.tabs.panels["objective"].isVisible() and "optimum 2.725" in hand.panel("objective")


def test_the_window_fits_an_old_projector(opened):
    hand = opened("supports-in-24")
    hand.window.resize(1024, 700)
    hand.settle()
    page = hand.window.side_tabs.widget(0)
    assert hand.window.width() == 1024
    hand.qtbot.waitUntil(lambda: page.widget().width() <= page.viewport().width())


def test_the_bars_keep_room_for_their_labels_among_four_presented_panels(opened):
    hand = opened("fused-lasso")
    hand.choose("present")
    presenter = hand.window.dialogs.presenter
    for name in ("supports", "bounds"):
        presenter.toggle_panel(name)
    panel = presenter.panels["bounds"]
    hand.qtbot.waitUntil(lambda: len(panel.chart.notes) == 4 and panel.plot is not None, timeout=60_000)
    hand.qtbot.waitUntil(lambda: panel.plot.height + 24 >= 4 * 26)  # with its margin and its axis


def test_an_export_is_offered_the_folder_of_the_last_one(opened, monkeypatch, tmp_path):
    hand, offered = opened(TWO_LINES), []
    monkeypatch.setattr(prompts, "file_to_save", lambda parent, title, path: offered.append(path))
    hand.choose("export")
    dialog = hand.window.findChild(ExportDialog)
    dialog.export(tmp_path / "first.png")
    hand.qtbot.waitUntil(lambda: not dialog.writer.busy, timeout=60_000)
    dialog.export()
    dialog.close()
    assert offered[0].parent == tmp_path.resolve()


def test_a_window_as_tall_as_the_screen_is_maximised(opened):
    window = opened(TWO_LINES).window
    window.resize(window.screen().availableSize())
    window.show_on_screen()
    assert window.isMaximized()
