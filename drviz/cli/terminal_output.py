"""Writing to a terminal: signs spelt out where its encoding lacks them, and a line of progress."""

import re
import sys
import threading
import time
import traceback
import unicodedata
from contextlib import suppress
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
# This matches a run of superscripts, a run of subscripts, or any other one sign outside ASCII.
_PARTS = re.compile("([⁰¹²³⁴-⁹⁺⁻ⁿʲᵀ]+)|([₀-₉₊₋ᵢⱼₖₙ]+)|[^\0-\x7f]")

DELAY = 2.0  # seconds before the first report of progress
_EVERY = {True: 0.25, False: 5.0}  # seconds between reports: on a terminal, and in a log

# What it means to be inside each package; the first that is on the stack counts.
ACTIVITIES = {
    "drviz.scene.reading": "reading the scene",
    "drviz.analysis.constants": "computing the constants",
    "drviz.analysis.fixed_set": "finding the fixed set",
    "drviz.methods": "taking the steps",
    "drviz.analysis.runs": "measuring the run",
    "drviz.analysis.rates": "measuring the run",
    "drviz.figure": "drawing",
}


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
        # Unicode's name of a Greek letter, such as "GREEK SMALL LETTER BETA".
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


class ProgressLine:
    """Reports on standard error what the thread that made it is doing, while its `with` block runs.

    It watches from another thread, since Qhull or LAPACK can take minutes without calling back.
    """

    def __init__(self) -> None:
        self._watched = threading.get_ident()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._report, name="drviz progress", daemon=True)
        self._frames = ""

    def __enter__(self) -> "ProgressLine":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def count_frames(self, done: int, total: int) -> None:
        """Note an export's progress in frames, for the next report."""
        self._frames = f"frame {done} of {total}" if total > 1 else ""

    def count_share(self, done: int, total: int) -> None:
        """Note a web page's progress as a percentage, for the next report."""
        self._frames = f"{done / total:.0%} of the page" if done else ""

    def count_points(self, done: int, total: int) -> None:
        """Note a sweep's progress in points, for the next report."""
        self._frames = f"point {done:,} of {total:,}" if done < total else ""

    def _activity(self) -> str:
        """What the watched thread is doing, judged from the packages on its stack."""
        innermost = sys._current_frames()[self._watched]
        modules = [f"{frame.f_globals.get('__name__')}." for frame, _ in traceback.walk_stack(innermost)]
        for package, activity in ACTIVITIES.items():
            if any(module.startswith(f"{package}.") for module in modules):
                return activity
        return "working"

    def _report(self) -> None:
        """Print progress until the block ends; on a terminal, as one line that is then erased."""
        began, wait, width = time.monotonic(), DELAY, 0
        with suppress(OSError, AttributeError):  # standard error may be closed, or absent
            live = sys.stderr.isatty()
            while not self._ended.wait(wait):
                line = f"drviz: {self._frames or self._activity()} ({time.monotonic() - began:.0f} s)"
                wait, width = _EVERY[live], max(width, len(line))
                say(f"\r{line:{width}}" if live else line, sys.stderr, end="" if live else "\n")
            if live and width:
                say(f"\r{'':{width}}\r", sys.stderr, end="")
