"""Reading the [sweep] table, and the ranges of `--vary`."""

from drviz import limits
from drviz.errors import SceneError
from drviz.notation import names, numbers
from drviz.scene.reading import matching, values
from drviz.scene.reading.views import Readers, read_each
from drviz.scene.sweep import MEASURES, Range, Sweep


def read_sweep(table: object) -> Sweep:
    """The sweep in a [sweep] table. Its names are checked later, so that a slip does not stop loading."""
    found = read_each(matching.entries(table, _SWEEP_READERS, "[sweep]"), _SWEEP_READERS)
    if "vary" not in found:
        raise SceneError('missing; write such as vary = ["theta=5:85:41"]', "vary")
    return Sweep(**found)


def read_range(given: object) -> Range:
    """The range in a text such as theta=5:85:41 or step=0.1:10:41:log."""
    name, _, rest = given.partition("=") if isinstance(given, str) else ("", "", "")
    parts = [part.strip() for part in rest.split(":")]
    if not name.strip() or len(parts) < 3 or [part.lower() for part in parts[3:]] not in ([], ["log"]):
        examples = "theta=5:85:41 or step=0.1:10:41:log"
        raise SceneError(f"expected NAME=FROM:TO:COUNT, such as {examples}, found {matching.shown(given)}")
    with names.with_parameters({}):
        first, last = (float(numbers.number(end)) for end in parts[:2])
        return Range(
            name.strip(), first, last, values.whole(parts[2], 1, limits.SWEEP_POINTS), len(parts) > 3
        )


def read_measures(given: object) -> tuple[str, ...]:
    """The names of the quantities that a sweep is to measure, from a list or a text with commas."""
    named = values.choices(given, (*MEASURES, "S"), "measure")
    if not named:
        raise SceneError(f"expected at least one of {', '.join(MEASURES)}")
    return tuple(dict.fromkeys("S_primal" if name == "S" else name for name in named))


def read_measure(given: object) -> str:
    """The name of one quantity that a sweep measures; "" for empty text."""
    return read_measures([given])[0] if values.text(given) else ""


def _ranges(given: object) -> tuple[Range, ...]:
    listed = given if isinstance(given, list | tuple) else [given]
    if len(listed) not in (1, 2):
        raise SceneError(f"expected one range for curves, or two for a heat map, found {len(listed)}")
    return tuple(map(read_range, listed))


_SWEEP_READERS: Readers = {"vary": _ranges, "show": read_measures, "against": read_measure}
