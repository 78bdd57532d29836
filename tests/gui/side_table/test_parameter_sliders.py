"""Parameters in the window: naming, sliding, playing, and handles that are tied to them."""

import math

import pytest
from driving import LEFT, RIGHT, TWO_LINES, mouse
from numpy.testing import assert_allclose
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit, QMenu

from drviz.figure.drawing.theme import DARK, LIGHT
from drviz.gui.side_table.parameter_row import ParameterRow
from drviz.scene.parameters import assigned
from drviz.scene.reading.loading import from_text
from drviz.scene.writing.saving import to_text

TURNING = {
    **TWO_LINES,
    "parameters": {"theta": {"value": 30, "min": 0, "max": 90}},
    "g": {"kind": "subspace", "span": [["4cos(theta°)", "4sin(theta°)"]]},
}
BALL = {
    **TWO_LINES,
    "parameters": {"r": {"value": 1, "min": -2, "max": 2}, "a": -2},
    "g": {"kind": "ball", "center": ["a", 2], "radius": "r"},
}


def slide(row, *shares):
    slider = row.slider
    places = [(7 + share * (slider.width() - 14), 5) for share in shares]
    mouse(slider, QEvent.Type.MouseButtonPress, places[0], LEFT, LEFT)
    for place in places:
        mouse(slider, QEvent.Type.MouseMove, place, held=LEFT)
    return lambda: mouse(slider, QEvent.Type.MouseButtonRelease, places[-1], LEFT)


def enter(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def test_a_slide_is_live_and_one_undo_step(opened):
    hand = opened(TURNING)
    release = slide(hand.window.editor.parameters.rows[0], 0.6, 0.8, 1)
    assert hand.workspace.results.scene.g.numbers["span"].tolist() == [[0, 4]]
    release()
    assert hand.workspace.document.history.count() == 1
    hand.choose("undo")
    assert_allclose(hand.scene.g.numbers["span"], [[2 * math.sqrt(3), 2]])
    assert hand.window.editor.parameters.rows[0].fields["value"].text() == "30"


def test_an_invalid_value_is_explained_and_the_last_good_one_stays(opened):
    hand = opened(BALL)
    section = hand.window.editor.parameters
    slide(section.rows[0], 1, 0)()
    assert hand.scene.values["r"] == 2
    assert section.problem.isVisible() and "r = -2" in section.problem.text()
    enter(section.rows[0].fields["value"], "-1")
    assert hand.scene.values["r"] == 2 and "r = -1" in section.problem.text()
    enter(section.rows[0].fields["value"], "sqrt(9)")
    assert hand.scene.g.numbers["radius"] == 3 and not section.problem.isVisible()


def test_playing_goes_to_and_fro_and_is_one_undo_step(opened):
    hand = opened(TURNING)
    section = hand.window.editor.parameters
    section.rows[0].play.click()
    seen = []
    for _ in range(3):
        section.player.elapse(2)
        seen.append(hand.scene.values["theta"])
    assert seen == [60, 90, 60]
    section.rows[0].play.click()
    assert hand.workspace.document.history.count() == 1 and not hand.workspace.document.previewing
    section.rows[0].play.click()
    section.player.elapse(1)
    hand.window.escape()
    section.player.elapse(1)
    assert hand.scene.values["theta"] == 60 and not section.player.playing


def test_a_name_typed_over_a_number_takes_its_value(opened):
    hand = opened(TWO_LINES)
    editor = hand.window.editor
    assert not editor.parameters.isVisible()
    hand.type_into(editor.terms[1].fields["point"], 0, 1, "h")
    assert "Make h a parameter" in editor.terms[1].problem.text()
    editor.terms[1].problem.linkActivated.emit("name")
    assert hand.scene.values == {"h": 0} and editor.parameters.isVisible()
    hand.type_into(editor.terms[1].fields["span"], 0, 0, "2")
    hand.type_into(editor.start.table, 0, 0, "h + 1, 2h")
    enter(editor.parameters.rows[0].fields["value"], "3")
    assert hand.scene.g.numbers["point"].tolist() == [0, 3] and hand.scene.start.tolist() == [4, 6]


def test_names_in_a_row_and_in_a_line_are_offered(opened):
    hand = opened({**TWO_LINES, "g": {"kind": "polyhedron", "inequalities": ["x >= 0"]}})
    first, second = hand.window.editor.terms
    hand.type_into(first.fields["span"], 0, 0, "cos(t°), sin(t°)")
    first.problem.linkActivated.emit("name")
    hand.type_into(second.fields["inequalities"], 1, 0, "y >= mx + c")
    assert "Make m and c parameters" in second.problem.text()
    second.problem.linkActivated.emit("name")
    moved = assigned(hand.scene, {"t": 90, "m": 2, "c": 3})
    assert moved.f.numbers["span"].tolist() == [[0, 1]]
    assert (moved.g.numbers["A"][1].tolist(), moved.g.numbers["b"][1]) == ([2, -1], -3)
    assert second.fields["inequalities"].reading(1) == "x − y ≤ −1"


@pytest.mark.parametrize("text", ["x", "sin", "step", "2 +* a", "sqr(2)"])
def test_what_cannot_be_a_parameter_is_not_offered(opened, text):
    hand = opened(TWO_LINES)
    hand.type_into(hand.window.editor.start.table, 0, 0, text)
    told = hand.window.editor.start.problem.text()
    assert "cannot read" in told and "Make" not in told


def test_range_name_and_removal(opened):
    hand = opened({**BALL, "start": ["r*a", 1]})
    section = hand.window.editor.parameters
    fields = section.rows[0].fields
    enter(fields["max"], "pi")
    enter(fields["min"], "4")
    assert "must be below" in section.problem.text()
    for clash in ("a", "x", "cos"):
        enter(fields["name"], clash)
        assert f'"{clash}"' in section.problem.text() and fields["name"].text() == "r"
    enter(fields["name"], "rho")
    assert 'rho = { value = 1, min = -2, max = "pi" }' in to_text(hand.scene)
    assert hand.window.editor.start.table.rows[0][0].text == "rho*a"
    section.rows[0].remove.click()
    moved = assigned(from_text(to_text(hand.scene)), {"a": 5})
    assert (moved.values, moved.start[0], moved.g.numbers["radius"]) == ({"a": 5}, 5, 1)


def test_a_tied_handle_says_so_and_can_be_untied(opened):
    hand = opened(TURNING)
    tip, before, hints = (2 * math.sqrt(3), 2), hand.scene, []
    hand.workspace.hinted.connect(hints.append)
    hand.drag(tip, (2, 4), release=False)
    assert "tied to theta" in hints[0] and "tied to theta" in hand.canvas.pointer.message()
    hand.release(hand.pixel((2, 4)))
    assert hand.scene is before
    hand.sweep(hand.pixel(tip), hand.pixel(tip), RIGHT)
    menu = hand.canvas.findChild(QMenu)
    next(action for action in menu.actions() if action.text().startswith("Untie")).trigger()
    menu.close()
    hand.drag(tip, (2, 4))
    assert hand.scene.g.numbers["span"].tolist() == [[2, 4]]


def test_a_drag_moves_what_is_free_and_keeps_the_ties(opened):
    hand = opened(BALL)
    hand.drag((-2, 2), (-4, 4))
    hand.drag((4, 1), (4, 3))
    assert not hand.window.editor.terms[1].fields["radius"].slider.isEnabled()
    moved = assigned(from_text(to_text(hand.scene)), {"a": 1, "r": 2})
    assert (moved.g.numbers["center"].tolist(), moved.g.numbers["radius"]) == ([1, 4], 2)


def test_a_drag_of_one_face_keeps_the_ties_of_another_line(opened):
    lines = ["y <= m*x + 3", "x <= 2", "x >= -2", "y >= 1"]
    hand = opened({**TWO_LINES, "parameters": {"m": 0.5}, "g": {"kind": "polyhedron", "inequalities": lines}})
    hand.drag((2, 2.5), (3, 2.5))
    assert hand.scene.g.values["inequalities"][:2] == ("y <= m*x + 3", "x ≤ 3")
    assert assigned(hand.scene, {"m": 0}).g.numbers["A"][0].tolist() == [0, 1]


def test_an_edit_that_cuts_a_tie_says_so(opened):
    hand = opened(TURNING)
    chooser = hand.window.editor.terms[1].kind
    chooser.setCurrentIndex(chooser.findData("ball"))
    chooser.activated.emit(chooser.currentIndex())
    assert hand.window.banner.isVisible() and "no longer follow theta" in hand.window.banner.text.text()


def test_the_window_closes_while_a_parameter_plays(opened):
    hand = opened(TURNING)
    section = hand.window.editor.parameters
    section.rows[0].play.click()
    section.player.elapse(1)
    assert hand.window.close()
    assert not section.player.playing and not hand.workspace.busy


def test_a_tied_face_is_refused_and_untying_keeps_the_other_lines(opened):
    lines = ["y <= h", "x <= 2", "x >= -2", "y >= h - 4"]
    hand = opened({**TWO_LINES, "parameters": {"h": 5}, "g": {"kind": "polyhedron", "inequalities": lines}})
    before = hand.scene
    hand.drag((0, 5), (0, 4))
    assert hand.scene is before
    hand.sweep(hand.pixel((0, 5)), hand.pixel((0, 5)), RIGHT)
    menu = hand.canvas.findChild(QMenu)
    next(action for action in menu.actions() if action.text() == "Untie face from h").trigger()
    menu.close()
    assert hand.scene.g.values["inequalities"] == ("y <= 5", *lines[1:])


def test_a_camera_that_is_tied_follows_the_slider_and_undo(opened):
    hand = opened({**TURNING, "view": {"center": [0, 0], "radius": "theta/10"}})
    slide(hand.window.editor.parameters.rows[0], 1)()
    assert hand.workspace.camera.radius == 9
    hand.choose("undo")
    assert hand.workspace.camera.radius == 3 and '"theta/10"' in to_text(hand.workspace.framed_scene())


def test_a_formula_takes_the_place_of_the_slider_and_follows(opened):
    hand = opened(BALL)
    section = hand.window.editor.parameters
    radius, across = section.rows
    enter(across.fields["value"], "-2r")  # the value that it has already
    assert across.outcome.isVisible() and not across.slider.isVisible()
    slide(radius, 1)()
    assert hand.scene.g.numbers["center"].tolist() == [-4, 2] and across.outcome.text() == "=  −4"
    enter(radius.fields["value"], "a^2")
    assert "r uses a and a uses r" in section.problem.text() and hand.scene.values["r"] == 2
    enter(across.fields["value"], "1")
    assert across.slider.isVisible() and not across.outcome.isVisible()
    hand.choose("undo")
    assert across.fields["value"].text() == "-2r"


def test_a_new_name_in_a_formula_can_become_a_parameter(opened):
    hand = opened(BALL)
    section = hand.window.editor.parameters
    enter(section.rows[1].fields["value"], "3t")
    assert "Make t a parameter" in section.problem.text()
    section.problem.linkActivated.emit("name")
    slide(section.rows[2], 1)()
    assert hand.scene.g.numbers["center"].tolist() == [15, 2]


def test_every_field_and_label_follows_the_theme(opened, qtbot):
    hand = opened(TURNING)
    for theme in (DARK, LIGHT):
        hand.choose(f"theme:{theme.name}")
        qtbot.wait(1)
        for each in (*hand.window.findChildren(QLineEdit), *hand.window.findChildren(QLabel)):
            assert each.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Text) == theme.ink


def test_removing_a_swept_parameter_says_that_the_sweep_went_too(opened, qtbot):
    hand = opened({**TURNING, "sweep": {"vary": ["theta=10:80:2"]}})
    with qtbot.waitSignal(hand.window.workspace.warned) as told:
        hand.window.findChild(ParameterRow).remove.click()
    assert told.args[0].startswith("The sweep over theta was removed")
