import numpy as np
import pytest
from driving import CONTROL, PLANE_AND_CONE, RIGHT, SHIFT, TWO_LINES
from numpy.testing import assert_allclose

import drviz
from drviz.scene.generating import blank


def numbers(spec):
    return {key: np.asarray(value).tolist() for key, value in spec.numbers.items()}


@pytest.mark.sample(4)
@pytest.mark.parametrize(
    ("tool", "points", "kind", "expected"),
    [
        ("line", [(1, 1), (3, 2)], "subspace", {"span": [[2, 1]], "point": [1, 1]}),
        ("cone", [(1, 1), (3, 1), (2, 4)], "cone", {"rays": [[2, 0], [1, 3]], "apex": [1, 1]}),
        (
            "polyhedron",
            [(1, 1), (3, 1), (2, 4), (1, 1)],
            "polyhedron",
            {"vertices": [[1, 1], [3, 1], [2, 4]]},
        ),
        ("halfspace", [(1, 1), (1, 3)], "halfspace", {"normal": [0, -2], "offset": -2}),
        ("box", [(3, -1), (-2, 1)], "box", {"lower": [-2, -1], "upper": [3, 1]}),
        ("orthant", [(-1, 2)], "orthant", {"corner": [-1, 2]}),
        ("ball", [(-1, -1), (2, 3)], "ball", {"center": [-1, -1], "radius": 5}),
        ("line", [(1, 1, 0), (2, 3, 2)], "subspace", {"span": [[1, 2, 2]], "point": [1, 1, 0]}),
        (
            "plane",
            [(0, 0, 1), (2, 0, 1), (1, 3, 2)],
            "subspace",
            {"span": [[2, 0, 0], [1, 3, 1]], "point": [0, 0, 1]},
        ),
        ("box", [(-1, -1, 0), (2, 1, 3)], "box", {"lower": [-1, -1, 0], "upper": [2, 1, 3]}),
        ("halfspace", [(1, 0, 1), (2, 1, 3)], "halfspace", {"normal": [-1, -1, -2], "offset": -3}),
    ],
)
def test_each_tool_draws_what_was_clicked(opened, tool, points, kind, expected):
    hand = opened(blank(len(points[0])))
    hand.tool(tool)
    hand.place(*points)
    assert (hand.scene.f.kind, numbers(hand.scene.f)) == (kind, expected)
    assert hand.workspace.document.history.count() == 1
    assert hand.workspace.selected == 1


@pytest.mark.sample(2)
@pytest.mark.parametrize(
    ("tool", "points", "expected"),
    [
        ("l1", [(1, 2)], {"center": [1, 2]}),
        ("huber", [(1, 2), (3, 2)], {"center": [1, 2], "delta": 2}),
        ("linear", [(1, 1), (2, 3)], {"c": [-1, -2]}),
        ("quadratic", [(1, 0), (3, 0)], {"Q": [[1, 0], [0, 4]], "c": [-1, 0]}),
        ("hinge", [(2, 0), (0, 3), (0, 3)], {"A": [[1, 0], [0, 1]], "b": [-2, -3]}),
        ("least-squares", [(2, 0), (0, 3), (0, 3)], {"A": [[1, 0], [0, 1]], "b": [2, 3]}),
        ("max-affine", [(2, 0), (0, 3), (0, 3)], {"A": [[2, 0], [0, 3]], "b": [0, 0]}),
    ],
)
def test_functions_are_drawn_too(opened, tool, points, expected):
    hand = opened(blank(2))
    hand.choose(f"tool:{tool}")
    hand.place(*points)
    assert numbers(hand.scene.f) == expected


def test_the_main_job_in_3d(opened, qtbot):
    hand = opened(blank(3))
    hand.keys("2")
    hand.place((0, 0, 0), (3, 0, 0), (0, 3, 0))
    hand.keys("3")
    hand.place((0, 0, 0), (2, 0, 2), (-1, 2, 3), (-1, -2, 3))
    hand.keys("Return")
    assert numbers(hand.scene.g)["rays"] == [[2, 0, 2], [-1, 2, 3], [-1, -2, 3]]
    hand.keys("Space")
    qtbot.waitUntil(lambda: hand.workspace.playback.time > 0.2)
    hand.keys("Space")
    hand.settle()
    assert "S = 1.414" in hand.panel("modulus")  # 1 / sin of the lowest ray's 45°
    hand.drag((2, 0, 2), (2, 0, 1), keys=SHIFT, release=False)
    assert numbers(hand.scene.g)["rays"][0] == [2, 0, 1]
    hand.settle()
    assert "S = 2.236" in hand.panel("modulus")  # √5, while the button is still down
    hand.release(hand.pixel((2, 0, 1)))
    hand.keys("Ctrl+Z")
    assert numbers(hand.scene.g)["rays"][0] == [2, 0, 2]
    hand.keys("Ctrl+Shift+Z")
    assert numbers(hand.scene.g)["rays"][0] == [2, 0, 1]


def test_a_drawing_is_previewed_and_escape_abandons_it(opened):
    hand = opened(TWO_LINES)
    before = hand.scene
    hand.tool("box")
    hand.place((1, 1))
    hand.hover(hand.pixel((2, 3)))
    assert numbers(hand.scene.f) == {"lower": [1, 1], "upper": [2, 3]}
    assert "opposite corner" in hand.canvas.pointer.message()
    hand.keys("Esc")
    assert hand.scene is before and not hand.workspace.document.modified


def test_a_drag_is_one_entry_and_a_click_is_none(opened):
    hand = opened(PLANE_AND_CONE)
    hand.drag((2, 0, 3), (2, 0, 3), off=(1, 1))
    assert not hand.workspace.document.modified
    hand.sweep(hand.pixel((2, 0, 3)) + 5, hand.pixel((3, 1, 3)) + 5)  # gripped off centre, it does not jump
    assert numbers(hand.scene.g)["rays"][0] == [3, 1, 3]
    assert hand.workspace.document.history.count() == 1


def test_control_switches_snapping_off(opened):
    hand = opened(TWO_LINES)
    hand.drag((4, 1), (2, -3), off=(3, 0), keys=CONTROL)
    assert_allclose(hand.scene.start, [2 + 3 * hand.canvas.view().pixel, -3])


def test_a_vertex_snaps_onto_the_other_set(opened):
    triangle = {"kind": "polyhedron", "vertices": [[-1, 3], [-3, 4], [0, 5]]}
    hand = opened({**TWO_LINES, "f": {"kind": "halfspace", "normal": [1, 7], "offset": 2.3}, "g": triangle})
    hand.drag((-1, 3), (-2.6, 0.7), off=(0, -3))
    assert hand.scene.g.numbers["vertices"][0] @ [1, 7] == pytest.approx(2.3, abs=1e-14)
    assert drviz.report(hand.scene)["fixed_set"] == {"empty": False, "dimension": 1}


def test_tangency_snaps_and_the_panel_explains(opened):
    hand = opened(
        {
            **TWO_LINES,
            "f": {"kind": "subspace", "span": [[3, 4]]},
            "g": {"kind": "ball", "center": [-3, 2], "radius": 1},
        }
    )
    hand.drag((-2, 2), (0.6, 2), off=(-3, 0))
    assert hand.scene.g.numbers["radius"] == pytest.approx(3.6, abs=1e-13)
    hand.settle()
    assert "S = ∞" in hand.panel("modulus") and "angent" in hand.panel("modulus")


@pytest.mark.parametrize(
    ("tool", "points", "key", "size"),
    [("round-cone", [(0, 0, 1), (0, 0, 3)], "half_angle", 45), ("ball", [(0, 0, 1)], "radius", 2)],
)
def test_a_solid_is_sized_by_its_outline_under_the_cursor(opened, tool, points, key, size):
    hand = opened(blank(3))
    hand.tool(tool)
    hand.place(*points)
    cone = tool == "round-cone"
    rim = hand.pixel(np.array([0, 0, 1 + 2 * cone]) + 2 * hand.workspace.camera.axes[0]) + np.array([2, 0])
    hand.sweep(rim, rim)
    assert hand.scene.f.numbers[key] == size


def test_a_point_can_be_put_exactly_above_an_earlier_one(opened):
    hand = opened(blank(3))
    hand.tool("line")
    hand.place((1.37, -2.61, 0))
    foot = hand.canvas.pointer.sketch.points[0]
    hand.sweep(hand.pixel(foot) + np.array([4, 2]), hand.pixel(foot) - np.array([0, 120]))
    assert not hand.scene.f.numbers["span"][0, :2].any()


def test_a_round_cone_snaps_to_a_plane(opened):
    cone = {"kind": "round-cone", "axis": [0, 0, 3], "half_angle": 30}
    hand = opened({**PLANE_AND_CONE, "f": {"kind": "subspace", "normals": [[3, 0, 2]]}, "g": cone})
    handle = next(h for h in hand.canvas.pointer.handles(hand.canvas.view()) if h.name == "half-angle")
    tangent = np.arctan2(2, 3)
    hand.drag(handle.at, handle.at + 3 * np.tan(tangent - np.pi / 6) * handle.along)
    assert hand.scene.g.numbers["half_angle"] == pytest.approx(np.degrees(tangent), abs=1e-11)


def test_a_moved_set_snaps_into_contact(opened):
    square = {"kind": "box", "lower": [-4.3, 2.1], "upper": [-2.3, 4.1]}
    hand = opened({**TWO_LINES, "f": {"kind": "halfspace", "normal": [-2, 7], "offset": 0.9}, "g": square})
    hand.drag((-3.3, 3.1), (-3.3, 0.55), off=(0, -1))
    corner = [hand.scene.g.numbers["upper"][0], hand.scene.g.numbers["lower"][1]]
    assert np.dot(corner, [-2, 7]) == pytest.approx(0.9, abs=1e-12)


def test_adding_deleting_rotating_and_swapping(opened):
    hand = opened({**TWO_LINES, "f": {"kind": "polyhedron", "vertices": [[-3, 0], [-1, 0], [-2, 3]]}})
    hand.double_click(hand.pixel((-4, 3)))
    assert numbers(hand.scene.f)["vertices"][-1] == [-4, 3]
    hand.hover(hand.pixel((-4, 3)))
    hand.keys("Delete")
    turner = next(h for h in hand.canvas.pointer.handles(hand.canvas.view()) if h.role == "turn")
    x, y = turner.at - turner.anchor
    hand.drag(turner.at, turner.anchor + np.array([-y, x]))
    assert_allclose(hand.scene.f.numbers["vertices"], [[-1, 0], [-1, 2], [-4, 1]], atol=1e-14)
    hand.keys("X")
    assert (hand.scene.f.kind, hand.scene.g.kind) == ("subspace", "polyhedron")


def test_a_drag_cannot_empty_a_set(opened):
    hand = opened({**TWO_LINES, "f": {"kind": "box", "lower": [-4, 1], "upper": [-2, 3]}})
    hand.drag((-4, 2), (-1, 2), release=False)
    assert "empty" in hand.canvas.pointer.message()
    hand.release(hand.pixel((-1, 2)))
    assert -4 < hand.scene.f.numbers["lower"][0] <= -2


def test_the_camera(opened):
    hand = opened(TWO_LINES)
    pixel = hand.pixel((-2, 3))
    hand.scroll(pixel, 3)
    assert hand.workspace.camera.radius < 6
    assert_allclose(hand.pixel((-2, 3)), pixel)
    hand.sweep(pixel, pixel + 40)
    assert_allclose(hand.pixel((-2, 3)), pixel + 40)
    hand.keys("Z", "End")
    assert hand.canvas.view().camera.radius < 1e-3  # 0.6²⁰·√17 is 1.5e-4
    hand.keys("F")
    assert hand.canvas.view().shows(hand.pixel((4, 1))) and not hand.workspace.document.modified


def test_orbit_and_standard_views(opened):
    hand = opened(PLANE_AND_CONE)
    hand.sweep(np.array([30, 300]), np.array([130, 325]), button=RIGHT)
    assert (hand.workspace.camera.azimuth, hand.workspace.camera.elevation) == pytest.approx((-95, 32))
    hand.keys("Ctrl+3")
    assert_allclose(hand.pixel((1, 2, 0)), hand.pixel((1, 2, 5)))


def test_a_name_can_be_moved(opened):
    hand = opened(PLANE_AND_CONE)
    hand.canvas.repaint()
    box = next(box for box in hand.canvas.frame.backdrop.boxes if box.owner == 0)
    hand.sweep(box.middle, box.middle + np.array([30, -12]))
    assert hand.scene.looks[0].label_offset == pytest.approx((30, -12))
