"""Painting two translucent convex bodies in the right order, wherever they cross.

The walls of the body with fewer facets split the other's facets into cells. A convex body's own facets
never need splitting: its far ones go before its near ones.
A body is the facets and edges of the part of a set that is in view, and its `rank` is the set's dimension. A
wall is the plane of a facet, and a sheet is a flat body.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, compress, pairwise

import numpy as np

from drviz.core.arrays import Array, unit
from drviz.core.tolerance import SAME_PLACE
from drviz.figure.drawing.camera import NEAREST, Camera, Viewport
from drviz.figure.drawing.clipping import clip
from drviz.figure.drawing.shapes import Fill
from drviz.figure.drawing.theme import mix
from drviz.figure.solids.body import Body

SOLID_ALPHA, SHEET_ALPHA = 0.19, 0.27
_LIGHT = unit(np.array([0.35, 0.8, 0.5]))  # rightwards, upwards and towards the viewer
_MOST_WALLS = 100  # if both have more, their facets are small enough to be sorted whole


@dataclass(frozen=True, eq=False)
class Patch:
    """Parts of one body's facets."""

    side: int  # the index of the body
    polygons: list[Array]
    normals: Array

    def chosen(self, wanted: Array) -> "Patch":
        """The patch of the polygons that the mask selects."""
        return Patch(self.side, list(compress(self.polygons, wanted.tolist())), self.normals[wanted])


def _split(patch: Patch, normal: Array, offset: float) -> tuple[Patch, Patch]:
    """The parts of a patch with normal·x ≤ offset, and those beyond that plane."""
    if not patch.polygons:
        return patch, patch
    starts = [0, *accumulate(map(len, patch.polygons[:-1]))]
    excess = np.concatenate(patch.polygons) @ normal - offset
    beyond = np.maximum.reduceat(excess, starts) > SAME_PLACE
    within = (np.minimum.reduceat(excess, starts) < -SAME_PLACE) | ~beyond
    parts = []
    for wanted, side in ((within, 1), (beyond, -1)):
        polygons = [
            clip(patch.polygons[i], side * normal, side * offset)
            if within[i] and beyond[i]
            else patch.polygons[i]
            for i in wanted.nonzero()[0].tolist()
        ]
        parts.append(Patch(patch.side, polygons, patch.normals[wanted]))
    return parts[0], parts[1]


@lru_cache(maxsize=4)
def _cells(splitter: Body, other: Body, other_side: int) -> tuple[list[tuple[int, Patch]], Patch]:
    """Split one body's facets by another's planes: the parts outside each in turn, and those inside all."""
    rest, outside = Patch(other_side, other.facets, other.normals), []
    for wall, (facet, normal) in enumerate(zip(splitter.facets, splitter.normals, strict=True)):
        rest, beyond = _split(rest, normal, float(normal @ facet[0]))
        if beyond.polygons:
            outside.append((wall, beyond))
    return outside, rest


def back_to_front(bodies: tuple[Body, ...], camera: Camera) -> Iterator[Patch]:
    """The bodies' facets, split where needed, in the order in which they must be painted."""
    whole = [Patch(side, body.facets, body.normals[: len(body.facets)]) for side, body in enumerate(bodies)]

    def halves(patch: Patch) -> tuple[Patch, Patch]:
        """The patch's polygons that face away from the camera, and those that face it."""
        if not patch.polygons:
            return patch, patch
        near = camera.facing(patch.normals, patch.polygons)
        return patch.chosen(~near), patch.chosen(near)

    side = int(len(bodies[1].facets) < len(bodies[0].facets))
    if len(bodies) > 2 or len(bodies[side].facets) > _MOST_WALLS:
        # Near and far facets wind opposite ways, and would cancel in one path of a vector file.
        yield from (half for patch in _by_layer(bodies, whole, camera) for half in halves(patch))
        return
    outside, inside = _cells(bodies[side], bodies[1 - side], 1 - side)
    turned = camera.facing(bodies[side].normals, bodies[side].facets)
    for wall, patch in outside:
        if not turned[wall]:
            yield from halves(patch)
    yield from (whole[side].chosen(~turned), *halves(inside), whole[side].chosen(turned))
    for wall, patch in reversed(outside):
        if turned[wall]:
            yield from halves(patch)


def _by_layer(bodies: tuple[Body, ...], whole: list[Patch], camera: Camera) -> Iterator[Patch]:
    """Unsplit facets from back to front, ordered by the number of surfaces in front of their middles."""
    layers, whole = [], [patch for patch in whole if patch.polygons]
    for patch in whole:
        middles = np.array([polygon.mean(axis=0) for polygon in patch.polygons])
        others = (body for side, body in enumerate(bodies) if side != patch.side)
        hidden = sum(other.surfaces_before(middles, camera.towards(middles)) for other in others)
        layers.append(hidden + (~camera.facing(patch.normals, patch.polygons)).astype(int))
    for layer in reversed(range(2 * len(bodies))):
        yield from (patch.chosen(depths == layer) for patch, depths in zip(whole, layers, strict=True))


def fills(bodies: tuple[Body, ...], colors: tuple[str, ...], view: Viewport) -> Iterator[Fill]:
    """The translucent, lit polygons of the bodies, from back to front."""
    light = _LIGHT @ view.camera.axes
    for patch in back_to_front(bodies, view.camera):
        if view.camera.perspective:
            patch = _split(patch, view.camera.axes[2], NEAREST)[0]
        body, color = bodies[patch.side], colors[patch.side]
        if not patch.polygons:
            continue
        flat = view.flatten(np.concatenate(patch.polygons))
        polygons = [flat[start:end] for start, end in pairwise([0, *accumulate(map(len, patch.polygons))])]
        if body.rank == 2 or not body.shaded:
            yield Fill(polygons, color, SHEET_ALPHA if body.rank == 2 else SOLID_ALPHA - 0.03)
            continue
        shades = [round(abs(slope) * 24) for slope in (patch.normals @ light).tolist()]
        for shade in sorted(set(shades)):
            lit = mix(color, "#000000", 0.2 * (1 - shade / 24))
            alpha = SOLID_ALPHA * (1.85 - 1.35 * shade / 24)
            yield Fill([each for each, own in zip(polygons, shades, strict=True) if own == shade], lit, alpha)
