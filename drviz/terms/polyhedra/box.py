"""Boxes, and orthants among them.

`minimisers(x, u)` is the face at x on which u is a normal. `activity` tells which bounds each point's
projection reaches. A `Formula` is data for a web page, and a `Program` is the set as a quadratic program.
"""

import numpy as np

from drviz.core.arrays import Array, length, unit
from drviz.core.tolerance import mixes_scales, negligible
from drviz.numerics.quadratic_program import Program
from drviz.terms.abilities import Activity, walls_reached
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Formula


class Box(Polyhedron):
    """lower ≤ x ≤ upper, where bounds may be infinite. The projection clips each coordinate."""

    def __init__(self, lower: Array, upper: Array) -> None:
        self.lower, self.upper = lower, upper
        axes, free = np.eye(len(lower)), lower < upper
        self._below, self._above = free & np.isfinite(lower), free & np.isfinite(upper)
        # A and b of Ax ≤ b, and then a point, a basis and the normals of the affine hull.
        super().__init__(
            np.vstack([-axes[self._below], axes[self._above]]),
            np.concatenate([-lower[self._below], upper[self._above]]),
            np.where(free, 0.0, lower),
            axes[free],
            axes[~free],
        )
        self.closed_form = True  # the projection needs no solver
        # Bounds of very unlike sizes have their vertices and faces found in exact arithmetic.
        self.exact_faces = self.can_be_exact and mixes_scales(np.abs(np.append(self.b, self.origin)))

    def prox(self, points: Array) -> Array:
        clipped: Array = np.minimum(np.maximum(points, self.lower), self.upper)
        return clipped

    def formula(self) -> Formula:
        """The projection, as data for a web page."""
        return {"form": "box", "lower": self.lower, "upper": self.upper}

    def given_program(self) -> Program:
        """The set as a program in the user's own numbers, for the high-precision solver."""
        return self.program()

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """The face at x on which u is a normal: where u is not zero, the coordinate is fixed at x's."""
        if negligible(length(u), self.slack(x)):
            return self
        free = negligible(unit(u))
        return Box(np.where(free, self.lower, x), np.where(free, self.upper, x)).in_scene(self.size)

    def activity(self, points: Array) -> Activity:
        """Which bounds the projection of each point reaches."""
        reached = (points <= self.lower)[:, self._below], (points >= self.upper)[:, self._above]
        return Activity("active constraints", self.row_labels(), np.hstack(reached))

    def activity_formula(self) -> Formula:
        """The test that `activity` makes, as data for a web page."""
        return walls_reached(self.A, self.b)

    def row_labels(self) -> list[str]:
        """A name for each inequality: its coordinate's number, with ↓ for a lower bound or ↑ for an upper."""
        sides = ((self._below, "↓"), (self._above, "↑"))
        return [f"{index + 1}{arrow}" for bounded, arrow in sides for index in np.flatnonzero(bounded)]
