"""The legend of the compared runs, in the canvas's upper right corner.

An overlay is another run, drawn over the scene's own.

`results.admm` is an ADMM run that is checked against Douglas–Rachford: its iterates `w`, and their
`difference` from the scene's own.
"""

import numpy as np

from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.label_layout import half_size
from drviz.figure.drawing.markers import markers, overlay_marker
from drviz.figure.drawing.shapes import Dots, Label
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.text import Text, maths, number, plain


def legend_entries(results: SceneResults, theme: Theme) -> list[tuple[Text, str, str]]:
    """The text, colour and marker of each line of the canvas's legend."""
    entries = [
        (plain(overlay.name), theme.other(index), overlay_marker(index))
        for index, overlay in enumerate(results.overlays)
    ]
    if entries and results.scene.view.compare:
        entries.insert(0, (plain(results.scene.algorithm.title), theme.iterate, "●"))
    if results.shows("admm") and results.admm is not None and len(results.admm.w):
        apart = number(float(results.admm.difference.max()), 2)
        told = f"ADMM, at most ${apart}$ from Douglas–Rachford"
        told += f" up to step {len(results.admm.w)}" * (len(results.admm.w) < results.scene.steps)
        entries.append((maths(told), theme.other(0), "○"))
    elif results.shows("admm") and (results.scene.relaxation != 1 or results.scene.dual):
        entries.append(
            (maths("ADMM is drawn only for the primal problem with relaxation 1"), theme.faint, "○")
        )
    return entries


def draw_legend(pen: Pen, results: SceneResults) -> None:
    """Draw the legend's entries, lowered by one line for each note at the top of the canvas."""
    theme, entries = pen.theme, legend_entries(results, pen.theme)
    # Each of these conditions puts one line of notes at the top of the canvas.
    notes = (not results.drawable) + results.shows("pieces") + results.shows("field") + results.scene.dual
    notes += (
        bool(results.undrawable_layers)
        + bool(results.fixed_set_note)
        + bool(results.inapplicable_layers)
        + results.scene.algorithm.method.on_copies
    )
    for index, (text, color, marker) in enumerate(entries):
        ringed = marker == "○"
        dot, half = np.array([pen.view.width - 16, 17.0 + 21 * notes + 19 * index]), half_size(text, 13)
        pen.legends += [
            Label(dot[0] - 11, dot[1], text, theme.legible(color), 13, "right", theme.paper),
            markers(dot[None], color, 5.5 if ringed else 4, marker),
        ]
        pen.legends += [Dots(dot[None], theme.paper, 3.8)] * ringed
        pen.placer.reserve(dot - [half[0], 0], half + np.array([12, 2]))
