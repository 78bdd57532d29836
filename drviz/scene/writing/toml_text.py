"""Writing plain values and tables as TOML. tomlkit is not used, since it takes seconds on a large matrix."""

import re
from collections.abc import Mapping
from typing import Any

from drviz.core.budget import checkpoint
from drviz.notation.typed_expressions import Written

_WIDTH = 100
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"}


def number(value: float) -> str:
    """The shortest decimal that reads back to the last bit. An integer would lose the sign of −0."""
    written = repr(float(value))
    return written if written == "-0.0" else written.removesuffix(".0")


def string(text: str) -> str:
    """A text as a TOML string, in the kind of quotes that keeps it most legible."""
    if "\\" in text and "'" not in text and text.replace("\n", "").isprintable():  # LaTeX stays legible
        return f"'''\n{text}'''" if "\n" in text else f"'{text}'"
    if "\n" not in text:
        return f'"{"".join(map(_escaped, text))}"'
    # Only a run of quotes, or one next to the closing three, needs its backslash.
    pieces = re.split(r'(\n|(?<!")"(?!"|\Z))', text)
    body = "".join(piece if odd % 2 else "".join(map(_escaped, piece)) for odd, piece in enumerate(pieces))
    return f'"""\n{body}"""'


def _escaped(letter: str) -> str:
    """One character as it is written inside a TOML string in double quotes."""
    if letter in _ESCAPES or letter.isprintable():
        return _ESCAPES.get(letter, letter)
    code = ord(letter)
    if 0xD800 <= code <= 0xDFFF:  # half of a pair, which is no character and cannot be written
        return "\\uFFFD"
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def name(key: str) -> str:
    """A key as TOML, in quotes unless it is ASCII."""
    return key if key.isascii() else string(key)


def inline(value: Any) -> str:
    """A value as TOML, with lists on one line. Values with equal texts are equal to the last bit."""
    if isinstance(value, str):
        return string(value)
    if isinstance(value, Written):  # a number that was typed as an expression, such as pi/6
        return string(value.text)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        checkpoint()
        return f"[{', '.join(map(inline, value))}]"
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{name(key)} = {inline(entry)}" for key, entry in value.items()) + " }"
    return number(value)


def wrapped(value: Any) -> str:
    """A value as TOML, with a line for each row of a long matrix or list of strings."""
    if not (isinstance(value, list) and value and isinstance(value[0], list | str | dict)):
        return inline(value)
    rows = [inline(row) for row in value]
    if sum(len(row) + 2 for row in rows) <= _WIDTH:
        return f"[{', '.join(rows)}]"
    return "[\n" + "".join(f"    {row},\n" for row in rows) + "]"


def document(table: Mapping[str, Any], prefix: str = "") -> str:
    """A table as a TOML document: its keys, then its inner tables, whose headers begin with `prefix`."""
    lines = [
        f"{key} = {wrapped(value)}\n"
        for key, value in table.items()
        if not isinstance(value, dict) and key != "more"
    ]
    for key, value in table.items():
        if key == "more":  # a scene's sets after the first two, as an array of tables
            lines += [f"\n[[{prefix}more]]\n{document(each, f'{prefix}more.')}" for each in value]
        elif key == "parameters":  # a line for each
            lines += [f"\n[{prefix}{key}]\n", *(f"{name(each)} = {inline(value[each])}\n" for each in value)]
        elif isinstance(value, dict):
            lines.append(f"\n[{prefix}{key}]\n{document(value, f'{prefix}{key}.')}")
    return "".join(lines)
