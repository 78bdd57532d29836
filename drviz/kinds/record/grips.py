"""The points by which a set or function is dragged. The usual ones follow from the roles of its keys."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from drviz.arrays import SMALLEST_LENGTH, Array, length, unit
from drviz.kinds.record.keys import Key
from drviz.kinds.record.spec import Spec
from drviz.kinds.record.tidying import tidy, turn_between
from drviz.terms.term import Term

Motion = Literal["point", "whole", "direction", "slide", "turn"]
_MOST = 60  # of one key's rows; more handles than that would hide the set


@dataclass(frozen=True, eq=False)
class Grip:
    name: str
    role: Motion
    at: Array
    moved: Callable[[Array], Spec]
    anchor: Array | None = None  # where its vector starts
    along: Array | None = None  # the only direction in which it moves
    removed: Callable[[], Spec] | None = None


@dataclass(frozen=True, eq=False)
class Grips:
    """Makes the grips of one term, as it is seen."""

    spec: Spec
    keys: Mapping[str, Key]
    values: Mapping[str, Any]  # with the defaults
    carried: Callable[..., Spec]  # the term after a shift, and perhaps a turn
    middle: Array  # of the view
    radius: float
    right: Array  # the viewer's
    corners: Callable[[], Array]  # of the part of the set that is in view
    term: Term

    @property
    def n(self) -> int:
        return len(self.middle)

    def offsets_of(self, key: str) -> list[str]:
        return [
            name for name in self.values if self.keys[name].role == "offset" and self.keys[name].of == key
        ]

    def usual(self) -> Iterator[Grip]:
        """Points, then vectors from the first point, planes and lengths, and a grip that turns it all."""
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
            yield self.turner(pivot)

    def point(self, key: str, index: int | None) -> Grip:
        if index is None:
            return self.place(key)
        moved, removed = partial(self.put, key, index), self.remover(key, index)
        return Grip(self.keys[key].noun, "point", self.values[key][index], moved, removed=removed)

    def put(self, key: str, index: int | None, value: Any, spec: Spec | None = None) -> Spec:
        if index is not None:
            rows = self.values[key].copy()
            rows[index] = value
            value = rows
        return (spec or self.spec).changed(**{key: value})

    def remover(self, key: str, index: int | None) -> Callable[[], Spec] | None:
        if index is None or self.keys[key].shape != "rows":
            return None
        return lambda: self.spec.without_row([key, *self.offsets_of(key)], index)

    def rows(self, key: str) -> range:
        count = len(self.values.get(key, ()))
        return range(count if count <= _MOST else 0)

    def stretch(self, vector: Array, shortest: float = 0.12) -> float:
        """1, unless the vector is too short or too long for the view; then a power of two, which
        loses no bit.
        """
        share = length(vector) / self.radius
        return 1.0 if not share or shortest <= share <= 1.1 else float(2.0 ** np.round(np.log2(0.45 / share)))

    def place(self, key: str) -> Grip:
        return Grip(key, "whole", self.values[key], lambda point: self.put(key, None, point))

    def whole(self, at: Array) -> Grip:
        return Grip("position", "whole", at, lambda point: self.carried(point - at))

    def turner(self, pivot: Array) -> Grip:
        # Towards the viewer's right in 3D, so that a level drag turns the set about the vertical.
        way = np.array([0.5, -(0.75**0.5)]) if self.n == 2 else self.right
        arm = 0.3 * self.radius * way

        def edit(point: Array) -> Spec:
            turn = turn_between(arm, point - pivot)
            return self.carried(pivot - turn @ pivot, turn)

        return Grip("rotation", "turn", pivot + arm, edit, anchor=pivot)

    def vector(
        self, name: str, key: str, index: int | None, anchor: Array, sized: bool = False, sign: int = 1
    ) -> Grip:
        """The tip of a vector. If its length matters it is `sized`, and the drawing's scale is undone."""
        vector = self.values[key] if index is None else self.values[key][index]
        factor = sign * self.stretch(vector)

        def edit(point: Array) -> Spec:
            return self.put(key, index, tidy(point - anchor) / (factor if sized else 1.0))

        return Grip(
            name, "direction", anchor + factor * vector, edit, anchor=anchor, removed=self.remover(key, index)
        )

    def vectors(self, name: str, key: str, anchor: Array) -> list[Grip]:
        return [self.vector(name, key, index, anchor) for index in self.rows(key)]

    def amount(self, key: str, anchor: Array, way: Array) -> Grip:
        factor = (
            self.stretch(self.values[key] * way, shortest=0.02) if self.keys[key].role == "weight" else 1.0
        )

        def edit(point: Array) -> Spec:
            return self.put(key, None, max(float(tidy((point - anchor) @ way)), 0.0) / factor)

        return Grip(key, "slide", anchor + factor * self.values[key] * way, edit, anchor=anchor, along=way)

    def wall(
        self, key: str, offsets: str, index: int | None, near: Array, sign: int = 1, sized: bool = False
    ) -> list[Grip]:
        """A point on the plane row·x = sign·offset, which shifts it, and the tip of its normal,
        which tilts it.
        """
        row, offset = (
            self.values[name] if index is None else self.values[name][index] for name in (key, offsets)
        )
        if length(row) < SMALLEST_LENGTH or not np.isfinite(offset):
            return []
        foot = near + row * (sign * offset - row @ near) / (row @ row)
        factor = self.stretch(row) if sized or index is None else 0.2 * self.radius / length(row)

        def through(point: Array, normal: Array) -> Spec:
            return self.put(
                offsets,
                index,
                sign * float(tidy(np.append(point, normal @ point))[-1]),
                self.put(key, index, normal),
            )

        def tilted(point: Array) -> Spec:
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
