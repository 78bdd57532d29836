"""Rewriting typed LaTeX as plain text for the parser. An unknown command stays, and is refused later."""

import re
from collections.abc import Callable

from drviz.core.errors import SceneError
from drviz.notation import parameter_names
from drviz.notation.argument_commas import with_arguments_parted
from drviz.notation.notices import collected
from drviz.notation.parser import FUNCTIONS
from drviz.notation.text import quoted

GAP = "\u2001"  # a \quad: it may part two things, and never stands inside a product
MATRIX = r"(?:[pbB]|small)?matrix\*?"  # the names of the matrix environments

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
    r"\floor(": "lfloor",
    r"\ceil(": "lceil",
    ")": "rfloor rceil",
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
_SIGNS = {name: sign for sign, commands in _COMMANDS.items() for name in commands.split()}
_ARGUMENT = r"(\{[^{}]*\}|[0-9π]|[xyz])"  # an argument of \frac: in braces, or one character


def _unwrapped(found: re.Match[str]) -> str:
    """The argument of a command that only sets a font, kept apart from the letters on either side."""
    word = found["braced"] or found["bare"] or ""
    before, after = (
        found.string[found.start() - 1 : found.start()],
        found.string[found.end() : found.end() + 1],
    )
    if word.lower() in FUNCTIONS and word not in parameter_names.known():
        return f"\\{word}" + " " * after.isalpha()
    if word in ("and", "or"):
        return f" {word} "
    return " " * (before.isalpha() and before.isascii()) + word


# Patterns and their replacements, applied in this order.
_RULES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"\\\\\*?(?:\[[-0-9. ]+(?:pt|em|ex|mm|cm)\])?|\\cr\b|\\newline\b", ";"),  # the end of a row
    (r"\\(?:tag\*?|label|[hv]?phantom)\s*\{(?:[^{}]|\{[^{}]*\})*\}", " "),  # tags, labels and phantoms
    (r"\\tag ?[0-9]", " "),
    (r"\\hspace\*?\{[^{}]*\}", GAP),
    (r"(?<![mM]a)x\\left\((?=[0-9]+\\right)", r"x*\\left("),  # a product, unlike MATLAB's x(2)
    # Signs come before commands are dropped, or \le\mathrm{x} would become \lex.
    (r"\\([a-zA-Z]+)", lambda found: _SIGNS.get(found[1], found[0])),
    (
        r"\\(?:left|right)\.|(?<!\\log)\\left(?![a-zA-Z])|\\right(?![a-zA-Z])|\\!",
        "",
    ),  # the parser warns of \log\left
    (r"\^\s*(?:\\circ|\{\\circ\})", "°"),  # a raised circle
    (r"\\(?:text(?:rm|bf|it|sf)?|mbox)\s*\{([^{}]*)\}", r" \1 "),  # words in a formula
    (r"\\(?:mathrm|mathit|mathsf|operatorname\*?)\s*(?:\{(?P<braced>[^{}]*)\}|(?P<bare>\w))", _unwrapped),
    (r"\^\s*(?:\{\s*(?:\\top|\\intercal|T)\s*\}|\\top|\\intercal)", "^T "),  # a transpose
    # A bold letter or digit is marked as \bold, for the next three rules.
    (r"\\(?:mathbf|boldsymbol|bm|vec|mathbb)\s*(?:\{\s*(\w)\s*\}|(\w))", r"\\bold\1\2"),
    (r"\\boldx(?![_0-9])", "𝐱"),
    (r"\\bold1", "𝟏"),
    (r"\\bold(?P<braced>)(?P<bare>\w)", _unwrapped),
    (rf"\\[tdc]?frac\s*{_ARGUMENT}\s*{_ARGUMENT}", r"\\frac{\1}{\2}"),  # \frac12 and its like
    (r"\{(\{[^{}]*\})\}", r"\1"),  # doubled braces
    (r"\\sqrt\[3\]", r"\\cbrt"),
    (r"\\sqrt\s+", r"\\sqrt"),
    (r"(?<![0-9.])([0-9]{1,3})\\,(?=[0-9]{3}(?![0-9]))", r"\1"),  # a thin space between thousands
    (r"\{,\}(?![0-9]{3}(?![0-9]))", "."),  # a decimal comma
    (r"\\[,:; ]|~(?!=)", " "),  # small spaces
    (r"\\\|", "‖"),
    (r"\\([{}%&])", r"\1"),  # escaped signs
    (r"\$\s+\$|\\\)\s*\\\(", GAP),  # one formula ends and the next begins
    (r"\$|\\[][()]", " "),  # the delimiters of a formula
)
_REWRITES = [(re.compile(pattern), replacement) for pattern, replacement in _RULES]
# A matrix, an array in brackets, and an array or table without them. Group 2 of each is the body.
_MATRIX = re.compile(rf"\\begin\{{({MATRIX})\}}(?:\[[lcr]\])?((?:(?!\\begin).)*?)\\end\{{\1\}}", re.DOTALL)
_ARRAY = re.compile(
    r"(?:[(\[]\s*)\\begin\{(array)\}\{[^{}]*\}((?:(?!\\begin).)*?)\\end\{\1\}\s*[)\]]", re.DOTALL
)
_BARE_ARRAY = re.compile(r"\\begin\{(array|tabular)\}\{[^{}]*\}((?:(?!\\begin).)*?)\\end\{\1\}", re.DOTALL)
# The start or end of an environment that lays out rows.
_ENVIRONMENT = re.compile(
    r"\\begin\{(?:array|alignat\*?|alignedat)\}\{[^{}]*\}|\\(?:begin|end)\{(?:array|align(?:ed)?(?:at)?"
    rf"|[dr]?cases|eqnarray|equation|gather(?:ed)?|split|subequations|itemize|enumerate|{MATRIX})\*?\}}"
)


def from_latex(text: str) -> str:
    """LaTeX as plain text. Matrices become lists of rows, and other environments' rows end in semicolons."""
    if "\\" not in text and "$" not in text and "{,}" not in text:
        return text
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    if "\\end" in text:
        for pattern in (_MATRIX, _ARRAY, _BARE_ARRAY):
            text = pattern.sub(_rows, text)
    return _ENVIRONMENT.sub(";", text)


def _rows(found: re.Match[str]) -> str:
    """A matched matrix environment as a list of rows; unchanged if it only lines up inequalities."""
    if re.search("[≤≥=<>⪯⪰∈]", found[2]):  # it only lines up inequalities
        return found[0]
    rows = [row for row in found[2].split(";") if row.strip()]
    return "[" + ", ".join(f"[{', '.join(map(_cell, row.split('&')))}]" for row in rows) + "]"


def _cell(text: str) -> str:
    """One cell of a matrix, without the spaces and commas that would split it in a list."""
    with collected():  # the cell is warned of when it is read
        # A space is kept only between two digits.
        cell = with_arguments_parted(re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(text.split())), "\0")
    # A space, or a comma that is not plainly a decimal one.
    if not cell or re.search(r" |,(?![0-9])|[1-9],[0-9]{3}(?![0-9])", cell):
        raise SceneError(f"expected one number in each cell of the matrix, found {quoted(text)}")
    return cell.replace(",", ".").replace("\0", ",")
