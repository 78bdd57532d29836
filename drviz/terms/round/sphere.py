"""The surfaces of balls and ellipsoids, and the scene-file keys and drawing tool of a sphere."""

from dataclasses import replace

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.tolerance import EPSILON, LAST_BITS, LOOSE, ROUND_OFF, TINY
from drviz.terms.abilities import Activity
from drviz.terms.polyhedra.box import Box
from drviz.terms.record.kind import Kind, not_negative, reach
from drviz.terms.record.spec import TermSpec
from drviz.terms.round.ball import BALL, Ball
from drviz.terms.round.ellipsoid import Ellipsoid
from drviz.terms.term import AffineHull, ClosedSet, Formula, Term
from drviz.terms.union import Points

_INFINITELY_FAR = 1e50  # in radii


class Shell(ClosedSet):
    """center + t·axes for ‖t‖ = 1. With fewer axes than dimensions it is flat, like a circle in space.

    Of several nearest points, the one furthest along the first coordinate that tells them apart is taken.
    """

    bounded = True
    # Follows the set's name in a message that says why it is not convex.
    flaw = "is hollow, so it is not convex"

    def __init__(self, solid: Ball | Ellipsoid) -> None:
        self.solid, self.center, self.dimension = solid, solid.center, solid.dimension
        if isinstance(solid, Ball):
            self.radii, self.frame = np.full(self.dimension, solid.radius), np.eye(self.dimension)
        else:
            self.radii, self.frame = solid.radii, solid.frame
        self.size = length(self.center) + float(self.radii[0])
        # Which radii are the least; the radii as shares of the largest; and rᵢ² − r² in those shares.
        self._short = self.radii - self.radii[-1] <= 4 * LAST_BITS * self.radii[0]
        self._shares = (self.radii / self.radii[0])[:, None]
        self._spare = np.where(self._short[:, None], 0.0, self._shares**2 - self._shares[-1] ** 2)
        ways = self.frame.T * self._short
        self._preferred = unit(ways[(lengths(ways) > LOOSE).argmax()])  # the way in which ties are broken

    @property
    def is_round(self) -> bool:
        """Whether all radii are equal, so that this is a sphere."""
        return bool(self._short.all())

    @property
    def filled(self) -> ClosedSet:
        """The solid ball or ellipsoid that this surface bounds."""
        return self.solid

    def activity(self, points: Array) -> Activity:
        """The constraints that are active at each point's projection: none, as it has no inequalities."""
        return Activity.of_nothing(points)

    def _parameters(self, points: Array) -> Array:
        """The t of each nearest point, as a column: tᵢ = rᵢyᵢ/(rᵢ² − r² + μ), with the least radius r."""
        columns, short = np.atleast_2d(points).T, self._short
        y = self.frame @ (columns - self.center[:, None])
        noise = LAST_BITS * (np.abs(columns).max(axis=0) + length(self.center))
        y[short] *= np.abs(y[short]).max(axis=0) > noise  # so that round-off does not break a tie
        # From further than this, a point is as good as infinitely far, and squares would overflow.
        a = y * self._shares / np.maximum(self.radii[0], np.abs(y).max(axis=0) / _INFINITELY_FAR)
        mu = _multiplier(a, self._spare)
        t = a / (self._spare + mu)
        total = (t * t).sum(axis=0)
        if (tied := mu <= TINY).any():  # what is missing of a unit vector may go along any shortest axis
            t[:, tied] += self._preferred[:, None] * np.sqrt(np.maximum(1 - total[tied], 0))
            total[tied] = np.maximum(total[tied], 1)
        found: Array = t / np.sqrt(total)
        return found

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        found: Array = ((self.frame.T * self.radii) @ self._parameters(points) + self.center[:, None]).T
        return found.reshape(points.shape)

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        shape = {"center": self.center, "radii": self.radii, "frame": self.frame}
        return {"form": "shell", **shape, "spare": self._spare[:, 0], "preferred": self._preferred}

    def candidates(self, point: Array) -> Array:
        """The nearest points. Of a whole circle or sphere of them, those on the axes are listed."""
        t = self._parameters(point)[:, 0]
        across, off = length(t[self._short]), length((self.frame @ (point - self.center))[self._short])
        if off > ROUND_OFF * self.size or across <= LOOSE:
            return self.prox(point)[None]
        ways = np.eye(len(t))[self._short]
        others = t * ~self._short + across * np.vstack([ways, -ways])
        tied = np.vstack([t, others[lengths(others - t) > LOOSE]])
        found: Array = self.center + (tied * self.radii) @ self.frame
        return found

    def landmarks(self, near: Array) -> Array:
        """The points that a picture should show, which are those of the solid."""
        return self.solid.landmarks(near)

    def affine_hull(self) -> AffineHull:
        """The affine hull, as a point with orthonormal directions along it and across it."""
        return AffineHull(self.center, self.frame, np.linalg.svd(self.frame)[2][len(self.frame) :])

    def image(self, matrix: Array, shift: Array) -> "Shell":
        """The set {matrix·x + shift}, for a matrix that keeps angles."""
        axes = self.radii[:, None] * self.frame
        return Shell(Ellipsoid(matrix @ self.center + shift, axes @ matrix.T))


def _multiplier(a: Array, d: Array) -> Array:
    """The least μ > 0 with ‖a/(d + μ)‖ ≤ 1, for each column.

    Newton's method climbs to it from below. A picture may ask for millions of columns, so it starts from
    Jensen's bound, and columns drop out as they finish.
    """
    squares = a * a
    total = squares.sum(axis=0)
    jensen = np.sqrt(total) - (squares * d).sum(axis=0) / (total + TINY)
    found: Array = np.maximum(np.maximum((np.abs(a) - d).max(axis=0), jensen), TINY)
    mu, left = found, np.arange(len(found))
    for _ in range(200 * bool(d.any())):
        below = d + mu
        squares = np.square(a / below)
        total = squares.sum(axis=0)
        over = np.sqrt(total) - 1
        going = over > 4 * EPSILON
        if 2 * (count := np.count_nonzero(going)) <= len(mu):
            found[left] = mu
            if not count:
                break
            a, below, squares = (each.compress(going, axis=1) for each in (a, below, squares))
            mu, left, total, over = mu[going], left[going], total[going], over[going]
        mu = mu + np.maximum(over, 0) * total / ((squares / below).sum(axis=0) + TINY)
    found[left] = mu
    return found


def sphere(n: int, center: Array, radius: float) -> Term:
    """The sphere in ℝⁿ for a scene file's keys. It is one point for radius 0, and two points in 1D."""
    not_negative("radius", radius, "the sphere is empty")
    if radius == 0:
        return Box(center, center)
    return Shell(Ball(center, radius)) if n > 1 else Points(np.array([center + radius, center - radius]))


def _from_clicks(points: Array) -> TermSpec:
    """The sphere drawn by a click at its centre and one on its surface."""
    return TermSpec("sphere", {"center": points[0], "radius": reach(points)})


SPHERE = Kind(
    "sphere",
    "Circle or sphere",
    {name: BALL.keys[name] for name in ("center", "radius")},
    sphere,
    example=BALL.example,
    # Other names for it, under the advice that a "did you mean" message adds for them.
    synonyms={'for the curve or surface alone, and "ball" for the solid': "circle, ring, shell"},
    tools=(
        replace(
            BALL.tools[0],
            name="sphere",
            title="Circle or Sphere",
            build=_from_clicks,
            shortcut="",
            # The tools of nonconvex sets share one button.
            convex=False,
        ),
    ),
)
