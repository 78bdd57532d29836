"""Changing one value of a hand-written file, so that whatever did not change in it stays as it was typed."""

import difflib
import re
from itertools import zip_longest
from typing import Any

import numpy as np
import tomlkit
from tomlkit.items import Array, Item, String

from drviz.core.errors import SceneError
from drviz.notation import tables
from drviz.notation.typed_expressions import Written, cells_of, without_expressions
from drviz.scene.model import LAYERS
from drviz.scene.reading import matching, syntax
from drviz.scene.writing import toml_text

# Past this many characters, bare numbers were written by a program, and tomlkit would be slow on them.
_GENERATED = 50_000


def revised(key: str, written: str, old: Any, new: Any) -> str:
    """TOML for the value `new`, as close as can be to `written`, which stands for `old`."""
    if toml_text.inline(old) == toml_text.inline(new):
        return written
    if key in ("pinned", "parts"):
        return toml_text.wrapped(new)
    if not isinstance(new, list) or (len(written) > _GENERATED and not re.search("[#\"']", written)):
        return toml_text.wrapped(new)
    item = tomlkit.value(written)
    if key == "layers" and isinstance(item, Array):  # a set, so the writer's order stands
        old = [matching.match(name, LAYERS) for name in item]
        new = [name for name in old if name in new] + [name for name in new if name not in old]
    if key == "inequalities" and isinstance(item, String):
        return _lines(str(item), old, new)
    if isinstance(item, Array) and len(old) == 1 and np.shape(old[0]) == (len(item),) and len(item) > 1:
        written = f"[{written}]"  # a matrix of one row, written flat
    # tomlkit cannot append to a list whose last entry has a comment but no comma.
    for attempt in (written, _with_last_comma(written)):
        kept = _revised(tomlkit.value(attempt), old, new)
        if kept is not None and _holds(kept.as_string(), new):
            return kept.as_string()
    remarks = "".join(f"\n    {comment}" for comment in syntax.comments(written))
    return f"[{remarks}\n    {toml_text.inline(new)[1:]}" if remarks else toml_text.wrapped(new)


def _with_last_comma(written: str) -> str:
    """A TOML list with a comma after its last entry, before any comment there."""
    code = syntax.TOKEN.sub(lambda token: " " * len(token[0]) if token[0][0] == "#" else token[0], written)
    end = len(code[:-1].rstrip())
    return written if code[-1] != "]" or code[end - 1] in "[," else f"{written[:end]},{written[end:]}"


def _holds(written: str, value: list[Any]) -> bool:
    """Whether an edited text reads as the value: a new sign, for one, can join two cells of a string."""
    try:
        found = syntax.parse(f"value = {written}")["value"]
        if isinstance(value[0], str):
            return len(found) == len(value)
        if isinstance(value[0], list):
            return toml_text.inline(tables.matrix(found, len(value[0])).tolist()) == toml_text.inline(
                without_expressions(value)
            )
        return toml_text.inline(tables.vector(found, infinite=True).tolist()) == toml_text.inline(
            without_expressions(value)
        )
    except SceneError:
        return False


def _revised(item: Item, old: Any, new: Any) -> Item | None:
    """A TOML list or string, edited from holding `old` to hold `new`; None if none of it can be kept."""
    if not (isinstance(old, list) and isinstance(new, list) and old and new):
        return None
    if isinstance(item, String):
        return None if isinstance(old[0], str) else _typed_numbers(str(item), old, new)
    if not isinstance(item, Array) or len(item) != len(old):
        return None
    # From the end, so that the indices still to come stay valid.
    for place, before, after in reversed(_changes(old, new)):
        if after is None:
            del item[place]
        elif before is None:
            item.insert(place, _fresh(after))
        else:
            kept = _revised(item.item(place), before, after)
            item[place] = _fresh(after) if kept is None else kept
    return item


def _fresh(value: Any) -> Item:
    """A value as a new tomlkit item, with no formatting to keep."""
    return tomlkit.value(toml_text.inline(value))


def _changes(old: list[Any], new: list[Any]) -> list[tuple[int, Any, Any]]:
    """(Index in `old`, entry before, entry after) for what differs; None marks one added or removed."""
    a, b = [toml_text.inline(entry) for entry in old], [toml_text.inline(entry) for entry in new]
    if len(a) == len(b) and not isinstance(old[0], list | str):  # coordinates do not move
        return [(i, old[i], new[i]) for i in range(len(a)) if a[i] != b[i]]
    return [
        (min(start + offset, end), before, after)
        for tag, start, end, first, last in difflib.SequenceMatcher(None, a, b).get_opcodes()
        if tag != "equal"
        for offset, (before, after) in enumerate(zip_longest(old[start:end], new[first:last]))
    ]


def _lines(text: str, old: list[str], new: list[str]) -> str:
    """TOML for the inequalities `new`, made by editing the string `text` that holds `old`, a line each."""
    if not old or any(line.strip().splitlines() != [line] for line in new):
        return toml_text.wrapped(new)
    lines = text.splitlines()
    places = [index for index, line in enumerate(lines) if line.strip()]
    indent = lines[places[0]][: -len(lines[places[0]].lstrip())]
    places.append(places[-1] + 1)
    for place, before, after in reversed(_changes(old, new)):
        index = places[place]
        lines[index : index + (before is not None)] = [] if after is None else [indent + after]
    return toml_text.string("\n".join(lines) + "\n" * text.endswith("\n"))


def _typed_numbers(text: str, old: list[Any], new: list[Any]) -> Item | None:
    """A vector or matrix in one string, edited in place or made a list; None if its cells are not found."""
    before, after = np.array(old), np.array(new)
    cells = cells_of(text, before.ravel().tolist())
    if cells is None:
        return None
    if before.shape != after.shape:
        spelt = [_entry(text[cell], value) for cell, value in zip(cells, before.flat, strict=True)]
        return _revised(_fresh(np.array(spelt, dtype=object).reshape(before.shape).tolist()), old, new)
    flat = (np.array(numbers, dtype=object).flat for numbers in (old, new))
    for cell, was, now in reversed(list(zip(cells, *flat, strict=True))):
        if toml_text.inline(was) != toml_text.inline(now):
            spelt_now = now.text if isinstance(now, Written) else toml_text.number(now)
            text = text[: cell.start] + spelt_now + text[cell.stop :]
    return _fresh(text)


def _entry(cell: str, value: float) -> str | float:
    """A typed cell as a list entry: its value if it is a plain number, or else its text."""
    return float(value) if re.fullmatch(r"[-+\d.e]+", cell) else cell
