"""Finite sets and unions: their mathematics, their keys in a scene file, and their drawing tools.

Of several nearest points, the first listed is taken.

A set's `flaw` says why it is not convex, as words that follow its name. A `Kind` says how a set is read from
a scene file, built and edited.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from drviz.core.arrays import Array, length, lengths, longest
from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.core.tolerance import LAST_BITS, LOOSE, ROUND_OFF
from drviz.terms.abilities import Activity, landmarks_of, nearest_points
from drviz.terms.polyhedra.box import Box
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Kind, Tool, reach
from drviz.terms.record.spec import TermSpec
from drviz.terms.term import ClosedSet, Formula, Term, formula_of

_AT_ONCE = 200_000  # the most differences of coordinates that are held in memory


def _first_nearest(distances: Array, points: Array) -> Array:
    """The first row with the least distance in each column. Round-off does not break a tie."""
    least = distances.min(axis=0)
    first: Array = (distances <= least + 2 * LAST_BITS * (least + lengths(points))).argmax(axis=0)
    return first


def _equally_near(point: Array, chosen: Array, options: Array) -> Array:
    """The chosen nearest point, and then the distinct candidates that are as near to `point`."""
    least = length(chosen - point)
    size, found = least + length(point), [chosen]
    for option in options[lengths(options - point) <= least + ROUND_OFF * size]:
        if lengths(np.array(found) - option).min() > LOOSE * size:
            found.append(option)
    return np.array(found)


class Points(ClosedSet):
    """A finite set of points."""

    bounded = True
    flaw = "is a finite set, so it is not convex"

    def __init__(self, points: Array) -> None:
        self.points, self.dimension, self.size = points, points.shape[1], longest(points)

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        rows, count = np.atleast_2d(points), 1 + _AT_ONCE // self.points.size
        chosen = np.empty(len(rows), dtype=int)
        for at in range(0, len(rows), count):
            checkpoint()
            some = rows[at : at + count]
            distances = np.sqrt(np.square(self.points[:, :, None] - some.T).sum(axis=1))
            chosen[at : at + count] = _first_nearest(distances, some)
        return self.points[chosen].reshape(points.shape)

    def activity(self, points: Array) -> Activity:
        """The constraints that are active at each point's projection: none, as it has no inequalities."""
        return Activity.of_nothing(points)

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return {"form": "points", "points": self.points}

    def candidates(self, point: Array) -> Array:
        """All the nearest points that are known, the projection first."""
        return _equally_near(point, self.prox(point), self.points)

    def landmarks(self, near: Array) -> Array:
        """The points that a picture should show: all of them."""
        return self.points

    def image(self, matrix: Array, shift: Array) -> "Points":
        """The set {matrix·x + shift}, for a matrix that keeps angles."""
        return Points(self.points @ matrix.T + shift)


class Union(ClosedSet):
    """The union of several sets."""

    flaw = "is a union, which need not be convex"

    def __init__(self, parts: Sequence[ClosedSet]) -> None:
        self._parts = tuple(each for part in parts for each in part.parts)
        self.dimension, self.size = parts[0].dimension, max(part.size for part in parts)
        self.bounded = all(part.bounded for part in parts)
        self.doubts = frozenset().union(*(part.doubts for part in parts))

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return self._parts

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        rows = np.atleast_2d(points)
        options = np.array([part.prox(rows) for part in self.parts])
        found: Array = options[_first_nearest(lengths(options - rows), rows), np.arange(len(rows))]
        return found.reshape(points.shape)

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return {"form": "union", "parts": [formula_of(part) for part in self.parts]}

    def candidates(self, point: Array) -> Array:
        """All the nearest points that are known, the projection first."""
        return _equally_near(
            point, self.prox(point), np.vstack([nearest_points(part, point) for part in self.parts])
        )

    def landmarks(self, near: Array) -> Array:
        """The points that a picture should show: those of each part."""
        return np.vstack([landmarks_of(part, near) for part in self.parts])

    def image(self, matrix: Array, shift: Array) -> "Union":
        """The set {matrix·x + shift}, for a matrix that keeps angles."""
        return Union([part.image(matrix, shift) for part in self.parts])


def finite_set(n: int, points: Array) -> Term:
    """The set of these points, for a scene file's keys. A single point is built as a box, which is convex."""
    if not len(points):
        raise SceneError("expected at least one point: the set is empty", "points")
    return Points(points) if np.ptp(points, axis=0).any() else Box(points[0], points[0])


POINTS = Kind(
    "points",
    "Points",
    {"points": Key("point", "rows", "point")},
    finite_set,
    # Sample keys for a dimension and a rough size.
    example=lambda n, size: {"points": size * np.vstack([np.eye(n)[:2], -np.ones(n)])},
    # Other names for it, under the advice that a "did you mean" message adds for them.
    synonyms={"with points": "finite set, finite, point set, discrete"},
    tools=(
        Tool(
            # The tool takes any number of clicks, and can be finished after 1.
            "points",
            "Points",
            ("a point",),
            lambda at: TermSpec("points", {"points": at}),
            1,
            convex=False,
        ),
    ),
)


def union(kinds: Mapping[str, Kind], n: int, parts: tuple[TermSpec, ...]) -> Term:
    """The union in ℝⁿ of the sets that `parts` describe. A function among them is refused."""
    if not parts:
        raise SceneError("expected at least one set: the union is empty", "parts")
    built = []
    for number, part in enumerate(parts, 1):
        try:
            if not kinds[part.kind].is_set:
                raise SceneError(f'expected a set, but "{part.kind}" is a function', "kind")
            built.append(kinds[part.kind].term(part, n).domain())
        except SceneError as error:
            raise SceneError(error.cause, f"parts.{number}.{error.key}".rstrip(".")) from None
    return Union(built) if len(built) > 1 else built[0]


def _grips(kinds: Mapping[str, Kind], make: Grips) -> Iterator[Grip]:
    """The drag handles of every part of a union. Removing the handle that moves a part removes the part."""
    whole = make.spec

    def carried(index: int, *motion: Any) -> TermSpec:
        """The description of one part after a rigid motion."""
        return make.carried(*motion).parts[index]

    def within(index: int, change: Callable[..., TermSpec], *arguments: Any) -> TermSpec:
        """The union's description, with one part replaced by what `change` makes of the arguments."""
        return whole.with_part(index, change(*arguments))

    for index, part in enumerate(whole.parts):
        kind = kinds[part.kind]
        term = make.term.domain().parts[index]
        own = replace(make, spec=part, keys=kind.keys, values=kind.filled(part, make.n), term=term)
        for grip in kind.grips(replace(own, carried=partial(carried, index))):
            removed = grip.removed and partial(within, index, grip.removed)
            if grip.role == "whole" and len(whole.parts) > 1:
                removed = partial(whole.with_part, index, None)
            yield replace(grip, moved=partial(within, index, grip.moved), removed=removed)


def _balls(centers: Any, radii: Any) -> tuple[TermSpec, ...]:
    """The descriptions of balls with these centres and radii."""
    return tuple(TermSpec("ball", {"center": c, "radius": r}) for c, r in zip(centers, radii, strict=False))


def _from_clicks(points: Array) -> TermSpec:
    """A union of balls from pairs of clicks: a centre, and then a point of the boundary."""
    radii = [reach(points[at : at + 2]) for at in range(0, len(points) - 1, 2)]
    return TermSpec("union", {"parts": _balls(points[::2], radii)})


def union_of(kinds: Mapping[str, Kind]) -> Kind:
    """The `Kind` that reads, builds and edits a union whose parts may be of these kinds."""
    return Kind(
        "union",
        "Union",
        {"parts": Key("parts", "parts")},
        partial(union, kinds),
        example=lambda n, size: {"parts": _balls(np.outer([-size, size], np.eye(n)[0]), [size / 2] * 2)},
        grips=partial(_grips, kinds),
        tools=(
            Tool(
                "union",
                "Union of Balls",
                (
                    "a centre",
                    "a point of that ball's boundary",
                    "another centre, then its boundary",
                ),
                _from_clicks,
                # The tool takes any number of clicks, and can be finished after this many.
                least=2,
                convex=False,
            ),
        ),
    )
