"""The player's modules, markup and style as one classic script, which needs no server and no build step."""

import json
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

PLAYER = Path(__file__).resolve().parent / "player"

_IMPORT = re.compile(r'^import \{[\w\s,$]*\} from "[\w./]*/([\w-]+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?:\{\};\n)?", re.MULTILINE)
_INDENTS_AND_COMMENTS = re.compile(
    r"^ *(?://.*\n|/\*\*(?:[^*]|\*(?!/))*\*/\n)?", re.MULTILINE
)  # indents and comments
_TEXTS = {"MARKUP": "player.html", "STYLE": "player.css"}


def literal(value: object) -> str:
    """JSON that can stand inside a script element, whatever its strings hold."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def modules() -> dict[str, str]:
    """Each module's source by its file's name, ordered so that a module follows those that it imports."""
    sources = {path.name: path.read_text("utf-8") for path in sorted(PLAYER.rglob("*.js"))}
    order = TopologicalSorter({name: _IMPORT.findall(source) for name, source in sources.items()})
    return {name: sources[name] for name in order.static_order()}


@cache
def script() -> str:
    """The whole player as one script. Its modules share one scope, so their top-level names must differ."""
    texts = [
        f"const {name} = {literal((PLAYER / file).read_text('utf-8'))};" for name, file in _TEXTS.items()
    ]
    bodies = [_EXPORT.sub("", _IMPORT.sub("", source)) for source in modules().values()]
    return _INDENTS_AND_COMMENTS.sub("", "\n".join(['"use strict";', *texts, *bodies]))
