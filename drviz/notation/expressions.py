"""From the text of an expression to a tree of scalar operations, and to its value."""

from drviz.notation.linear_forms import forms_of, one_form
from drviz.notation.parser import Scope, parse
from drviz.notation.tree import Node
from drviz.notation.vector_algebra import expand_vectors


def tree_of(text: str, scope: Scope) -> Node:
    """The tree of an expression, with its vector algebra expanded, ready to be evaluated or differentiated.

    Errors and warnings do not quote the text; the caller adds it.
    """
    return expand_vectors(parse(text, scope), scope.dimension)


def constant_of(tree: Node, radian: float = 1.0) -> float:
    """The value of a scalar tree that has no coordinates.

    Whatever is in radians (π, an arctangent) is multiplied by `radian`, so a caller can tell if the result
    is.
    """
    return one_form(forms_of(tree, radian)).constant
