"""Reading an angle for a scene key that takes degrees, although the user may have typed radians."""

import math
import re
from contextlib import suppress

from drviz.core.errors import SceneError
from drviz.notation import library_values, notices, numbers
from drviz.notation.expressions import constant_of
from drviz.notation.parser import Scope
from drviz.notation.text import quoted
from drviz.notation.tree import Call, Node

_RADIAN = 180 / math.pi
# A closing unit "rad", "radian" or "radians", or \text{rad} or \mathrm{rad}, with the spaces before it.
_IN_RADIANS = re.compile(r"(?:\\[, ]|\s)*(?:rad(?:ians?)?|\\(?:text|mathrm)\{ ?rad\})\s*$", re.IGNORECASE)
# A sign of degrees: °, º, \circ, or "deg" other than in deg2rad.
_IN_DEGREES = re.compile(r"[°º]|deg(?!2)|\\circ", re.IGNORECASE)
_WELL_KNOWN_FRACTIONS_OF_PI = (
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
    """The angle in degrees. An expression in π or arctan is radians, unless that exceeds `largest`°."""
    if library_values.is_symbolic(value) and re.search("pi|a(?:sin|cos|tan)", str(value)):
        value = str(value)
    if isinstance(value, str) and _IN_RADIANS.search(value):
        if _IN_DEGREES.search(value) and not re.search("(?i)sin|cos|tan|radians\\(", value):
            raise SceneError(
                f"{quoted(value)} mixes degrees and radians; write the whole angle in one of them"
            )
        return _to_degrees(numbers.number(_IN_RADIANS.sub("", value)))
    with notices.collected():
        x = numbers.number(value)
    doubts: list[str] = []
    # `scaled` will be the value with π and the inverse trigonometric functions taken in degrees.
    scaled, has_radians = x, False
    if isinstance(value, str):
        with suppress(SceneError), notices.collected() as doubts:
            _, tree = numbers.computed(value, Scope(angle=True))
            scaled, has_radians = constant_of(tree, _RADIAN), _has_a_term_in_radians(tree)
    typed = value if isinstance(value, str) else numbers.exact_text(x)
    if _IN_DEGREES.search(typed) and not re.search("(?i)a(?:rc)?(?:sin|cos|tan)", typed):
        doubts += ["this key is in degrees, and π is not converted"] * has_radians
    elif x and math.isclose(scaled, x * _RADIAN, rel_tol=1e-9) and abs(_to_degrees(x)) <= largest:
        x = _to_degrees(x)
        doubts.append("taken as radians, although this key is in degrees")
    elif abs(scaled) > abs(x) * (1 + 1e-9) or has_radians:
        doubts.append("this key is in degrees")
    elif familiar := _well_known_degrees(x):
        doubts.append(f"this key is in degrees; for {familiar:g}°, write {familiar:g}")
    notices.warn_of_reading(typed, f"{x:.10g}°", doubts)
    return x


def _has_a_term_in_radians(tree: Node) -> bool:
    """Whether the tree is a sum such as 90 − π/4."""
    terms = tree.arguments if isinstance(tree, Call) and tree.function == "+" else ()
    values = ((constant_of(term), constant_of(term, _RADIAN)) for term in terms)
    return any(x and math.isclose(scaled, x * _RADIAN, rel_tol=1e-9) for x, scaled in values)


def _to_degrees(radians: float) -> float:
    """Radians in degrees, rounded so that π/3 is exactly 60 and not the float beside it."""
    x = math.degrees(radians)
    return round(x, 6) if math.isclose(x, round(x, 6), rel_tol=1e-15) else x


def _well_known_degrees(x: float) -> float:
    """The degrees of the well-known angle whose radians are about `x`; 0 if there is none."""
    for top, bottom in _WELL_KNOWN_FRACTIONS_OF_PI:
        exact = math.pi * top / bottom
        if abs(abs(x) - exact) < 1e-3 * exact or abs(x) in (round(exact, 2), round(exact, 3)):
            return math.copysign(180 * top / bottom, x)
    return 0.0
