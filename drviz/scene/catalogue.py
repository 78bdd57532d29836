"""The bundled scenes, in teaching order."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from drviz import resources

FIRST_SCENE = "plane-and-cone"
LESSON = "lesson-the-paper"

_GROUPS = {
    "First steps": "plane-and-cone two-lines two-polygons plane-and-tetrahedron",
    "The fixed set": "touching-triangles cones-at-the-apex dual-cones sets-apart skew-lines",
    "Error bounds": "narrow-crossing two-wedges tight-between pieces",
    "Round sets": "line-through-disc tangent-disc plane-and-round-cone ball-and-box",
    "Supports": (
        "line-in-orthant plane-through-orthant plane-touching-orthant supports-in-24"
        " nonzero-limit affine-line homogenised"
    ),
    "Functions": "example-1 strongly-convex lasso linear-program support-vectors basis-pursuit fused-lasso unbounded",
    "Exploring": "error-map sphere-map deforming-grid four-methods",
    "Corrections to the paper": "dual-iterates two-lines-in-space ray-on-a-line ray-on-a-quadrant two-violated",
}


@dataclass(frozen=True)
class Entry:
    group: str
    path: Path
    title: str
    summary: str  # the first line of the notes


@cache
def catalogue() -> list[Entry]:
    entries = []
    for group, names in _GROUPS.items():
        for name in names.split():
            path = resources.SCENES / f"{name}.toml"
            table = tomllib.loads(path.read_text(encoding="utf-8"))
            entries.append(Entry(group, path, table["title"], table["notes"].splitlines()[0]))
    return entries
