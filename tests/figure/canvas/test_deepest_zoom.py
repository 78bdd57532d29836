"""A huge scene at the deepest zoom, where squares of pixels would overflow."""

import numpy as np
import pytest
from pictured import drawn, line, staged

from drviz.figure.drawing.shapes import Fill


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("size", [1e60, 1e99])
def test_a_far_run_is_drawn_without_overflow(size):
    results = staged(
        line(1, 0), line(1, 1), [3 * size, -size], steps=4, view={"center": [0, 0], "radius": 1e-100}
    )
    for time in (0, 1, 3.5, 6):
        fills = [shape for shape in drawn(results, time) if isinstance(shape, Fill)]
        assert fills and all(np.isfinite(ring).all() for fill in fills for ring in fill.polygons)
