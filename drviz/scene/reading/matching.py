"""The keys of a scene file: matching them as people type them, and suggesting what was meant."""

import difflib
import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from typing import Any

from drviz.core.errors import SceneError
from drviz.notation import notices
from drviz.notation.lines.round_sets import Shape
from drviz.scene.model import Look, View
from drviz.terms.registry import KINDS

# Pairs of keys and synonyms. A synonym suggests the first of its keys that the table in question allows.
_KEYS = (
    ("vertices points", "points, pts, corners, verts, nodes, coordinates, v, hull"),
    ("rays span axis axes", "direction, directions, dir, generators, vectors, vector, basis, edges, "
     "rays, span, semi axes, radii"),
    ("normal normals", "normal, normals, n, a, normal vector, perpendicular, faces"),
    ("point apex center corner", "point, origin, apex, tip, vertex, center, corner, through, base, position, "
     "shift, offset, middle, c, p, x0"),
    ("offset b", "b, d, c, rhs, bound, level, constant, intercept, y, target, h"),
    ("radius", "r, size, rad"),
    ("lower", "min, lb, lo, low, l, minimum, from, lower bound"),
    ("upper", "max, ub, hi, high, u, maximum, to, upper bound"),
    ("half_angle", "angle, theta, alpha, aperture, opening, semi angle"),
    ("weight", "lambda, lam, λ, alpha, mu, scale, penalty, coefficient"),
    ("delta", "δ, threshold, m, epsilon"),
    ("Q A", "matrix, hessian, p, h, x, g, m"),
    ("inequalities", "constraints, equations, equalities, lines, conditions, subject to"),
    ("file", "path, filename, csv, data, source"),
    ("kind", "type, shape, class"),
    ("start", "x0, w0, z0, init, initial, initial point, starting point, guess"),
    ("steps", "iterations, iters, max iter, maxit, n"),
    ("step", "gamma, γ, tau, t, rho, step size"),
    ("relaxation", "lambda, λ, alpha, theta, damping"),
    ("title", "name, heading"),
    ("notes", "description, comment, comments, caption"),
    ("name", "label"),
)  # fmt: skip
_ROUND = {"radius", "axes", "half_angle"}  # the keys that only curved sets have

TOP_KEYS = ("format", "title", "notes", "typeset", "start", "steps")
TABLES = ("f", "g", "more", "method", "constraint", "parameters", "sweep", "view")
METHOD_KEYS = ("name", "step", "relaxation", "beta", "dual")
CONSTRAINT_KEYS = ("A", "B", "b")
PARAMETER_KEYS = ("value", "min", "max")
LOOK_KEYS = tuple(field.name for field in fields(Look))
VIEW_KEYS = tuple(field.name for field in fields(View))

_SPELLINGS = {"centre": "center", "colour": "color"}
# Where each key belongs, for the error about one that is in the wrong table.
_PROPER_PLACES = {
    **dict.fromkeys(VIEW_KEYS, "in [view]"),
    **dict.fromkeys(METHOD_KEYS, "in [method]"),
    **dict.fromkeys(("kind", *LOOK_KEYS), "in [f] or [g]"),
    **dict.fromkeys(TOP_KEYS, "at the top of the file, above the first [table]"),
}
del _PROPER_PLACES["center"]  # a key of several kinds too


def kind_words() -> dict[str, tuple[str, str]]:
    """For each synonym of a kind of set or function, the first kind that has it, and a hint."""
    return {
        word: (name, hint)
        for name, kind in reversed(KINDS.items())
        for hint, words in kind.synonyms.items()
        for word in words.split(", ")
    }


def key_words(names: set[str]) -> dict[str, tuple[str, str]]:
    """For each synonym of a key among `names`, that key and an empty hint."""
    return {
        word: (key, "")
        for keys, words in reversed(_KEYS)
        for key in reversed(keys.split())
        if key in names
        for word in words.split(", ")
    }


def instead_of_line(shape: Shape | None) -> str:
    """Advice on what to write in place of an inequality that is not linear, given its set if known."""
    if shape and shape.kind in KINDS:
        return f"for this set use {_table(shape)}"
    *others, last = sorted(
        f'"{name}"' for name, kind in KINDS.items() if kind.is_set and kind.keys.keys() & _ROUND
    )
    return f"curved sets have kinds of their own: {', '.join(others)} and {last}"


def _table(shape: Shape) -> str:
    """The keys that describe a shape in a scene file, as words for an error message."""

    def spelt(value: object) -> str:
        """A flag, number or list as it is typed in a scene file."""
        if value is True:
            return "true"
        return f"[{', '.join(map(spelt, value))}]" if isinstance(value, list) else f"{value:.6g}"

    keys = [f"{key} = {spelt(value)}" for key, value in shape.keys.items()]
    return f'kind = "{shape.kind}" with {" and ".join(keys or KINDS[shape.kind].forms[0].required)}'


def normalised_word(word: str) -> str:
    """The word without what does not matter: letter case, separators and British spelling."""
    plain = re.sub(r"[\s_\-‐‑–]+", "", unicodedata.normalize("NFKC", word)).casefold()
    return _SPELLINGS.get(plain, plain)


def match(word: str, names: Collection[str]) -> str | None:
    """The name that `word` stands for, or None. Exact case wins, which tells B from b."""
    if word in names:
        return word
    return next((name for name in names if normalised_word(name) == normalised_word(word)), None)


def shown(value: object) -> str:
    """A value for a message, cut short."""
    if isinstance(value, str):
        return f'"{printable(value)}"'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    try:
        return reprlib.repr(value)
    except ValueError:  # an integer of thousands of digits
        return "a huge number"


def printable(text: str) -> str:
    """A text cut to 60 characters, with escapes for those that cannot be printed."""
    cut = text if len(text) <= 60 else text[:59] + "…"
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in cut)


def listed(names: Iterable[str], last: str = "or") -> str:
    """Names joined as in "a, b or c"."""
    *others, final = names
    return f"{', '.join(others)} {last} {final}" if others else final


def closest(word: str, names: Iterable[str], likeness: float = 0.6) -> str | None:
    """The name that is spelt most like `word`; None if none is close."""
    by_fold = {normalised_word(name): name for name in names}
    near = difflib.get_close_matches(normalised_word(word[:100]), by_fold, n=1, cutoff=likeness)
    return by_fold[near[0]] if near else None


def advice(word: str, names: Collection[str], words: Mapping[str, tuple[str, str]] | None = None) -> str:
    """The end of an error about an unknown word: "did you mean …?", or else the list of names.

    `words` maps synonyms to the name that each stands for and a hint.
    """
    words = words or {}
    near = match(word, words) or closest(word, [*names, *(each for each in words if len(each) > 3)], 0.7)
    if near is None:
        return f"expected {listed(names)}"
    name, hint = (near, "") if near in names else words[near]
    return f'did you mean "{name}"{hint and f", {hint}"}?'


def choice(value: object, names: Collection[str], what: str) -> str:
    """The one of `names` that a value stands for. `what` names such a thing in the error."""
    if not isinstance(value, str):
        raise SceneError(f"expected {listed(names)}, found {shown(value)}")
    name = match(value, names)
    if name is None:
        words = kind_words() if what == "kind" else {}
        raise SceneError(f"unknown {what} {shown(value)}; {advice(value, names, words)}")
    return name


def entries(table: object, names: Collection[str], owner: str) -> dict[str, Any]:
    """A table with its keys spelt as in `names`. Others are refused as an "unknown key for `owner`"."""
    if not isinstance(table, Mapping):
        raise SceneError(f"expected a table of keys, found {shown(table)}")
    found: dict[str, Any] = {}
    for key, value in table.items():
        if not isinstance(key, str):
            raise SceneError(f"a key must be text, found {shown(key)}")
        name = match(key, names)
        if name is None:
            raise SceneError(_unknown(key, value, names, owner), printable(key) or '""')
        if name in found:
            raise SceneError(f'"{name}" is given twice', printable(key))
        found[name] = value
    return found


def _unknown(key: str, value: object, names: Collection[str], owner: str) -> str:
    """The error message for a key that is not among `names`."""
    if isinstance(value, Mapping):
        return f"unknown table for {owner}; {advice(key, names)}"
    stray = match(key, _PROPER_PLACES)
    words = key_words(set(names))
    if stray is None:
        return f"unknown key for {owner}; {advice(key, names, words)}"
    near = words[word][0] if (word := match(key, words)) else closest(key, names)
    return f"this key belongs {_PROPER_PLACES[stray]}" + (f'; or did you mean "{near}"?' if near else "")


def lookup(table: Mapping[Any, Any], name: str) -> Any:
    """One entry of a table whose keys have not been checked yet, or None."""
    key = match(name, [key for key in table if isinstance(key, str)])
    return None if key is None else table[key]


@contextmanager
def under_key(key: str) -> Iterator[None]:
    """Puts `key` in front of the key of any error or warning raised inside."""
    try:
        with notices.with_key_prefix(key):
            yield
    except SceneError as error:
        if error.file:  # about another file, whose place must not be lost
            raise SceneError(str(error), key) from None
        cause = f"line {error.line}: {error.cause}" if error.line else error.cause
        raise SceneError(cause, f"{key}.{error.key}" if error.key else key) from None
