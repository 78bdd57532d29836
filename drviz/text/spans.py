"""Text as spans, each in one style, and the short notation in which drviz writes its own formulas."""

import html
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from drviz.core.arrays import Array

UNITS_PER_EM = 1000  # of a formula's outlines


@dataclass(frozen=True, eq=False)
class Formula:
    """A laid-out formula. Its origin is the left end of its baseline, and its three lengths are in ems."""

    outlines: tuple[str, ...]  # SVG path data for each glyph or rule, made of M, L and Q, with y downwards
    width: float
    ascent: float
    descent: float
    display: bool  # in a paragraph, it has a line of its own

    def scaled(self, factor: float) -> "Formula":
        """The formula magnified by a factor, outlines and lengths alike."""
        outlines = (re.sub(r"\d+", lambda n: str(round(factor * int(n[0]))), path) for path in self.outlines)
        return Formula(
            tuple(outlines), factor * self.width, factor * self.ascent, factor * self.descent, self.display
        )


@dataclass(frozen=True)
class Span:
    """A run of text in one style, or one formula."""

    text: str
    italic: bool = False
    level: int = 0  # −1 for a subscript, 1 for a superscript
    bar: bool = False  # overlined
    bold: bool = False
    color: str = ""  # empty: the colour of the whole text
    serif: bool = False  # for a printed page
    formula: Formula | None = None  # drawn in place of the text, which is then what is copied and read aloud


Text = tuple[Span, ...]

# _ or ^, and then a group in braces or one character.
_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(.))")
# A letter with a macron, a run of letters, or a run of anything else.
_TOKEN = re.compile(r"([A-Za-z])\u0304|[A-Za-z]+(?!\u0304)|[^A-Za-z]+")
SCRIPT_CHARACTERS = {
    -1: str.maketrans("0123456789+−kijN", "₀₁₂₃₄₅₆₇₈₉₊₋ₖᵢⱼɴ"),
    1: str.maketrans("0123456789−n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ⁿ"),
}


@lru_cache(maxsize=512)
def plain(text: str) -> Text:
    """Text as one span with no style. Dollar signs in it are not interpreted."""
    return (Span(text),) if text else ()


@lru_cache(maxsize=2048)
def maths(source: str) -> Text:
    """The spans of a label in drviz's short notation, such as "step $k$".

    Between dollar signs, letters are italic, `_` and `^` make scripts, and a macron makes an overline.
    """
    spans: list[Span] = []
    for index, part in enumerate(source.split("$")):
        if index % 2 == 0:
            spans += plain(part)
            continue
        part = part.replace("Ū", "U\u0304").replace("ū", "u\u0304")
        done = 0
        for script in _SCRIPT.finditer(part):
            spans += _letters(part[done : script.start()], 0)
            spans += _letters(script[3] or script[2], -1 if script[1] == "_" else 1)
            done = script.end()
        spans += _letters(part[done:], 0)
    return tuple(spans)


@lru_cache(maxsize=512)
def _letters(source: str, level: int) -> Text:
    """The spans of a formula's text at one script level. Words of one or two letters are italic."""
    spans = []
    for token in _TOKEN.finditer(source):
        text = token[1] or token[0]
        spans.append(
            Span(text, text.isascii() and text.isalpha() and len(text) < 3, level, bar=bool(token[1]))
        )
    return tuple(spans)


def merged(spans: Iterable[Span]) -> Text:
    """The spans with neighbours of one style joined. Formulas and barred letters stay apart."""
    joined: list[Span] = []
    for style, group in groupby(spans, lambda span: replace(span, text="")):
        run = list(group)
        joined += (
            run if style.formula or style.bar else [replace(style, text="".join(span.text for span in run))]
        )
    return tuple(joined)


@lru_cache(maxsize=512)
def styled(text: Text, color: str = "", bold: bool = False) -> Text:
    """The text in a colour, or in bold, or both."""
    return tuple(
        Span(s.text, s.italic, s.level, s.bar, bold or s.bold, color or s.color, s.serif, s.formula)
        for s in text
    )


def to_html(text: Text, picture: Callable[[Span, Formula], str] | None = None) -> str:
    """The spans as Qt's rich text. Formulas are spelt out, unless `picture` gives a tag that shows one."""
    parts = []
    for span in text:
        if span.formula and picture:
            tag = picture(span, span.formula)
            parts.append(
                f'<div align="center" style="margin:4px 0">{tag}</div>' if span.formula.display else tag
            )
            continue
        styles = {
            "font-style:italic": span.italic,
            "font-weight:600": span.bold,
            "text-decoration:overline": span.bar,
            "vertical-align:sub": span.level < 0,
            "vertical-align:super": span.level > 0,
            f"color:{span.color}": span.color,
        }
        style = ";".join(rule for rule, wanted in styles.items() if wanted)
        escaped = html.escape(span.text).replace("\n", "<br>")
        parts.append(f'<span style="{style}">{escaped}</span>' if style else escaped)
    return "".join(parts) if picture else f"<span>{''.join(parts)}</span>"


@lru_cache(maxsize=256)
def maths_to_html(source: str) -> str:
    """A label in the notation of `maths`, as Qt's rich text."""
    return to_html(maths(source))


def to_unicode(text: Text) -> str:
    """The spans as a plain string, for menus and terminals, which have no rich text."""

    def flat(span: Span) -> str:
        """One span in Unicode's script characters where they exist. A word in a script follows a hyphen."""
        if span.level and span.text.isalpha() and len(span.text) > 1:
            return f"-{span.text}"
        return (
            span.text.translate(SCRIPT_CHARACTERS[span.level]) if span.level else span.text
        ) + "\u0305" * span.bar

    return "".join(map(flat, text))


def in_alphabet(letter: str, style: str) -> str:
    """A letter in a mathematical alphabet, such as ℝ for R in DOUBLE-STRUCK; unchanged if there is none."""
    name = unicodedata.name(letter, "").replace("LETTER ", "").removeprefix("LATIN ").removeprefix("GREEK ")
    for full in (f"MATHEMATICAL {style} {name}", f"{style} {name}"):
        try:
            return unicodedata.lookup(full)
        except KeyError:
            continue
    return letter


def number(value: float, digits: int = 4) -> str:
    """A number in the notation of `maths`, such as 2×10^{−5}, for use between dollar signs."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "−∞" if value < 0 else "?"
    text = f"{value + 0.0:.{digits}g}"
    if "e" in text:
        mantissa, exponent = text.split("e")
        text = ("" if mantissa == "1" else f"{mantissa}×") + f"10^{{{int(exponent)}}}"
    return text.replace("-", "−")


def point(vector: Array, noise: float = 0.0, digits: int = 3) -> str:
    """A vector as text such as (1, 2, 3, …). Entries up to `noise` are round-off, and are shown as 0."""
    shown = [
        number(0.0 if abs(entry) <= noise else entry, digits)
        for entry in vector[: 4 if len(vector) == 4 else 3]
    ]
    return f"({', '.join(shown)}{', …' if len(vector) > 4 else ''})"


def index_set(indices: Iterable[int], most: int = 12) -> str:
    """A set of indices that count from 0, as text such as {1, 3} that counts from 1."""
    listed = [str(index + 1) for index in indices]
    return "{" + ", ".join(listed[:most]) + (", …}" if len(listed) > most else "}") if listed else "∅"
