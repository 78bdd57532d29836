"""Grips: the handles by which the mouse drags a set or function.

The usual grips follow from the roles of the keys that describe it, such as point, direction or length.
A term is such a set or function, and a `TermSpec` is its description: the values of those keys.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from drviz.core.arrays import SMALLEST_LENGTH, Array, length, unit
from drviz.terms.record.keys import Key
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import tidy, turn_between
from drviz.terms.term import Term

Motion = Literal["point", "whole", "direction", "slide", "turn"]
_MOST_ROWS = 60  # a key with more rows gets no handles, since they would hide the set


@dataclass(frozen=True, eq=False)
class Grip:
    """One drag handle of a set or function."""

    name: str
    role: Motion
    at: Array
    moved: Callable[[Array], TermSpec]  # the term's description once the handle is dragged to a point
    anchor: Array | None = None  # where its vector starts
    along: Array | None = None  # the only direction in which it moves
    removed: Callable[[], TermSpec] | None = None  # the description without the handle's row or part


@dataclass(frozen=True, eq=False)
class Grips:
    """Makes the drag handles of one set or function, placed to suit the current view."""

    spec: TermSpec
    keys: Mapping[str, Key]
    values: Mapping[str, Any]  # the term's keys, with defaults for those left out
    carried: Callable[..., TermSpec]  # the term after a shift, and perhaps a turn
    middle: Array  # the centre of the view
    radius: float  # the radius of the view
    right: Array  # the direction that points right on the screen
    corners: Callable[[], Array]  # the vertices of the part of the set that is in view
    term: Term

    @property
    def n(self) -> int:
        """The dimension of the space."""
        return len(self.middle)

    def offsets_of(self, key: str) -> list[str]:
        """The names of the keys that hold the offsets of the planes whose normals are in `key`."""
        return [
            name for name in self.values if self.keys[name].role == "offset" and self.keys[name].of == key
        ]

    def usual(self) -> Iterator[Grip]:
        """The default handles: for points, vectors, planes and lengths, and one that turns the term."""
        anchor, turns, scattered = anchor_of(self.keys, self.values), False, False
        pivot = self.nearby() if anchor is None else anchor
        for name in sorted(self.values, key=lambda name: self.keys[name].role != "point"):
            key = self.keys[name]
            indices = (
                [None]
                if key.shape == "vector"
                else self.rows(name)
                if key.shape in ("rows", "square")
                else []
            )
            if key.role == "point":
                yield from (self.point(name, index) for index in indices)
                scattered = scattered or key.shape == "rows"
            elif key.role == "direction" and (offsets := self.offsets_of(name)):
                for index in indices:
                    yield from self.wall(
                        name, offsets[0], index, pivot, self.keys[offsets[0]].sign, key.sized
                    )
            elif key.role == "direction":
                yield from (self.vector(key.noun or name, name, index, pivot, key.sized) for index in indices)
                turns = True
            elif key.role == "length":
                yield self.amount(name, pivot, self.right)
        if anchor is not None and scattered:
            yield self.whole(anchor)
        if turns or scattered:
            yield self.rotation_grip(pivot)

    def point(self, key: str, index: int | None) -> Grip:
        """The handle of one row of a key's points, or of its only point if `index` is None."""
        if index is None:
            return self.place(key)
        moved, removed = partial(self.put, key, index), self.remover(key, index)
        return Grip(self.keys[key].noun, "point", self.values[key][index], moved, removed=removed)

    def put(self, key: str, index: int | None, value: Any, spec: TermSpec | None = None) -> TermSpec:
        """The description with a key's value replaced, or only one row of it if `index` is given."""
        if index is not None:
            rows = self.values[key].copy()
            rows[index] = value
            value = rows
        return (spec or self.spec).changed(**{key: value})

    def remover(self, key: str, index: int | None) -> Callable[[], TermSpec] | None:
        """A function that gives the description without one row; None if the key has no such rows."""
        if index is None or self.keys[key].shape != "rows":
            return None
        return lambda: self.spec.without_row([key, *self.offsets_of(key)], index)

    def rows(self, key: str) -> range:
        """The indices of a key's rows that get handles: all of them, or none if they are too many."""
        count = len(self.values.get(key, ()))
        return range(count if count <= _MOST_ROWS else 0)

    def stretch(self, vector: Array, shortest: float = 0.12) -> float:
        """The factor by which to draw a vector: 1, or an exact power of two that fits it to the view."""
        share = length(vector) / self.radius
        return 1.0 if not share or shortest <= share <= 1.1 else float(2.0 ** np.round(np.log2(0.45 / share)))

    def place(self, key: str) -> Grip:
        """The handle on the key that positions the term, such as its centre or apex."""
        return Grip(key, "whole", self.values[key], lambda point: self.put(key, None, point))

    def whole(self, at: Array) -> Grip:
        """A handle that shifts the whole term."""
        return Grip("position", "whole", at, lambda point: self.carried(point - at))

    def rotation_grip(self, pivot: Array) -> Grip:
        """A handle that rotates the whole term about the pivot."""
        # Towards the viewer's right in 3D, so that a level drag turns the set about the vertical.
        way = np.array([0.5, -(0.75**0.5)]) if self.n == 2 else self.right
        arm = 0.3 * self.radius * way

        def edit(point: Array) -> TermSpec:
            turn = turn_between(arm, point - pivot)
            return self.carried(pivot - turn @ pivot, turn)

        return Grip("rotation", "turn", pivot + arm, edit, anchor=pivot)

    def vector(
        self, name: str, key: str, index: int | None, anchor: Array, sized: bool = False, sign: int = 1
    ) -> Grip:
        """The handle at the tip of a vector. If it is `sized`, a drag undoes the drawing's scale."""
        vector = self.values[key] if index is None else self.values[key][index]
        factor = sign * self.stretch(vector)

        def edit(point: Array) -> TermSpec:
            return self.put(key, index, tidy(point - anchor) / (factor if sized else 1.0))

        return Grip(
            name, "direction", anchor + factor * vector, edit, anchor=anchor, removed=self.remover(key, index)
        )

    def amount(self, key: str, anchor: Array, way: Array) -> Grip:
        """The handle of a length or weight, which slides from the anchor along the unit vector `way`."""
        factor = (
            self.stretch(self.values[key] * way, shortest=0.02) if self.keys[key].role == "weight" else 1.0
        )

        def edit(point: Array) -> TermSpec:
            return self.put(key, None, max(float(tidy((point - anchor) @ way)), 0.0) / factor)

        return Grip(key, "slide", anchor + factor * self.values[key] * way, edit, anchor=anchor, along=way)

    def wall(
        self, key: str, offsets: str, index: int | None, near: Array, sign: int = 1, sized: bool = False
    ) -> list[Grip]:
        """The handles of the plane row·x = sign·offset: a point shifts it, and its normal tilts it."""
        row, offset = (
            self.values[name] if index is None else self.values[name][index] for name in (key, offsets)
        )
        if length(row) < SMALLEST_LENGTH or not np.isfinite(offset):
            return []
        foot = near + row * (sign * offset - row @ near) / (row @ row)
        factor = self.stretch(row) if sized or index is None else 0.2 * self.radius / length(row)

        def through(point: Array, normal: Array) -> TermSpec:
            """The description with the plane given this normal and moved to pass through the point."""
            return self.put(
                offsets,
                index,
                sign * float(tidy(np.append(point, normal @ point))[-1]),
                self.put(key, index, normal),
            )

        def tilted(point: Array) -> TermSpec:
            """The description once the tip of the plane's normal is dragged to the point."""
            return through(foot, tidy(point - foot) / (factor if sized else 1.0))

        removed = self.remover(key, index)
        return [
            Grip("face", "slide", foot, partial(through, normal=row), along=unit(row), removed=removed),
            Grip("normal", "direction", foot + factor * row, tilted, anchor=foot, removed=removed),
        ]

    def nearby(self) -> Array:
        """The origin if it is well in view, since that gives round numbers; else the middle of the view."""
        return 0 * self.middle if length(self.middle) < 0.5 * self.radius else self.middle


def anchor_of(keys: Mapping[str, Key], values: Mapping[str, Any]) -> Array | None:
    """Where a term's vectors start: its first point, or the middle of its first rows of points."""
    points = (value for name, value in values.items() if keys[name].role == "point" and len(value))
    return next((value if value.ndim == 1 else value.mean(axis=0) for value in points), None)
