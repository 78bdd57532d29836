"""A formula's MathML as one line of spans (runs of text in one style).

Letters, signs and single scripts are shown in this form, in the font of the text around them. For a fraction
or a matrix the line is the text that is copied, searched and read aloud, such as (a + b)/2.
"""

import re
from dataclasses import replace
from itertools import groupby
from xml.etree.ElementTree import Element

from drviz.text.mathml import SCRIPTED, ems
from drviz.text.spans import SCRIPT_CHARACTERS, Span, Text, merged, plain

_ACCENTS = dict(zip("^~˙¨ˇ→", "\u0302\u0303\u0307\u0308\u030c\u20d7", strict=True))
_BARS = ("¯", "―")
# The signs that a text font has, and that TeX sets at one size.
_USUAL_SIGNS = re.compile("[ -\u220e\u2212-\u222a\u2234-\u22bf⋅⋆⋯⟨⟩⪯⪰]*")
# What needs no brackets: one symbol, number, norm or bracket, perhaps with a root sign and scripts.
_SINGLE = re.compile(r"√?(\w|[\d.]+|‖[^‖]*‖|\|[^|]*\||\([^()]*\))[⁰-⁹¹²³₀-₉]*")


def fits_one_line(element: Element, in_script: bool = False) -> bool:
    """Whether `one_line` shows the formula as LaTeX would, with nothing spelt out."""
    if element.attrib.keys() & {"minsize", "mathsize", "linebreak"} or element.get("display") == "block":
        return False
    match element.tag:
        case "mi" | "mn" | "mo" | "mtext":
            return element.tag == "mtext" or bool(_USUAL_SIGNS.fullmatch(element.text or ""))
        case "mspace":
            return True
        case "math" | "mrow":
            return all(fits_one_line(child, in_script) for child in element)
        case "msub" | "msup":
            base, script = element
            stacked = any(each.tag in ("msub", "msup") for each in [base, *base[-1:]])
            return not (in_script or stacked) and fits_one_line(base) and fits_one_line(script, True)
        case "mover":
            letter = element[0].tag == "mi" and fits_one_line(element[0])
            return letter and element[1].text in _BARS and not in_script
    return False


def one_line(element: Element) -> Text:
    """The formula as spans. What cannot stand on one line is spelt out with brackets."""
    text, parts = element.text or "", [one_line(child) for child in element]
    match element.tag:
        case "mi" | "mn" | "mo" | "mtext":
            variant = element.get("mathvariant", "")
            letter = element.tag == "mi" and text.isascii() and text.isalpha() and not variant
            text = text.replace("\xa0", " ")
            return (Span(text, letter or "italic" in variant, bold="bold" in variant),) if text else ()
        case "mspace":
            width = ems(element.get("width", ""))
            return plain("; " if element.get("linebreak") else " " * max(round(2 * width), width > 0))
        case "mover" if element[1].text in _BARS:
            barred = parts[0] if element[0].tag == "mi" else plain(_bracketed(parts[0]))
            return tuple(replace(span, bar=True) for span in barred)
        case "mover" if element[1].text in _ACCENTS:
            return plain(_bracketed(parts[0]) + _ACCENTS[element[1].text or ""])
        case "mover" | "munder" if (element[1].text or "x") in "⏞⏟―":
            return plain(_bracketed(parts[0]))
        case tag if tag in SCRIPTED:
            levels = (1,) if tag in ("msup", "mover") else (-1, 1)
            base = plain(_bracketed(parts[0])) if element[0].tag in ("mfrac", "msqrt") else parts[0]
            return base + tuple(
                span for each in zip(parts[1:], levels, strict=False) for span in _script(*each)
            )
        case "mfrac" if element.get("linethickness") == "0":
            return plain(f"{with_scripts_spelt_out(parts[0])}; {with_scripts_spelt_out(parts[1])}")
        case "mfrac":
            return plain(f"{_bracketed(parts[0])}/{_bracketed(parts[1])}")
        case "msqrt" | "mroot":
            degree = with_scripts_spelt_out(_script(parts[1], 1)) if element.tag == "mroot" else ""
            return plain(f"{degree}√{_bracketed(parts[0])}")
        case "mtable" | "mtr":
            return plain(
                ("; " if element.tag == "mtable" else " ").join(
                    with_scripts_spelt_out(each).strip() for each in parts
                )
            )
        case "mphantom":
            return ()
    for index, child in enumerate(element):
        if child.tag == "mtable":  # as in (1; 0), with no spaces inside its brackets
            for side in range(max(index - 1, 0), min(index + 2, len(parts))):
                parts[side] = () if element[side].tag == "mspace" and _is_bracketed(element) else parts[side]
        beside = [each.text for each in element[max(index - 1, 0) : index + 2 : 2]]
        if child.get("linethickness") == "0" and beside == ["(", ")"]:  # (n; k) would be a column vector
            parts[index] = plain(" choose ".join(_bracketed(one_line(each)) for each in child))
        # On one line, a fraction beside a factor needs brackets: a/b c and 2 1/2 would be misread.
        before, after = (
            with_scripts_spelt_out(sum(each, ())) for each in (parts[:index][-1:], parts[index + 1 :][:1])
        )
        is_fraction = [each.tag for each in (child if len(child) == 1 else [child])] == ["mfrac"]
        # Before it is something other than a space or opening bracket, or after it no space, closer or stop.
        if is_fraction and (re.search(r"[^ ([{⟨]$", before) or re.match(r"[^ )\]}⟩,.]", after)):
            parts[index] = plain(f"({with_scripts_spelt_out(parts[index])})")
    return merged(span for part in parts for span in part)


def _is_bracketed(row: Element) -> bool:
    """Whether a MathML row starts with an opening bracket or bar."""
    return (row[0].text or "x") in "([{|‖"


def with_scripts_spelt_out(text: Text) -> str:
    """Spans as plain Unicode, with a script in small characters if there are any, or as _(…) or ^(…)."""
    parts = []
    for level, spans in groupby(text, lambda span: span.level):
        letters = "".join(span.text + "\u0305" * span.bar for span in spans)
        if level and all(ord(each) in SCRIPT_CHARACTERS[level] for each in letters):
            letters = letters.translate(SCRIPT_CHARACTERS[level])
        elif level:
            letters = ("_" if level < 0 else "^") + (f"({letters})" if len(letters) > 1 else letters)
        parts.append(letters)
    return "".join(parts)


def _script(text: Text, level: int) -> Text:
    """The spans as a subscript (level −1) or a superscript (level 1)."""
    if level > 0 and with_scripts_spelt_out(text) in ("∘", "′", "″"):  # Unicode has these raised already
        return plain(with_scripts_spelt_out(text).replace("∘", "°"))
    if any(span.level for span in text):
        text = plain(with_scripts_spelt_out(text))
    return tuple(replace(span, level=level) for span in text)


def _bracketed(text: Text) -> str:
    """The spans as plain Unicode, in brackets unless they are one symbol, one number or one norm."""
    letters = with_scripts_spelt_out(text)
    return letters if _SINGLE.fullmatch(letters) else f"({letters})"
