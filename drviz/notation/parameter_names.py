"""Finding and replacing the names of a scene's parameters in typed text.

Text that is read inside a `with_parameters` block may use the parameters that the block was given.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

_GREEK = {
    letter: (str.title if letter.isupper() else str.lower)(
        unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    )
    for letter in "αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΦΨΩ"
} | {"ϑ": "theta", "ϕ": "phi", "ϵ": "epsilon", "µ": "mu"}
_SPELT = str.maketrans(_GREEK | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)) | {"{": "", "}": ""})
_LETTER = f"A-Za-z{''.join(_GREEK)}"
# A Latin or Greek letter, then letters, digits, subscript digits and inner underscores.
NAME = re.compile(rf"[{_LETTER}](?:[{_LETTER}0-9₀-₉]|_(?=[{_LETTER}0-9]))*")
# Numbers are passed over, since 1e3 holds no name, and so are LaTeX's commands other than Greek letters.
_WORD = re.compile(
    rf"[0-9.]+(?:[eE][-+]?[0-9]+)?|\\\\|\\(?!(?:{'|'.join(_GREEK.values())})(?![A-Za-z]))[A-Za-z]+"
    rf"|\\?(?P<word>{NAME.pattern})(?=(?P<subscript>_\{{[A-Za-z0-9]+\}})?)"
)
_FACTOR = re.compile(r"(?!max$)(.+?)(?:x_?[0-9₀-₉]+|[xyz])")  # the m of mx
_FIRST_MASK = 0x20000  # letters that no other rule of reading knows
MASKS = f"{chr(_FIRST_MASK)}-{chr(_FIRST_MASK + 0xFFF)}"

_values: ContextVar[tuple[tuple[str, float], ...]] = ContextVar("values", default=())


@contextmanager
def with_parameters(values: Mapping[str, float]) -> Iterator[None]:
    """Makes these parameters, and no others, known to all text that is read inside the block."""
    token = _values.set(tuple(values.items()))
    try:
        yield
    finally:
        _values.reset(token)


def values() -> dict[str, float]:
    """The values of the parameters that the enclosing `with_parameters` block was given."""
    return dict(_values.get())


def known() -> tuple[str, ...]:
    """The names of the parameters that the enclosing `with_parameters` block was given."""
    return tuple(name for name, _ in _values.get())


def standard_spelling(name: str) -> str:
    """A name's standard spelling: theta1 for θ₁, theta_1 and theta_{1}. Letter case matters."""
    return re.sub(r"_(?=[0-9]+$)", "", name.translate(_SPELT))


def symbol(name: str) -> str:
    """A name as it is printed: θ₁ for theta1."""
    stem = standard_spelling(name).rstrip("0123456789")
    letter = next((letter for letter, word in _GREEK.items() if word == stem), stem)
    return letter + standard_spelling(name)[len(stem) :].translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def words(text: str) -> list[str]:
    """The words of a text that could be names. Of LaTeX's commands, only Greek letters count."""
    return [found["word"] for found in _words(re.sub(r"_\{([0-9]+)\}", r"_\1", text))]


def factor_of(word: str) -> str:
    """The part of a word before a final coordinate, such as the m of mx; "" if there is none."""
    found = _FACTOR.fullmatch(word)
    return found[1] if found else ""


def _words(text: str) -> Iterator[re.Match[str]]:
    """The matches of possible names in a text. In a text of one line, a # comment is passed over."""
    uncommented = text.partition("#")[0] if "\n" not in text else text
    return (found for found in _WORD.finditer(uncommented) if found["word"])


@lru_cache(maxsize=4096)
def places(text: str, names: tuple[str, ...]) -> tuple[tuple[int, int, str], ...]:
    """The start and end of each use of one of the names, with that name."""
    by_spelling = {standard_spelling(name): name for name in names}
    uses: list[tuple[int, int, str]] = []
    for found in _words(text) if names else ():
        if uses and found.start() < uses[-1][1]:  # inside the subscript of the last
            continue
        word = found["word"]
        for typed in (word + (found["subscript"] or ""), word, factor_of(word)):
            if name := by_spelling.get(standard_spelling(typed)):
                uses.append((found.start(), found.start("word") + len(typed), name))
                break
    return tuple(uses)


def used(text: str, names: Iterable[str]) -> list[str]:
    """The given names that a text uses, in the order of their first use."""
    among = tuple(names)
    return list(dict.fromkeys(name for *_, name in places(text, among))) if among else []


def replaced(text: str, texts: Mapping[str, str], names: Iterable[str]) -> str:
    """A text with some names replaced by their entries in `texts`. `names` lists all the known names."""
    for start, end, name in reversed(places(text, tuple(names))):
        if name in texts:
            text = text[:start] + _fitted(text[:start], texts[name], text[end:]) + text[end:]
    return text


def _fitted(before: str, new: str, after: str) -> str:
    """The replacement for a name, with the spaces, brackets or * that it needs between its neighbours."""
    if NAME.fullmatch(new):
        return " " * before[-1:].isalpha() + new + "*" * after[:1].isalpha()
    if not new.isascii():  # a placeholder from `masks`
        return new
    # A negative number needs brackets after an operator or a factor, and before a power.
    if new[0] == "-" and (re.search(r"[^\s(\[{,=<>≤≥]\s*$", before) or re.match(r"\s*[\^²³]|\*\*", after)):
        new = f"({new})"
    # Whether a factor stands before it, and whether one comes after it.
    follows = re.search(r"[\w.)]\s*$", before) and not re.search(r"(?:\\[a-z]+|\band)\s*$", before)
    leads = re.match(r"\s*(?!deg|and\b)[\w(]", after) and after[0] not in "²³"
    return "*" * bool(follows) + new + "*" * bool(leads)


def masks(names: Iterable[str]) -> dict[str, str]:
    """A placeholder for each name: one rare letter that no rule of the parser knows."""
    return {name: chr(_FIRST_MASK + i) for i, name in enumerate(names)}


def masked(text: str) -> str:
    """A text with a placeholder for each parameter, so that none passes for a label, unit or coordinate."""
    return replaced(text, masks(known()), known()) if known() else text
