"""Typed inequalities outlive a drag, and a drawing outlives a change of tool."""

import numpy as np
import pytest
from driving import TWO_LINES

from drviz.scene.building import term_of

LINES = ["x >= 0", "x + y <= 4  # the budget", "0 <= y <= 9"]


def typed(opened, lines=LINES, n=2):
    view = {"center": [0] * n, "radius": 7}
    g = {"kind": "polyhedron", "inequalities": lines}
    return opened(
        {"start": [-5] * n, "f": {"kind": "ball", "center": [-4] * n, "radius": 0.5}, "g": g, "view": view}
    )


def handles(hand, name):
    return [
        each
        for each in hand.canvas.pointer.handles(hand.canvas.view())
        if (each.side, each.name) == (1, name)
    ]


def corners(hand):
    return sorted(tuple(each.at.tolist()) for each in handles(hand, "vertex"))


def test_dragging_a_face_rewrites_only_its_line(opened):
    hand = typed(opened)
    hand.drag((2, 2), (3, 3))
    assert hand.scene.g.values["inequalities"] == ("x >= 0", "x + y ≤ 6  # the budget", "0 <= y <= 9")
    hand.keys("Ctrl+Z")
    assert hand.scene.g.values["inequalities"] == tuple(LINES)


def test_a_vertex_tilts_the_faces_that_it_leaves(opened):
    hand = typed(opened)
    assert corners(hand) == [(0, 0), (0, 4), (4, 0)]
    hand.drag((4, 0), (6, 0))
    assert hand.scene.g.values["inequalities"] == ("x >= 0", "2x + 3y ≤ 12  # the budget", "0 <= y <= 9")
    hand.drag((0, 0), (-2, -2))
    assert corners(hand) == [(-2, -2), (0, 4), (6, 0)]
    assert "y ≤ 9" in hand.scene.g.values["inequalities"]


def test_a_deleted_face_takes_its_line_along(opened):
    hand = typed(opened, ["x1 >= 0", "x1 + x2 <= 4", "x2 >= 0"])
    hand.drag((2, 2), (1, 1))
    assert hand.scene.g.values["inequalities"][1] == "x1 + x2 ≤ 2"
    hand.hover(hand.pixel((1, 1)))
    hand.keys("Delete")
    assert hand.scene.g.values["inequalities"] == ("x1 >= 0", "x2 >= 0")


@pytest.mark.parametrize(
    "lines",
    [["0 <= x <= 2", "0 <= y <= 2", "0 <= z <= 2"], ["x + y + z = 3", "x, y, z >= 0"], ["x, y, z >= 1"]],
)
@pytest.mark.parametrize("shift", [(-0.5, -0.25, -1), (-1, 1, 0)])
def test_in_space_the_set_is_the_hull_of_the_moved_vertices(opened, lines, shift):
    hand = typed(opened, lines, 3)
    first, *others = sorted(handles(hand, "vertex"), key=lambda each: each.at.tolist())
    moved = hand.canvas.pointer._typed(first.moved(first.at + shift))
    hull = {"kind": "polyhedron", "vertices": [first.at + shift, *(each.at for each in others)]}
    same = opened(
        {"start": [0, 0, 0], "f": hull | ({} if others else {"rays": np.eye(3)}), "g": hull}
    ).scene.f
    points = 4 * np.random.default_rng(0).normal(size=(200, 3))
    assert "inequalities" in moved.g.values
    np.testing.assert_allclose(term_of(moved.g, 3).prox(points), term_of(same, 3).prox(points), atol=1e-9)


@pytest.mark.parametrize("tool", ["ball", "select"])
def test_changing_tool_keeps_a_drawing_that_can_end(opened, tool):
    hand = opened(TWO_LINES)
    hand.tool("polyhedron")
    hand.place((-4, 1), (-2, 1), (-3, 3))
    hand.tool(tool)
    assert hand.scene.f.numbers["vertices"].tolist() == [[-4, 1], [-2, 1], [-3, 3]]


def test_a_drawing_that_cannot_be_kept_is_told_of(opened):
    hand = opened(TWO_LINES)
    hand.tool("box")
    hand.place((-4, 1))
    hand.tool("ball")
    assert hand.scene.f.kind == "subspace" and "unfinished box" in hand.window.status.hint.text()


def test_pointing_at_the_caption_explains_its_symbols(opened):
    hand = opened(TWO_LINES)
    hand.workspace.playback.seek(2)
    hand.settle()
    hand.hover((60, hand.canvas.height() - 17))
    assert "is the reflection of" in hand.canvas.toolTip() and "the shadow" in hand.canvas.toolTip()
