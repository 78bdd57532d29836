"""The words of an expression, in one spelling whichever program wrote it. Every character is in a token."""

import re
from typing import NamedTuple

from drviz.notation import names
from drviz.notation.text import plain

VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺₀₁₂₃₄₅₆₇₈₉{}[]", "0123456789-+0123456789()()")
_DECORATION = re.compile(r"\b(?:np|numpy|math|sp|sympy|cp)\.(?:linalg\.)?|\\left|\\right|\\[,;! ]")
_TOKEN = re.compile(
    rf"""(?P<number>[0-9]*[{VULGAR}]|(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)
    |(?P<name>x_?\([0-9]+\)|sqrt|rad2deg|deg2rad|[a-z]+(?:_?[0-9]+)?|[π∞√∑𝐱𝟏{names.MASKS}])
    |(?P<sign>\*\*|\S)""",
    re.VERBOSE,
)
SYNONYMS = {"**": "^", "@": "*", "√": "sqrt", "π": "pi", "∑": "sum", "total": "sum", "ᵀ": "'", "⊤": "'"}
SYNONYMS |= dict.fromkeys(("∞", "infty", "infinity", "oo"), "inf")
SYNONYMS |= dict.fromkeys(("º", "deg", "degree"), "°")
SYNONYMS |= dict.fromkeys(("tfrac", "dfrac"), "frac")
SYNONYMS |= {"maximum": "max", "minimum": "min", "rad2deg": "degrees", "deg2rad": "radians"}


class Token(NamedTuple):
    kind: str  # number, name, sign or end
    text: str


def tokens(typed: str) -> list[Token]:
    text = names.masked(plain(typed))
    text = re.sub(r"(?:\^T|(?<=[])}x])\.T)(?![a-wA-Z])|\^[({]T[)}]", "'", text).lower()
    text = re.sub("([⁰¹²³⁴⁵⁶⁷⁸⁹]+)/([₀-₉]+)", lambda f: f" frac({f[1]})({f[2]})".translate(_SCRIPTS), text)
    text = _SUPERSCRIPTS.sub(lambda found: f"^({found[0]})", text).translate(_SCRIPTS)
    text = re.sub(r"\\(?:cdot|times)|(?<=\)) ?\. ?(?=[(x𝐱])|(?<=x)\.(?=\()", "*", _DECORATION.sub(" ", text))
    text = re.sub(r"\\(?=[a-z])", " ", text)
    text = re.sub(r"(?<=[0-9.])(?:`[0-9.]*)?\*\^(?=[-+]?[0-9])", "e", text)  # Mathematica's 1.5*^-3
    text = re.sub(r"\|\|([^|]+)\|\|", r"‖\1‖", text)
    found = []
    for match in _TOKEN.finditer(text):
        word = SYNONYMS.get(match[0], match[0])
        found.append(Token("sign" if word == "°" else match.lastgroup or "", word))
    return [*found, Token("end", "")]
