"""The typefaces for screens and for print, the outlines of formulas, and warnings of missing fonts."""

import re
import threading
import warnings
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontDatabase, QFontMetrics, QPainterPath

from drviz.core.errors import SceneError
from drviz.figure.drawing.shapes import FORMULA_SIZE, SCRIPT_SIZE
from drviz.text import Formula, Span
from drviz.text.spans import UNITS_PER_EM, in_alphabet

FAMILIES = ["DejaVu Sans", "Verdana", "Segoe UI", "Helvetica"]
EM = 48  # text is laid out at this size and scaled, so that it takes the same room at every resolution
# One small Greek letter; and three Greek letters in a row, which are taken for a word.
_SMALL_GREEK, _GREEK_WORD = re.compile("[α-ωϵϑϕϱϖ]"), re.compile("[Ά-ώ]{3}")
_SMALLER = str.maketrans("●■▲▼◆", "•▪▴▾⬩")  # the face's own would dwarf the marks that they stand for
_SLANTED = {"h": "ℎ", "ϵ": "𝜖", "ϑ": "𝜗", "ϕ": "𝜙", "ϱ": "𝜚", "ϖ": "𝜛"}  # whose names follow no rule

_SIGNS = "w0−‖≤∩∞⊥"  # a sample of the characters that pictures need
_REMEDY = "Install DejaVu Sans (on Debian or Ubuntu: sudo apt install fonts-dejavu-core)."


class _Fonts(threading.local):
    """A cache of fonts for each thread, since a font keeps the engine of the thread that used it last."""

    def __init__(self) -> None:
        self.made: dict[tuple[bool, bool, bool, bool], QFont] = {}


_fonts = _Fonts()


def forget_fonts() -> None:
    """Forget the serif family and the calling thread's fonts, which must not outlive their QApplication."""
    _fonts.made.clear()
    serif_family.cache_clear()


@cache
def serif_family() -> str:
    """Load the serif font that ziamath carries, and return its family. Importing ziamath would be slow."""
    package = find_spec("ziamath")
    for file in Path(package.origin).parent.glob("fonts/STIXTwoMath*") if package and package.origin else ():
        if families := QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(file))):
            return families[0]
    raise SceneError("the font for print is missing; install it with: pip install ziamath", "width")


def font_of(span: Span) -> QFont:
    """The font for a span of text, at the size EM."""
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
    """The characters to draw for a span. The serif font has separate ones for italic and bold."""
    if not span.serif:
        return span.text
    slanted = span.italic or not _GREEK_WORD.search(span.text)  # TeX slants small Greek symbols
    return "".join(
        _styled(each, slanted if _SMALL_GREEK.match(each) else span.italic, span.bold)
        for each in span.text.translate(_SMALLER)
    )


def _styled(letter: str, italic: bool, bold: bool) -> str:
    """The Unicode mathematical letter in this style, such as 𝑥 for an italic x."""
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
    """A formula's outlines, cached for each thread, since painting a path changes what the path caches."""
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    steps: dict[str, Callable[..., None]] = {"M": path.moveTo, "L": path.lineTo, "Q": path.quadTo}
    # Each command of the SVG path (move, line or quadratic curve), with its numbers.
    for command, numbers in re.findall("([MLQ])([^MLQ]+)", "".join(formula.outlines)):
        steps[command](*(scale * int(each) for each in numbers.split()))
    return path


def warn_of_missing_fonts() -> None:
    """Warn if there is no font at all, or none for some common mathematical sign."""
    if not QFontDatabase.families():
        warnings.warn(f"No font was found, so the export's text may be unreadable. {_REMEDY}", stacklevel=4)
        return
    metrics = QFontMetrics(QFont(FAMILIES))
    if missing := [sign for sign in _SIGNS if not metrics.inFontUcs4(ord(sign))]:
        warnings.warn(
            f"No font has {' '.join(missing)}, so the export may lack them. {_REMEDY}", stacklevel=4
        )
