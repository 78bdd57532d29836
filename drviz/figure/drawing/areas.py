"""Convex areas of the canvas: what lies on them, where a name fits, and their hatching."""

from dataclasses import dataclass

import numpy as np

from drviz.core.arrays import Array, lengths, unit
from drviz.core.memo import lazy
from drviz.figure.drawing.clipping import clip_all

_EDGES = np.array([[-1.0, 0], [0, -1], [1, 0], [0, 1]])


@dataclass(frozen=True, eq=False)
class Area:
    """A convex polygon on the canvas."""

    ring: Array  # its corners in order, in pixels

    @staticmethod
    def on_canvas(ring: Array, width: float, height: float) -> "Area | None":
        """The part of a convex polygon that lies on the canvas; None if that has no area."""
        if len(ring) > 2:
            ring = clip_all(ring, _EDGES, np.array([0, 0, width, height]))
            ring = ring[lengths(ring - np.concatenate([ring[1:], ring[:1]])) > 0.01]
        return Area(ring) if len(ring) > 2 else None

    @lazy
    def _sides(self) -> Array:
        """The vector from each corner to the next."""
        found: Array = np.concatenate([self.ring[1:], self.ring[:1]]) - self.ring
        return found

    @lazy
    def _walls(self) -> tuple[Array, Array]:
        """The outward unit normals and the offsets of the sides: inside, normal·x ≤ offset."""
        normals = unit(self._sides[:, ::-1] * [1, -1])
        normals *= 1 if (normals * (self.ring - self.ring.mean(axis=0))).sum() > 0 else -1
        return normals, (normals * self.ring).sum(axis=1)

    def depth(self, pixels: Array) -> Array:
        """How far inside each point is; negative outside."""
        normals, offsets = self._walls
        found: Array = (offsets - pixels @ normals.T).min(axis=-1)
        return found

    def _rim(self, count: int) -> tuple[Array, Array]:
        """Evenly spaced points of the boundary, and the outward normals there."""
        spans = lengths(self._sides)
        ends = np.cumsum(spans)
        along = (np.arange(count) + 0.5) * ends[-1] / count
        side = np.searchsorted(ends, along)
        shares = 1 - (ends[side] - along) / spans[side]
        return self.ring[side] + shares[:, None] * self._sides[side], self._walls[0][side]

    def places(self, room: float) -> Array:
        """Points with this much room about them inside the area, or just outside it if it is too thin."""
        rim = self._rim(32)[0]
        middle = rim.mean(axis=0)
        inner = (middle + np.multiply.outer([0.86, 0.72, 0.55, 0.35, 0.1], rim - middle)).reshape(-1, 2)
        inner = inner[self.depth(inner) >= room]
        return inner if len(inner) else self.beside(room)

    def beside(self, room: float) -> Array:
        """Points around the area, a little more than `room` outside it."""
        rim, normals = self._rim(32)
        found: Array = rim + (room + 4) * normals
        return found

    def hatching(self, pitch: float) -> Array:
        """The segments of rising diagonals that hatch the area, `pitch` pixels apart."""
        normals, offsets = self._walls
        across, along = np.array([[1, 1], [1, -1]]) * 0.5**0.5
        levels = self.ring @ across / pitch
        feet = np.outer(pitch * np.arange(np.ceil(levels.min()), levels.max()), across)
        speeds = normals @ along
        speeds[np.abs(speeds) < 1e-9] = 1e-9
        times = (offsets - feet @ normals.T) / speeds
        ends = np.column_stack(
            [times[:, speeds < 0].max(axis=1, initial=-1e4), times[:, speeds > 0].min(axis=1, initial=1e4)]
        )
        found: Array = (feet[:, None] + ends[..., None] * along)[ends[:, 0] < ends[:, 1]]
        return found
