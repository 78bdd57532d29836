"""Drawing and editing sets that are not convex."""

from driving import TWO_LINES

import drviz
from drviz.scene import parameter_editing


def choose(section, *texts):
    menu = section.more.menu()
    menu.aboutToShow.emit()
    for text in texts:
        action = next(action for action in menu.actions() if action.text() == text)
        menu = action.menu()
    action.trigger()


def test_a_union_is_drawn_dragged_typed_extended_and_saved(opened, tmp_path):
    hand = opened(TWO_LINES)
    hand.choose("tool:union")
    hand.place((-2, 2), (-1, 2), (2, -2), (3, -2))
    hand.keys("Return")
    side = [spec.kind for spec in hand.scene.specs].index("union")
    section = hand.window.editor.terms[side]
    hand.drag((2, -2), (3, -3))
    hand.type_into(section.groups[0]["center"], 0, 1, "sqrt(9)")
    choose(section, "Unite with", "Ellipsoid")
    drviz.save(hand.scene, tmp_path / "union.toml")
    parts = drviz.load(tmp_path / "union.toml").specs[side].parts
    assert [part.values["center"].tolist() for part in parts] == [[-2, 3], [3, -3], [0, 0]]
    assert parts[0].expressions[0].text == "sqrt(9)"
    for _ in range(2):
        choose(section, "Remove part 1")
    choose(section, "Make hollow")
    hand.type_into(section.fields["center"], 0, 0, "1")
    assert hand.scene.specs[side].values["hollow"] is True and hand.scene.specs[side].values["center"][0] == 1


def test_parts_follow_a_parameter_in_a_hand_written_file(tmp_path):
    (path := tmp_path / "mine.toml").write_text(
        'start = [9, 0]\n[parameters]\nr = 1\n[f]\nkind = "union"\n'
        '[[f.parts]]\nkind = "sphere" # mine\ncenter = [0, 0]\nradius = "2*r"\n'
        '[[f.parts]]\nkind = "polyhedron"\ninequalities = ["x <= -5*r"]\n[g]\nkind = "orthant"\n'
    )
    drviz.save(
        parameter_editing.with_parameter_renamed(drviz.load(path, parameters={"r": 2}), "r", "size"), path
    )
    assert drviz.run(drviz.load(path)).x[0].tolist() == [4, 0]
    scene = drviz.load(path, parameters={"size": 3})
    assert drviz.run(scene).x[0].tolist() == [6, 0]
    assert drviz.run(scene, start=[-14, 0]).x[0].tolist() == [-15, 0]
