"""Which names a parameter may have. A parameter is a number that the user names and uses in formulas."""

import re
from collections.abc import Iterable

from drviz.notation import parameter_names
from drviz.notation.parser import FUNCTIONS, RESERVED_FUNCTIONS
from drviz.notation.text import quoted
from drviz.notation.tokens import SYNONYMS

SETTINGS = ("step", "relaxation", "beta")
_LONGEST = 40
_COORDINATE = re.compile(r"[xyz]+|x[0-9]+|x_?[in]|x_[jk]")  # such as x, xy, x2, xi or x_k
_TAKEN = {
    **dict.fromkeys(
        (*SYNONYMS, "frac", "and", "or", "in", "for", "st", "with", "where"), "a word of formulas"
    ),
    **dict.fromkeys(("rad", "np", "numpy", "math", "sp", "sympy", "cp"), "a word of formulas"),
    **dict.fromkeys(RESERVED_FUNCTIONS, "a function"),
    **dict.fromkeys(("pi", "π", "e", "inf", "infinity", "nan"), "a constant"),
}


def why_not_allowed(name: str, others: Iterable[str] = ()) -> str:
    """Why a parameter cannot have this name beside the `others`; "" if it can."""
    plain = parameter_names.standard_spelling(name)
    meaning = "a coordinate" if _COORDINATE.fullmatch(plain.lower()) else _TAKEN.get(plain.lower())
    if meaning or plain in SETTINGS:
        return f"{quoted(name)} is {meaning or 'a setting of the method'}; choose another name"
    if not parameter_names.NAME.fullmatch(name) or len(name) > _LONGEST:
        return (
            f"{quoted(name)} is not a name; use a letter and then up to {_LONGEST - 1} letters, digits or _"
        )
    if plain in map(parameter_names.standard_spelling, others):
        return f"there is already a parameter {quoted(name)}"
    return ""


def unknown_in(text: str, known: Iterable[str]) -> list[str]:
    """The unknown words of a text that could become parameters. For "mx", that is "m"."""
    known = list(known)
    found: list[str] = []
    for word in parameter_names.words(text):
        if len(parameter_names.standard_spelling(word)) > 1 and f"{word}(" in text:  # a misspelt function
            continue
        if word in FUNCTIONS and f"{{{word}}}" in text:  # \operatorname{floor}
            continue
        name = (
            factor
            if len(parameter_names.standard_spelling(factor := parameter_names.factor_of(word))) == 1
            else word
        )
        if (
            not why_not_allowed(word)
            and not parameter_names.used(word, known)
            and not why_not_allowed(name, [*known, *found])
        ):
            found.append(name)
    return found
