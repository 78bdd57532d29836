"""The option `vary`: which parameters move in a film, and between which values.

A parameter is a number that the user has named in the scene.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from drviz.core.errors import SceneError
from drviz.figure.drawing.camera import round_step
from drviz.scene.reading.matching import shown, under_key
from drviz.scene.reading.setting_tables import number_with_parameters
from drviz.scene.sweep import Range, Sweep

Vary = str | Sequence[str] | Mapping[str, Sequence[float | str]]

_MOST = 4
_SLIDER_STEPS = (20, 8, 4, 2)
_SECONDS = 8.0  # the longest that a film lasts if its number of frames is not given


def read_vary(given: object) -> tuple[Range, ...]:
    """Read ranges from NAME=FROM:TO, a list of such texts, or a dict of pairs. Counts are set later."""
    if isinstance(given, Mapping):
        entries = [(name, ends, f"{name}: {shown(ends)}") for name, ends in given.items()]
    else:
        texts = given if isinstance(given, list | tuple) else [given]
        entries = [
            (str(text).partition("=")[0], str(text).partition("=")[2].split(":"), shown(text))
            for text in texts
        ]
    with under_key("vary"):
        if not 1 <= len(entries) <= _MOST:
            raise SceneError(f"expected 1 to {_MOST} names, found {len(entries)}")
        return tuple(_range(str(name).strip(), ends, typed) for name, ends, typed in entries)


def _range(name: str, ends: object, typed: str) -> Range:
    """The range of one name, from FROM, TO and perhaps "log". `typed` is quoted in errors."""
    parts = list(ends) if isinstance(ends, list | tuple) else []
    log = len(parts) == 3 and str(parts[2]).strip().lower() == "log"
    if not name or len(parts) != 2 + log:
        hint = "; frames says how many values there are" if len(parts) > 2 else ""
        raise SceneError(f"expected NAME=FROM:TO, such as theta=5:85 or step=0.1:10:log, found {typed}{hint}")
    first, last = (float(number_with_parameters(end, {})) for end in parts[:2])
    return Range(name, first, last, 2, log)


def slider_grid(vary: Sequence[Range], count: int | None) -> dict[str, list[float]]:
    """The values on each parameter's slider in a web page. More sliders get fewer values each."""
    most = _SLIDER_STEPS[len(vary) - 1]
    return Sweep(tuple(counted([each], count, most / _SECONDS)[0] for each in vary)).grid


def counted(vary: Sequence[Range], frames: int | None, fps: float) -> list[Range]:
    """The ranges, each with one value for each frame.

    Without `frames`, their number suits a short film, and makes the first range's steps round if it can.
    """
    if frames is None:
        most, lead = max(round(_SECONDS * fps), 1), vary[0]
        span = abs(Fraction(repr(lead.last)) - Fraction(repr(lead.first)))
        steps = span / Fraction(repr(round_step(max(float(span) / most, 1e-300))))
        frames = 1 + (int(steps) if steps.denominator == 1 and not lead.log else round(0.75 * most))
    return [replace(each, count=frames) for each in vary]
