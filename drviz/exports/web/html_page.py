"""The HTML around the player, and the player's modules joined into one script.

The player is the JavaScript that draws and plays a scene in a browser. `show` holds a page's title and the
data for its player.
"""

import base64
import hashlib
import html
import json
import re
import zlib
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path
from string import Template

from drviz.exports.web.content import PageContent
from drviz.scene import embedding
from drviz.version import __version__

PLAYER = Path(__file__).resolve().parent / "player"

# A statement `import { a, b } from "./file.js";`. The group is the file's name.
_IMPORT = re.compile(r'^import \{[\w\s,$]*\} from "[\w./]*/([\w-]+\.js)";\n', re.MULTILINE)
# The word `export` at the start of a line, or a whole line `export {};`.
_EXPORT = re.compile(r"^export (?:\{\};\n)?", re.MULTILINE)
# A line's indent, with the // or /** */ comment that follows it, if any.
_INDENTS_AND_COMMENTS = re.compile(r"^ *(?://.*\n|/\*\*(?:[^*]|\*(?!/))*\*/\n)?", re.MULTILINE)
_TEXTS = {"MARKUP": "player.html", "STYLE": "player.css"}

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; "
    "font-src data:; base-uri 'none'; form-action 'none'"
)

# The empty icon keeps a browser from asking the server for one.
_DOCUMENT = Template("""\
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="$policy">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="drviz $version">
<title>$title</title>
<link rel="icon" href="data:,">
<style>html, body, #player { height: 100%; margin: 0 } noscript p { margin: 0; padding: 1em }</style>
$carried
</head>
<body>
<noscript><p>$title: this page draws with JavaScript. Open it in a browser that allows that.</p></noscript>
<div id="player"></div>
<script>
(() => {
$script
window.drviz = mount(document.getElementById("player"), $given, true);
})();
</script>
</body>
</html>
""")

# The picture is seen until a shadow root covers it. Some notebooks run a script away from its place, and
# some show one output twice. JupyterLab leaves keys alone under its attribute, which is lifted for Ctrl+S,
# Shift+Enter and the like.
_FRAGMENT = Template("""\
<div data-drviz="$key">$fallback</div>
<script>
(() => {
$script
{
  const ours = '[data-drviz="$key"]';
  for (const host of [document.currentScript?.previousElementSibling, ...document.querySelectorAll(ours)]) {
    if (host?.matches(ours) && !host.shadowRoot) host.drviz = mount(host, $given, false);
  }
  addEventListener("keydown", ({ target, key, ctrlKey, metaKey, shiftKey }) => {
    const theirs = ctrlKey || metaKey || (shiftKey && key === "Enter");
    if (target.matches?.(ours)) target.toggleAttribute("data-lm-suppress-shortcuts", !theirs);
  }, true);
}
})();
</script>
""")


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


def document(show: PageContent, carried: str = "") -> str:
    """A whole HTML page that fetches nothing. `carried` is the scene's or lesson's text, for reopening."""
    return _DOCUMENT.substitute(
        policy=_POLICY,
        version=__version__,
        title=_escaped(show.title),
        carried=embedding.html_element(carried) if carried else "",
        script=script(),
        given=_player_input(show),
    )


def fragment(show: PageContent, png: bytes | None = None, width: int = 640) -> str:
    """HTML for a notebook cell; many can share a page. Where scripts do not run, the PNG shows instead."""
    given, fallback = _player_input(show), _escaped(show.title)
    if png is not None:
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        fallback = f'<img src="{source}" width="{width}" alt="{fallback}">'
    key = hashlib.sha256(given.encode()).hexdigest()[:16]
    return _FRAGMENT.substitute(key=key, fallback=fallback, script=script(), given=given)


def _player_input(show: PageContent) -> str:
    """The player's input as a JavaScript literal, with the page's data compressed."""
    data = json.dumps(show.data, separators=(",", ":"), allow_nan=False)
    packed = base64.b64encode(zlib.compress(data.encode())).decode()
    return literal({"engine": show.engine, "packed": packed})


def _escaped(text: str) -> str:
    """The text escaped for HTML. A lone surrogate, as from a file's name, has no UTF-8 and is replaced."""
    return html.escape(text).encode(errors="replace").decode()
