"""The scene-file kind "halfspace": its keys, its checks and its drawing tool."""

import numpy as np

from drviz.core.arrays import Array, no_rows
from drviz.core.errors import SceneError
from drviz.terms.polyhedra import checked
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Kind, Tool, from_first
from drviz.terms.record.spec import TermSpec
from drviz.terms.term import Term


def halfspace(n: int, normal: Array, offset: float) -> Term:
    """The set normal·x ≤ offset in ℝⁿ."""
    found = checked.from_rows(normal[None], np.array([offset]), no_rows(n), np.zeros(0))
    if found is None:
        raise SceneError("the set is empty: the normal is zero and the offset is negative", "normal")
    return found


def _from_clicks(points: Array) -> TermSpec:
    """The half-space from clicks on a point of its boundary and a point straight inside."""
    normal = -from_first(points)[0] + 0.0 if len(points) > 1 else np.eye(points.shape[1])[-1]
    return TermSpec("halfspace", {"normal": normal, "offset": float(normal @ points[0])})


HALFSPACE = Kind(
    "halfspace",
    "Half-space",
    {
        # Each key of the scene file, with its role and its shape. `of` names the normal of the offset.
        "normal": Key("direction", "vector", title="normal, in normal·x ≤ offset"),
        "offset": Key("offset", "number", of="normal"),
    },
    halfspace,
    # Sample keys, for a dimension and a rough size.
    example=lambda n, size: {"normal": np.append(np.ones(n - 1), 2.0), "offset": size},
    # Advice for an error message → the other names that a user may type for this kind.
    synonyms={"with normal and offset": "half plane, inequality"},
    polyhedral=True,  # it can be rewritten as vertices or inequalities
    tools=(
        Tool(
            "halfspace",
            "Half-space",
            ("a point of the boundary", "a point straight inside"),
            _from_clicks,
            shortcut="5",
            aimed=True,  # the second click gives a direction from the first
        ),
    ),
)
