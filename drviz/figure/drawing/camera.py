"""The camera, and its projection onto a canvas: parallel, or in perspective.

The scale is the same on all axes.
Geometry is done in view units: centred on the camera's target and divided by its radius. So the numbers
are near 1 at any zoom, and unbounded sets are cut off at the unit sphere.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, cross, length, unit
from drviz.core.memo import lazy

EYE = 4.0  # in perspective, view units from the camera's target to the viewer
NEAREST = 0.9 * EYE  # what comes further towards the viewer than this is cut off
_FURTHEST = 1e140  # in view units; the square of as many pixels is still a float


@dataclass(frozen=True)
class Camera:
    """Looks at `center` and shows about `radius` around it. In 3D, two angles in degrees aim it."""

    center: tuple[float, ...]  # 2 or 3 numbers
    radius: float
    azimuth: float = -55.0
    elevation: float = 22.0
    perspective: bool = False  # only in 3D

    @property
    def solid(self) -> bool:
        """Whether the picture is 3D."""
        return len(self.center) == 3

    @lazy
    def axes(self) -> Array:
        """The camera's unit vectors as rows: rightwards, upwards and, in 3D, towards the viewer."""
        if not self.solid:
            return np.eye(2)
        turn, tilt = np.radians([self.azimuth, self.elevation])
        level = np.array([np.cos(turn), np.sin(turn), 0.0])
        up = np.array([0.0, 0.0, 1.0])
        right = np.array([-level[1], level[0], 0.0])
        return np.array(
            [right, np.cos(tilt) * up - np.sin(tilt) * level, np.cos(tilt) * level + np.sin(tilt) * up]
        )

    def towards(self, view_points: Array) -> Array:
        """The direction from each point to the viewer; under parallel projection, one for all."""
        found: Array = unit(EYE * self.axes[2] - view_points) if self.perspective else self.axes[2]
        return found

    def facing(self, normals: Array, facets: Sequence[Array]) -> Array:
        """Which facets turn their outer side to the viewer."""
        ahead: Array = normals @ self.axes[2]
        if self.perspective and len(facets):
            ahead = EYE * ahead - np.vecdot(normals, np.array([facet[0] for facet in facets]))
        return ahead > 0

    def limb(self, middle: Array, radius: float) -> Array:
        """The circle on a sphere that is seen as its outline, in view units."""
        turns = np.linspace(0, 2 * np.pi, 96, endpoint=False)
        towards = self.towards(middle)
        right = unit(self.axes[0] - towards * (towards @ self.axes[0]))
        share = min(radius / length(EYE * self.axes[2] - middle), 0.95) if self.perspective else 0.0
        ring = np.outer(np.cos(turns), right) + np.outer(np.sin(turns), cross(towards, right))
        found: Array = middle + radius * (share * towards + (1 - share**2) ** 0.5 * ring)
        return found

    @lazy
    def _target(self) -> Array:
        return np.array(self.center)

    def to_view(self, points: Array) -> Array:
        """Scene points in view units: relative to the camera's centre, and divided by its radius.

        At the deepest zooms, a point too far away to be squared is brought nearer, in the same direction.
        """
        found: Array = (points - self._target) / self.radius
        if self.radius * _FURTHEST < limits.FURTHEST:
            found = found / np.maximum(np.abs(found).max(axis=-1, keepdims=True) / _FURTHEST, 1.0)
        return found

    def from_view(self, points: Array) -> Array:
        """Points in view units as scene points."""
        found: Array = points * self.radius + self.center
        return found

    def centred(self, center: Array) -> "Camera":
        return replace(self, center=tuple(center.tolist()))

    def orbited(self, right: float, up: float) -> "Camera":
        """The camera with `right` degrees added to its azimuth and `up` to its elevation."""
        azimuth = (self.azimuth + right + 180) % 360 - 180
        return replace(self, azimuth=azimuth, elevation=min(max(self.elevation + up, -90.0), 90.0))

    def zoomed(self, factor: float, about: Array) -> "Camera":
        """The camera zoomed in about a point, but never so far that round-off merges neighbouring pixels."""
        radius = min(max(self.radius / factor, 1e-11 * length(about), 1e-100), 1e100)
        return replace(self.centred(about + (self.center - about) * (radius / self.radius)), radius=radius)


@dataclass(frozen=True)
class Viewport:
    """A camera and a canvas's size in pixels. It converts between points and pixels."""

    camera: Camera
    width: float
    height: float

    @property
    def unit(self) -> float:
        """The number of pixels in one view unit, which is the camera's radius."""
        return max(min(self.width, self.height), 2.0) / 2

    @property
    def pixel(self) -> float:
        """The length of a pixel in the scene's units."""
        return self.camera.radius / self.unit

    @lazy
    def middle(self) -> Array:
        return np.array([self.width / 2, self.height / 2])

    @lazy
    def reach(self) -> float:
        """The distance from the canvas's middle to a little beyond its corners, in view units."""
        return 1.05 * length(self.middle) / self.unit

    @lazy
    def horizon(self) -> float:
        """The radius to which long strokes are cut, in view units."""
        return min(2 * self.reach, NEAREST) if self.camera.perspective else 2 * self.reach

    @lazy
    def _onto_screen(self) -> Array:
        return self.camera.axes[:2].T * [self.unit, -self.unit]

    def flatten(self, view_points: Array) -> Array:
        """The pixels of points that are given in view units."""
        found: Array = view_points @ self._onto_screen
        if self.camera.perspective:  # what is behind the viewer is sent far off the canvas
            found = found / np.maximum(1 - view_points @ self.camera.axes[2] / EYE, 0.005)[..., None]
        found += self.middle
        return found

    def to_screen(self, points: Array) -> Array:
        return self.flatten(self.camera.to_view(points))

    def from_screen(self, pixels: Array) -> Array:
        """The scene's point at each pixel. In 3D it lies at the depth of the camera's centre."""
        return self.camera.from_view((pixels - self.middle) @ self._onto_screen.T / self.unit**2)

    def sight(self, pixels: Array) -> tuple[Array, Array]:
        """In 3D, the points that `from_screen` gives, and the direction from them to the viewer."""
        points = self.from_screen(pixels)
        return points, self.camera.towards(self.camera.to_view(points))

    def shows(self, pixels: Array, margin: float = 0.0) -> Array:
        """Whether each pixel lies on the canvas, at least `margin` from its edge."""
        near = np.abs(pixels - self.middle) <= self.middle - margin
        inside: Array = near[..., 0] & near[..., 1]
        return inside


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = math.floor(math.log10(least))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{power}")) >= least * (1 - 1e-9))


def grid_step(view: Viewport) -> float:
    """The distance between grid lines, a round number in the scene's units."""
    return round_step(view.camera.radius / 6.5)
