"""Cutting polygons and segments."""

from functools import cache
from itertools import pairwise

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.core.tolerance import ROUND_OFF, SAME_CORNER


@cache
def circle(count: int) -> Array:
    """`count` evenly spaced points of the unit circle."""
    turns = 2 * np.pi * (np.arange(count) + 0.137) / count  # off the axes, where kinks and walls like to lie
    return np.column_stack([np.cos(turns), np.sin(turns)])


@cache
def sphere(count: int) -> Array:
    """`count` evenly spread points of the unit sphere in 3D."""
    heights = 1 - (2 * np.arange(count) + 1) / count
    turns = np.arange(count) * np.pi * (3 - np.sqrt(5)) + 0.137
    return np.column_stack(
        [np.sqrt(1 - heights**2) * np.cos(turns), np.sqrt(1 - heights**2) * np.sin(turns), heights]
    )


def clip(polygon: Array, normal: Array, offset: float) -> Array:
    """The part of a convex polygon with normal·x ≤ offset."""
    excess = (polygon @ normal - offset).tolist()
    kept = [index for index, beyond in enumerate(excess) if beyond <= ROUND_OFF]
    count = len(excess)
    if len(kept) in (0, count):
        return polygon[: len(kept)]
    first = next(index for index in kept if excess[index - 1] > ROUND_OFF)
    clipped: Array = polygon.take(range(first - 1, first + len(kept) + 1), axis=0, mode="wrap")
    for end, inner, at in ((0, 1, first - 1), (-1, -2, first + len(kept))):
        outside, inside = excess[at % count], excess[(at + inner - end) % count]
        clipped[end] += (clipped[inner] - clipped[end]) * min(outside / (outside - inside or 1.0), 1.0)
    return clipped


def clip_all(polygon: Array, A: Array, b: Array) -> Array:
    """The part of a convex polygon with Ax ≤ b. The deepest cut goes first, which spares most others."""
    for _ in range(len(b)):
        excess = (polygon @ A.T).max(axis=0, initial=-np.inf) - b
        if excess[row := excess.argmax()] <= ROUND_OFF:
            break
        polygon = clip(polygon, A[row], b[row])
    return polygon


def clip_together(polygons: Array, A: Array, b: Array, likely: Array) -> tuple[Array, Array]:
    """Clip a stack of convex polygons to Ax ≤ b. Return them, and the number of corners of each.

    A polygon's last corner is repeated to fill its row. Each is first cut by the two inequalities that are
    most `likely` to bound it.
    """
    each, counts = np.arange(len(polygons)), np.full(len(polygons), polygons.shape[1])
    for turn in range(len(b)):
        heights = polygons @ A.T
        depths = heights.max(axis=1) - b
        walls = (depths if turn > 1 else np.where(depths > ROUND_OFF, likely, -np.inf)).argmax(axis=1)
        excess = heights[each, :, walls] - b[walls, None]
        excess[counts == 0] = 0
        beyond = excess > ROUND_OFF
        if not np.count_nonzero(beyond):
            break
        slots = np.arange(polygons.shape[1] + 1)
        kept = (~beyond & (slots[:-1] < counts[:, None])).sum(axis=1)
        cut = (kept > 0) & (kept < counts)
        # From the last corner before those that are kept, to the first after them.
        start = cut * ((beyond.take(slots[:-1] - 1, axis=1) > beyond).argmax(axis=1) - 1)
        old, counts = np.maximum(counts, 1)[:, None], kept + 2 * cut
        last = np.maximum(counts - 1, 0)[:, None]
        places = np.minimum(slots[: last.max() + 1], last)
        inner = np.minimum(np.maximum(places, cut[:, None]), last - cut[:, None])
        offsets = each[:, None] * polygons.shape[1]
        ends, inner = (offsets + (start[:, None] + some) % old for some in (places, inner))
        drop = (outside := excess.take(ends)) - excess.take(inner)
        shares = np.minimum(outside / (drop + (drop == 0)), 1.0)
        corners = polygons.reshape(-1, polygons.shape[2])
        polygons = corners.take(ends, axis=0)
        polygons += (corners.take(inner, axis=0) - polygons) * shares[..., None]
    return polygons, counts


def exit_distances(start: Array, directions: Array, radius: float) -> Array:
    """How far rays from a point in the ball go before they leave it."""
    ahead = directions @ start
    far: Array = np.sqrt(np.maximum(ahead**2 + radius**2 - start @ start, 0)) - ahead
    return far


def sides(polygon: Array) -> Array:
    """The segments around a polygon."""
    return joined(np.concatenate([polygon, polygon[:1]]))


def joined(points: Array) -> Array:
    """The segments along a path."""
    return points.repeat(2, axis=0)[1:-1].reshape(max(len(points) - 1, 0), 2, *points.shape[1:])


def within_ball(segments: Array, radius: float) -> Array:
    """The parts of segments in a ball about the origin. Far ends would overflow a painter's coordinates."""
    if not len(segments) or np.abs(segments).max() <= radius / 2:
        return segments
    sizes = lengths(segments)
    near = np.where((sizes[:, 0] <= sizes[:, 1])[:, None], segments[:, 0], segments[:, 1])
    span = lengths(segments[:, 1] - segments[:, 0])
    along = (segments[:, 1] - segments[:, 0]) / np.where(span > 0, span, 1.0)[:, None]
    foot = near - (near * along).sum(axis=1)[:, None] * along
    half = np.sqrt(np.maximum(radius**2 - lengths(foot) ** 2, 0))[:, None]
    ends = np.clip((segments * along[:, None]).sum(axis=2), -half, half)
    clipped: Array = (foot[:, None] + ends[..., None] * along[:, None])[ends[:, 1] > ends[:, 0]]
    return clipped


def chains(segments: Array) -> list[Array]:
    """The paths made by joining consecutive segments that share an end."""
    apart = np.abs(segments[1:, 0] - segments[:-1, 1]).max(axis=1, initial=0.0) > SAME_CORNER
    breaks = [0, *(apart.nonzero()[0] + 1).tolist(), len(segments)]
    return [np.concatenate([segments[a:b, 0], segments[b - 1 : b, 1]]) for a, b in pairwise(breaks) if a < b]
