"""Limits on input, set well above real use, so that a slip gets a quick refusal and not a hang."""

FILE_BYTES = 20_000_000
DIMENSION = 1_000
PARTS = 50  # of a union
ROWS = 20_000
STEPS = 1_000_000
RUN_NUMBERS = 50_000_000  # steps × dimension
EXPRESSION_DEPTH = 50
PARAMETERS = 100
LARGEST_NUMBER = 1e100  # squares of coordinates must not overflow
SMALLEST_SCALE = 1e-100  # of a whole scene, a weight or a matrix, whose squares must not underflow
FURTHEST = 1e120  # for the lengths that follow from the numbers, such as offset / ‖normal‖
HULL_DIMENSION = 8  # vertices and rays are turned into facets, whose number explodes with the dimension
FACETS = 100_000  # of a hull beyond 3D; Qhull cannot be stopped, and takes about a second for these
NORM_DIMENSION = 100  # for W̄ with a maximum norm or an ℓ₁ ball, where the solvers take minutes at 1,000
PICTURE_SIDE = 16_384
PICTURE_PIXELS = 100_000_000
SETS = 8
FRAMES = 100_000
SWEEP_POINTS = 40_000


def most_steps(dimension: int) -> int:
    """The largest number of steps that a run in this dimension may take."""
    return min(STEPS, RUN_NUMBERS // dimension)


def can_be_exact(dimension: int, rows: int) -> bool:
    """Whether a polyhedron of so many rows or vertices is small enough for exact rational arithmetic."""
    return dimension <= 3 or (dimension <= HULL_DIMENSION and rows <= 24)
