"""What tells near from far in 3D: shade on the floor, and gaps where one line passes behind another.

A body is the facets and edges of the part of a set that is in view, and its `rank` is the set's dimension. It
has `rims`, or is `open`, where the view cuts it off. The floor is the plane z = 0.
"""

from dataclasses import replace

import numpy as np

from drviz.core.arrays import length, unit
from drviz.core.tolerance import BELOW_A_PIXEL, SAME_PLACE
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.clipping import circle, within_ball
from drviz.figure.drawing.shapes import Fill, Lines
from drviz.figure.solids.body import Body

_BLUR = (3.5, 1.2, -1.2, -3.5)  # pixels by which each coat of shade is larger than the footprint
_GAP = 7.0  # pixels, on each side of a line that passes in front


def draw_floor_shade(pen: Pen, bodies: tuple[Body, ...]) -> None:
    """Draw a shade on the plane z = 0 under lines and bounded sets.

    It is grey and blurred, so that it is not taken for a projection. For the same reason there is none if a
    set lies in that plane.
    """
    view = pen.view
    floor = float(view.camera.to_view(np.zeros(3))[2])
    heights = [body.corners[:, 2] - floor for body in bodies]
    sheets = (each for each, body in zip(heights, bodies, strict=True) if body.rank == 2 and len(each))
    if abs(floor) >= 1 or any(np.abs(each).max() < BELOW_A_PIXEL for each in sheets):
        return
    for body, height in zip(bodies, heights, strict=True):
        if not len(height) or len(body.rims) or body.open or height.max() < BELOW_A_PIXEL:
            continue
        feet = body.corners - np.outer(height, [0, 0, 1])
        if body.rank == 1:
            shade = view.flatten(within_ball(feet[None], 1.0))
            pen.shapes += [Lines(shade, pen.theme.faint, width, 0.08) for width in (8, 5, 2.5)]
        elif np.abs(feet).max() < 1.5:
            outwards = np.column_stack([circle(40), np.zeros(40)])
            ring = feet[(feet @ outwards.T).argmax(axis=0)]
            for blur in _BLUR if body.rank else _BLUR[:2]:
                coat = view.flatten(ring + outwards * blur * (1 if body.rank else 2) / view.unit)
                pen.shapes.append(Fill([coat], pen.theme.faint, 0.05, smooth=True))


def with_crossing_gap(pen: Pen, first: Body, second: Body) -> tuple[Body, Body]:
    """The two bodies, with a gap in the farther one if they are lines that only seem to cross."""
    if not all(body.rank == 1 and len(body.edges) for body in (first, second)):
        return first, second
    view, lines = pen.view, np.array([first.edges[0], second.edges[0]])
    spans, pixels = lines[:, 1] - lines[:, 0], view.flatten(lines)
    ways = pixels[:, 1] - pixels[:, 0]
    if (sine := abs(np.linalg.det(unit(ways)))) < 0.05:
        return first, second
    shares = np.linalg.solve(ways.T * [1, -1], pixels[1, 0] - pixels[0, 0])
    if not np.all((shares > 0) & (shares < 1)):
        return first, second
    seen, towards = view.sight(pixels[0, 0] + shares[0] * ways[0])
    found = [
        np.linalg.lstsq(np.array([span, -towards]).T, view.camera.to_view(seen) - line[0], rcond=None)[0]
        for line, span in zip(lines, spans, strict=True)
    ]
    if abs(found[0][1] - found[1][1]) < SAME_PLACE**0.5:
        return first, second
    far = int(found[1][1] < found[0][1])
    gap = min(_GAP / sine, 3 * _GAP) / length(ways[far])
    cuts = np.clip([[0, found[far][0] - gap], [found[far][0] + gap, 1]], 0, 1)
    broken = replace((first, second)[far], edges=lines[far, 0] + cuts[..., None] * spans[far])
    return (first, broken) if far else (broken, second)
