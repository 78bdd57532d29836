"""The bundled scenes, in teaching order."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from drviz.core import resources

FIRST_SCENE = "plane-and-cone"
LESSON, SECOND_LESSON = "lesson-the-paper", "lesson-beyond"

GROUPS = {
    "First steps": ("plane-and-cone two-lines two-polygons plane-and-tetrahedron"),
    "The fixed set": ("touching-triangles edge-contact cones-at-the-apex dual-cones sets-apart skew-lines"),
    "Error bounds": ("narrow-crossing two-cones tight-between pieces"),
    "Round sets": ("ball-and-box two-ellipses plane-and-round-cone tangent-disc tangent-cone"),
    "Supports": (
        "plane-through-orthant plane-touching-orthant supports-in-24 nonzero-limit affine-line homogenised"
    ),
    "Functions": (
        "strongly-convex example-1 lasso basis-pursuit linear-program support-vectors fused-lasso unbounded"
    ),
    "Other methods": ("alternating dykstra raar aamr circumcentre"),
    "Three or more sets": (
        "three-lines-stall three-lines-cyclic three-lines-product three-planes three-balls"
    ),
    "Beyond the paper": (
        "circle-and-line circle-and-line-apart ellipse-and-line many-cycles two-points"
        " cycle-beside-a-solution sphere-and-line sphere-and-plane sphere-centre ellipsoid-and-line"
        " two-spheres plane-and-points ball-or-box"
    ),
    "Exploring": ("error-map sphere-map deforming-grid cloud four-methods"),
    "What if": "turning-lines best-step lasso-settings tilting-plane pointed-wedges steps-against-rho",
    "Corrections to the paper": (
        "dual-iterates two-lines-in-space ray-on-a-line ray-on-a-quadrant two-violated"
    ),
}


@dataclass(frozen=True)
class Entry:
    """One bundled scene, as it is listed."""

    group: str
    path: Path
    title: str
    summary: str  # the first line of the notes


@cache
def catalogue() -> list[Entry]:
    """An entry for each bundled scene of GROUPS, in order."""
    entries = []
    for group, names in GROUPS.items():
        for name in names.split():
            path = resources.SCENES / f"{name}.toml"
            table = tomllib.loads(path.read_text(encoding="utf-8"))
            entries.append(Entry(group, path, table["title"], table["notes"].splitlines()[0]))
    return entries
