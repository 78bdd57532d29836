"""The records of the kinds "points" (a finite set) and "union": their keys, drag handles and tools."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from drviz.arrays import Array
from drviz.errors import SceneError
from drviz.kinds.record.grips import Grip, Grips
from drviz.kinds.record.keys import Key
from drviz.kinds.record.kind import Kind
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tool import Tool, reach
from drviz.terms.nonconvex.union import Points, Union
from drviz.terms.polyhedra.box import Box
from drviz.terms.term import Term


def finite_set(n: int, points: Array) -> Term:
    if not len(points):
        raise SceneError("expected at least one point: the set is empty", "points")
    return Points(points) if np.ptp(points, axis=0).any() else Box(points[0], points[0])


POINTS = Kind(
    "points",
    "Points",
    {"points": Key("point", "rows", "point")},
    finite_set,
    example=lambda n, size: {"points": size * np.vstack([np.eye(n)[:2], -np.ones(n)])},
    synonyms={"with points": "finite set, finite, point set, discrete"},
    tools=(
        Tool(
            "points", "Points", ("a point",), lambda at: TermSpec("points", {"points": at}), 1, convex=False
        ),
    ),
)


def union(kinds: Mapping[str, Kind], n: int, parts: tuple[TermSpec, ...]) -> Term:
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
        return make.carried(*motion).parts[index]

    def within(index: int, change: Callable[..., TermSpec], *arguments: Any) -> TermSpec:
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
    return tuple(TermSpec("ball", {"center": c, "radius": r}) for c, r in zip(centers, radii, strict=False))


def _from_clicks(points: Array) -> TermSpec:
    """A union of balls from pairs of clicks: a centre, and then a point of the boundary."""
    radii = [reach(points[at : at + 2]) for at in range(0, len(points) - 1, 2)]
    return TermSpec("union", {"parts": _balls(points[::2], radii)})


def union_of(kinds: Mapping[str, Kind]) -> Kind:
    """The record of a union whose parts may be of these kinds."""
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
                least=2,
                convex=False,
            ),
        ),
    )
