"""Reading single values of a scene file: text, flags, counts, colours and numbers with a range."""

import re
from collections.abc import Collection

import numpy as np

from drviz.core.errors import SceneError
from drviz.notation import numbers
from drviz.scene.model import FORMAT
from drviz.scene.reading.matching import choice, shown


def text(value: object) -> str:
    if not isinstance(value, str):
        raise SceneError(f"expected text in quotes, found {shown(value)}")
    return str(value)


def flag(value: object) -> bool:
    """A boolean, given as one or as the text "true" or "false"."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str) and value.strip().lower() in ("true", "false"):
        return value.strip().lower() == "true"
    raise SceneError(f"expected true or false, found {shown(value)}")


def whole(value: object, least: int, most: int) -> int:
    """A whole number from `least` to `most`, given as a number or an expression."""
    found = numbers.number(value)
    if found != int(found) or not least <= found <= most:
        raise SceneError(f"expected a whole number from {least:,} to {most:,}, found {found:.15g}")
    return int(found)


def positive(value: object) -> float:
    found = numbers.number(value)
    if found <= 0:
        raise SceneError(f"expected a number above 0, found {found:g}")
    return found


def relaxation(value: object) -> float:
    """A method's relaxation, a number above 0 and at most 2."""
    found = numbers.number(value)
    if not 0 < found <= 2:
        raise SceneError(f"expected a number above 0 and at most 2, found {found:.15g}")
    return found


def color(value: object) -> str:
    """Any CSS colour, as "#rrggbb". Empty text stays empty."""
    written = text(value).strip()
    if not written or re.fullmatch(r"#[0-9a-fA-F]{6}", written):
        return written
    from PIL import ImageColor  # few scenes need it

    try:
        return "#" + bytes(ImageColor.getrgb(written)[:3]).hex()
    except ValueError:
        raise SceneError(f'expected a colour such as "#0072b2" or "teal", found {shown(value)}') from None


def choices(value: object, names: Collection[str], what: str) -> tuple[str, ...]:
    """A list of names, or one string of them with commas between, without repeats."""
    if isinstance(value, str):
        value = [word for word in value.split(",") if word.strip()]
    if not isinstance(value, list | tuple | set | frozenset):
        raise SceneError(f"expected a list of names, found {shown(value)}")
    return tuple(dict.fromkeys(choice(word, names, what) for word in value))


def check_format(value: object) -> None:
    """Refuses a file's `format` number unless it is absent or the one that this drviz reads."""
    if value is None:
        return
    try:
        found = numbers.number(value)
    except SceneError:
        found = 0.0
    if found > FORMAT:
        cause = f"this file is of format {found:g}, newer than the format {FORMAT} that this drviz reads"
        raise SceneError(f"{cause}; update drviz", "format")
    if found != FORMAT:
        raise SceneError(f"expected {FORMAT}, found {shown(value)}", "format")
