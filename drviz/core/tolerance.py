"""The tolerances. One of them, TOLERANCE, decides whether things touch, are parallel or are flat.

It is always relative: to the numbers that take part for lengths, and to 1 for angles. A quantity between
ROUND_OFF and TOLERANCE is too large to be noise and too small to be trusted, so it is taken as zero and the
doubt is recorded.
A doubt is a note that floating point could not settle a decision. A wall is one inequality of a polyhedron,
and S bounds dist(x, A ∩ B) / dist(x, B) for x in A.
"""

import numpy as np

from drviz.core.arrays import Array
from drviz.core.doubt import NEARLY_DEGENERATE, doubt

TOLERANCE = 1e-10
ROUND_OFF = 1e-12
EPSILON = float(np.finfo(float).eps)
NOISE = 1e-13  # what a short computation leaves of a quantity that is zero
EDGE = 16 * EPSILON  # a point this near to an affine piece, relative to its length, counts as inside
FAR = 1e6  # lengths this many times apart are not handled at one scale

# Deciding whether things are equal, touch or are parallel
LOOSE = 1e-9  # equal or zero, for a result that has been through a solver or several steps
LAST_BITS = 1e-15  # two computed numbers differ only in their last few bits
STRAY_ENTRY = 1e-14  # an entry of a product of projections, or 1 − a cosine, that stands for zero
TINY = 1e-300  # keeps a divisor from being zero
REMOTE = 1e3  # sets that meet this many times their size away are nearly parallel
SLIGHT_ANGLE = 1e-6  # below this, one direction is not relied on to leave another
FACET_NEAR_VERTEX = 1e-8  # a facet this near to a vertex that is not on it makes a polyhedron ill-conditioned
SHARP = 1e-5  # an angle this small makes a polyhedron ill-conditioned: its square is near TOLERANCE
THIN_CORNER = 2e-3  # the half-angle below which a projection computed from facets errs by more than ROUND_OFF
SHARP_AMONG_MANY = 1e-8  # replaces SHARP among hundreds of facets, where slight creases come by chance

# Solving
WEAK_PIVOT = 1e-4  # a Cholesky factor with a smaller pivot is not used
LAST_RESORT = 1e-7  # how far outside its set a doubted projection may end
CLEARLY_LEAVES = 1e-3  # of the steepest slope: a row that falls this fast is no hidden equation
INNER_MARGINS = (1e-2, 1e-5, 1e-8)  # depths at which a point inside an unexplored region is sought
CONSTANT_ROW = 1e-11  # an affine piece's inequality is constant if a reflection shrinks its normal to this
FIXED_POINT_RESIDUAL = 1e-8  # a step moves a point that is said to be fixed by no more than this

# Finding and checking the constants of error bounds
ATTAINED = 1e-8  # a ratio this close to a constant attains it
ATTAINMENT_ERROR = 1e-6  # a constant is in doubt if the point meant to attain it misses by more
CURVED_ATTAINMENT_ERROR = 1e-2  # how far a ratio may miss its constant on a curved set, where it is a limit
BESIDE = 1e-6  # a step off a point at which a curve's angle is undefined
ASYMPTOTIC = 1e-7  # far along a hyperbola's arm, the angle is this near to its limit
NEARBY = 1e-5  # the neighbourhood of the fixed points in which a local constant is sampled
NEARLY_TANGENT = 1e6  # beyond this S, the point at which round sets are closest to tangent is uncertain
LARGE_RATIO = 1e9  # a constant near the reciprocal of the tolerance is an estimate
NOISE_RATIO = 1e14  # a larger ratio divides by round-off
SAFETY = 1e-6  # more than round-off can take from a proved bound
FEW_DIGITS = 1e-8  # a singular value or an entry that is smaller proves nothing
NEARLY_ONE = 1e-5  # a rate this near to 1 is written as 1 − ε
ROOT_OF_ROUND_OFF = 1e-7  # a square root below this is that of zero

# Drawing and dragging, relative to the radius of the view
SAME_PLACE = 1e-9  # a corner lies on a wall, or a face is seen edge on
SAME_CORNER = 1e-7  # the ends of two computed edges are one point
BELOW_A_PIXEL = 1e-6  # far less than a pixel
SLOPE_STEP = 1e-5  # for the slope of a function by differences
NUDGE = 1e-3  # of a pixel, for the slope of a clearance by differences
SHORT_DECIMAL = 2e-14  # of its own size: a dragged number this near to a short decimal is that decimal


def negligible(amounts: Array | float, size: Array | float = 1.0) -> Array:
    """Which amounts count as zero relative to `size`. Raises a doubt if one of those is above round-off."""
    amounts = np.abs(amounts)
    small: Array = amounts <= TOLERANCE * size
    if np.count_nonzero(small) and np.count_nonzero(small & (amounts > ROUND_OFF * size)):
        doubt(NEARLY_DEGENERATE)
    return small


def too_narrow(singular: Array) -> bool:
    """Whether one of these singular values is above round-off, but counts as zero once it is squared."""
    largest = singular.max(initial=0.0)
    return bool(np.any((singular > ROUND_OFF * largest) & (singular**2 <= TOLERANCE * largest**2)))


def sign(amount: float, size: float = 1.0) -> int:
    """−1, 0 or 1, where an amount that is negligible relative to `size` gives 0."""
    return 0 if negligible(amount, size) else 1 if amount > 0 else -1


def mixes_scales(sizes: Array) -> bool:
    """Whether some of these lengths are far beyond others that are not zero."""
    return bool(sizes.max(initial=0.0) > FAR * sizes[sizes > 0].min(initial=np.inf))
