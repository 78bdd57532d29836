"""Synonyms for the kinds and keys of a scene, so that an error can suggest by meaning, not by spelling."""

from drviz.kinds.registry import KINDS
from drviz.notation.lines.curved import Shape

# Keys, and the words for whichever of them the table has.
_KEYS = (
    ("vertices points", "points, pts, corners, verts, nodes, coordinates, v, hull"),
    ("rays span axis axes", "direction, directions, dir, generators, vectors, vector, basis, edges, "
     "rays, span, semi axes, radii"),
    ("normal normals", "normal, normals, n, a, normal vector, perpendicular, faces"),
    ("point apex center corner", "point, origin, apex, tip, vertex, center, corner, through, base, position, "
     "shift, offset, middle, c, p, x0"),
    ("offset b", "b, d, c, rhs, bound, level, constant, intercept, y, target, h"),
    ("radius", "r, size, rad"),
    ("lower", "min, lb, lo, low, l, minimum, from, lower bound"),
    ("upper", "max, ub, hi, high, u, maximum, to, upper bound"),
    ("half_angle", "angle, theta, alpha, aperture, opening, semi angle"),
    ("weight", "lambda, lam, λ, alpha, mu, scale, penalty, coefficient"),
    ("delta", "δ, threshold, m, epsilon"),
    ("Q A", "matrix, hessian, p, h, x, g, m"),
    ("inequalities", "constraints, equations, equalities, lines, conditions, subject to"),
    ("file", "path, filename, csv, data, source"),
    ("kind", "type, shape, class"),
    ("start", "x0, w0, z0, init, initial, initial point, starting point, guess"),
    ("steps", "iterations, iters, max iter, maxit, n"),
    ("step", "gamma, γ, tau, t, rho, step size"),
    ("relaxation", "lambda, λ, alpha, theta, damping"),
    ("title", "name, heading"),
    ("notes", "description, comment, comments, caption"),
    ("name", "label"),
)  # fmt: skip
_ROUND = {"radius", "axes", "half_angle"}


def kind_words() -> dict[str, tuple[str, str]]:
    """For each synonym of a kind of set or function, the first kind that has it, and a hint."""
    return {
        word: (name, hint)
        for name, kind in reversed(KINDS.items())
        for hint, words in kind.synonyms.items()
        for word in words.split(", ")
    }


def key_words(names: set[str]) -> dict[str, tuple[str, str]]:
    """For each synonym of a key among `names`, that key and an empty hint."""
    return {
        word: (key, "")
        for keys, words in reversed(_KEYS)
        for key in reversed(keys.split())
        if key in names
        for word in words.split(", ")
    }


def instead_of_line(shape: Shape | None) -> str:
    """Advice on what to write in place of an inequality that is not linear, given its set if known."""
    if shape and shape.kind in KINDS:
        return f"for this set use {_table(shape)}"
    *others, last = sorted(
        f'"{name}"' for name, kind in KINDS.items() if kind.is_set and kind.keys.keys() & _ROUND
    )
    return f"curved sets have kinds of their own: {', '.join(others)} and {last}"


def _table(shape: Shape) -> str:
    def spelt(value: object) -> str:
        if value is True:
            return "true"
        return f"[{', '.join(map(spelt, value))}]" if isinstance(value, list) else f"{value:.6g}"

    keys = [f"{key} = {spelt(value)}" for key, value in shape.keys.items()]
    return f'kind = "{shape.kind}" with {" and ".join(keys or KINDS[shape.kind].forms[0].required)}'
