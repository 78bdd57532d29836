"""The whole command at each stated limit and just past it, under a cap on memory and time. Needs Linux."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from problems import PLANE_AND_CONE, TWO_POLYGONS, Table, hinge, hull, on_sphere, orthant, polytope
from timing import heading, row

from drviz.core import limits

_SECONDS, _BYTES = 90, 3_000_000_000


def _value(value: object) -> str:
    return f'"{value}"' if isinstance(value, str) else str(np.asarray(value).tolist()).replace("], ", "],\n")


def _text(scene: Table) -> str:
    lines = ["format = 1", *(f"{key} = {_value(v)}" for key, v in scene.items() if not isinstance(v, dict))]
    for name in "fg":
        lines += [f"[{name}]", *(f"{key} = {_value(value)}" for key, value in scene[name].items())]
    return "\n".join(lines) + "\n"


def _file_of(size: int) -> str:
    """Least squares with as many rows as fit."""
    random = np.random.default_rng(1)
    f = {"kind": "least-squares", "A": random.normal(size=(9500, 100)), "b": random.normal(size=9500)}
    text = _text({"start": np.ones(100), "f": f, "g": {"kind": "l1"}})
    return text + "#" * (size - len(text))


def _typed(rows: int) -> str:
    lines = [f"{x:.6f}x {y:+.6f}y {z:+.6f}z <= 2" for x, y, z in on_sphere(rows, 3)]
    return _text({**polytope(4), "g": {"kind": "polyhedron", "inequalities": lines}})


def _tied(rows: int) -> str:
    """The rows surround the origin, so that is the minimiser."""
    return _text({**hinge(4), "g": {"kind": "max-affine", "A": on_sphere(rows, 3), "b": np.zeros(rows)}})


def _long(n: int, steps: int) -> str:
    f, g = ({"kind": "subspace", "span": [np.eye(n)[0] + tilt * np.eye(n)[1]]} for tilt in (0, 0.001))
    return _text({"start": np.ones(n), "steps": steps, "f": f, "g": g})


def _trials(past: int) -> Iterator[tuple[str, str]]:
    rows, depth = limits.ROWS + past, limits.EXPRESSION_DEPTH + past
    yield "a file of 20 MB", _file_of(limits.FILE_BYTES + past)
    yield "a subspace and the orthant, n = 1,000", _text(orthant(limits.DIMENSION + past))
    yield "a hinge of 20,000 rows", _text(hinge(rows))
    yield "a maximum of 20,000 rows", _text({**hinge(4), "g": {**hinge(rows)["g"], "kind": "max-affine"}})
    yield "… that all tie at the solution", _tied(rows)
    yield "20,000 inequalities", _text(polytope(rows))
    yield "… as typed lines", _typed(rows)
    yield "20,000 points on a sphere", _text(hull(rows))
    yield "… in 8D", _text(hull(rows, 8))
    yield "1,000,000 steps", _text({**PLANE_AND_CONE, "steps": limits.STEPS + past})
    yield "500,000 steps at n = 100", _long(100, limits.most_steps(100) + past)
    yield "a number of 10¹⁰⁰", _text({**PLANE_AND_CONE, "start": [limits.LARGEST_NUMBER * (1 + past), 0, 0]})
    ball = {"kind": "ball", "center": [0, 0, 0], "radius": limits.LARGEST_NUMBER * (1 + past)}
    yield "… as a radius", _text({**PLANE_AND_CONE, "g": ball})
    yield "nesting of 50", _text({**PLANE_AND_CONE, "start": ["(" * depth + "1" + ")" * depth, "0", "0"]})


def _cap(seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
    resource.setrlimit(resource.RLIMIT_DATA, (_BYTES, _BYTES))


def _outcome(text: str, expected: int, *words: str, seconds: int = _SECONDS) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scene.toml")
        path.write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "drviz", *(words or ["run"]), str(path)]
        child = subprocess.Popen(
            command,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=folder,
            preexec_fn=partial(_cap, seconds),
        )
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = code = os.waitstatus_to_exitcode(status)
    word = {0: "ran", 2: "refused"}.get(code, "stopped by the cap" if code < 0 else "failed")
    cost = f"{used.ru_utime + used.ru_stime:.1f} s, {used.ru_maxrss / 1000:.0f} MB"
    return f"{word if code == expected else word.upper()}: {cost}"


def measure() -> None:
    heading("`drviz run` with", "at the limit", "just past it")
    for (name, within), (_, past) in zip(_trials(0), _trials(1), strict=True):
        row(name, _outcome(within, 0), _outcome(past, 2))


def measure_film() -> None:
    heading("`drviz export` with", "at the limit", "just past it")
    film, words = _text(TWO_POLYGONS), ("export", "-o", "film.mp4", "--size", "320x180", "--frames")
    outcomes = (_outcome(film, 2 * past, *words, str(limits.FRAMES + past), seconds=900) for past in (0, 1))
    row("100,000 frames of 320×180, as MP4", *outcomes)
