"""The camera's choices, and the tool strip."""

import pytest
from driving import PLANE_AND_CONE
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QToolButton

import drviz
from drviz.gui.canvas.strips import ToolStrip


def test_perspective_is_chosen_in_the_menu_and_saved(opened, tmp_path):
    hand = opened(PLANE_AND_CONE)
    hand.choose("perspective")
    assert hand.window.canvas.view().camera.perspective
    drviz.save(hand.workspace.framed_scene(), tmp_path / "deep.toml")
    assert drviz.load(tmp_path / "deep.toml").view.perspective


@pytest.mark.parametrize("leaving", [{"map": "none"}, {"map_surface": "z"}])
def test_leaving_the_sphere_restores_the_camera(opened, leaving):
    workspace = opened(drviz.load("plane-through-orthant")).workspace
    before = workspace.camera
    workspace.document.set_view(map="ratio", map_surface="sphere")
    assert workspace.camera.radius == 1.5 != before.radius
    workspace.document.set_view(**leaving)
    assert workspace.camera == before


@pytest.mark.parametrize("more", [0, 1, 6])
def test_every_button_is_whole_on_a_small_screen(opened, qtbot, more):
    planes = [{"kind": "subspace", "normals": [[1, slope, 1]]} for slope in range(more)]
    window = opened(PLANE_AND_CONE | ({"more": planes} if more else {})).window
    window.resize(1024, 768)
    qtbot.wait(50)
    strip = window.findChild(ToolStrip)
    assert window.width() == 1024
    for button in set(strip.findChildren(QToolButton)) - set(strip.sides[2 + more :]):
        assert button.isVisible() and strip.rect().contains(
            QRect(button.mapTo(strip, QPoint()), button.size())
        )
        assert button.width() >= 24 and button.height() >= 24
