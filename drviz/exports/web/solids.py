"""Sets as facets and edges in the scene's space, for a camera that the reader may move.

A body is the visible part of a set, as facets and edges. A detail is one mesh of a set, for one range of
zoom.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.exports.web.encoding import Data, places_for, rounded
from drviz.figure.drawing.camera import Camera
from drviz.figure.solids.body import Body
from drviz.figure.solids.curved_bodies import curved_body, oval_of
from drviz.figure.solids.in_view import nonconvex_body
from drviz.figure.solids.polyhedra import is_bounded, polyhedron_body
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet

_FAR, _ROUND_FAR = 200.0, 20.0  # radii of the first view, at which a set is cut off
_MOST_DETAILS = 14
_EXACT_POINTS = 1000  # a polyhedron with more corners is rounded, and cannot be zoomed into without end


@dataclass(eq=False)
class Solids:
    """Makes and caches the meshes of a page's sets.

    A curved set gets ever finer meshes about `focus`, down to a view of the radius `closest`.
    """

    home: Camera
    focus: Array
    closest: float
    _known: dict[ClosedSet | Body, Data] = field(default_factory=dict)

    def of(self, body: Body) -> Data:
        """The meshes of the set that the body shows in the first view, or the body's own if it has no set."""
        key = body.source or body
        if key not in self._known:
            details = self._meshes(body.source) if body.source else [self._as_seen(body)]
            self._known[key] = {"details": details}
        return self._known[key]

    def _as_seen(self, body: Body) -> Data:
        """The body's mesh just as the first view shows it."""
        return _detail(body, self.home, None, 0.0, places_for(self.home.radius / 1000), endless=False)

    def _meshes(self, shape: ClosedSet) -> list[Data]:
        """The set's meshes, from the coarsest to the finest."""
        home = self.home
        if isinstance(shape, Polyhedron):
            body, endless = polyhedron_body(shape, home, _FAR), not is_bounded(shape)
            exact = endless or len(body.corners) <= _EXACT_POINTS
            finest, places = (
                (home.radius / 1e9, None) if exact else (home.radius / 100, places_for(home.radius / 1e5))
            )
            return [_detail(body, home, _FAR * home.radius, finest, places, endless)]
        if home.solid and (oval := oval_of(shape)):  # the player makes its facets for each view
            surface = replace(Body.nothing(3, 3), curved=True, shaded=False)
            detail = _detail(surface, home, _FAR * home.radius, home.radius / 1e9, None, False)
            return [detail | {"center": oval[0].tolist(), "axes": oval[1].tolist()}]
        camera, details = Camera(home.center, _ROUND_FAR * home.radius), list[Data]()
        while len(details) < _MOST_DETAILS:
            body = (curved_body if shape.convex else nonconvex_body)(shape, camera, 1.0)
            extent = np.ptp(body.corners, axis=0).max() / 2 if body.rank > 1 and len(body.corners) else 0.0
            finest = float(min(extent, 1.0) * camera.radius / (10 if home.solid else 40))
            places = places_for(finest / 500) if finest else None
            details.append(_detail(body, camera, camera.radius, finest, places, not shape.bounded))
            if finest <= self.closest:
                break
            # While the first view is not yet served, the details must cover it.
            center = home.center if finest > home.radius / 3 else tuple(self.focus.tolist())
            camera = Camera(center, min(camera.radius / 3, finest * (2.5 if home.solid else 5)))
        return details


def _detail(
    body: Body, camera: Camera, reach: float | None, finest: float, places: int | None, endless: bool
) -> Data:
    """One mesh as JSON, right within `reach` of the centre and smooth in views of radius ≥ `finest`."""
    n = len(camera.center)
    parts = [*body.facets, *(each.reshape(-1, n) for each in (body.edges, body.rims, body.points))]
    corners = camera.from_view(np.vstack(parts))
    _, first, numbers = np.unique(
        corners if places is None else np.round(corners, places) + 0.0,
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    order = np.argsort(first)  # in the order of use, which packs far better
    numbers = np.argsort(order)[numbers.ravel()]
    *facets, edges, rims, dots = np.split(numbers, np.cumsum([len(part) for part in parts])[:-1])
    kept = corners[first[order]]
    normals = body.normals[: len(facets)] if n == 3 else np.zeros((0, 3))
    return {
        "center": list(camera.center),
        "reach": reach,
        "cutAt": body.radius * camera.radius,
        "finest": finest,
        "rank": body.rank,
        "endless": endless and n == 3,
        "curved": body.curved,
        "shaded": body.shaded,
        "open": body.open,
        "points": kept.tolist() if places is None else rounded(kept, places),
        "facets": [facet.tolist() for facet in facets],
        "normals": rounded(normals, 2 if body.curved and not endless else 16)
        if lengths(normals).size
        else [],
        "edges": edges.reshape(-1, 2).tolist(),
        "rims": [] if endless else rims.reshape(-1, 2).tolist(),
        "dots": dots.tolist(),
    }
