"""Every kind of set or function that a scene may hold, in the order in which they are offered."""

from drviz.kinds import (
    ball,
    box,
    cones,
    data_rows,
    ellipsoid,
    halfspace,
    norms,
    polyhedron,
    quadratic,
    round_cone,
    sphere,
    subspace,
    union,
)
from drviz.kinds.record.kind import Kind

KINDS: dict[str, Kind] = {}  # a union looks its parts up here
KINDS |= {
    kind.name: kind
    for kind in (
        subspace.SUBSPACE,
        cones.ORTHANT,
        cones.CONE,
        halfspace.HALFSPACE,
        box.BOX,
        polyhedron.POLYHEDRON,
        round_cone.ROUND_CONE,
        ball.BALL,
        ellipsoid.ELLIPSOID,
        sphere.SPHERE,
        union.POINTS,
        union.union_of(KINDS),
        quadratic.QUADRATIC,
        data_rows.LEAST_SQUARES,
        norms.L1,
        norms.HUBER,
        data_rows.HINGE,
        data_rows.MAX_AFFINE,
    )
}
