"""Linear algebra on matrices whose rows are the vectors: spans, kernels, inverses and scaling."""

import numpy as np

from drviz.core.arrays import Array, cross, lengths, no_rows, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import EPSILON, FAR, NOISE, ROUND_OFF, WEAK_PIVOT, negligible
from drviz.numerics.scaling import without_noise


def split_space(rows: Array) -> tuple[Array, Array]:
    """Orthonormal bases of the span of rows of length about 1, and of its orthogonal complement."""
    checkpoint()
    n = rows.shape[1]
    if not rows.size:
        return no_rows(n), np.eye(n)
    if n <= 3 and len(rows) >= n and _plainly_span(rows):
        return np.eye(n), no_rows(n)
    if min(rows.shape) > 100 and _has_clear_rank(rows):  # a fifth of the time of the singular values
        if len(rows) >= n:
            return np.eye(n), no_rows(n)
        turned = np.linalg.qr(rows.T, mode="complete")[0].T
        return turned[: len(rows)], turned[len(rows) :]
    _, singular, basis = np.linalg.svd(rows, full_matrices=len(rows) < n)
    rank = int(np.count_nonzero(~negligible(singular)))
    return (np.eye(n), no_rows(n)) if rank == n else (basis[:rank], basis[rank:])


def _plainly_span(rows: Array) -> bool:
    """Whether the rows clearly span a space of up to three dimensions.

    The least eigenvalue of their Gram matrix is at least determinant / trace^(n − 1).
    """
    gram = (rows.T @ rows).tolist()
    if len(gram) == 3:
        (a, b, c), (_, d, e), (_, _, f) = gram
        determinant, trace = a * (d * f - e * e) - b * (b * f - c * e) + c * (b * e - c * d), a + d + f
    elif len(gram) == 2:
        (a, b), (_, d) = gram
        determinant, trace = a * d - b * b, a + d
    else:
        determinant = trace = gram[0][0]
    return bool(0.5 < trace < 1e9 and determinant > WEAK_PIVOT**2 * trace ** len(gram))


def _has_clear_rank(rows: Array) -> bool:
    """Whether every singular value is far above the tolerance: just then the shifted matrix is definite."""
    gram = rows @ rows.T if len(rows) < rows.shape[1] else rows.T @ rows
    try:
        np.linalg.cholesky(gram - WEAK_PIVOT**2 * max(gram.diagonal().max(), 1.0) * np.eye(len(gram)))
    except np.linalg.LinAlgError:
        return False
    return True


def pseudo_inverse(rows: Array) -> Array:
    """The pseudo-inverse of rows of length about 1. For a few rows, np.linalg.pinv is much slower."""
    if len(rows) == 1:
        return rows.T / float(rows[0] @ rows[0])
    if len(rows) == 2:
        (a, b), (_, d) = (rows @ rows.T).tolist()
        if a * d - b * b > 0.1:  # so far from parallel that squaring loses next to nothing
            inverse: Array = rows.T @ (np.array([[d, -b], [-b, a]]) / (a * d - b * b))
            return inverse
    left, singular, right = np.linalg.svd(rows, full_matrices=False)
    rank = np.count_nonzero(singular > ROUND_OFF * singular[0])
    found: Array = right[:rank].T @ (left.T[:rank] / singular[:rank, None])
    return found


def kernel(matrix: Array) -> Array:
    """An orthonormal basis of {x : matrix·x = 0}."""
    return split_space(matrix / (np.abs(matrix).max(initial=0.0) or 1.0))[1]


def across(direction: Array) -> Array:
    """Two unit vectors that complete a direction in 3D, or each row, to a right-handed frame."""
    first = unit(cross(direction, np.eye(3)[np.abs(direction).argmin(axis=-1)]))
    return np.stack([first, cross(unit(direction), first)], axis=-2)


def unit_rows(rows: Array, bounds: Array) -> tuple[Array, Array]:
    """The same inequalities or equations with rows of length 1, without underflow. A zero row stays zero."""
    largest = np.abs(rows).max(axis=1, initial=0.0)
    largest[largest == 0] = 1
    norms = lengths(rows / largest[:, None]) * largest
    norms[norms == 0] = 1
    return rows / norms[:, None], bounds / norms


def angle_between(a: Array, b: Array) -> float:
    """Accurate near 0 and near π, where the arc cosine is not."""
    a, b = unit(a), unit(b)
    return float(2 * np.arctan2(np.linalg.norm(a - b), np.linalg.norm(a + b)))


def balanced(columns: Array) -> tuple[Array, Array]:
    """The matrix with columns of length 1, and their lengths. A column of mere round-off stays tiny."""
    sizes = lengths(columns.T)
    if (tiny := sizes <= ROUND_OFF / 100 * sizes.max(initial=0.0)).any():
        sizes[tiny & ~(without_noise(columns).any(axis=0) & (sizes > 0))] = sizes.max() or 1.0
    return columns / sizes, sizes


def has_gap_at(rows: Array, rank: int | None = None) -> bool:
    """Whether the first `rank` singular values, by default those above round-off, stand clear of the rest.

    They do for rows that are dependent up to rounding, whatever the units of the columns. Those of a Hilbert
    matrix fade into round-off instead.
    """
    rows = rows[rows.any(axis=1)]
    if min(rows.shape) <= (rank or 1):
        return True
    singular = np.linalg.svd(unit(balanced(unit(without_noise(rows)))[0]), compute_uv=False)
    rank = rank or int(np.count_nonzero(singular > ROUND_OFF))
    return rank == len(singular) or bool(singular[rank - 1] > FAR * max(singular[rank], EPSILON))


def variable_units(Q: Array) -> Array:
    """The square roots of a semidefinite matrix's diagonal, with 0 for those that are round-off."""
    diagonal = np.maximum(Q.diagonal(), 0)
    roots: Array = np.sqrt(without_noise(diagonal, diagonal.max(initial=0.0) / 1000))
    return roots


def square_root(Q: Array) -> Array:
    """Independent rows R with RᵀR = Q. The rank does not depend on the unit of each variable."""
    sizes = variable_units(Q)
    sizes[sizes == 0] = sizes.max(initial=0.0) or 1.0
    values, vectors = np.linalg.eigh(Q / sizes / sizes[:, None])
    curved = values > NOISE * values.max(initial=0.0)
    root: Array = (vectors[:, curved] * np.sqrt(values[curved])).T * sizes
    return root


def curved_directions(Q: Array) -> Array:
    """An orthonormal basis of the range of a semidefinite matrix."""
    return np.linalg.qr(square_root(Q).T)[0].T
