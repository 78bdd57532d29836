import numpy as np
from plot_mouse import PlotMouse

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
    mouse = PlotMouse(panel, hand.qtbot)
    assert len(panel.chart.y_ticks) == 3
    for height, name in panel.chart.y_ticks:
        mouse.hover((mouse.middle[0], height))
        wide = [s for s in hand.canvas._overlay(view) if isinstance(s, Lines | Curve) and s.width > 3]
        lit = np.vstack([s.points if isinstance(s, Curve) else s.segments.reshape(-1, 2) for s in wide])
        ends = view.to_screen(CORNERS[["₁₂₃".index(digit) for digit in name[1::2]]].astype(float))
        assert np.allclose([lit.min(axis=0), lit.max(axis=0)], [ends.min(axis=0), ends.max(axis=0)], atol=0.5)
    mouse.leave()
    assert hand.workspace.lit_row is None
