"""Python's run of a scene, which `restoredRun` in `player/engine/run.js` reads."""

from base64 import b64encode

import numpy as np

from drviz.analysis.runs.record import Record
from drviz.arrays import Array
from drviz.terms.derived.image import Image
from drviz.web.encoding import Data
from drviz.web.program import program_of


def run_data(run: Record) -> Data:
    """About 11 bytes for each coordinate of w, of its projections and of the memory, in each step."""
    distance, program = run.measured.distance, program_of(run.algorithm)
    own_spaces = isinstance(run.problem.f, Image)
    steps = range(run.steps + 1) if program["centre"] else ()
    start = np.broadcast_to(
        run.w[0], (run.steps + 1, int(run.algorithm.depends_on_start), run.problem.dimension)
    )
    return {
        "program": program,
        "steps": run.steps,
        "dimension": run.problem.dimension,
        "states": _packed(np.hstack([run.path.states, start])),
        "residual": _packed(run.residual),
        "floor": _packed(run.floor),
        "distance": None if distance is None else _packed(distance),
        "variables": [_packed(rows) for rows in run.variables] if own_spaces else [],
        "uncentred": [k for k in steps if run.path.step(k).points[-1].how != "centre"],
        "ended": run.terminated_at,
        "faded": run.faded_at,
    }


def _packed(values: Array) -> Data:
    """Every bit of a row for each step, without the rows at the end that only repeat."""
    rows = values.reshape(len(values), -1)
    changes = np.flatnonzero((rows[1:] != rows[:-1]).any(axis=1))
    kept = rows[: changes.max(initial=-1) + 2]
    return {"width": rows.shape[1], "doubles": b64encode(kept.astype("<f8").tobytes()).decode()}
