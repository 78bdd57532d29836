"""Seeded scenes with small whole numbers, which are often flat, touching or degenerate."""

import numpy as np

import drviz
from drviz.analysis.runs.measured_run import record

CONES = ("subspace", "orthant", "cone")
POLYHEDRA = (*CONES, "halfspace", "box", "polyhedron")
ROUND = ("ball", "round-cone")
FUNCTIONS = ("quadratic", "least-squares", "l1", "huber", "hinge", "max-affine")


def term(random, kind, n, centred=False):
    def whole(*shape, most=2):
        return random.integers(-most, most + 1, shape).astype(float)

    def pick(*options):
        return options[random.integers(len(options))]

    place, m = whole(n) * (not centred), random.integers(1, n + 3)
    rows, few = whole(m, n), whole(random.integers(1, max(n, 2)), n)
    axis = rows[0] if rows[0].any() else np.eye(n)[0]
    upper, weight = place + random.integers(0, 4, n), pick(0.5, 1.0, 2.0)
    keys = {
        "subspace": {pick("span", "normals"): few, "point": place},
        "orthant": {"corner": place},
        "cone": {pick("rays", "normals"): rows, "apex": place},
        "halfspace": {"normal": axis, "offset": axis @ place},
        "box": {
            "lower": np.where(random.random(n) < 0.2, -np.inf, place),
            "upper": np.where(random.random(n) < 0.2, np.inf, upper),
        },
        "polyhedron": pick(
            {"vertices": rows},
            {"vertices": rows, "rays": few},
            {"A": rows, "b": rows @ place + random.integers(0, 3, m)},
            {"A": rows, "b": rows @ place + random.integers(0, 3, m), "Aeq": few[:1], "beq": few[:1] @ place},
        ),
        "ball": {"center": place, "radius": pick(1.0, 2.0, 3.0, 2**0.5)},
        "round-cone": {"axis": axis, "half_angle": pick(20.0, 30.0, 45.0, 45.0, 60.0), "apex": place},
        "quadratic": {"Q": pick(0, 1, 1) * rows.T @ rows, "c": whole(n)},
        "least-squares": {"A": rows, "b": whole(m)},
        "l1": {"weight": weight, "center": place},
        "huber": {"delta": pick(0.5, 1.0), "weight": weight, "center": place},
        "hinge": {"A": rows, "b": whole(m), "weight": weight},
        "max-affine": {"A": rows, "b": whole(m), "weight": weight},
    }[kind]
    return {"kind": str(kind), **{key: np.asarray(value).tolist() for key, value in keys.items()}}


def scene(seed, first, second, dimensions=(2, 3), centred=False, method=False):
    random = np.random.default_rng(seed)
    n = int(random.choice(dimensions))
    f, g = (term(random, random.choice(kinds), n, centred) for kinds in (first, second))
    if first != second and random.random() < 0.5:
        f, g = g, f
    found = {"start": random.integers(-5, 6, n).astype(float).tolist(), "f": f, "g": g}
    if method:
        found["method"] = {"step": random.choice([0.5, 1, 3]), "relaxation": random.choice([0.5, 1, 1, 1.5])}
    return found


def constrained(seed, kinds=POLYHEDRA + FUNCTIONS):
    """Ax + By = b, with matrices that are often neither square nor of full rank."""
    random = np.random.default_rng(seed)
    rows, n, m = random.integers(1, 4, 3)
    A, B, b = (random.integers(-1, 3, shape).tolist() for shape in ((rows, n), (rows, m), rows))
    f, g = (term(random, random.choice(kinds), size) for size in (n, m))
    start = random.integers(-5, 6, rows).tolist()
    return {"start": start, "f": f, "g": g, "constraint": {"A": A, "B": B, "b": b}}


def moved(source, scale=1.0, shift=0.0, turn=None):
    """The same two sets after x ↦ scale·turn·x + shift."""
    n = len(source["start"])
    turn, shift = np.eye(n) if turn is None else turn, shift + np.zeros(n)

    def one(spec):
        keys = {key: np.array(value, dtype=float) for key, value in spec.items() if key != "kind"}
        kind, found = spec["kind"], {}
        if kind == "orthant":
            kind, keys = "cone", {"rays": np.eye(n), "apex": keys["corner"]}
        if kind == "box":
            b = np.concatenate([keys["upper"], -keys["lower"]])
            A = np.vstack([np.eye(n), -np.eye(n)]) * np.isfinite(b)[:, None]
            kind, keys = "polyhedron", {"A": A, "b": np.where(np.isfinite(b), b, 0)}
        for key, value in keys.items():
            if key in ("point", "apex", "center", "vertices"):
                value = scale * value @ turn.T + shift
            elif rows := {"b": "A", "beq": "Aeq", "offset": "normal"}.get(key):
                value = scale * value + keys[rows] @ turn.T @ shift
            elif key != "half_angle":
                value = scale * value if key == "radius" else value @ turn.T
            found[key] = value.tolist()
        return {"kind": kind, **found}

    start = (scale * turn @ source["start"] + shift).tolist()
    return {**source, "start": start, "f": one(source["f"]), "g": one(source["g"])}


def run_of(source, steps=40):
    return record(drviz.load(source), steps)
