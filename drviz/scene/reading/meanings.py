"""What people call the kinds and keys of a scene, so that a refusal suggests by meaning, not by spelling."""

from drviz.notation.lines.curved import Shape
from drviz.scene.kinds import KINDS

# A kind, how it would be written for the purpose, and the words for it. Rows whose kind is not in KINDS are
# passed over, and of the others the first that has the word wins.
_KINDS = (
    ("subspace", "with span = [direction], and a point", "line, straight line, axis, affine line"),
    ("subspace", "with normals = [normal], and a point", "plane, hyperplane"),
    ("subspace", "with span or normals", "affine, affine set, affine space, affine subspace, "
     "linear subspace, flat, span, range, kernel, null space, vector space, linear space"),
    ("halfspace", "with normal and offset", "half plane, inequality"),
    ("cone", "with rays", "ray, half line, wedge, sector, polyhedral cone, conic hull, convex cone"),
    ("orthant", "", "quadrant, octant, nonnegative, nonnegative orthant, positive, positive orthant"),
    ("box", "with lower and upper", "rectangle, square, cube, cuboid, interval, bounds, hypercube, "
     "linf ball"),
    ("polyhedron", "with vertices", "polygon, polytope, triangle, tetrahedron, simplex, segment, "
     "line segment, point, singleton, hull, convex hull, pyramid, prism, quadrilateral, pentagon, "
     "hexagon, octahedron"),
    ("polyhedron", "with inequalities", "slab, strip, band, diamond, l1 ball, inequalities, constraints, lp"),
    ("sphere", "with center and radius", "circle"),
    ("ball", "with center and radius", "disc, disk, circle, sphere, l2 ball, euclidean ball, unit ball"),
    ("ellipsoid", "with center and axes", "ellipse, oval"),
    ("round-cone", "with axis and half_angle", "circular cone, second order cone, soc, lorentz, "
     "lorentz cone, ice cream, ice cream cone, quadratic cone"),
    ("l1", "", "lasso, abs, absolute value, norm1, one norm, 1 norm, l1 norm, soft threshold"),
    ("quadratic", "with Q and c", "parabola, paraboloid, ridge, tikhonov, qp, squared norm, linear, zero"),
    ("least-squares", "with A and b", "ls, lsq, lstsq, ols, mse, regression, sum squares, squared error"),
    ("hinge", "with A and b", "svm, relu, positive part"),
    ("max-affine", "with A and b", "max, maximum, piecewise linear, pwl"),
)  # fmt: skip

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


def kind_words() -> dict[str, tuple[str, str]]:
    """For each word, its kind and a hint."""
    rows = [row for row in reversed(_KINDS) if row[0] in KINDS]
    return {word: (kind, hint) for kind, hint, words in rows for word in words.split(", ")}


def key_words(names: set[str]) -> dict[str, tuple[str, str]]:
    """For each word, the key among `names` that it means, and no hint."""
    return {
        word: (key, "")
        for keys, words in reversed(_KEYS)
        for key in reversed(keys.split())
        if key in names
        for word in words.split(", ")
    }


def instead_of_line(shape: Shape | None) -> str:
    """What to write for a line that is not linear."""
    if shape and shape.kind == "sphere" and "sphere" not in KINDS:
        return f"that surface is not convex; for its inside use {_table(Shape('ball', shape.keys))}"
    if shape and shape.kind in KINDS:
        return f"for this set use {_table(shape)}"
    *others, last = (f'"{kind}"' for kind in ("ball", "ellipsoid", "round-cone") if kind in KINDS)
    return f"curved sets have kinds of their own: {', '.join(others)} and {last}"


def _table(shape: Shape) -> str:
    def spelt(value: object) -> str:
        return f"[{', '.join(map(spelt, value))}]" if isinstance(value, list) else f"{value:.6g}"

    keys = [f"{key} = {spelt(value)}" for key, value in shape.keys.items()]
    return f'kind = "{shape.kind}" with {" and ".join(keys or KINDS[shape.kind].forms[0].required)}'
