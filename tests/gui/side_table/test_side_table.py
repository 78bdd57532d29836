import numpy as np
import pytest
from driving import LEFT, PLANE_AND_CONE, TWO_LINES, mouse
from numpy.testing import assert_allclose
from PySide6.QtCore import QEvent, QPoint, QRect
from PySide6.QtGui import QFontMetrics
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QStyleOptionViewItem

import drviz
from drviz.gui.canvas.strips import Banner
from drviz.gui.side_table.number_table import NumberTable
from drviz.terms.registry import KINDS

TRIANGLE = {**TWO_LINES, "g": {"kind": "polyhedron", "vertices": [[0, 0], [4, 0], [0, 2]]}}
LASSO = {
    "start": [-2, 3],
    "f": {"kind": "least-squares", "A": [[1, 0], [0, 1]], "b": [3, 1]},
    "g": {"kind": "l1", "weight": 0.5},
}


def menu_item(section, text):
    section.more.menu().aboutToShow.emit()
    next(action for action in section.more.menu().actions() if action.text() == text).trigger()


def test_table_and_canvas_stay_in_step(opened):
    hand = opened(PLANE_AND_CONE)
    table = hand.window.editor.terms[1].fields["rays"]
    hand.drag((2, 0, 3), (3, 1, 3))
    assert table.rows[0] == [3, 1, 3]
    hand.type_into(table, 1, 2, "sqrt(2)/2")
    hand.type_into(table, 3, 0, "[0 −1 1/4]")
    assert hand.scene.g.numbers["rays"][[1, 3]].tolist() == [[-1, 2, 2**0.5 / 2], [0, -1, 0.25]]
    assert "apex" not in hand.scene.g.values


def test_an_invalid_edit_is_explained_and_kept_until_mended(opened):
    hand = opened({**TWO_LINES, "g": {"kind": "box", "lower": [0, 0], "upper": [1, 1]}})
    section, before = hand.window.editor.terms[1], hand.scene
    hand.type_into(section.fields["lower"], 0, 0, "5")
    assert hand.scene is before and section.problem.isVisible() and "empty" in section.problem.text()
    hand.drag((4, 1), (4, 3))  # another edit does not wipe the draft
    hand.type_into(section.fields["upper"], 0, 0, "6")
    assert [hand.scene.g.numbers[key][0] for key in ("lower", "upper")] == [5, 6]
    assert not section.problem.isVisible()
    hand.type_into(section.fields["upper"], 0, 1, "<b>x")
    assert "&lt;b&gt;x" in section.problem.text() and section.fields["upper"].rows[0][1] == "<b>x"


def test_pasting_cells_from_a_spreadsheet(opened):
    hand = opened(TRIANGLE)
    table = hand.window.editor.terms[1].fields["vertices"]
    table.setFocus()
    QApplication.clipboard().setText("0,5\t1\r\n2\t−3\r\n")
    hand.keys("Ctrl+V")
    assert hand.scene.g.numbers["vertices"].tolist() == [[0.5, 1], [2, -3]]


def test_a_polyhedron_as_inequalities_and_back(opened):
    hand = opened(TRIANGLE)
    section = hand.window.editor.terms[1]
    menu_item(section, "Edit as inequalities")
    lines = hand.scene.g.values["inequalities"]
    assert len(lines) == 3 and "x + 2y ≤ 4" in lines
    table = section.fields["inequalities"]
    QApplication.processEvents()
    plain = hand.canvas.grab().toImage()
    mouse(
        table.viewport(), QEvent.Type.MouseMove, (9, table.rowViewportPosition(lines.index("x + 2y ≤ 4")) + 5)
    )
    lit, on, off = hand.canvas.grab().toImage(), hand.pixel((3, 0.5)) + np.array([1, -1]), hand.pixel((0, 1))
    assert [lit.pixel(*map(int, at)) != plain.pixel(*map(int, at)) for at in (on, off)] == [True, False]
    hand.type_into(table, 3, 0, "x*y <= 2")
    assert "linear" in section.problem.text()
    hand.type_into(table, 3, 0, "x <= 2")
    menu_item(section, "Edit as vertices and rays")
    assert sorted(hand.scene.g.numbers["vertices"].tolist()) == [[0, 0], [0, 2], [2, 0], [2, 1]]


def test_the_weight_slider_is_live_and_one_entry(opened):
    hand = opened(LASSO)
    slider = hand.window.editor.terms[1].fields["weight"].slider
    mouse(slider, QEvent.Type.MouseButtonPress, (slider.width() / 2, 5), LEFT, LEFT)
    mouse(slider, QEvent.Type.MouseMove, (slider.width(), 5), held=LEFT)
    assert hand.scene.g.numbers["weight"] == 2
    assert_allclose(hand.workspace.results.run.fixed.x, [1, 0], atol=1e-14)  # b, soft-thresholded
    mouse(slider, QEvent.Type.MouseButtonRelease, (slider.width(), 5), LEFT)
    assert hand.workspace.document.history.count() == 1


def test_the_slider_of_p_stops_only_at_its_three_values(opened):
    hand = opened({**TWO_LINES, "g": {"kind": "ball", "center": [0, 0], "radius": 1}})
    section = hand.window.editor.terms[1]
    hand.type_into(section.fields["center"], 0, 0, "2")
    assert "p" not in hand.scene.g.values
    field = section.fields["p"]
    for share, p, text in ((0.9, np.inf, "∞"), (0.1, 1, "1"), (0.6, 2, "2")):
        at = (share * field.slider.width(), 5)
        mouse(field.slider, QEvent.Type.MouseButtonPress, at, LEFT, LEFT)
        mouse(field.slider, QEvent.Type.MouseButtonRelease, at, LEFT)
        assert (hand.scene.g.values["p"], field.text.text()) == (p, text)
    for text in ("3", "inf"):
        field.text.setFocus()
        field.text.selectAll()
        QTest.keyClicks(field.text, text + "\r")
        assert section.problem.isVisible() == (text == "3")
    assert hand.scene.g.values["p"] == np.inf


def test_relaxation_is_checked(opened):
    hand = opened(TWO_LINES)
    method = hand.window.editor.method
    for text in ("3", "3/2"):
        method.relaxation.text.setFocus()
        method.relaxation.text.selectAll()
        QTest.keyClicks(method.relaxation.text, text + "\r")
        assert method.problem.isVisible() == (text == "3")
    assert hand.scene.relaxation == 1.5


@pytest.mark.sample(1)
@pytest.mark.parametrize("scene", [TWO_LINES, PLANE_AND_CONE], ids=["2D", "3D"])
def test_every_kind_can_be_chosen_and_each_handle_dragged(opened, scene):
    hand = opened(scene)
    kinds = hand.window.editor.terms[1].kind
    for index, kind in enumerate(KINDS):
        kinds.setCurrentIndex(index)
        kinds.activated.emit(index)
        assert hand.scene.g.kind == kind
        hand.workspace.select(1)
        handles = {h.name: h for h in hand.canvas.pointer.handles(hand.canvas.view()) if h.side == 1}
        assert handles
        for handle in handles.values():
            unmoved = handle.moved(handle.at)  # a handle that stays put describes the same problem
            assert_allclose(drviz.run(unmoved, 2).w, drviz.run(hand.scene, 2).w, atol=1e-12)
            pixel = hand.pixel(handle.at)
            hand.sweep(pixel, pixel + np.array([17, -23]))
            assert hand.workspace.document.history.undoText().startswith("Drag"), (kind, handle.name)
            hand.keys("Ctrl+Z")


def test_a_constraint_is_edited_in_the_window(opened):
    hand = opened(LASSO)
    hand.choose("constraint")
    section = hand.window.editor.constraint
    section.tables["A"].setFocus()
    QApplication.clipboard().setText("[1 -1 0; 0 1 -1]")
    hand.keys("Ctrl+V")
    assert hand.scene.constraint.A.tolist() == [[1, -1, 0], [0, 1, -1]]
    assert hand.scene.f.numbers["A"].tolist() == [[1, 0, 0], [0, 1, 0]]
    hand.choose("layer:admm")
    hand.settle()
    assert hand.workspace.results.admm.difference.max() < 1e-12


def test_names_stay_text(opened):
    hand = opened({**TWO_LINES, "title": "<b>&[*]"})
    name = hand.window.editor.terms[0].name
    QTest.mouseClick(name, LEFT, pos=QPoint(5, 5))
    QTest.keyClicks(name, "<i>f 1\r")
    assert hand.scene.looks[0].name == "<i>f 1" and hand.canvas.pointer.sketch is None
    assert hand.window.windowHandle().title() == "<b>&[*]* — drviz"


def test_each_line_shows_its_reading_and_a_mended_line_loses_its_warning(opened):
    hand = opened({**TWO_LINES, "g": {"kind": "polyhedron", "inequalities": ["2(x - 1) <= y", "y <= 4 (2)"]}})
    section, banner = hand.window.editor.terms[1], hand.window.findChild(Banner)
    table = section.fields["inequalities"]
    QApplication.processEvents()
    assert [table.reading(row) for row in range(3)] == ["2x − y ≤ 2", "y ≤ 4", ""]
    assert section.notice.isVisible() and banner.isVisible() and "read as y ≤ 4" in banner.text.text()
    hand.type_into(table, 1, 0, "|y| <= 4")
    assert table.reading(1) == "y ≤ 4, y ≥ −4"
    assert not section.notice.isVisible() and not banner.isVisible()
    hand.keys("Ctrl+Z")
    assert section.notice.isVisible()


def test_a_doubtful_start_is_told_until_it_is_moved(opened):
    hand = opened({**TWO_LINES, "start": ["2(2)", 1]})
    banner, editor = hand.window.findChild(Banner), hand.window.editor
    QApplication.processEvents()
    assert banner.isVisible() and not editor.terms[0].notice.isVisible()
    hand.drag((4, 1), (4, 3))
    assert not banner.isVisible() and drviz.report(hand.scene)["warnings"] == []
    hand.type_into(editor.start.table, 0, 1, "1(2)")
    assert banner.isVisible() and '"1(2)" was read as 2' in banner.text.text()
    hand.type_into(editor.start.table, 0, 1, "3")
    assert not banner.isVisible()


def test_radians_typed_into_an_angle(opened):
    hand = opened({**PLANE_AND_CONE, "g": {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 30}})
    section = hand.window.editor.terms[1]
    for text, degrees, warned in (("pi/4", 45, True), ("40", 40, False)):
        field = section.fields["half_angle"].text
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text + "\r")
        assert hand.scene.g.values["half_angle"] == degrees
        assert section.notice.isVisible() == warned


def test_pasting_latex(opened):
    hand = opened(TRIANGLE)
    hand.window.editor.terms[1].fields["vertices"].setFocus()
    QApplication.clipboard().setText(r"\begin{pmatrix} 1 & 2 \\ \frac12 & 4 \end{pmatrix}")
    hand.keys("Ctrl+V")
    assert hand.scene.g.numbers["vertices"].tolist() == [[1, 2], [0.5, 4]]


def test_expressions_are_shown_and_outlast_edits_beside_them(opened):
    walls = {"kind": "polyhedron", "A": [[1, "1/3"], [0, 1]], "b": ["sqrt(2)", "inf"]}
    hand = opened({**TWO_LINES, "g": walls})
    table, start = hand.window.editor.terms[1].fields["A"], hand.window.editor.start.table
    hand.type_into(table, 0, 0, "pi/2")
    hand.type_into(start, 0, 1, "2/7")
    model = table.model()
    shown = [[model.index(row, column).data() for column in range(3)] for row in range(2)]
    assert shown == [["pi/2", "1/3", "sqrt(2)"], ["0", "1", "∞"]]
    assert start.model().index(0, 1).data() == "2/7"
    assert hand.scene.g.numbers["A"][0].tolist() == [np.pi / 2, 1 / 3]


def test_notes_are_typeset_except_while_they_are_edited(opened):
    hand = opened({**TWO_LINES, "notes": r"<b>See</b> $\lambda_k$"})
    editor, workspace = hand.window.editor, hand.window.editor.workspace
    assert editor.notes.toPlainText() == r"<b>See</b> $\lambda_k$"
    editor.typeset.click()
    assert workspace.scene.typeset
    assert editor.notes.toPlainText() == "<b>See</b> λk"
    editor.notes.setFocus()
    QTest.keyClicks(editor.notes, r"$\mu$ ")
    assert editor.notes.toPlainText() == r"$\mu$ <b>See</b> $\lambda_k$"
    editor.title.setFocus()
    assert workspace.scene.notes == r"$\mu$ <b>See</b> $\lambda_k$"
    assert editor.notes.toPlainText() == "μ <b>See</b> λk"
    editor.typeset.click()
    assert editor.notes.toPlainText() == workspace.scene.notes == r"$\mu$ <b>See</b> $\lambda_k$"
    assert not opened(TWO_LINES).window.editor.typeset.isVisible()


def test_formulas_and_their_warnings_follow_the_first_paint(opened, qtbot):
    window = opened({**TWO_LINES, "typeset": True, "notes": r"$\frac12$ and $\oops$"}).window
    qtbot.waitUntil(lambda: "<img" in window.editor.notes.toHtml())
    qtbot.waitUntil(lambda: r"$\oops$" in window.findChild(Banner).text.text())
    assert window.editor.notes.source == r"$\frac12$ and $\oops$" and not window.isWindowModified()


def test_a_typed_formula_becomes_a_picture_or_is_named_in_the_banner(opened):
    window = opened({**TWO_LINES, "typeset": True}).window
    editor, banner = window.editor, window.findChild(Banner)
    for typed, faulty in ((r"$\binom{n}{k}\oops$", True), (r"$\binom{n}{k}$", False)):
        editor.notes.setFocus()
        editor.notes.selectAll()
        QTest.keyClicks(editor.notes, typed)
        editor.title.setFocus()
        assert editor.workspace.scene.notes == typed
        assert ("<img" in editor.notes.toHtml()) != faulty
        assert (banner.isVisible() and typed in banner.text.text()) == faulty


@pytest.mark.parametrize("width", [42, 50, 62])
def test_a_narrow_cell_gives_up_digits_and_not_the_number(qtbot, width):
    qtbot.addWidget(table := NumberTable(["x"]))
    table.set_rows([[-0.333333]])
    option = QStyleOptionViewItem()
    option.initFrom(table)
    option.font = table.font()
    option.rect = QRect(0, 0, width, 21)
    table.itemDelegate().initStyleOption(option, table.model().index(0, 0))
    assert option.text in ("≈−0.3", "≈−0.33", "≈−0.333")
    assert QFontMetrics(option.font).horizontalAdvance(option.text) <= width - 6
