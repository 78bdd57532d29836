"""Names for the facets of a polyhedron that was given by its vertices and rays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from drviz.core.arrays import Array, unit
from drviz.core.tolerance import negligible

_NONE = np.zeros(0, dtype=bool)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class FacetNames(Sequence[str]):
    """v₃v₄ is the facet through vertices 3 and 4, and r₁r₂ that along rays 1 and 2.

    Each is made when it is asked for: all at once would take the memory of facets × vertices.
    """

    def __init__(self, A: Array, b: Array, vertices: Array, rays: Array, size: float) -> None:
        self._A, self._b, self._vertices, self._rays, self._size = A, b, vertices, unit(rays), size

    def __len__(self) -> int:
        return len(self._b)

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice):
            return [self[each] for each in range(len(self))[row]]
        normal = self._A[row]
        on = (
            negligible(self._vertices @ normal - self._b[row], self._size) if len(self._vertices) else _NONE,
            negligible(self._rays @ normal) if len(self._rays) else _NONE,
        )
        names = [
            f"{letter}{index + 1}"
            for letter, found in zip("vr", on, strict=True)
            for index in found.nonzero()[0][:3].tolist()
        ]
        return "".join(names[:3]).translate(_SUBSCRIPTS) or "apex"
