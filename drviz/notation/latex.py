"""LaTeX as the keyboard text that the other readers know. An unknown command stays, for them to refuse."""

import re

from drviz.errors import SceneError
from drviz.notation.text import quoted

GAP = "\u2001"  # a \quad: it may part two things, and never stands inside a product
MATRIX = r"(?:[pbB]|small)?matrix\*?"

_COMMANDS = {
    "π": "pi",
    "∞": "infty",
    "*": "cdot times ast",
    "/": "div",
    "|": "lvert rvert vert",
    "‖": "lVert rVert Vert",
    "⟨": "langle",
    "⟩": "rangle",
    "[": "lbrack",
    "]": "rbrack",
    "{": "lbrace",
    "}": "rbrace",
    "∑": "sum",
    "∈": "in",
    "∀": "forall",
    "∧": "land wedge",
    "∨": "lor vee",
    "≤": "le leq leqslant leqq lt",
    "≥": "ge geq geqslant geqq gt",
    "⪯": "preceq",
    "⪰": "succeq",
    "≠": "ne neq",
    ":": "mid colon",
    "°": "degree",
    "...": "dots ldots cdots vdots ddots dotsc dotsb",
    "•": "item bullet",
    GAP: "quad qquad hfill eqno",
    " ": "enspace thinspace space",
    "": "displaystyle textstyle limits nonumber notag hline middle "
    + " ".join(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")),
}
_SIGNS = {name: sign for sign, names in _COMMANDS.items() for name in names.split()}
_ARGUMENT = r"(\{[^{}]*\}|[0-9]|\\pi|[xyz])"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\\\\*?(?:\[[-0-9. ]+(?:pt|em|ex|mm|cm)\])?|\\cr\b|\\newline\b", ";"),
        (r"\\(?:tag\*?|label|[hv]?phantom)\s*\{(?:[^{}]|\{[^{}]*\})*\}", " "),
        (r"\\tag ?[0-9]", " "),
        (r"\\hspace\*?\{[^{}]*\}", GAP),
        (r"\\(?:left|right)\.|\\(?:left|right)(?![a-zA-Z])|\\!", ""),
        (r"\^\s*(?:\\circ|\{\\circ\})", "°"),
        (r"\\(?:text(?:rm|bf|it|sf)?|mbox)\s*\{([^{}]*)\}", r" \1 "),
        (r"\\(?:mathrm|mathit|mathsf|operatorname)\s*(?:\{([^{}]*)\}|(\w))", r"\1\2"),
        (r"\^\s*(?:\{\s*(?:\\top|\\intercal|T)\s*\}|\\top|\\intercal)", "^T "),
        (r"\\(?:mathbf|boldsymbol|bm|vec|mathbb)\s*(?:\{\s*(\w)\s*\}|(\w))", r"\\bold\1\2"),
        (r"\\boldx(?![_0-9])", "𝐱"),
        (r"\\bold1", "𝟏"),
        (r"\\bold(?=\w)", ""),
        (rf"\\[tdc]?frac\s*{_ARGUMENT}\s*{_ARGUMENT}", r"\\frac{\1}{\2}"),
        (r"\{(\{[^{}]*\})\}", r"\1"),
        (r"\\sqrt\[3\]", r"\\cbrt"),
        (r"\\sqrt\s+", r"\\sqrt"),
        (r"(?<![0-9.])([0-9]{1,3})\\,(?=[0-9]{3}(?![0-9]))", r"\1"),
        (r"\{,\}(?![0-9]{3}(?![0-9]))", "."),
        (r"\\[,:; ]|~(?!=)", " "),
        (r"\\\|", "‖"),
        (r"\\([{}%&])", r"\1"),
        (r"\$\s+\$|\\\)\s*\\\(", GAP),
        (r"\$|\\[][()]", " "),
    )
]
_MATRIX = re.compile(rf"\\begin\{{({MATRIX})\}}(?:\[[lcr]\])?((?:(?!\\begin).)*?)\\end\{{\1\}}", re.DOTALL)
_ARRAY = re.compile(
    r"(?:[(\[]\s*)\\begin\{(array)\}\{[^{}]*\}((?:(?!\\begin).)*?)\\end\{\1\}\s*[)\]]", re.DOTALL
)
_BARE_ARRAY = re.compile(r"\\begin\{(array|tabular)\}\{[^{}]*\}((?:(?!\\begin).)*?)\\end\{\1\}", re.DOTALL)
_ENVIRONMENT = re.compile(
    r"\\begin\{(?:array|alignat\*?|alignedat)\}\{[^{}]*\}|\\(?:begin|end)\{(?:array|align(?:ed)?(?:at)?"
    rf"|[dr]?cases|eqnarray|equation|gather(?:ed)?|split|subequations|itemize|enumerate|{MATRIX})\*?\}}"
)


def from_latex(text: str) -> str:
    """Matrices become lists of rows, and the rows of other environments end in semicolons."""
    if "\\" not in text and "$" not in text and "{,}" not in text:
        return text
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    text = re.sub(r"\\([a-zA-Z]+)", lambda found: _SIGNS.get(found[1], found[0]), text)
    if "\\end" in text:
        for pattern in (_MATRIX, _ARRAY, _BARE_ARRAY):
            text = pattern.sub(_rows, text)
    return _ENVIRONMENT.sub(";", text)


def _rows(found: re.Match[str]) -> str:
    if re.search("[≤≥=<>⪯⪰∈]", found[2]):  # it only lines up inequalities
        return found[0]
    rows = [row for row in found[2].split(";") if row.strip()]
    return "[" + ", ".join(f"[{', '.join(map(_cell, row.split('&')))}]" for row in rows) + "]"


def _cell(text: str) -> str:
    """Without the spaces and commas that would split it in a list."""
    cell = re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(text.split()))
    if not cell or re.search(r" |,(?![0-9])|[1-9],[0-9]{3}(?![0-9])", cell):
        raise SceneError(f"expected one number in each cell of the matrix, found {quoted(text)}")
    return cell.replace(",", ".")
