"""An angle, for a key that takes degrees and may have been given radians."""

import math
import re
from contextlib import suppress

from drviz.errors import SceneError
from drviz.notation import foreign, notices, numbers
from drviz.notation.expressions import Scope

_RADIAN = 180 / math.pi
_IN_RADIANS = re.compile(r"(?:\\[, ]|\s)*(?:rad(?:ians?)?|\\(?:text|mathrm)\{ ?rad\})\s*$", re.IGNORECASE)
_IN_DEGREES = re.compile(r"[°º]|deg(?!2)|\\circ", re.IGNORECASE)
_FAMILIAR = (
    (1, 2),
    (1, 3),
    (1, 4),
    (1, 5),
    (1, 6),
    (1, 8),
    (1, 9),
    (1, 10),
    (1, 12),
    (2, 5),
    (3, 8),
    (5, 12),
)


def degrees(value: object, largest: float) -> float:
    """An expression in π or arctan is in radians, unless that would make it more than `largest` degrees."""
    if foreign.is_symbolic(value) and re.search("pi|a(?:sin|cos|tan)", str(value)):
        value = str(value)
    if isinstance(value, str) and _IN_RADIANS.search(value):
        return _converted(numbers.number(_IN_RADIANS.sub("", value)))
    with notices.collected():
        x = numbers.number(value)
    doubts: list[str] = []
    scaled = x
    if isinstance(value, str):
        with suppress(SceneError), notices.collected() as doubts:
            numbers.computed(value, Scope(angle=True))
            scaled = numbers.computed(value, Scope(angle=True, radian=_RADIAN))
    typed = value if isinstance(value, str) else numbers.exact_text(x)
    if _IN_DEGREES.search(typed) and not re.search("(?i)a(?:rc)?(?:sin|cos|tan)", typed):
        pass
    elif x and math.isclose(scaled, x * _RADIAN, rel_tol=1e-9) and abs(_converted(x)) <= largest:
        x = _converted(x)
        doubts.append("taken as radians, although this key is in degrees")
    elif abs(scaled) > abs(x) * (1 + 1e-9):
        doubts.append("this key is in degrees")
    elif familiar := _familiar(x):
        doubts.append(f"this key is in degrees; for {familiar:g}°, write {familiar:g}")
    notices.warn_of_reading(typed, f"{x:.10g}°", doubts)
    return x


def _converted(radians: float) -> float:
    """π/3 is 60°, and not the float beside it."""
    x = math.degrees(radians)
    return round(x, 6) if math.isclose(x, round(x, 6), rel_tol=1e-15) else x


def _familiar(x: float) -> float:
    """The degrees of a well-known angle, if `x` is its radians, perhaps rounded."""
    for top, bottom in _FAMILIAR:
        exact = math.pi * top / bottom
        if abs(abs(x) - exact) < 1e-3 * exact or abs(x) in (round(exact, 2), round(exact, 3)):
            return math.copysign(180 * top / bottom, x)
    return 0.0
