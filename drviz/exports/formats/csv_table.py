"""A run as CSV.

w is the iterate, and x and y are a step's two proxes. `distance` is from w to the fixed points, and
`shadow_distance` from the shadow x to the solutions.
"""

from pathlib import Path

import numpy as np

from drviz.analysis.runs.fate import solution_distances
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.budget import checkpoint
from drviz.exports.plan import Progress

_BLOCK = 50_000  # numbers between two reports of progress


def write_table(run: MeasuredRun, path: Path, progress: Progress | None) -> None:
    """Write a run as CSV. Row k holds w_k, x_k and y_k, so row 0 has no x and y."""
    # For a method that keeps a copy of the point for each set, `measured` is the run of all the copies.
    to_solutions, run = solution_distances(run), run.measured
    shadow = np.append(np.nan, np.full(run.steps, np.nan) if to_solutions is None else to_solutions)
    x, y = run.variables
    header = ["k"]
    for name, points in (("w", run.w), ("x", x), ("y", y)):
        header += [f"{name}{axis + 1}" for axis in range(points.shape[1])]
    header += ["distance", "residual", "shadow_distance"]
    # The distances are left blank if numerical close calls (`doubts`) make the fixed points uncertain.
    distance = np.full(len(run.w), np.nan) if run.distance is None or run.fixed.doubts else run.distance
    starts = range(0, len(run.w), max(_BLOCK // len(header), 1))
    with open(path, "w", encoding="ascii", newline="") as file:
        file.write(",".join(header) + "\n")
        for done, start in enumerate(starts, 1):
            checkpoint()
            k = np.arange(start, min(start + starts.step, starts.stop))
            made = np.hstack([x[k - 1], y[k - 1]])
            made[k == 0] = np.nan
            rows = np.column_stack([run.w[k], made, distance[k], run.residual[k], shadow[k]])
            for step, row in enumerate(rows.tolist(), start):
                file.write(f"{step},{','.join(map(repr, row))}\n".replace("nan", ""))
            if progress is not None:
                progress(done, len(starts))
