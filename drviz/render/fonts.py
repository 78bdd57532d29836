"""The two faces, a sans-serif one for screens and STIX Two Math for print, and the outlines of formulas."""

import re
import threading
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontDatabase, QPainterPath

from drviz.errors import SceneError
from drviz.figure.drawing.shapes import FORMULA_SIZE, SCRIPT_SIZE
from drviz.markup import Formula, Span
from drviz.markup.spans import UNITS_PER_EM, in_alphabet

FAMILIES = ["DejaVu Sans", "Verdana", "Segoe UI", "Helvetica"]
EM = 48  # text is laid out at this size and scaled, so that it takes the same room at every resolution
_SMALL_GREEK, _GREEK_WORD = re.compile("[α-ωϵϑϕϱϖ]"), re.compile("[Ά-ώ]{3}")
_SMALLER = str.maketrans("●■▲▼◆", "•▪▴▾⬩")  # the face's own would dwarf the marks that they stand for
_SLANTED = {"h": "ℎ", "ϵ": "𝜖", "ϑ": "𝜗", "ϕ": "𝜙", "ϱ": "𝜚", "ϖ": "𝜛"}  # whose names follow no rule


class _Fonts(threading.local):
    """A font holds on to the engine of the thread that used it last, so threads must not share one."""

    def __init__(self) -> None:
        self.made: dict[tuple[bool, bool, bool, bool], QFont] = {}


_fonts = _Fonts()


def forget_fonts() -> None:
    """Fonts must not outlive their application."""
    _fonts.made.clear()
    serif_family.cache_clear()


@cache
def serif_family() -> str:
    """Loads the font that ziamath carries. Importing ziamath itself would take a quarter of a second."""
    package = find_spec("ziamath")
    for file in Path(package.origin).parent.glob("fonts/STIXTwoMath*") if package and package.origin else ():
        if families := QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(file))):
            return families[0]
    raise SceneError("the font for print is missing; install it with: pip install ziamath", "width")


def font_of(span: Span) -> QFont:
    """For type of the size EM."""
    key = span.italic, span.bold, bool(span.level), span.serif
    if key not in _fonts.made:
        font = _fonts.made[key] = QFont([serif_family(), *FAMILIES] if span.serif else FAMILIES)
        font.setPixelSize(round(EM * (SCRIPT_SIZE if span.level else 1)))
        font.setItalic(span.italic and not span.serif)
        font.setBold(span.bold and not span.serif)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return _fonts.made[key]


def characters_of(span: Span) -> str:
    """What to draw. A font for mathematics has its italic and bold letters as characters of their own."""
    if not span.serif:
        return span.text
    slanted = span.italic or not _GREEK_WORD.search(span.text)  # TeX slants small Greek symbols
    return "".join(
        _styled(each, slanted if _SMALL_GREEK.match(each) else span.italic, span.bold)
        for each in span.text.translate(_SMALLER)
    )


def _styled(letter: str, italic: bool, bold: bool) -> str:
    if italic and not bold and letter in _SLANTED:
        return _SLANTED[letter]
    style = " ".join(["BOLD"] * bold + ["ITALIC"] * italic)
    return in_alphabet(letter, style) if style else letter


def formula_em(span: Span) -> float:
    """The size at which a formula matches the text around it, whose size is EM."""
    return EM * (1.0 if span.serif else FORMULA_SIZE)


def formula_path(formula: Formula, em: float) -> QPainterPath:
    """A formula's outlines in type of the size `em`, about the left end of its baseline."""
    return _formula_path(formula, em / UNITS_PER_EM, threading.get_ident())


@lru_cache(maxsize=256)
def _formula_path(formula: Formula, scale: float, thread: int) -> QPainterPath:
    """Painting a path changes what it caches, so each thread has its own."""
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    steps: dict[str, Callable[..., None]] = {"M": path.moveTo, "L": path.lineTo, "Q": path.quadTo}
    for command, numbers in re.findall("([MLQ])([^MLQ]+)", "".join(formula.outlines)):
        steps[command](*(scale * int(each) for each in numbers.split()))
    return path
