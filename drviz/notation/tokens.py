"""Cuts an expression into numbers, names and signs, in one spelling whichever program wrote it."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from drviz.notation import parameter_names
from drviz.notation.text import with_keyboard_signs
from drviz.notation.tree import Span

FRACTION_SIGNS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
SYNONYMS = {
    "**": "^",
    "@": "*",
    "√": "sqrt",
    "π": "pi",
    "∑": "sum",
    "total": "sum",
    "ᵀ": "'",
    "⊤": "'",
    "ℯ": "e",
}
SYNONYMS |= dict.fromkeys(("∞", "infty", "infinity", "oo"), "inf")
SYNONYMS |= dict.fromkeys(("º", "deg", "degree"), "°")
SYNONYMS |= dict.fromkeys(("tfrac", "dfrac"), "frac")
SYNONYMS |= {"maximum": "max", "minimum": "min", "rad2deg": "degrees", "deg2rad": "radians"}

# A number (2½, 1_000, .5e-3), a name (x(2), each letter of xy, a word, a symbol), or any other sign.
_TOKEN = re.compile(
    rf"""(?P<number>[0-9]*[{FRACTION_SIGNS}]|(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)
    |(?P<name>x_?\([0-9]+\)|[xyz](?=[xyz]{{1,8}}(?![a-z]))|sqrt|rad2deg|deg2rad|[a-z]+(?:_?[0-9]+)?|[π∞√∑ℯ𝐱𝟏{parameter_names.MASKS}])
    |(?P<sign>\*\*|\S)""",
    re.VERBOSE,
)
_ON_THE_LINE = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺₀₁₂₃₄₅₆₇₈₉{}[]", "0123456789-+0123456789()()")


class Token(NamedTuple):
    """One token: its kind, its standard spelling, and where it stands in the typed text."""

    kind: str  # number, name, given (the placeholder for a name that the caller gave), sign or end
    text: str
    span: Span


class _Rewritten:
    """A text being respelt, and for each of its characters the part of the original that it replaces."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.starts, self.ends = list(range(len(text))), list(range(1, len(text) + 1))

    def replace(self, changes: Sequence[tuple[int, int, str]]) -> None:
        """Makes the changes, given from left to right, each as a part's start, end and new text."""
        if not changes:
            return
        parts: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        done = 0
        for start, end, new in changes:
            parts += [self.text[done:start], new]
            starts += self.starts[done:start] + [self.starts[start]] * len(new)
            ends += self.ends[done:start] + [self.ends[end - 1]] * len(new)
            done = end
        self.text = "".join(parts) + self.text[done:]
        self.starts, self.ends = starts + self.starts[done:], ends + self.ends[done:]

    def sub(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> None:
        matches = re.finditer(pattern, self.text)
        self.replace([(*found.span(), new if isinstance(new, str) else new(found)) for found in matches])


def tokens(typed: str, given: tuple[str, ...]) -> list[Token]:
    """The tokens of an expression, with an "end" token last. Letter case matters only in `given` names."""
    text = _Rewritten(typed)
    text.sub(r"[^\0-\x7f]", lambda found: with_keyboard_signs(found[0]))  # beyond ASCII
    masks = parameter_names.masks(given)
    text.replace([(start, end, masks[name]) for start, end, name in parameter_names.places(text.text, given)])
    text.sub(r"(?:\^T|(?<=[])}x])\.T)(?![a-wA-Z])|\^[({]T[)}]", "'")  # a transpose: ^T, .T or ^{T}
    text.sub("İ", "i̇")  # the one letter that is longer in lower case
    text.text = text.text.lower()
    text.sub(
        "([⁰¹²³⁴⁵⁶⁷⁸⁹]+)/([₀-₉]+)", lambda found: f" frac({found[1]})({found[2]})".translate(_ON_THE_LINE)
    )
    text.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: f"^({found[0]})")
    text.text = text.text.translate(_ON_THE_LINE)
    # Prefixes such as np., and LaTeX's \left, \right and spaces.
    text.sub(r"\b(?:np|numpy|math|sp|sympy|cp)\.(?:linalg\.)?|\\left|\\right|\\[,;! ]", " ")
    # \cdot, \times, or a dot product's point
    text.sub(r"\\(?:cdot|times)|(?<=\)) ?\. ?(?=[(x𝐱])|(?<=x)\.(?=\()", "*")
    # \sin2 is \sin 2
    text.sub(r"(?:(?<=\\(?:sin|cos|tan|exp))|(?<=\\ln))[0-9]", lambda found: f" {found[0]}")
    text.sub(r"\\(?=[a-z])", " ")  # a command's backslash
    text.sub(r"(?<=[0-9.])(?:`[0-9.]*)?\*\^(?=[-+]?[0-9])", "e")  # Mathematica's 1.5*^-3
    doubled = re.finditer(r"(\|\|)[^|]+(\|\|)", text.text)  # ||x|| is a norm
    text.replace([(*found.span(side), "‖") for found in doubled for side in (1, 2)])

    masked = set(masks.values())
    found = []
    for match in _TOKEN.finditer(text.text):
        word, span = (
            SYNONYMS.get(match[0], match[0]),
            (text.starts[match.start()], text.ends[match.end() - 1]),
        )
        kind = "given" if word in masked else "sign" if word == "°" else match.lastgroup or ""
        found.append(Token(kind, word, span))
    return [*found, Token("end", "", (len(typed), len(typed)))]
