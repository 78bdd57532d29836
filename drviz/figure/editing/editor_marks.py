"""What the editor draws over the figure, and exports leave out: handles, previews and highlights.

A handle is a point by which a set or function is dragged. `side` is that one's index in the scene; the
start's handle has None.
"""

from functools import lru_cache

import numpy as np

from drviz.core.arrays import Array
from drviz.core.tolerance import SAME_PLACE
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.clipping import circle
from drviz.figure.drawing.label_layout import half_size
from drviz.figure.drawing.shapes import Curve, Dots, Fill, Label
from drviz.figure.editing import reshaping
from drviz.figure.editing.handles import Handle
from drviz.figure.editing.tools import Sketch
from drviz.figure.solids.in_view import body_of
from drviz.scene.building import term_of
from drviz.scene.model import Scene
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Term
from drviz.text import Text, maths, point

ACTIVE_ROW = "active constraint"  # in place of a table's key, for a row of the panel of active constraints
_DIAMOND = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]]) * 1.3
_SQUARE = np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1]]) * 0.9


def draw_handles(pen: Pen, handles: list[Handle], hot: Handle | None, selected: int) -> None:
    """Draw the handles, with the selected set's on top. `hot` is the one under the mouse."""
    for handle in sorted(handles, key=lambda handle: (handle.side in (selected, None), handle is hot)):
        draw_handle(pen, handle, handle.at, handle is hot)


def draw_handle(pen: Pen, handle: Handle, at: Array, hot: bool) -> None:
    """Draw one handle at `at`, in a shape that shows how it moves. `hot` highlights it."""
    theme, pixel = pen.theme, pen.to_screen(at)
    color = theme.iterate if handle.side is None else theme.legible(theme.sets[handle.side])
    if not pen.view.shows(pixel, -8):
        return
    if handle.anchor is not None and (hot or handle.name not in ("ray", "direction", "rotation")):
        pen.path(np.array([handle.anchor, at]), color, 1.0, 0.9 if hot else 0.45, dashed=True)
    if hot:
        pen.drop_line(at)
        pen.shapes.append(Dots(pixel[None], color, 12, 0.22))
    if handle.side is None:
        pen.shapes.append(Curve(pixel + 8 * np.vstack([circle(20), circle(20)[:1]]), color, 1.2, 0.7))
    elif handle.role == "turn":
        arc = pixel + 6 * circle(16)[:13]
        head = arc[-1] + np.array([[4.5, 0], [-1, -3.6], [-1, 3.6]])
        pen.shapes += [
            Dots(pixel[None], theme.paper, 8.5, 0.8),
            Curve(arc, color, 1.6),
            Fill([head], color, smooth=True),
        ]
    elif handle.role in ("direction", "slide"):
        outline = _DIAMOND if handle.role == "direction" else _SQUARE
        pen.shapes += [
            Fill([pixel + size * outline], fill, smooth=True)
            for size, fill in ((5.2, color), (3.3, theme.paper))
        ]
    else:
        pen.shapes += [Dots(pixel[None], color, 5.5), Dots(pixel[None], theme.paper, 3.7)]
        if handle.role == "whole":
            pen.shapes.append(Dots(pixel[None], color, 1.8))


def draw_readout(pen: Pen, at: Array, snapped_to: str, measure: str = "") -> None:
    """Show a moving point's coordinates, or the size that it sets, and what it has snapped to."""
    told = measure or f"${point(at, SAME_PLACE * pen.view.pixel, 4)}$"
    if snapped_to:
        told += (
            f"  {'' if snapped_to.startswith('where') else 'at ' if '°' in snapped_to else 'on '}{snapped_to}"
        )
    draw_tag(
        pen,
        pen.to_screen(at),
        maths(told),
        pen.theme.legible(pen.theme.fixed) if snapped_to else pen.theme.ink,
    )


def draw_tag(pen: Pen, pixel: Array, text: Text, color: str) -> None:
    """Text beside the cursor, on a card that hides whatever is written there."""
    half = half_size(text, 12.5) + 3
    x = pixel[0] + (half[0] + 12) * (1 if pixel[0] + 2 * half[0] + 14 < pen.view.width else -1)
    middle = np.maximum([x, pixel[1] - 22], half)
    pen.shapes += [
        Fill([middle + half * np.sign(_SQUARE)], pen.theme.paper, 0.92),
        Label(middle[0], middle[1], text, color, 12.5),
    ]


def draw_sketch(pen: Pen, sketch: Sketch) -> None:
    """Draw the points clicked so far with a drawing tool, and the point under the cursor."""
    color = pen.theme.iterate if sketch.tool.build is None else pen.theme.legible(pen.theme.sets[sketch.side])
    for placed in sketch.points:
        pen.drop_line(placed)
        pen.mark(placed, color, 4.5)
    if sketch.cursor is not None:
        pen.drop_line(sketch.cursor)
        pen.mark(sketch.cursor, color, 5.5, hollow=True)
        draw_readout(pen, sketch.cursor, sketch.snapped_to, sketch.measure())


@lru_cache(maxsize=1)
def _facet(term: Term, index: int) -> Polyhedron | None:
    """The face on which a polyhedron's inequality number `index` is tight; None if there is none."""
    if not isinstance(term, Polyhedron) or index >= len(term.b):
        return None
    return term.cut(term.A[:0], term.b[:0], term.A[[index]], term.b[[index]])


def draw_row(pen: Pen, scene: Scene, side: int, key: str, index: int) -> None:
    """Highlight the face that a row of the side table, or of the active constraints, stands for."""
    if scene.dimension in (2, 3) and scene.constraint is None and not scene.dual:
        spec, n = scene.specs[side], scene.dimension
        face = (
            _facet(term_of(spec, n), index)
            if key == ACTIVE_ROW
            else reshaping.face_of_row(spec, n, key, index)
        )
        if face is not None:
            body, color = body_of(face, pen.view), pen.theme.legible(pen.theme.sets[side])
            pen.region(body, color, 0.4)
            pen.outline(body, color, 3.4)
            if body.rank == 0:  # larger than the handle that lies on it
                pen.shapes.append(Dots(pen.view.flatten(body.points), color, 14, 0.3))
