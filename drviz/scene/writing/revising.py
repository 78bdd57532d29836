"""Bringing a hand-written file up to date with a scene, touching only the statements that changed.

A statement is a table's header, or a key with its value. Tables f and g describe the first two sets or
functions, and "more" the others. A full table has every key; `needed` has those that must be written.
"""

import re
from collections.abc import Iterator
from typing import Any

import tomlkit

from drviz.scene.reading import matching, syntax
from drviz.scene.reading.syntax import Statement
from drviz.scene.writing import revising_values, toml_text
from drviz.scene.writing.contents import Table, short_table

Edit = tuple[int, int, str]  # what replaces the text between two positions


def revised(text: str, old: Table, new: Table) -> str:
    """A file's text, which holds the scene's full table `old`, changed to hold `new`."""
    text = text if text.endswith("\n") else text + "\n"
    straight = _likeness(old["f"], new["f"]) + _likeness(old["g"], new["g"])
    if _likeness(old["g"], new["f"]) + _likeness(old["f"], new["g"]) > straight:
        text, old = _swapped(text), old | {"f": old["g"], "g": old["f"]}
    needed = short_table(new)
    del needed["format"]
    groups = _groups(text)
    edits = list(_table_edits(text, groups[""], *(_top(table) for table in (old, new, needed))))
    added: Table = {}
    for name in matching.TABLES:
        group = groups[name]
        if not group:
            added |= {name: needed[name]} if name in needed else {}
        elif name not in new:
            edits += [_removal(text, statement) for statement in group]
        elif name == "more":
            parts = [
                [each for each in group if each.path[1:2] == (str(i + 1),)] for i in range(len(old[name]))
            ]
            if len(old[name]) == len(new[name]) and all(parts):
                for part, before, after, kept in zip(parts, old[name], new[name], needed[name], strict=True):
                    edits += _table_edits(text, part, before, after, kept)
            else:
                edits += [_removal(text, statement) for statement in group]
                added[name] = needed[name]
        elif len(group[0].path) == 1 and group[0].value is not None:
            value = group[0].value
            written = _inline(text[value], old.get(name, {}), new[name], needed.get(name, {}))
            edits.append((value.start, value.stop, written))
        elif name == "parameters":
            edits += _parameter_edits(text, group, old.get(name, {}), new[name])
        else:
            edits += _table_edits(text, group, old[name], new[name], needed.get(name, {}))
    return _applied(text, edits) + toml_text.document(added)


def _top(table: Table) -> Table:
    """The table's top-level keys, such as title and start, without its inner tables."""
    return {key: table[key] for key in matching.TOP_KEYS if key in table}


def _groups(text: str) -> dict[str, list[Statement]]:
    """The statements of each table, with those of the top level under ""."""
    groups: dict[str, list[Statement]] = {name: [] for name in ("", *matching.TABLES)}
    for statement in syntax.statements(text):
        groups[matching.match(statement.path[0], matching.TABLES) or ""].append(statement)
    return groups


def _applied(text: str, edits: list[Edit]) -> str:
    """The text with all the edits made. They must not overlap."""
    pieces, done = [], 0
    for start, end, replacement in sorted(edits, key=lambda edit: edit[:2]):
        pieces += [text[done:start], replacement]
        done = end
    return "".join(pieces) + text[done:]


def _table_edits(text: str, group: list[Statement], old: Table, new: Table, needed: Table) -> Iterator[Edit]:
    """The edits that turn one table's statements from `old` to `new`, adding the `needed` keys it lacks."""
    missing = dict(needed)
    for statement in group:
        if (value := statement.value) is None:
            continue
        key = matching.match(statement.path[-1], old)
        if key is None or key not in new:
            yield _removal(text, statement)
        else:
            missing.pop(key, None)
            yield value.start, value.stop, _value(key, text[value], old[key], new[key])
    last = group[-1]
    # New keys take the indent of their neighbour, and its "f." if it is dotted.
    lead = re.split(r"[=\[]", text[last.start : last.end], maxsplit=1)[0]
    lead = lead[: lead.rfind(".") + 1] or lead[: len(lead) - len(lead.lstrip())]
    lines = (f"{lead}{toml_text.name(key)} = {toml_text.wrapped(missing[key])}\n" for key in missing)
    yield last.end, last.end, "".join(lines)


def _value(key: str, written: str, old: Any, new: Any) -> str:
    """The TOML of one value, changed from `written`, which holds `old`, to hold `new`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return _inline(written, old, new, _changed(old, new))
    return revising_values.revised(key, written, old, new)


def _changed(old: Table, new: Table) -> Table:
    """The keys to write for a parameter: all if any changed, since an omitted end follows the value."""
    return {} if same(old, new) else new


def _parameter_edits(text: str, group: list[Statement], old: Table, new: Table) -> Iterator[Edit]:
    """The edits to [parameters], in which each has one line, or else a table or dotted keys of its own."""
    gone, come = ([name for name in one if name not in other] for one, other in ((old, new), (new, old)))
    if len(gone) == len(come) == 1 and list(old).index(gone[0]) == list(new).index(come[0]):  # renamed
        for statement in group:
            head = text[statement.start : statement.value.start if statement.value else statement.end]
            if statement.path[1:] == (gone[0],) and statement.value and head.count(gone[0]) == 1:
                found = re.search(f"[\"']?{gone[0]}[\"']?", head)
                assert found
                yield statement.start + found.start(), statement.start + found.end(), toml_text.name(come[0])
                new = {gone[0] if name == come[0] else name: entry for name, entry in new.items()}
    lines = [each for each in group if len(each.path) == 1 or (len(each.path) == 2 and each.value)]
    spread = {each.path[1] for each in group if each not in lines}
    for name in spread:
        own = [each for each in group if each.path[1:2] == (name,)]
        if name not in new:
            yield from (_removal(text, each) for each in own)
            continue
        before, after = (
            entry if isinstance(entry, dict) else {"value": entry} for entry in (old[name], new[name])
        )
        yield from _table_edits(text, own, before, after, _changed(before, after))
    needed = {name: entry for name, entry in new.items() if name not in spread}
    if lines:
        yield from _table_edits(text, lines, old, new, needed)
    elif needed:
        yield len(text), len(text), toml_text.document({"parameters": needed})


def _removal(text: str, statement: Statement) -> Edit:
    """The edit that removes a statement but keeps its comments."""
    comments = syntax.comments(text[statement.start : statement.end])
    return statement.start, statement.end, "".join(f"{comment}\n" for comment in comments)


def _inline(written: str, old: Table, new: Table, needed: Table) -> str:
    """The TOML of an inline table, changed from holding `old` to hold `new`."""
    if same(old, new):
        return written
    table: Any = tomlkit.value(written)
    parts, missing = [], dict(needed)
    for spelt in table:
        key = matching.match(spelt, old)
        if key is not None and key in new:
            missing.pop(key, None)
            value = _value(key, table.value.item(spelt).as_string(), old[key], new[key])
            parts.append(f"{tomlkit.key(spelt).as_string()} = {value}")
    parts += [f"{toml_text.name(key)} = {toml_text.inline(value)}" for key, value in missing.items()]
    return f"{{ {', '.join(parts)} }}"


def same(one: Any, other: Any) -> bool:
    """Whether two tables, or values, are equal to the last bit."""
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    return one == other and toml_text.inline(one) == toml_text.inline(other)


def _likeness(old: Table, new: Table) -> float:
    """A score for how much of one term's text would serve for another. Name and colour count for little."""
    if old["kind"] != new["kind"]:
        return 0.0
    score = 1.0
    for key in old.keys() & new.keys():
        before, after = old[key], new[key]
        if before == after:
            share = 1.0
        elif isinstance(before, list) and before:
            share = len(set(map(repr, before)) & set(map(repr, after))) / (len(before) + 1)
        else:
            share = 0.0
        score += 0.01 * share if key in matching.LOOK_KEYS else 1 + share
    return score


def _swapped(text: str) -> str:
    """A text with the names of tables f and g exchanged and, if they have headers, their places too."""
    groups = _groups(text)
    renamings = []
    for name in "fg":
        headed = groups[name][0].value is None
        for statement in groups[name][:1] if headed else groups[name]:
            place = text.index(statement.path[0], statement.start)
            letter = text[place].translate(str.maketrans("fgFG", "gfGF"))
            renamings.append((place, place + 1, letter))
    text = _applied(text, renamings)
    if any(groups[name][0].value is not None for name in "fg"):
        return text
    f, g = _block(text, groups["f"]), _block(text, groups["g"])
    return _applied(text, [(f.start, f.stop, text[g]), (g.start, g.stop, text[f])])


def _block(text: str, group: list[Statement]) -> slice:
    """Where a table is in the text, with the comments just above it, and those below that a gap ends."""
    start, end = group[0].start, group[-1].end
    floor = max((other.end for other in syntax.statements(text) if other.end <= start), default=0)
    while start > floor and text[(above := text.rfind("\n", 0, start - 1) + 1) : start].strip():
        start = above
    # Lines of comment that end at a blank line or at the end of the text.
    below = re.compile(r"(?:[ \t]*#.*\n)+(?=[ \t]*(?:\n|\Z))").match(text, end)
    return slice(start, below.end() if below else end)
