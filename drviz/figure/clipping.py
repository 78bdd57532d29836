"""Cutting polygons and segments."""

from functools import cache

import numpy as np

from drviz.arrays import Array, lengths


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
    excess = polygon @ normal - offset
    out = excess > 1e-12
    count = int(np.count_nonzero(out))
    if count in (0, len(polygon)):
        return polygon[:0] if count else polygon
    first = int((~out & out[np.arange(-1, len(out) - 1)]).argmax())
    order = np.arange(first - 1, first + len(out) - count + 1) % len(out)
    kept, excess = polygon[order], excess[order]
    for end, inner in ((0, 1), (-1, -2)):
        kept[end] += (kept[inner] - kept[end]) * min(excess[end] / (excess[end] - excess[inner] or 1.0), 1.0)
    return kept


def clip_all(polygon: Array, A: Array, b: Array) -> Array:
    for row in np.flatnonzero((polygon @ A.T > b).any(axis=0)):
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
    breaks = np.flatnonzero(np.abs(segments[1:, 0] - segments[:-1, 1]).max(axis=1, initial=0.0) > 1e-7) + 1
    return [np.vstack([part[:, 0], part[-1:, 1]]) for part in np.split(segments, breaks) if len(part)]
