"""Cutting polygons and segments."""

from functools import cache

import numpy as np

from drviz.arrays import Array, lengths
from drviz.tolerance import ROUND_OFF, SAME_CORNER


@cache
def circle(count: int) -> Array:
    turns = 2 * np.pi * (np.arange(count) + 0.137) / count  # off the axes, where kinks and walls like to lie
    return np.column_stack([np.cos(turns), np.sin(turns)])


@cache
def sphere(count: int) -> Array:
    """Evenly spread directions."""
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
    """The deepest cut goes first, after which most others are no longer needed."""
    for _ in range(len(b)):
        excess = (polygon @ A.T).max(axis=0, initial=-np.inf) - b
        if excess[row := excess.argmax()] <= ROUND_OFF:
            break
        polygon = clip(polygon, A[row], b[row])
    return polygon


def sides(polygon: Array) -> Array:
    """The segments around a polygon."""
    return joined(np.concatenate([polygon, polygon[:1]]))


def joined(points: Array) -> Array:
    """The segments along a path."""
    return np.concatenate([points[:-1, None], points[1:, None]], axis=1)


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
    """Consecutive segments that share ends, as paths."""
    breaks = (
        np.flatnonzero(np.abs(segments[1:, 0] - segments[:-1, 1]).max(axis=1, initial=0.0) > SAME_CORNER) + 1
    )
    return [np.vstack([part[:, 0], part[-1:, 1]]) for part in np.split(segments, breaks) if len(part)]
