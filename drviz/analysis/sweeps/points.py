"""The points of a parameter sweep: each is the scene at some parameter values, run and measured.

A reading is the value of one measure, such as the rate, with a status such as exact. Pinned runs are earlier
runs that the user keeps in the picture for comparison.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from drviz.analysis.runs.measured_run import record
from drviz.analysis.sweeps.readings import INVALID, Reading, readings
from drviz.analysis.words.report import as_data
from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.core.limits import SWEEP_POINTS
from drviz.scene.model import Scene
from drviz.scene.parameters import assigned, proper_name
from drviz.scene.reading import matching
from drviz.scene.reading.setting_tables import number_with_parameters
from drviz.scene.sweep import check_size
from drviz.scene.sweep_choices import check_effect

Values = dict[str, float]  # parameter values, by name

_PER_STEP = ("w", "x", "y", "residual", "distance", "shadow_distance")


@dataclass(frozen=True)
class Point:
    """What was measured at one set of parameter values."""

    values: Values
    readings: dict[str, Reading]
    report: dict[str, Any] | None = None  # the run's report, without its per-step lists
    error: str = ""  # why these values give no scene

    def as_data(self) -> dict[str, Any]:
        """The point as a dict for JSON: its parameter values, and any report, measures and error."""
        measures = {name: reading.as_data() for name, reading in self.readings.items()}
        return {
            "parameters": self.values,
            **(self.report or {}),
            **({"measures": measures} if measures else {}),
            **({"error": self.error} if self.error else {}),
        }


@dataclass(frozen=True)
class SweepRequest:
    """What to compute at every point of a sweep: the measures, and perhaps the whole report."""

    scene: Scene
    measures: tuple[str, ...] = ()
    report: bool = False
    steps: int | None = None

    def at(self, values: Values) -> Point:
        """Run and measure the scene at these values. If they are invalid, the point holds the error."""
        checkpoint()
        try:
            scene = assigned(self.scene, values)
            run = record(scene, self.steps)
            whole = as_data(scene, run) if self.report else {}
            short = {key: entry for key, entry in whole.items() if key not in _PER_STEP}
            return Point(values, readings(run, self.measures), short or None)
        except (SceneError, ArithmeticError, np.linalg.LinAlgError) as error:
            return Point(
                values, dict.fromkeys(self.measures, INVALID), error=str(error) or "cannot be computed"
            )

    def light(self) -> "SweepRequest":
        """A copy without the pinned runs and the scene's source text, for sending to another process."""
        return replace(self, scene=replace(self.scene.with_view(pinned=()), source=""))


def combinations(scene: Scene, grid: object) -> list[Values]:
    """Every combination of a user's {name: values} grid, which is checked. The last name varies fastest."""
    if not isinstance(grid, Mapping) or not grid:
        found = matching.shown(grid)
        raise SceneError(
            f'expected names with their values, such as {{"step": [1, 2]}}, found {found}', "vary"
        )
    columns: dict[str, Sequence[float]] = {}
    size = 1
    for given, listed in grid.items():
        if (name := proper_name(scene, given)) in columns:
            raise SceneError("a name is varied twice", "vary")
        with matching.under_key(name):
            columns[name] = _numbers(listed)
        if len(columns[name]) > 1:  # one value only sets it, and the report has the warning
            check_effect(scene, name, columns[name])
        size *= len(columns[name])
    check_size(size)
    return [dict(zip(columns, values, strict=True)) for values in itertools.product(*columns.values())]


def _numbers(listed: object) -> list[float]:
    """A user's flat sequence of numbers or expressions as floats. One that is too long is refused."""
    flat = getattr(listed, "ndim", 1) == 1 and not isinstance(listed, str | bytes | Mapping)
    if not (flat and isinstance(listed, Iterable)):
        raise SceneError(f"expected a list of numbers, found {matching.shown(listed)}")
    taken = list(itertools.islice(listed, SWEEP_POINTS + 1))  # it may be endless
    if len(taken) > SWEEP_POINTS:
        raise SceneError(f"these values are over a sweep's limit of {SWEEP_POINTS:,} points")
    return [float(number_with_parameters(value, {})) for value in taken]
