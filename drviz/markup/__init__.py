"""Text with mathematics in it: drviz's own goes through `maths`, and a user's through `users_text`."""

from drviz.markup.spans import (
    Span,
    Text,
    index_set,
    maths,
    merged,
    number,
    plain,
    point,
    rich,
    styled,
    to_html,
    to_unicode,
)
from drviz.markup.typesetting import users_text

__all__ = [
    "Span", "Text", "index_set", "maths", "merged", "number", "plain", "point", "rich", "styled",
    "to_html", "to_unicode", "users_text",
]  # fmt: skip
