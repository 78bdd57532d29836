"""The legend of the compared runs, in the canvas's upper right corner."""

import numpy as np

from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.lettering import half_size
from drviz.figure.drawing.markers import markers, overlay_marker
from drviz.figure.drawing.shapes import Dots, Label
from drviz.figure.drawing.theme import Theme
from drviz.figure.stage import Stage
from drviz.markup import Text, maths, number, plain


def legend_entries(stage: Stage, theme: Theme) -> list[tuple[Text, str, str]]:
    """The text, colour and marker of each line of the canvas's legend."""
    entries = [
        (plain(overlay.name), theme.other(index), overlay_marker(index))
        for index, overlay in enumerate(stage.overlays)
    ]
    if entries and stage.scene.view.compare:
        entries.insert(0, (plain(stage.scene.algorithm.title), theme.iterate, "●"))
    if stage.shows("admm") and stage.admm is not None and len(stage.admm.w):
        apart = number(float(stage.admm.difference.max()), 2)
        told = f"ADMM, at most ${apart}$ from Douglas–Rachford"
        told += f" up to step {len(stage.admm.w)}" * (len(stage.admm.w) < stage.scene.steps)
        entries.append((maths(told), theme.other(0), "○"))
    elif stage.shows("admm") and (stage.scene.relaxation != 1 or stage.scene.dual):
        entries.append(
            (maths("ADMM is drawn only for the primal problem with relaxation 1"), theme.faint, "○")
        )
    return entries


def draw_legend(pen: Pen, stage: Stage) -> None:
    theme, entries = pen.theme, legend_entries(stage, pen.theme)
    notes = (not stage.drawable) + stage.shows("pieces") + stage.shows("field") + stage.scene.dual
    notes += (
        bool(stage.undrawable_layers)
        + bool(stage.fixed_set_note)
        + bool(stage.inapplicable_layers)
        + stage.scene.algorithm.method.on_copies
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
