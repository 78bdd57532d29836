"""Text with mathematics in it.

drviz's own labels change at every frame, so they are written in a short notation that `maths` reads at once.
What a user writes is LaTeX, and goes through `users_text`. Both give a `Text`, which every output can show.
"""

from drviz.text.spans import (
    Formula,
    Span,
    Text,
    index_set,
    maths,
    maths_to_html,
    merged,
    number,
    plain,
    point,
    styled,
    to_html,
    to_unicode,
)
from drviz.text.user_text import formula_warnings, has_formulas, users_text

__all__ = [
    "Formula",
    "Span",
    "Text",
    "formula_warnings",
    "has_formulas",
    "index_set",
    "maths",
    "maths_to_html",
    "merged",
    "number",
    "plain",
    "point",
    "styled",
    "to_html",
    "to_unicode",
    "users_text",
]  # fmt: skip
