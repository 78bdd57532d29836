"""From the text of an expression to a tree of single numbers, and to its value."""

from drviz.notation.linear_forms import forms_of, one_form
from drviz.notation.parser import Scope, parse
from drviz.notation.tree import Node
from drviz.notation.vector_algebra import written_out


def tree_of(text: str, scope: Scope) -> Node:
    """The expression with its vector algebra worked out, ready to be evaluated or differentiated.

    The caller quotes the text in a refusal, and shows the reading beside a warning.
    """
    return written_out(parse(text, scope), scope.dimension)


def constant_of(tree: Node, radian: float = 1.0) -> float:
    """The value of a tree of one number with no coordinates. `radian` is as in `forms_of`."""
    return one_form(forms_of(tree, radian)).constant
