"""Mathematical signs spelt out, for a stream whose encoding lacks them, such as a file on Windows."""

import re
import unicodedata
from typing import TextIO

# fmt: off
_SPELT = {
    "−": "-", "–": "-", "—": "--", "‐": "-", "‑": "-", "×": "x", "÷": "/", "⁄": "/", "·": "*", "⋅": "*",
    "∗": "*", "∘": "o", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "∞": "inf", "√": "sqrt",
    "∂": "subdiff ", "°": " deg", "‖": "||", "⟨": "<", "⟩": ">", "∩": "cap", "∪": "cup", "∈": "in",
    "∅": "{}", "⊥": "-perp", "→": "->", "↦": "->", "▸": ">", "…": "...", "⋯": "...", "‘": "'", "’": "'",
    "′": "'", "“": '"', "”": '"', "\u0303": "-tilde", "\u0304": "-bar", "\u0305": "-bar", "ũ": "u-tilde",
    "ỹ": "y-tilde", "ū": "u-bar", "Ū": "U-bar",
}
# fmt: on
# Runs are spelt as a whole: sign by sign, 10⁻¹² would read as 10-12.
_PARTS = re.compile("([⁰¹²³⁴-⁹⁺⁻ⁿʲᵀ]+)|([₀-₉₊₋ᵢⱼₖₙ]+)|[^\0-\x7f]")


def spelt(text: str, encoding: str) -> str:
    """A text with the signs that an encoding lacks spelt out, or escaped if they have no spelling."""

    def holds(part: str) -> bool:
        return part.encode(encoding, "ignore").decode(encoding) == part

    def spell(match: re.Match[str]) -> str:
        part = match[0]
        if holds(part):
            return part
        plain = unicodedata.normalize("NFKD", part).replace("−", "-")
        if match.lastindex:
            return "^_"[match.lastindex - 1] + (plain if plain.isalnum() else f"({plain})")
        if part in _SPELT:
            return _SPELT[part]
        if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(part, "")):
            name = greek[2].lower().replace("lamda", "lambda")
            return name if greek[1] == "SMALL" else name.title()
        if (bare := "".join(c for c in plain if not unicodedata.combining(c))).isalpha() and bare.isascii():
            return bare
        return plain if plain == " " else part.encode("ascii", "backslashreplace").decode()

    return text if holds(text) else _PARTS.sub(spell, text)


def say(text: str, stream: TextIO | None, end: str = "\n") -> None:
    """Prints a text, spelling out the signs that the stream's encoding lacks."""
    if stream is not None:  # pythonw has none
        print(spelt(text, stream.encoding or "utf-8"), end=end, file=stream, flush=True)
