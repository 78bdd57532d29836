"""Converting values of sympy, scipy.sparse and pandas to plain ones, without importing those libraries."""

from typing import Any

import numpy as np

from drviz.core.errors import SceneError
from drviz.notation.text import check_size, quoted


def is_symbolic(value: object) -> bool:
    """Whether a value is a sympy object."""
    return hasattr(value, "free_symbols")


def number(value: Any) -> Any:
    """An exact sympy number as the nearest float; anything else as it is."""
    if not is_symbolic(value) or hasattr(value, "shape"):
        return value
    try:
        return float(value.evalf(30))
    except (TypeError, AttributeError):
        raise SceneError(f"expected a real number, found {quoted(str(value))}") from None


def table(value: Any) -> Any:
    """A matrix, a data frame or a range as an array or a list; anything else as it is."""
    if isinstance(value, range):
        check_size(len(value), 0)
        return list(value)
    shape = getattr(value, "shape", ())
    if isinstance(value, np.ndarray) or not shape:
        return list(value) if is_symbolic(value) and hasattr(value, "__len__") else value
    check_size(shape[0], shape[-1] if len(shape) > 1 and shape[0] > 1 else 0)  # before it is made dense
    check_size(shape[-1], 0)
    for method in ("toarray", "to_numpy", "tolist"):
        if hasattr(value, method):
            return getattr(value, method)()
    return value


def line(value: Any) -> Any:
    """A sympy relation, or several joined by &, as text; anything else as it is."""
    if not is_symbolic(value):
        return value
    if hasattr(value, "rel_op"):
        return f"{value.lhs} {value.rel_op} {value.rhs}"
    return "; ".join(map(line, value.args)) if type(value).__name__ == "And" else str(value)
