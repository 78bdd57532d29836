"""A body: the part of a set that is in view, ready to be drawn."""

from dataclasses import dataclass, field

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.core.memo import lazy
from drviz.core.tolerance import BELOW_A_PIXEL, ROUND_OFF, SAME_PLACE
from drviz.terms.term import ClosedSet


@dataclass(frozen=True, eq=False)
class Body:
    """The visible part of a set as facets and edges, in the camera's view units. In 2D it has one facet."""

    rank: int  # the dimension of the set
    edges: Array  # segments: the set's own edges
    rims: Array  # segments along which the view cuts off a set that goes on
    facets: list[Array] = field(default_factory=list)
    normals: Array = field(default_factory=lambda: np.zeros((0, 3)))  # outwards, one for each facet in 3D
    points: Array = field(default_factory=lambda: np.zeros((0, 3)))  # if the set is finite
    walls: tuple[Array, Array] | None = None  # (A, b) that bound it, for telling what it hides
    radius: float = 1.0  # of the ball to which it is cut
    curved: bool = False  # its facets only approximate it, so it is outlined and has no creases
    shaded: bool = True  # its facets are lit according to their slopes
    open: bool = False  # it reaches the ball's surface
    others: "tuple[Body, ...]" = ()  # if the set is a union, its other parts
    source: ClosedSet | None = None  # the set, for whoever needs more of it than is in view

    @staticmethod
    def nothing(dimension: int, rank: int = 0) -> "Body":
        """A body with nothing to draw."""
        return Body(
            rank, np.zeros((0, 2, dimension)), np.zeros((0, 2, dimension)), points=np.zeros((0, dimension))
        )

    @lazy
    def corners(self) -> Array:
        """The points of its facets and edges and its single points, as rows, with repeats."""
        n = self.edges.shape[2]
        return np.concatenate([*self.facets, self.edges.reshape(-1, n), self.points.reshape(-1, n)])

    def surfaces_before(self, points: Array, towards: Array) -> Array:
        """How many of the body's surfaces lie between each point and the viewer, who is seen `towards`."""
        if self.walls is None or not self.facets:
            return np.zeros(len(points), dtype=int)
        A, b = self.walls
        if self.rank == 2:
            speed = np.asarray(towards @ self.normals[0])
            speed = np.where(np.abs(speed) < SAME_PLACE, np.inf, speed)
            crossings = ((self.facets[0][0] - points) @ self.normals[0] / speed)[None]
            real = ((points + crossings[0][:, None] * towards) @ A.T <= b).all(axis=1)
        else:
            speeds = A @ np.atleast_2d(towards).T
            speeds[np.abs(speeds) < ROUND_OFF] = ROUND_OFF
            times, leaving = (b[:, None] - A @ points.T) / speeds, speeds > 0
            crossings = np.array(
                [
                    times.max(axis=0, initial=-1e9, where=~leaving),
                    times.min(axis=0, initial=1e9, where=leaving),
                ]
            )
            real = crossings[0] <= crossings[1]
        drawn = lengths(points + crossings[..., None] * towards) <= self.radius
        count: Array = (real & drawn & (crossings > (0.03 if self.curved else BELOW_A_PIXEL))).sum(axis=0)
        return count
