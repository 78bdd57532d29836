"""The cached results of a scene's sweep. They stay valid when only a swept parameter's value changes.

A sweep runs a scene at many values of its parameters, and a point holds the measurements of one such run.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from drviz.analysis.sweeps.parallel import Progress, compute_points
from drviz.analysis.sweeps.points import Point, SweepRequest, Values, combinations
from drviz.analysis.sweeps.readings import Reading
from drviz.scene.model import Scene
from drviz.scene.parameters import proper_name
from drviz.scene.sweep import Sweep
from drviz.scene.sweep_choices import check_effect
from drviz.scene.writing.contents import run_text


@dataclass(frozen=True, eq=False)
class SweepSnapshot:
    """A sweep with its points so far, in the order of `combinations`, and None for those still to come."""

    sweep: Sweep
    points: tuple[Point | None, ...]

    @property
    def done(self) -> int:
        return sum(point is not None for point in self.points)

    @property
    def complete(self) -> bool:
        return self.done == len(self.points)

    def place(self, index: int) -> Values:
        """The parameter values of the point with this index, whether it is computed or not."""
        vary = self.sweep.vary
        within = np.unravel_index(index, [each.count for each in vary])
        return {each.name: each.values[at] for each, at in zip(vary, within, strict=True)}

    def column(self, measure: str) -> list[Reading | None]:
        """One measure's reading at each point; None where the point is still to come."""
        return [point.readings[measure] if point else None for point in self.points]


def measures_of(sweep: Sweep) -> tuple[str, ...]:
    """The measures that the sweep must compute. A sweep of two parameters shows only the first."""
    if len(sweep.vary) > 1:
        return sweep.show[:1]
    return tuple(dict.fromkeys(filter(None, (*sweep.show, sweep.against))))


def coarse_to_fine(counts: list[int]) -> list[int]:
    """The flat indices of a grid of this shape: its corners, then their midpoints, and so on."""
    levels = []
    for count in counts:
        level, spans = np.zeros(count, dtype=int), [(0, count - 1, 1)]
        for low, high, depth in spans:
            if high - low > 1:
                level[middle := (low + high) // 2] = depth
                spans += [(low, middle, depth + 1), (middle, high, depth + 1)]
        levels.append(level)
    order: list[int] = np.argsort(
        np.max(np.meshgrid(*levels, indexing="ij"), axis=0), None, "stable"
    ).tolist()
    return order


@dataclass(eq=False)
class Results:
    """A sweep's computed points, by index. The window and the exports share them, to avoid repeated work."""

    points: dict[int, Point] = field(default_factory=dict)

    def so_far(self, sweep: Sweep) -> SweepSnapshot:
        return SweepSnapshot(
            sweep, tuple(map(self.points.get, range(math.prod(each.count for each in sweep.vary))))
        )

    def missing(self, scene: Scene, sweep: Sweep) -> dict[int, Values]:
        """The parameter values of the points still to compute, by index, from coarse to fine."""
        places = combinations(scene, sweep.grid)
        order = coarse_to_fine([each.count for each in sweep.vary])
        return {index: places[index] for index in order if index not in self.points}

    def filling(self, scene: Scene, sweep: Sweep) -> Iterator[None]:
        """Compute the missing points, yielding after each."""
        question = SweepRequest(scene, measures_of(sweep))
        for index, values in self.missing(scene, sweep).items():
            self.points[index] = question.at(values)
            yield


@lru_cache(maxsize=8)
def _cached_results(*key: object) -> Results:
    """The one `Results` for this key, which is empty when first asked for."""
    return Results()


def results_of(scene: Scene, sweep: Sweep) -> Results:
    """The sweep's cached results. Raises SceneError if a varied name is unknown or has no effect."""
    varied = [proper_name(scene, each.name) for each in sweep.vary]
    for name, each in zip(varied, sweep.vary, strict=True):
        check_effect(scene, name, (each.first, each.last))
    return _cached_results(run_text(scene, varied), sweep.vary, frozenset(measures_of(sweep)))


def finished(scene: Scene, sweep: Sweep, progress: Progress | None = None) -> SweepSnapshot:
    """Compute whatever points the sweep still lacks, and return it complete."""
    results = results_of(scene, sweep)
    if len(results.points) < math.prod(each.count for each in sweep.vary):
        missing, points = results.missing(scene, sweep), list[Point]()
        try:
            compute_points(SweepRequest(scene, measures_of(sweep)), list(missing.values()), progress, points)
        finally:  # a preview is cancelled at each change of an option
            results.points.update(zip(missing, points, strict=False))
    return results.so_far(sweep)
