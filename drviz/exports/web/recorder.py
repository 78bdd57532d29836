"""A pen that notes what is drawn, in the scene's space, for the player to paint from any side.

The player is the script of an exported web page. Each drawing method takes the arguments of `Pen`'s, and
notes one mark: a dict of its kind and its data. A body is a set's visible facets and edges.
"""

from typing import Any

import numpy as np

from drviz.core.arrays import Array
from drviz.exports.web.encoding import Data, places_for, rounded, text_data
from drviz.exports.web.solids import Solids
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.clipping import chains
from drviz.figure.drawing.shapes import Curve, Lines
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import CanvasProjection
from drviz.figure.solids.body import Body
from drviz.text import Text

_USUAL = 900, 600  # pixels of the canvas that is imagined


class _Surroundings(Viewport):
    """A canvas of the usual size with what lies around it, which a reader may pan to."""

    @property
    def unit(self) -> float:
        """The pixels in one camera radius, which are those of the usual canvas."""
        return _USUAL[1] / 2

    def shows(self, pixels: Array, margin: float = 0.0) -> Array:
        """Whether each pixel lies on the usual canvas in the middle, at least `margin` from its edge."""
        inside: Array = (np.abs(pixels - self.middle) <= np.divide(_USUAL, 2) - margin).all(axis=-1)
        return inside


class Recorder(Pen):
    """A pen that paints nothing, but records each call as a mark in the scene's space for the web player."""

    def __init__(self, solids: Solids, lens: CanvasProjection, theme: Theme) -> None:
        usual = Viewport(solids.home, *_USUAL)
        super().__init__(usual if solids.home.solid else _Surroundings(solids.home, 2400, 1900), lens, theme)
        self.closer, self.solids = usual, solids
        self._marks: list[Data] = []

    @property
    def marks(self) -> list[Data]:
        """All that has been drawn so far, in order."""
        self._take_curves()
        return self._marks

    @property
    def notes(self) -> list[Data]:
        """The lines of text that were written on the canvas, which are its left-aligned labels."""
        return [
            {"text": text_data(label.text), "color": label.color}
            for label in self.labels
            if label.align == "left"
        ]

    def note(self, kind: str, **parts: Any) -> None:
        """Record one mark of this kind, after any curves that were drawn before it."""
        self._take_curves()
        self._marks.append({"kind": kind, **parts})

    def _take_curves(self) -> None:
        """Turns the curves that were drawn in pixels, such as contours, into marks in the scene's space."""
        shapes, self.shapes = self.shapes, []
        for shape in shapes:
            if isinstance(shape, Lines | Curve) and not self.view.camera.solid:
                paths = chains(shape.segments) if isinstance(shape, Lines) else [shape.points]
                paths = [self.view.from_screen(path) for path in paths]
                self.note_paths(paths, shape.color, shape.width, shape.alpha, shape.dashed)

    def note_paths(self, paths: list[Array], color: str, width: float, alpha: float, dashed: bool) -> None:
        """Record paths that are given in the scene's space, rounded to a tenth of a pixel."""
        places = places_for(self.view.pixel / 10)
        listed = [rounded(path, places) for path in paths]
        self.note("paths", paths=listed, color=color, width=width, alpha=alpha, dashed=dashed)

    def strokes(
        self, segments: Array, color: str, width: float, alpha: float = 1.0, dashed: bool = False
    ) -> None:
        """Record segments that are given in camera radii from the view's centre, joined into paths."""
        paths = [self.view.camera.from_view(path) for path in chains(segments)]
        self.note_paths(paths, color, width, alpha, dashed)

    def path(self, points: Array, color: str, width: float, alpha: float = 1.0, dashed: bool = False) -> None:
        """Record a line through the points."""
        paths = [self.lens(points).tolist()]
        self.note("paths", paths=paths, color=color, width=width, alpha=alpha, dashed=dashed)

    def dots(self, points: Array, color: str, radius: float, alpha: float = 1.0) -> None:
        """Record a dot at each point."""
        self.note("dots", points=self.lens(points).tolist(), color=color, radius=radius, alpha=alpha)

    def mark(
        self, point: Array, color: str, radius: float = 4.5, hollow: bool = False, passing: bool = False
    ) -> None:
        """Record a ringed dot at one point."""
        self.note("mark", at=self.lens(point).tolist(), color=color, radius=radius, hollow=hollow)

    def heads(self, tails: Array, tips: Array, color: str, size: float, alpha: float = 1.0) -> None:
        """Record an arrowhead at each tip."""
        pairs = rounded(self.lens(np.stack([tails, tips], axis=1)), places_for(self.view.pixel / 10))
        self.note("heads", pairs=pairs, color=color, size=size, alpha=alpha)

    def name(
        self,
        point: Array,
        text: Text,
        color: str,
        size: float = 15.0,
        away_from: Array | None = None,
        leader: bool = True,
    ) -> None:
        """Record a point's label, best on the side away from `away_from`. `leader` allows a line to it."""
        at, away = (None if each is None else self.lens(each).tolist() for each in (point, away_from))
        self.note("name", at=at, away=away, text=text_data(text), color=color, size=size, leader=leader)

    def region(self, body: Body, color: str, alpha: float) -> None:
        """Record a flat tint over a body."""
        self.note("region", solid=self.solids.of(body), color=color, alpha=alpha)

    def hatch(self, body: Body, color: str) -> None:
        """Record hatching over a body."""
        self.note("hatch", solid=self.solids.of(body), color=color)

    def outline(self, body: Body, color: str, width: float, alpha: float = 1.0, dashed: bool = False) -> None:
        """Record a body's edges."""
        self.note("outline", solid=self.solids.of(body), color=color, width=width, alpha=alpha, dashed=dashed)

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
        """Record a set's name, to be placed on or beside its body, towards `heading` if there is a choice.

        `owner` is the index of the set or function, if it is one's name; `nudge` is how far it was dragged.
        """
        self.note(
            "title",
            solid=self.solids.of(body),
            text=text_data(text),
            color=color,
            size=size,
            heading=list(heading),
            owned=owner is not None,
            pointed=owner is None and color == self.theme.legible(self.theme.fixed),
            nudge=[0, 0] if nudge is None else nudge.tolist(),
        )

    def inscribe(self, body: Body, text: Text, color: str) -> None:
        """Record a small text to be written inside a body."""
        self.note("inscription", solid=self.solids.of(body), text=text_data(text), color=color)
