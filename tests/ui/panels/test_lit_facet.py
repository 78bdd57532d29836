import numpy as np
from driving import mouse
from PySide6.QtCore import QEvent

from drviz.figure.drawing.shapes import Curve, Lines

CORNERS = np.array([[0, 1], [3, -1], [1, 3]])


def test_a_row_of_the_active_constraints_lights_its_edge(opened):
    hand = opened(
        {
            "start": [4, 3],
            "f": {"kind": "subspace", "span": [[1, 0]]},
            "g": {"kind": "polyhedron", "vertices": CORNERS},
        }
    )
    hand.settle()
    panel, view = hand.window.tabs.panels["supports"], hand.canvas.view()
    assert len(panel.chart.y_ticks) == 3
    for height, name in panel.chart.y_ticks:
        mouse(panel, QEvent.Type.MouseMove, (200, panel.plot.top + panel.plot.place(0, height)[1]))
        wide = [s for s in hand.canvas._overlay(view) if isinstance(s, Lines | Curve) and s.width > 3]
        lit = np.vstack([s.points if isinstance(s, Curve) else s.segments.reshape(-1, 2) for s in wide])
        ends = view.to_screen(CORNERS[["₁₂₃".index(digit) for digit in name[1::2]]].astype(float))
        assert np.allclose([lit.min(axis=0), lit.max(axis=0)], [ends.min(axis=0), ends.max(axis=0)], atol=0.5)
    panel.leaveEvent(QEvent(QEvent.Type.Leave))
    assert hand.space.lit_row is None
