"""TOML text: parsing it, and finding the line of a key for a message."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.scene.reading import single_values
from drviz.scene.reading.matching import normalised_word, printable, shown

# TOML's four kinds of string, a comment, a bracket, = or a line end. What may hide the last three is first.
TOKEN = re.compile(
    r'"""(?:[^\\]|\\.)*?"{3,5}|' r"'''.*?'{3,5}|" r'"(?:[^"\\\n]|\\.)*"|' r"'[^'\n]*'|#[^\n]*|[\[\]{}=\n]",
    re.DOTALL,
)
# No-break, thin, zero-width and other spaces that come with pasted text.
_ODD_SPACE = re.compile(r"[\xa0\u2000-\u200b\u202f\u3000]")


def tidy(text: str) -> str:
    """A text with LF line ends, and with ordinary spaces outside strings and comments, as TOML needs."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if not _ODD_SPACE.search(text):
        return text
    return re.sub(
        f"({TOKEN.pattern})|{_ODD_SPACE.pattern}", lambda found: found[1] or " ", text, flags=re.DOTALL
    )


def comments(text: str) -> list[str]:
    """Each comment in a TOML text, with its #."""
    return [token for token in TOKEN.findall(text) if token[0] == "#"]


def parse(text: str) -> dict[str, Any]:
    """The table in a TOML text. Any fault is raised as a SceneError."""
    if len(text) > limits.FILE_BYTES:
        raise SceneError(f"the text is over the limit of {limits.FILE_BYTES // 10**6} MB")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(text, str(error)) from None
    except RecursionError:
        raise SceneError("the brackets are nested too deeply") from None
    except ValueError:
        raise SceneError("a number has too many digits") from None


def _syntax_error(text: str, message: str) -> SceneError:
    """The parser's message as an error with the line and advice, or else one about an unusable `format`."""
    # A later format may have a syntax of its own.
    if stated := re.search(r"(?im)^format *= *(\d{1,9}) *(#|$)", text):
        try:
            single_values.check_format(int(stated[1]))
        except SceneError as error:
            return SceneError(error.cause, error.key, line=text.count("\n", 0, stated.start()) + 1)
    lines = text.rstrip("\n").split("\n")
    place = re.search(r"\(at line (\d+), column \d+\)$", message)
    line = min(int(place[1]), len(lines)) if place else len(lines)
    fault, written = message.rsplit(" (at ", 1)[0], lines[line - 1].strip()
    key = re.match(r"([\w-]+)\s*=", written)
    cause = f"not valid TOML ({fault[:1].lower()}{fault[1:]}) in {shown(written)}{_hint(fault, written)}"
    return SceneError(cause, printable(key[1]) if key else "", line=line)


def _hint(fault: str, written: str) -> str:
    """Advice to append to a TOML error about the line `written`; "" if there is none."""
    if "overwrite" in fault or "twice" in fault:
        return "; a key or table may be given only once"
    if re.search("[“”‘’„]", written):
        return '; use straight quotes ("), not curly ones'
    if "\\" in written:
        return "; put text with backslashes in 'single quotes'"
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", written):
        return "; write true or false in small letters"
    if written.startswith("```"):
        return "; remove the ``` lines that came with the pasted text"
    if fault.startswith(("Invalid value", "Unclosed array", "Expected newline")):
        return '; close every bracket, and put words and expressions in quotes: "cone", "1/3", "1 0; 0 1"'
    return ""


@dataclass(frozen=True)
class Statement:
    """A TOML table header, or a key with its value. Positions count characters of the whole text."""

    path: tuple[str, ...]  # the tables of a [[list]] count from 1, as in ("stop", "2", "caption")
    line: int
    start: int  # of its first line
    end: int  # past its last line
    value: slice | None  # None for a header


def statements(text: str) -> Iterator[Statement]:
    """The statements of valid TOML, in order."""
    table: tuple[str, ...] = ()
    counts: dict[str, int] = {}
    depth = start = equals = comment = 0
    line = 1
    for token in TOKEN.finditer(text + "\n"):
        mark = token[0]
        depth += (mark in ("[", "{")) - (mark in ("]", "}"))
        if depth:
            continue
        if mark == "=":
            equals = token.end()
        elif mark[0] == "#":
            comment = token.start() + 1
        elif mark == "\n":
            code = text[start : comment - 1 if comment else token.start()].rstrip()
            end = min(token.end(), len(text))
            if equals:
                value = slice(start + len(code) - len(code[equals - start :].lstrip()), start + len(code))
                yield Statement(table + _path(text[start : equals - 1]), line, start, end, value)
            elif code:
                table = _path(code.strip().strip("[]"))
                if code.endswith("]]") and len(table) == 1:
                    counts[table[0]] = counts.get(table[0], 0) + 1
                if table[0] in counts:
                    table = (table[0], str(counts[table[0]]), *table[1:])
                yield Statement(table, line, start, end, None)
            line += text.count("\n", start, end)
            start, equals, comment = end, 0, 0


def _path(key: str) -> tuple[str, ...]:
    """The parts of a dotted key, without quotes or spaces."""
    return tuple(part.strip(" \t\"'") for part in key.split("."))


def line_of(text: str, key: str) -> int | None:
    """The line of a dotted key in valid TOML, or else of the nearest table around it."""
    wanted = key.split(".")
    best, found = (0, 0, 0), None
    for statement in statements(text):
        pairs = list(zip(statement.path, wanted, strict=False))
        if all(normalised_word(have) == normalised_word(want) for have, want in pairs):
            score = (len(pairs), sum(have == want for have, want in pairs), -len(statement.path))
            if score > best:
                best, found = score, statement.line
    return found


@contextmanager
def located(text: str, file: str) -> Iterator[None]:
    """Adds the file, and the line of its key, to any error raised inside."""
    try:
        yield
    except SceneError as error:
        line = error.line or (line_of(text, error.key) if error.key else None)
        raise SceneError(error.cause, error.key, file, line) from None
