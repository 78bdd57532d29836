"""Drawing points, paths, arrows and sets in the scene's space. In 3D, what is behind a surface is dimmed.

A body is the facets and edges of the part of a set that is in view, and its `rank` is the set's dimension.
Its `rims` are where the view cuts it off. View units are camera radii from the view's centre. The `lens` maps
the scene's space to 2D or 3D, and a `solid` camera is a 3D one. A spot is a numbered place for a label beside
its point.

The `placer` finds room for labels, and a leader is a thin line from a point to its label.
"""

from copy import copy
from dataclasses import replace

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.figure.canvas.set_names import title_costs, title_places
from drviz.figure.drawing.areas import Area
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.clipping import chains, circle, joined, sides, sphere, within_ball
from drviz.figure.drawing.label_layout import Box, LabelObstacles, LabelPlacer, half_size, leader_at, place_at
from drviz.figure.drawing.markers import markers
from drviz.figure.drawing.shapes import Curve, Dots, Fill, Label, Lines, Shape
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.scene_results import CanvasProjection
from drviz.figure.solids.body import Body
from drviz.numerics import hull
from drviz.text import Text

_DIMMING = 0.68  # the factor by which each surface in front dims a stroke
_GRAIN = 5.0  # pixels: how finely a stroke is tested against the surfaces
_MOST_JOINED = 1000  # the most points of a trail that are joined by lines
_CROSS = 6.0 * np.array([[[-1, 0, 0], [1, 0, 0]], [[0, -1, 0], [0, 1, 0]]])  # pixels


class Pen:
    """Turns points, paths and sets of the scene's space into flat shapes, and collects them with labels."""

    def __init__(
        self,
        view: Viewport,
        lens: CanvasProjection,
        theme: Theme,
        occluders: tuple[Body, ...] = (),
        taken: tuple[Box, ...] = (),
        obstacles: LabelObstacles | None = None,
    ) -> None:
        self.view, self.lens, self.theme = view, lens, theme
        # The bodies that dim what lies behind them.
        self.occluders = tuple(body for body in occluders if body.facets) if view.camera.solid else ()
        self.shapes: list[Shape] = []
        self.legends: list[Shape] = []  # painted over the shapes
        self.labels: list[Label] = []  # painted last
        self.leaders: list[Shape] = []  # from points to their labels
        self.titles: dict[Text, Label] = {}  # a name found here stays put for as long as it is by its set
        self.placer = LabelPlacer(view.width, view.height, theme.paper, taken, obstacles)
        self.busy = np.zeros((0, 2))  # pixels that the run visits, from which the sets' names keep away
        self.draft = False  # true during a drag, when labels stay put and nothing is noted for them
        self.closer: Viewport | None = None  # what is seen at first, if the view holds much more
        self._areas: dict[Body, Area | None] = {}
        self._silhouettes: dict[Body, Array] = {}

    def fresh(self) -> "Pen":
        """A copy of the pen on which labels' places can be tried out without taking room on this one."""
        other = copy(self)
        other.placer = self.placer.copy()
        return other

    def reserve(self, points: Array, radius: float) -> None:
        """Keep labels `radius` pixels away from these points."""
        pixels, half = self.to_screen(points), np.full(2, radius)
        self.placer.boxes += [Box(pixel, half) for pixel in pixels[self.view.shows(pixels, -radius)]]

    def to_view(self, points: Array) -> Array:
        """Points of the scene's space in view units."""
        return self.view.camera.to_view(self.lens(points))

    def to_screen(self, points: Array) -> Array:
        """The pixels of points of the scene's space."""
        return self.view.flatten(self.to_view(points))

    def _depths(self, view_points: Array) -> Array:
        """The number of surfaces between each point and the viewer."""
        depths = np.zeros(len(view_points), dtype=int)
        for body in self.occluders:
            depths += body.surfaces_before(view_points, self.view.camera.towards(view_points))
        return depths

    def strokes(
        self, segments: Array, color: str, width: float, alpha: float = 1.0, dashed: bool = False
    ) -> None:
        """Draw segments that are given in the camera's view units, dimmed where they lie behind a surface."""
        segments = within_ball(segments, self.view.horizon)
        if not len(segments):
            return
        if not self.occluders:
            self.shapes.append(Lines(self.view.flatten(segments), color, width, alpha, dashed))
            return
        spans = segments[:, 1] - segments[:, 0]
        pixels = lengths(spans) * self.view.unit
        counts = np.ceil(pixels / max(_GRAIN, pixels.sum() / 1500) + 1e-9).astype(int)
        owners = np.repeat(np.arange(len(counts)), counts)
        places = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        bits = spans[owners] / counts[owners, None]
        starts = segments[owners, 0] + places[:, None] * bits
        depths = self._depths(starts + bits / 2)
        begins = places == 0
        begins[1:] |= depths[1:] != depths[:-1]
        first = begins.nonzero()[0]
        last = np.concatenate([first[1:], [len(owners)]]) - 1
        runs = self.view.flatten(np.stack([starts[first], starts[last] + bits[last]], axis=1))
        depths = depths[first]
        for depth in sorted(set(depths.tolist()), reverse=True):
            self.shapes.append(Lines(runs[depths == depth], color, width, alpha * _DIMMING**depth, dashed))

    def path(self, points: Array, color: str, width: float, alpha: float = 1.0, dashed: bool = False) -> None:
        """Draw a line through points of the scene's space."""
        self.strokes(joined(self.to_view(points)), color, width, alpha, dashed)

    def trail(
        self, points: Array, color: str, width: float, radius: float, alpha: float = 1.0, marker: str = "●"
    ) -> None:
        """Draw a long path with a dot at each point, thinned where points are only a pixel or two apart.

        Of a very long one, only the end is joined up, and the rest is a sample of its points.
        """
        if len(points) > _MOST_JOINED:
            sample = np.unique(np.geomspace(1, len(points) - _MOST_JOINED, 1500).astype(int)) - 1
            self.dots(points[sample], color, 1.1, 0.6 * alpha)
        points = self.to_view(points[-_MOST_JOINED:])
        if len(points) == 1:
            if radius:
                self._dots(points, color, radius, alpha, marker)
            return
        travelled = np.zeros(len(points))
        travelled[1:] = np.minimum(lengths(points[1:] - points[:-1]) * self.view.unit, 1e3).cumsum()

        def spaced(pixels: float) -> Array:
            """A mask that keeps about one point in every so many pixels along the path."""
            stretches, kept = travelled // pixels, np.ones(len(points), dtype=bool)
            kept[1:] = stretches[1:] > stretches[:-1]
            return kept

        if width and len(points):
            kept = spaced(1.5)
            kept[-1] = True
            self.strokes(joined(points[kept]), color, width, alpha)
        if radius:
            self._dots(points[spaced(2.6 * radius)][-300:], color, radius, alpha, marker)

    def dots(self, points: Array, color: str, radius: float, alpha: float = 1.0) -> None:
        """Draw a dot at each point of the scene's space."""
        self._dots(self.to_view(points), color, radius, alpha)

    def _dots(self, points: Array, color: str, radius: float, alpha: float, marker: str = "●") -> None:
        """Draw a marker at each point, given in view units, dimmed where it lies behind a surface."""
        pixels = self.view.flatten(points)
        shown = self.view.shows(pixels, -radius)
        if not self.occluders:
            self.shapes += [markers(pixels[shown], color, radius, marker, alpha)] * bool(shown.any())
            return
        pixels, depths = pixels[shown], self._depths(points[shown])
        for depth in sorted(set(depths.tolist()), reverse=True):
            self.shapes.append(
                markers(pixels[depths == depth], color, radius, marker, alpha * _DIMMING**depth)
            )

    def mark(
        self, point: Array, color: str, radius: float = 4.5, hollow: bool = False, passing: bool = False
    ) -> None:
        """Mark a point with a ringed dot that is never dimmed. Labels avoid it, unless it is `passing`."""
        pixel = self.to_screen(point)
        if self.view.shows(pixel, -radius):
            self.shapes += [
                Dots(pixel[None], self.theme.paper, radius + 1.4),
                Dots(pixel[None], color, radius),
            ]
            if hollow:
                self.shapes.append(Dots(pixel[None], self.theme.paper, radius - 1.7))
            if not passing:
                self.placer.reserve(pixel, radius)

    def name(
        self,
        point: Array,
        text: Text,
        color: str,
        size: float = 15.0,
        away_from: Array | None = None,
        leader: bool = True,
    ) -> None:
        """Label a point. The label is left out if there is no room, so name the important points first."""
        pixel = self.to_screen(point)
        if self.view.shows(pixel):
            away = None if away_from is None else pixel - self.to_screen(away_from)
            self.name_beside(pixel, text, color, size, away, leader)

    def name_beside(
        self, pixel: Array, text: Text, color: str, size: float, away: Array | None, leader: bool = True
    ) -> None:
        """Label a pixel at the best free spot, if there is one, preferring the direction `away`."""
        if (spot := self.placer.spot(pixel, half_size(text, size), away, leader)) is not None:
            self.name_at(pixel, text, color, size, spot)

    def name_at(self, pixel: Array, text: Text, color: str, size: float, spot: int) -> None:
        """Label a pixel at the given spot, unless that spot is taken."""
        half = half_size(text, size)
        if self.placer.is_free((place := place_at(pixel, half, spot))[None], half)[0]:
            label = self.placer.label(place, text, color, size)
            if self.placer.mapped or label.halo != self.theme.paper:
                label = replace(label, color=mix(color, self.theme.ink, 0.3))
            self.labels.append(label)
            self._lead(pixel, spot, color)

    def _lead(self, pixel: Array, spot: int, color: str) -> None:
        """Draw a leader from the pixel to its label, if the spot calls for one."""
        if (leader := leader_at(pixel, spot)) is not None:
            self.leaders.append(Lines(leader[None], mix(color, self.theme.faint, 0.5), 0.8))
            self.placer.avoid(leader[None], 60)

    def arrow(self, tail: Array, tip: Array, color: str, width: float = 2.0, alpha: float = 1.0) -> None:
        self.path(np.array([tail, tip]), color, width, alpha)
        self.heads(tail[None], tip[None], color, 5 + 2.5 * width, alpha)

    def heads(self, tails: Array, tips: Array, color: str, size: float, alpha: float = 1.0) -> None:
        """Draw an arrowhead at each tip."""
        ends, spans = self.to_screen(tips), self.to_screen(tips) - self.to_screen(tails)
        shown = (lengths(spans) > 2) & self.view.shows(ends, -size)
        ends, back = ends[shown], -unit(spans[shown]) * np.minimum(lengths(spans[shown]), size)[:, None]
        aside = 0.4 * back[:, ::-1] * [1, -1]
        heads = np.stack([ends - 0.15 * back, ends + back + aside, ends + back - aside], axis=1)
        self.shapes.append(Fill(list(heads), color, alpha, smooth=True))

    def drop_line(self, point: Array) -> None:
        """In 3D, draw a line from a point to a cross on z = 0. A dot would look like a projection."""
        if self.view.camera.solid:
            top, color = self.lens(point), self.theme.faint
            ends = self.view.camera.to_view(np.array([top, top * [1, 1, 0]]))
            line = self.view.flatten(within_ball(ends[None], self.view.horizon))
            self.shapes.append(Lines(line, color, 0.8, 0.6, True))
            if length(ends[1]) < self.view.reach:
                self.shapes.append(
                    Lines(self.view.flatten(ends[1] + _CROSS / self.view.unit), color, 1.0, 0.9)
                )

    def silhouette(self, body: Body) -> Array:
        """The outline on the screen of a solid in 3D, with the part of the cut-off sphere that is in it."""
        if body not in self._silhouettes:
            points = body.corners
            if body.open and body.walls is not None:
                cap = np.vstack([body.radius * sphere(500), self.view.camera.limb(np.zeros(3), body.radius)])
                points = np.vstack([points, cap[(cap @ body.walls[0].T <= body.walls[1]).all(axis=1)]])
            ring = hull.outline(self.view.flatten(points)) if len(points) > 2 else np.zeros((0, 2))
            self._silhouettes[body] = ring
        return self._silhouettes[body]

    def ring(self, body: Body) -> Array:
        """The outline on the screen of a body's facets."""
        if not body.facets:
            return np.zeros((0, 2))
        if body.rank == 2:
            return self.view.flatten(body.facets[0])
        if not body.open:
            return self.silhouette(body)
        pixels = self.view.flatten(body.corners)  # the extreme points in some directions are near enough
        extreme: Array = pixels[(pixels @ circle(24).T).argmax(axis=0)]
        return extreme

    def area(self, body: Body) -> Area | None:
        """The part of the canvas that a body covers, or None. From now on, labels take it into account."""
        if body not in self._areas:
            area = self._areas[body] = Area.on_canvas(self.ring(body), self.view.width, self.view.height)
            self.placer.areas += [area] if area else []
        return self._areas[body]

    def note_tint(self, body: Body, color: str, alpha: float) -> None:
        """Record a body's tint, so that labels on it get a halo of that colour."""
        if not self.draft and (area := self.area(body)):
            self.placer.tints.append((area, color, alpha))

    def hatch(self, body: Body, color: str) -> None:
        """Hatch the part of the canvas that a body covers."""
        if area := self.area(body):
            self.shapes.append(Lines(area.hatching(10), color, 0.6, 0.55))

    def outline(self, body: Body, color: str, width: float, alpha: float = 1.0, dashed: bool = False) -> None:
        """Draw a body's edges. The rims, where the view cuts off a set that goes on, are dashed."""
        if len(body.edges) <= 40 and not self.draft:
            self.placer.avoid(self.view.flatten(body.edges), 10 * width)
        if body.rank == 3 and body.curved:
            self.strokes(body.edges, color, 0.8, 0.4 * alpha)
            self._contour(body, color, width, alpha, dashed)
        elif body.rank == 2 and len(body.edges) > 30:
            self.shapes += [
                Curve(path, color, width, alpha, dashed) for path in chains(self.view.flatten(body.edges))
            ]
        elif len(body.edges) > 300:  # so many edges would hide the facets
            self.strokes(body.edges, color, 0.6, 0.5 * alpha)
        else:
            self.strokes(body.edges, color, width * (1.5 if body.rank == 1 else 1), alpha, dashed)
        if len(body.rims):
            rims = chains(self.view.flatten(body.rims))
            if body.rank == 2 and self._is_edge_on(body):
                self.shapes += [Curve(path, color, width, alpha, dashed) for path in rims]
            else:
                self.shapes += [Curve(path, color, 1.0, 0.55 * alpha, True) for path in rims]
        if body.rank == 0:
            pixels = self.view.flatten(body.points)
            for pixel in pixels[self.view.shows(pixels)]:
                self.shapes.append(Dots(pixel[None], color, 2.5 + 1.6 * width, alpha))
                self.placer.reserve(pixel, 1.5 + 1.6 * width)

    def _is_edge_on(self, sheet: Body) -> bool:
        """Whether a flat body is seen so nearly from its edge that it looks like a line."""
        return bool(abs(sheet.normals[0] @ self.view.camera.towards(sheet.rims[0, 0])) < 0.02)

    def _contour(self, body: Body, color: str, width: float, alpha: float, dashed: bool) -> None:
        """Draw the outline of a curved solid, as the viewer sees it."""
        if not body.open:
            ring = self.silhouette(body)
            beyond = self.view.flatten(body.corners[lengths(body.corners) > body.radius - 0.101])
            cut = np.isin(np.round(ring @ [1, np.pi], 6), np.round(beyond @ [1, np.pi], 6))
            cut &= np.roll(cut, -1)
            self.shapes += [Curve(path, color, width, alpha, dashed) for path in chains(sides(ring)[~cut])]
            self.shapes += [Curve(path, color, 1.0, 0.55 * alpha, True) for path in chains(sides(ring)[cut])]
        elif body.facets:  # a round cone: the generators at which it turns away from the viewer
            near = self.view.camera.facing(body.normals, body.facets)
            turning = [body.facets[i][:2] for i in np.flatnonzero(near != np.roll(near, 1))]
            self.strokes(np.reshape(turning, (-1, 2, 3)), color, width, alpha, dashed)

    def region(self, body: Body, color: str, alpha: float) -> None:
        """Fill the whole of a body with a flat tint."""
        if alpha > 0.07:
            self.note_tint(body, color, alpha)
        if body.rank == 3:
            self.shapes.append(Fill([self.silhouette(body)], color, alpha))
        elif body.facets:
            self.shapes.append(Fill([self.view.flatten(body.facets[0])], color, alpha))

    def _is_near(self, body: Body, pixel: Array, reach: float) -> bool:
        """Whether a pixel is roughly within `reach` of the body's convex hull on the screen."""
        return bool(((circle(24) @ (self.view.flatten(body.corners) - pixel).T).max(axis=1) > -reach).all())

    def title(
        self,
        body: Body,
        text: Text,
        color: str,
        heading: tuple[float, float],
        owner: int | None = None,
        nudge: Array | None = None,
        size: float = 20.0,
    ) -> None:
        """Place a set's name on or beside its body, towards `heading` if there is a choice.

        `owner` is the index of the term, if the name can be dragged; `nudge` is how far it has been, in
        pixels.
        """
        if not len(body.corners):
            return
        size = min(size, 17) if body.rank == 0 else size
        half, held = half_size(text, size), self.titles.get(text)
        if body.rank == 0:
            pixel = self.view.flatten(body.points[0])
            spot = self.placer.spot(pixel, half, np.array(heading)) if self.view.shows(pixel) else None
            if spot is None:
                return
            place: Array | None = place_at(pixel, half, spot)
            if nudge is None:
                self._lead(pixel, spot, color)
        else:
            room = float(half.max()) + 2
            if held and self._is_near(body, kept := np.array([held.x, held.y]), 2 * room):
                self.placer.boxes.append(Box(kept, half, owner))
                self.labels.append(held)
                return
            own = self.area(body)
            if not len(places := title_places(body, own, self.view, room)):
                return
            others = [area for area in self.placer.areas if area is not own]
            if body.rank == 1 and owner is None:  # it lies in the sets, or through them
                others = []
            place = self.placer.among(places, half, title_costs(places, heading, others, self.busy, room))
            if place is None and own:  # a small set whose inside is taken
                places = own.beside(room)
                place = self.placer.among(places, half, title_costs(places, heading, others, self.busy, room))
        if place is not None:
            self.titles[text] = self.placer.label(
                place + (0 if nudge is None else nudge), text, color, size, owner
            )
            self.labels.append(self.titles[text])
            self.busy = np.vstack([self.busy, place])  # two names must not read as one

    def inscribe(self, body: Body, text: Text, color: str) -> None:
        """Write a small text well inside a body. It is left out if there is no room."""
        if area := Area.on_canvas(self.ring(body), self.view.width, self.view.height):
            places = area.places(15)
            if len(places := places[area.depth(places) > 0]):
                costs = np.maximum(40 - area.depth(places), 0) + lengths(places - places.mean(axis=0)) / 20
                if (place := self.placer.among(places, half_size(text, 13), costs)) is not None:
                    self.labels.append(self.placer.label(place, text, color, 13))
