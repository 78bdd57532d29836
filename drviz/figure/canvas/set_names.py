"""Where a set's name may go: on that set alone where there is room, and clear of the run.

A body is a set's visible facets and edges, and an area is the part of the screen that it covers.
"""

import numpy as np

from drviz.core.arrays import Array, lengths, unit
from drviz.figure.drawing.areas import Area
from drviz.figure.drawing.camera import Viewport
from drviz.figure.solids.body import Body

_CLEARANCE = 110.0  # pixels from the run, beyond which one place is as good as another


def title_places(body: Body, own: Area | None, view: Viewport, room: float) -> Array:
    """Candidate pixels for a set's name: in its area `own`, or along the body if it has no area."""
    places = _along(body, view, room) if own is None else own.places(room)
    inner = view.shows(places, 30)
    found: Array = places[inner if inner.any() else view.shows(places)]
    return found


def title_costs(
    places: Array, heading: tuple[float, float], others: list[Area], busy: Array, room: float
) -> Array:
    """The cost of each place for a set's name. Being near the run (`busy`) or on other sets costs most.

    Other things being equal, the name goes as far as it can towards `heading`.
    """
    lead = places @ np.array(heading)
    costs: Array = 16 * (lead.max() - lead) / (np.ptp(lead) or 1.0)
    if len(busy):
        costs += 60 * np.maximum(1 - lengths(places[:, None] - busy).min(axis=1) / _CLEARANCE, 0)
    for area in others:
        costs += 70 * np.minimum(np.maximum(area.depth(places) / room + 1, 0), 1)
    return costs


def _along(body: Body, view: Viewport, room: float) -> Array:
    """Places for a name beside a line or a flat set seen edge on, or on a function's contour."""
    pixels = view.flatten(body.corners)
    if body.rank == 2 and not body.facets:
        path = np.linspace(pixels[::2], pixels[1::2], 1 + 120 // len(pixels), endpoint=False, axis=1)
        return path.reshape(-1, 2)[:: 1 + len(pixels) // 200]
    order = pixels[:, np.ptp(pixels, axis=0).argmax()]
    first, last = pixels[order.argmin()], pixels[order.argmax()]
    aside = (unit((last - first)[::-1] * [1, -1]) if np.ptp(order) > 1 else np.array([0, -1])) * (room + 3)
    along = first + np.outer(np.arange(2, 39) / 40, last - first)
    return np.vstack([along + aside, along - aside])
