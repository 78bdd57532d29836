"""A user's LaTeX formula as a MathML tree, read by latex2mathml, then checked and spaced as TeX would.

The library lets much pass in silence: it prints an unknown command, and drops an unknown environment. The
checks here turn each such case into a `FormulaError`.
"""

import re
import unicodedata
from collections.abc import Callable
from itertools import accumulate
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol

from drviz.text.spans import in_alphabet

SCRIPTED = {"msub": 2, "msup": 2, "msubsup": 3, "munder": 2, "mover": 2, "munderover": 3}  # tag: children
_LONGEST, _DEEPEST, _MOST_SPACE = 1000, 24, 100  # characters, elements within elements, and ems
# The opening of an environment, a command, an escaped sign, or any one character.
_TOKEN = re.compile(r"(?s)\\begin\s*\{[^{}]*\}|\\[A-Za-z]+|\\.|.")
# A definition can expand without end. The others would be read, and then have no effect or a wrong one.
_REFUSED = re.compile(
    r"\\(def|newcommand|newenvironment|DeclareMathOperator|(text|f)?color(box)?|href|class|style|tag|unicode"
    r"|rule|h(dash)?line|[bx]?cancel|sideset|genfrac|verb|[Hh]uge|[Ll]arge|LARGE"
    r"|math(?!(bb|bf|cal|scr|frak|it|rm|sf|tt|op|rel|bin|ord|open|close|ring|strut|[clr]lap)$).*"
    r"|begin(?!\{([pbBvV]?matrix\*?|smallmatrix|array|cases|align\*|split|displaylines)\}).*)"
)
_OPERATORS = "arg|cone|conv|diag|dist|dom|epi|Fix|Id|proj|prox|rank|ri|sign|span|supp"
_UNIT = r"\s*(?:in|mm|cm|pt|em|ex|pc|bp|dd|cc|sp|mu)"
# What the library does not know, or misreads, is rewritten first.
_REWRITTEN: dict[str, str | Callable[[re.Match[str]], str]] = {
    rf"\\({_OPERATORS})(?![A-Za-z])": r"\\operatorname{\1}",
    r"\\operatorname\*?\{arg(?:\\[,; ])?(min|max)\}": r"\\arg\1 ",
    r"\\operatorname\*?+(?!\s*\{[A-Za-z ]+\})": r"\\mathrm",
    r"\\([RNZ])(?![A-Za-z])": r"\\mathbb{\1}",
    r"(\\math[a-z]+)\{": r"\1 {",  # or \mathrm{d} is italic
    r"\\(begin|end)\s*\{align(ed)?\}": r"\\\1{align*}",
    r"\\(begin|end)\s*\{gather(ed|\*)?\}": r"\\\1{displaylines}",
    r"\\(begin|end)\s*\{dcases\}": r"\\\1{cases}",
    r"(?s)\\begin\{(.matrix)\}.*?\\end\{\1\}": r"{\g<0>}",  # so that its brackets fit it, and not its row
    r"\\begin\{Vmatrix\}": r"\\left\\|\\begin{matrix}",
    r"\\end\{Vmatrix\}": r"\\end{matrix}\\right\\|",
    r"\\\\\[[\d.]+[a-z]{2}\]": r"\\\\",
    # 2in is a length only after a command such as \hspace.
    rf"(\\text\w*\s*\{{[^}}]*|\\(?:[hm]s[a-z]+|m?kern)\s*\{{?-?[\d.]+)|(\d)(?={_UNIT})": (
        lambda found: found[1] or found[2] + "{}"
    ),
    r"\\text(?=\{[^{}]*\$)": r"\\hbox",  # which may have $…$ inside
    r"\\not\s*=": r"\\ne ",
    r"\\dots(?=\s*[-+=<>])": r"\\cdots",
    r"\\(begin|end)\s*\{equation\*?\}|\\(nonumber|notag)(?![A-Za-z])|\\label\{[^{}]*\}": " ",
    r":=|\\coloneqq": "≔",
    r"([A-Za-z])[\u0304\u0305]": r"\\bar{\1}",
}
_MACROS = r"\newcommand{\norm}[1]{{\left\|#1\right\|}}\newcommand{\abs}[1]{{\left|#1\right|}}"
_ALPHABETS = ("double-struck", "script", "fraktur", "sans-serif", "monospace")
_USUAL_FORMS = str.maketrans("⟂⧵", "⊥∖")
_EMS = {"em": 1, "in": 7.2, "cm": 2.8, "pc": 1.2, "cc": 1.3, "ex": 0.5, "mm": 0.3}  # other units are 0.1
WITH_LIMITS = "∑∏∐⋂⋃⋀⋁⨀⨁⨂⨆"  # large operators, whose scripts go above and below in a displayed formula
_OPERATIONS, _NOT_RELATIONS = "+−±∓×·⋅÷∘∩∪∖⊕⊖⊗⊙∧∨⋆∗*", "∞∂∇∅∀∃¬⊤∠√|‖⋯⋮⋱"
_THIN, _MEDIUM, _THICK = "0.167em", "0.222em", "0.278em"


class FormulaError(Exception):
    """A formula cannot be set. The message says why, as a clause that can follow a colon."""


def to_mathml(source: str, display: bool) -> Element:
    """Read the LaTeX between a formula's delimiters. A `display` formula is set large, as $$…$$ is."""
    if len(source) > _LONGEST:
        raise FormulaError(f"it is longer than {_LONGEST:,} characters")
    source = source.replace("Ū", "U\u0304").replace("ū", "u\u0304")
    for pattern, replacement in _REWRITTEN.items():
        source = re.sub(pattern, replacement, source)
    _check_tokens(_TOKEN.findall(source))
    try:
        tree = convert_to_element(_MACROS + source, display="block" if display else "inline")
    except RecursionError:
        raise FormulaError("it is nested too deeply") from None
    except Exception as error:  # its own errors share no base class, and are told only by their names
        words = re.findall("[A-Z][a-z]+", type(error).__name__)[:-1]
        own = type(error).__module__.startswith("latex2mathml") and "Tokens" not in words
        raise FormulaError(" ".join(words).lower() if own else "an argument is missing") from None
    _tidy(tree, depth=0)
    if not "".join(tree.itertext()).strip():
        raise FormulaError("it is empty")
    if sum(abs(ems(length)) for each in tree.iter() for _, length in each.items()) > _MOST_SPACE:
        raise FormulaError("its spaces are too wide")
    _add_spaces(tree, in_script=False)
    return tree


def ems(length: str) -> float:
    """A length such as 3mm, converted roughly to ems; 0 if the text is no length."""
    # A signed number, and perhaps a unit of two letters.
    found = re.fullmatch(r"[-+]*?(-?[\d]*\.?\d+(?:e\d+)?)\s*([a-z]{2})?", length)
    return float(found[1]) * _EMS.get(found[2], 0.1) if found else 0.0


def _check_tokens(tokens: list[str]) -> None:
    """Refuse control characters, a bare %, unsupported commands and unmatched braces."""
    for token in tokens:
        if unicodedata.category(token[-1]) in ("Cc", "Cs") and token[-1] not in "\t\n":
            raise FormulaError("it has a control character")
        if token == "%":
            raise FormulaError(r"% would hide the rest of its line; a per cent sign is \%")
        if _REFUSED.fullmatch(token):
            raise FormulaError(f"{token} is not supported")
    depths = [0, *accumulate((token == "{") - (token == "}") for token in tokens)]
    if min(depths) < 0 or depths[-1]:
        raise FormulaError("its braces do not match")


def _check(element: Element) -> None:
    """Refuse one element, as the library made it, if it would be shown wrongly."""
    text = element.text or ""
    # Any command but an escaped %, &, #, _ or $.
    if element.tag == "mtext" and (command := re.search(r"\\(?![%&#_$]).[A-Za-z]*", text)):
        raise FormulaError(f"{command[0]} cannot be used inside text")
    if element.tag != "mtext" and text.startswith("\\"):
        raise FormulaError(f"{text} is not a known command")
    if element.tag == "mi" and text in ("&", "#", "$", "}"):
        raise FormulaError(f"{text} is out of place")
    if text in ("&#xNone;", "&#x029F8;"):
        raise FormulaError(r"\not or \middle does not apply to what follows it")
    if len(element) != (SCRIPTED | {"mfrac": 2, "mroot": 2}).get(element.tag, len(element)):
        raise FormulaError("an argument is missing, or needs braces")
    if "solid" in element.get("columnlines", ""):
        raise FormulaError("rules between columns are not supported")


def _tidy(element: Element, depth: int) -> None:
    """Check a tree, give it real characters in place of entities and styles, and drop needless rows."""
    if depth > _DEEPEST:
        raise FormulaError("it is nested too deeply")
    if element.tag in SCRIPTED and len(element) > 3 and element[0].tag == element[2].tag == "mo":
        base = Element("mrow")  # a binomial coefficient comes with its brackets loose
        base[:], element[:3] = element[:3], [base]
    if "minsize" in element.attrib and (code := convert_symbol(element.text or "")):
        element.text = chr(int(code, 16))  # the library leaves a bracket's command as it is after \big
    _check(element)
    text = element.text or ""
    if element.tag == "mtext":
        text = re.sub(r"\\(.)", r"\1", re.sub("~|&#x000A0;", "\xa0", text))
    else:
        text = re.sub(r"&#x([0-9A-F]{4,5});", lambda code: chr(int(code[1], 16)), text)
    if (style := element.get("mathvariant", "")) in _ALPHABETS:
        text = "".join(in_alphabet(each, style.upper()) for each in text)
        del element.attrib["mathvariant"]
    element.text = text.translate(_USUAL_FORMS)
    for child in element:
        _tidy(child, depth + 1)
    element[:] = [_unwrapped(child) for child in element]
    if element.tag == "mstyle" or (element.tag in ("mi", "mo") and len(element)):
        element.tag = "mrow"  # or ziamath would lose their parts
    elif element.tag == "mi" and len(text) > 1 and text.isalpha():
        element.tag = "mo"  # a function's name


def _unwrapped(element: Element) -> Element:
    """The only member of a row, unless it is a sign, around which braces take away the spaces."""
    alone = element.tag == "mrow" and len(element) == 1 and not element.attrib
    return element[0] if alone and element[0].tag != "mo" else element


def _add_spaces(element: Element, in_script: bool) -> None:
    """Put TeX's spaces between neighbours, in place of those of ziamath, which spaces the − of = −1."""
    for index, child in enumerate(element):
        _add_spaces(child, in_script or (element.tag in SCRIPTED and index > 0))
    if element.tag in ("mo", "mi"):
        element.attrib |= {"lspace": "0", "rspace": "0"}
    if element.tag not in ("mrow", "mtd", "math"):
        return
    spaced, before, open_bars = list[Element](), "start", set[str]()
    for child in element:
        if child.tag != "mspace":
            role = _tex_class(child, before, open_bars)
            if width := _space_between(before, role, in_script):
                spaced.append(Element("mspace", width=width))
            before = role
        spaced.append(child)
    element[:] = spaced


def _tex_class(element: Element, before: str, open_bars: set[str]) -> str:
    """TeX's class of one member of a row, such as "relation", which decides the spaces around it."""
    if element.tag == "mover" and element[0].tag == "mrow" and len(element[0]) == 1:
        element = element[0][0]  # a sign with something written above it
    while element.tag in SCRIPTED:
        element = element[0]
    sign = element.text if element.text and element.tag in ("mo", "mi") else "x"
    at_start = before in ("start", "opening", "relation", "operation", "comma")
    if element.tag == "mtable":
        return "table"
    if sign == "⋯" or any(child.tag == "mtable" for child in element):
        return "inner"
    if element.tag == "mrow" and len(element) > 1 and element[0].get("form") == "prefix":
        return "bracketed"
    if sign in ("|", "‖") and "form" not in element.attrib:
        opens = at_start or sign not in open_bars
        (open_bars.add if opens else open_bars.discard)(sign)
        return "opening" if opens else "closing"
    if sign[1:].isalpha() or sign[0] in WITH_LIMITS + "∫∬∭∮" or " " in unicodedata.normalize("NFKC", sign):
        return "function"
    if sign in _OPERATIONS:
        return "opening" if at_start else "operation"
    category = unicodedata.category(sign[0])
    if category == "Ps" or element.get("form") == "prefix":
        return "opening"
    if category == "Pe" or element.get("form") == "postfix" or sign == ".":
        return "closing"
    if sign == ":" or "←" <= sign <= "⇿" or (category == "Sm" and sign not in _NOT_RELATIONS):
        return "relation"
    return "comma" if sign in (",", ";") else "value"


def _space_between(left: str, right: str, in_script: bool) -> str:
    """The width of TeX's space between members of these two classes; "" for none."""
    if "table" in (left, right) and left != "start":
        return _THIN
    if left in ("start", "opening") or right in ("closing", "comma"):
        return ""
    if not in_script and "relation" in (left, right):
        return _THICK * (left != right)
    if not in_script and "operation" in (left, right):
        return _MEDIUM
    if not in_script and "inner" in (left, right):
        return _THIN
    if "function" in (left, right):
        return _THIN * (right not in ("opening", "bracketed"))
    return _THIN * (left == "comma" and not in_script)
