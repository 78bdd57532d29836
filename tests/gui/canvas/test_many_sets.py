"""Adding, drawing, reordering and removing a third set in the window."""

from PySide6.QtGui import QTextDocumentFragment

from drviz.figure.editing import set_list


def test_a_third_set_is_added_drawn_and_undone(opened):
    hand = opened("two-lines")
    hand.choose("add-set")
    hand.tool("ball")
    hand.place((1, 1), (3, 1))
    hand.settle()
    assert [spec.kind for spec in hand.scene.specs] == ["subspace", "subspace", "ball"]
    assert (hand.scene.method, len(hand.window.editor.terms)) == ("cyclic", 3)
    assert "A ∩ B ∩ C" in QTextDocumentFragment.fromHtml(hand.window.editor.statement.text()).toPlainText()
    hand.workspace.edit("Reorder", set_list.exchanged(hand.scene, 1))
    assert hand.window.editor.terms[1].kind.currentData() == "ball"
    hand.workspace.document.history.setIndex(0)
    hand.settle()
    assert (hand.scene.method, len(hand.window.editor.terms), hand.workspace.selected) == (
        "douglas-rachford",
        2,
        1,
    )


def test_the_product_method_goes_down_to_two_sets(opened):
    hand, troubles = opened("three-lines-product"), []
    hand.workspace.warned.connect(troubles.append)
    chooser = hand.window.editor.method.chooser
    raar = chooser.model().item(chooser.findData("raar"))
    assert not raar.isEnabled()
    hand.workspace.edit("Remove", set_list.without(hand.scene, 2))
    hand.settle()
    assert raar.isEnabled() and hand.scene.method == "product" and not troubles
