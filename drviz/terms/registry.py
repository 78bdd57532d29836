"""Every kind of set or function that a scene may hold, in the order in which they are offered."""

from drviz.terms import union
from drviz.terms.functions import norms, p_norms, quadratic, row_records
from drviz.terms.polyhedra import box_record, cones, halfspace, polyhedron_record, subspace
from drviz.terms.record.kind import Kind
from drviz.terms.round import ball, ellipsoid_record, round_cone, sphere

KINDS: dict[str, Kind] = {}  # a union looks its parts up here
KINDS |= {
    kind.name: kind
    for kind in (
        subspace.SUBSPACE,
        cones.ORTHANT,
        cones.CONE,
        halfspace.HALFSPACE,
        box_record.BOX,
        polyhedron_record.POLYHEDRON,
        round_cone.ROUND_CONE,
        ball.BALL,
        ellipsoid_record.ELLIPSOID,
        sphere.SPHERE,
        union.POINTS,
        union.union_of(KINDS),
        quadratic.QUADRATIC,
        row_records.LEAST_SQUARES,
        p_norms.NORM,
        norms.L1,
        norms.HUBER,
        row_records.HINGE,
        row_records.MAX_AFFINE,
    )
}
