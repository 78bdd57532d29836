"""Seeded sequences of whatever a hand might do."""

import os

import numpy as np
import pytest
from driving import CONTROL, PLAIN, PLANE_AND_CONE, SHIFT, TWO_LINES
from PySide6.QtWidgets import QApplication

from drviz.figure.editing.tools import TOOLS, can_draw
from drviz.scene.writing.contents import full_table

KEYS = [
    "X",
    "Ctrl+Z",
    "Ctrl+Z",
    "Ctrl+Y",
    "Right",
    "Left",
    "End",
    "Space",
    "Esc",
    "A",
    "B",
    "Shift+D",
    "P",
    "D",
    "W",
    "H",
    "Z",
    "F",
]


@pytest.mark.sample(1)
@pytest.mark.parametrize("seed", range(int(os.environ.get("DRVIZ_SEEDS", "4"))))
def test_no_error_and_undo_returns_exactly(opened, seed):
    random = np.random.default_rng(seed)
    hand = opened((TWO_LINES, PLANE_AND_CONE)[seed % 2])
    start, troubles = hand.scene, []
    hand.workspace.warned.connect(troubles.append)

    def anywhere():
        return random.uniform(0.15, 0.8, 2) * [hand.canvas.width(), hand.canvas.height()]

    for move in random.integers(7, size=60):
        handles = hand.canvas.pointer.handles(hand.canvas.view())
        pixel = hand.pixel(handles[random.integers(len(handles))].at)
        if move == 0:
            hand.choose("tool:" + random.choice([name for name in TOOLS if can_draw(name, hand.scene)]))
            for _ in range(random.integers(1, 6)):
                hand.sweep(at := anywhere(), at - [0, random.choice([0, 60])])
            hand.keys("Return")
        elif move in (1, 2):
            hand.sweep(
                pixel, anywhere(), keys=(PLAIN, PLAIN, SHIFT, CONTROL)[random.integers(4)], release=False
            )
            hand.keys(*random.choice(KEYS, random.choice([0, 0, 1])))  # sometimes in mid-drag
            hand.release(pixel)
        elif move == 3:
            hand.hover(pixel)
            hand.keys("Delete")
            hand.double_click(anywhere())
        elif move == 4:
            hand.window.timeline.slider.sliderMoved.emit(int(random.integers(100)))
            hand.scroll(anywhere(), int(random.integers(-2, 3)))
        else:
            hand.keys(random.choice(KEYS))
        QApplication.processEvents()
    assert hand.workspace.document.history.count() > 3
    assert [told for told in troubles if "is not possible" not in told] == []
    hand.keys("Esc", *["Ctrl+Z"] * hand.workspace.document.history.index())
    assert full_table(hand.scene.with_view(**vars(start.view))) == full_table(start)
    assert not hand.window.isWindowModified()
