"""Typesetting all the formulas of one text. This module loads latex2mathml, so it is imported late.

If all of them fit on one line they stay text, and ziamath is not needed. Otherwise all become outlines, so
that one letter does not appear in two fonts. Each is cached, since its text is set anew at every keystroke.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from drviz.text.mathml import FormulaError, to_mathml
from drviz.text.one_line import fits_one_line, one_line, with_scripts_spelt_out
from drviz.text.outlines import layout_cost, to_outlines
from drviz.text.spans import Span, Text

_MOST_LAYOUT_COST = 20_000  # for one text, which is about two seconds of ziamath's work


class _Reading(NamedTuple):
    """A formula as one line of spans, whether that line shows it truly, and the cost of laying it out."""

    line: Text
    fits_one_line: bool
    effort: int


def typeset_formulas(formulas: Mapping[str, tuple[str, bool]]) -> tuple[dict[str, Text], dict[str, str]]:
    """The spans of each formula that can be typeset, and the reason for each that cannot, by their keys.

    A formula is given as its LaTeX and whether it is displayed.
    """
    readings, faults = {}, {}
    for key, formula in formulas.items():
        try:
            readings[key] = _read(*formula)
        except FormulaError as error:
            faults[key] = str(error)
    spans = {key: reading.line for key, reading in readings.items() if reading.fits_one_line}
    if len(spans) == len(readings):
        return spans, faults
    effort_left = _MOST_LAYOUT_COST
    for key, reading in readings.items():
        try:
            if reading.effort > effort_left:
                raise FormulaError("it would take too long to set")
            effort_left -= reading.effort
            spans[key] = (_as_outlines(*formulas[key]),)
        except FormulaError as error:
            if not reading.fits_one_line:
                faults[key] = str(error)
    return spans, faults


@lru_cache(maxsize=1024)
def _read(source: str, display: bool) -> _Reading:
    """Parse one formula's LaTeX. Raises FormulaError if it cannot be."""
    tree = to_mathml(source, display)
    return _Reading(one_line(tree), fits_one_line(tree), layout_cost(tree))


@lru_cache(maxsize=512)
def _as_outlines(source: str, display: bool) -> Span:
    """A formula as one span of outlines. It is parsed again, since ziamath changes the tree it is given."""
    return Span(
        with_scripts_spelt_out(_read(source, display).line), formula=to_outlines(to_mathml(source, display))
    )
