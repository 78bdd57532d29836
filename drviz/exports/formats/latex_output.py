"""Text as LaTeX. The result is ASCII, and needs only the Computer Modern and AMS fonts.

Every character is translated on its own, from a table, so nothing that a user wrote reaches TeX as a command.
"""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from string import ascii_uppercase

from drviz.text import Span, Text
from drviz.text.spans import in_alphabet


def _commands(pairs: str) -> dict[str, str]:
    """The LaTeX command for each sign, from a text of names that are each followed by their sign."""
    words = pairs.split()
    return {sign: f"\\{name} " for name, sign in zip(words[::2], words[1::2], strict=True)}


# TeX puts its own space around these.
_RELATIONS_AND_OPERATIONS = _commands(
    "leq ≤ geq ≥ neq ≠ approx ≈ sim ∼ simeq ≃ cong ≅ equiv ≡ propto ∝ ll ≪ gg ≫ prec ≺ succ ≻ preceq ⪯ "
    "succeq ⪰ lesssim ≲ gtrsim ≳ in ∈ notin ∉ ni ∋ subset ⊂ supset ⊃ subseteq ⊆ supseteq ⊇ subsetneq ⊊ "
    "nsubseteq ⊈ perp ⊥ parallel ∥ mid ∣ to → leftarrow ← leftrightarrow ↔ mapsto ↦ Rightarrow ⇒ Leftarrow ⇐ "
    "Leftrightarrow ⇔ uparrow ↑ downarrow ↓ nearrow ↗ searrow ↘ rightharpoonup ⇀ rightrightarrows ⇉ "
    "nrightarrow ↛ triangleq ≜ pm ± mp ∓ times × cdot ⋅ div ÷ circ ∘ cap ∩ cup ∪ setminus ∖ oplus ⊕ ominus ⊖ "
    "otimes ⊗ odot ⊙ wedge ∧ vee ∨ star ⋆ ast ∗"
)
_OTHER_SIGNS = _commands(
    "alpha α beta β gamma γ delta δ varepsilon ε epsilon ϵ zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ "
    "lambda λ mu μ nu ν xi ξ pi π varpi ϖ rho ρ varrho ϱ varsigma ς sigma σ tau τ upsilon υ varphi φ phi ϕ "
    "chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω "
    "cdot · prod ∏ int ∫ bigcap ⋂ bigcup ⋃ langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉ infty ∞ "
    "partial ∂ nabla ∇ emptyset ∅ ell ℓ forall ∀ exists ∃ neg ¬ top ⊤ dagger † angle ∠ triangle △ square □ "
    "ldots … cdots ⋯ surd √ bullet ● blacksquare ■"
)
_LOWERED, _RAISED = "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"
_FULL_SIZE = str.maketrans(_LOWERED + _RAISED, "0123456789+-ijk0123456789+-n")
_SIGNS = {
    **_RELATIONS_AND_OPERATIONS, **_OTHER_SIGNS,
    **{in_alphabet(letter, "DOUBLE-STRUCK"): f"\\mathbb{{{letter}}}" for letter in ascii_uppercase},
    **{in_alphabet(letter, "SCRIPT"): f"\\mathcal{{{letter}}}" for letter in ascii_uppercase},
    "−": "-", "<": "<", ">": ">", "|": "|", "{": r"\{", "}": r"\}", "°": r"{}^\circ ", "‖": r"\|", "′": "{}'",
    "½": r"\frac12", "⅓": r"\frac13", "⅔": r"\frac23", "¼": r"\frac14", "¾": r"\frac34", "\u2009": r"\,",
    "≔": ":=", "∑": r"{\textstyle\sum}", "▸": r"{\scriptstyle\blacktriangleright}",
}  # fmt: skip
_LETTERS = {
    # The text fonts of the default encoding have other glyphs in these places.
    **{sign: f"{{\\ttfamily\\upshape\\mdseries\\char{ord(sign)}}}" for sign in '\\_^~"'},
    "$": r"{\upshape\char36}", "#": r"\#", "%": r"\%", "&": r"\&", " ": "\\ ", "\xa0": "\\ ",
    "-": r"-\kern0pt{}", "`": r"\kern0pt`\kern0pt{}", "'": r"'\kern0pt{}", "–": "{--}", "—": "{---}",
    "‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}", "╌": r"-\,-", "ß": r"{\ss}", "æ": r"{\ae}",
    "Æ": r"{\AE}", "œ": r"{\oe}", "Œ": r"{\OE}", "ø": r"{\o}", "Ø": r"{\O}", "ł": r"{\l}", "Ł": r"{\L}",
}  # fmt: skip
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_AS_TYPED = re.compile(r"[A-Za-z0-9.,:;!?()\[\]/*+=@]")  # a character that TeX's text mode prints as it is
_FORMULA = re.compile(r"[0-9.,()\[\]/*+= ]")  # a character that may stand in math mode as it is
_SPACED = "=+−,≔" + "".join(_RELATIONS_AND_OPERATIONS)

Outliner = Callable[[Span], str]


def latex_of(text: Text, color_name: Callable[[str], str], outlined: Outliner) -> str:
    """The LaTeX for a text. `outlined` draws what TeX is not to set: a user's formula, or rare characters."""
    parts = []
    for (color, bold), group in itertools.groupby(text, lambda span: (span.color, span.bold)):
        style = f"\\color{{{color_name(color)}}}" if color else ""
        style += r"\bfseries\boldmath " * bold
        body = ""
        for formula, run in itertools.groupby(group, lambda span: span.formula):
            spans = list(run)
            body += "".join((_drawn(span, outlined) for span in spans) if formula else _runs(spans, outlined))
        parts.append(f"{{{style}{body}}}" if style else body)
    return "".join(parts)


def _drawn(formula: Span, outlined: Outliner) -> str:
    """A formula's outlines, with its text unseen on top, to be searched and copied."""
    words = _prose(formula.text, False, lambda _: "")
    unseen = rf"\rlap{{\smash{{\tikz[baseline=0pt]\node[anchor=base west, text opacity=0]{{{words}}};}}}}"
    return unseen + outlined(formula)


def _is_symbol(span: Span) -> bool:
    """Whether a span needs math mode: it is italic, overlined or a script."""
    return span.italic or span.bar or bool(span.level)


def _is_formula(text: str) -> bool:
    """Whether a text holds only digits, operators and signs that may stand in math mode."""
    return "  " not in text and all(sign in _SIGNS or _FORMULA.match(sign) for sign in text)


def _runs(spans: Sequence[Span], outlined: Outliner) -> Iterator[str]:
    """The LaTeX for some spans, with numbers and operators in math mode where they adjoin a symbol."""
    for possible, group in itertools.groupby(spans, lambda span: _is_symbol(span) or _is_formula(span.text)):
        run = list(group)
        if possible and any(map(_is_symbol, run)):
            yield f"${_formula(run, outlined)}$"
        else:
            yield _prose("".join(span.text for span in run), run[0].bold, outlined)


def _formula(spans: Sequence[Span], outlined: Outliner) -> str:
    """The LaTeX for spans in math mode, with their subscripts and superscripts."""
    parts = ["{}"] if spans[0].text.startswith(" ") else []
    scripts: set[int] = set()
    for level, group in itertools.groupby(spans, lambda span: span.level):
        body = "".join(_symbols(span, outlined) for span in group)
        if level:
            body = "{}" * (level in scripts) + f"{'_' if level < 0 else '^'}{{{body}}}"
        scripts = scripts | {level} if level else set()
        parts.append(body)
    return "".join(parts) + "{}" * spans[-1].text.endswith(" ")


def _symbols(span: Span, outlined: Outliner) -> str:
    """The LaTeX for one span in math mode."""
    if span.text.isascii() and span.text.isalpha():
        body = span.text if span.italic else f"\\mathrm{{{span.text}}}"
    else:
        body = "".join(
            _SIGNS.get(sign)
            or ("\\ " if sign == " " else sign if _FORMULA.match(sign) else "")
            or f"\\text{{{_prose(sign, span.bold, outlined)}}}"
            for sign in re.sub(f" ?([{_SPACED}]) ?", r"\1", span.text)
        )
    return f"\\{'overline' if span.text.isupper() else 'bar'}{{{body}}}" if span.bar else body


def _prose(text: str, bold: bool, outlined: Outliner) -> str:
    """The LaTeX for plain text, in text mode."""
    parts = []
    for kind, group in itertools.groupby(unicodedata.normalize("NFC", text), _kind):
        run = "".join(group)
        if kind in ("_", "^"):
            parts.append(f"${{}}{kind}{{{run.translate(_FULL_SIZE)}}}$")
        else:
            parts.append("".join(map(_letter, run)) if kind == "letter" else outlined(Span(run, bold=bold)))
    # Between words, a plain space does as well as an escaped one.
    return re.sub(r"(?<=[A-Za-z0-9,])\\ (?=[A-Za-z0-9(])", " ", "".join(parts))


def _kind(sign: str) -> str:
    """How a character is set: as a subscript "_", a superscript "^", a "letter", or "unknown" to TeX."""
    return "_" if sign in _LOWERED else "^" if sign in _RAISED else "letter" if _letter(sign) else "unknown"


def _letter(sign: str) -> str:
    """The LaTeX for one character in text mode; empty if TeX's fonts do not have it."""
    if _AS_TYPED.match(sign):
        return sign
    if sign in _SIGNS:
        return f"${_SIGNS[sign].strip()}$"
    base, *marks = list(unicodedata.normalize("NFD", sign))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        base = f"\\{base}" if base in "ij" else base
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return _LETTERS.get(sign, "")
