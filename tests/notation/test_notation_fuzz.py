"""Whatever is typed, each reader gives finite numbers of the right shape or a SceneError."""

import random
from contextlib import suppress

import numpy as np
import pytest

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation import numbers, tables
from drviz.notation.lines import inequalities
from drviz.scene.data_files import cdd, decoding, off, point_tables

pytestmark = pytest.mark.filterwarnings("error")

TRIALS = 1500
SCRAPS = [*"0123456789.,;+-*/^()[]{} \t\n'\"#%=<>≤≥xyze½²₁π√∞°−|\\_\0\u00a0٣İ\ud800", "", "", "", ", ", "..."]
SCRAPS += ["1e99", "1e308", "1e-320", "inf", "nan", "sqrt(", "end", "linearity 1 1\n", "9" * 30]
READERS = {
    "number": (numbers.number, ["-sqrt(2)/2 + 1,5e-3", "2^cos(30°)", "1.234,5"]),
    "vector": (tables.vector, ["[1 -2 3/4]'", "(1,5; 2,5)", "array([1., 2.], dtype=float32)"]),
    "matrix": (tables.matrix, ["[[1,2],[3,4]]", "[1 2; 3 4]'", "1,5\t2\n3\t4"]),
    "rows": (lambda text: tables.matrix(text.split("&"), 2), ["1 2&(3,4)", "1,5&2"]),
    "inequalities": (
        lambda text: inequalities.parse([text], 2),
        ["0 ≤ 2(x1 − 0,5) ≤ y/3", "x = 1, x, y ≥ 0"],
    ),
    "cdd": (
        lambda text: cdd.read_cdd(text, generators=len(text) % 2 == 0),
        ["linearity 1 2\nbegin\n2 3 real\n1 1/2 0\n1 1 2\nend", "begin\n***** 2 rational\n1 2\nend"],
    ),
    "off": (
        lambda text: off.read_off(text)[0],
        [
            "OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 1 2\n3 0 1 3",
            "4nOFF 2 3 1 0\n0 0 1\n1 0 1\n0 1 2\n2 0 1",
        ],
    ),
    "points": (
        lambda text: point_tables.read_points(text)[0],
        ["T\nid;x;y\nA;1,5;2\nB;3;4", '# x y\n1,2\n"3",4', "1 2"],
    ),
}


def damaged(rng, text):
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(SCRAPS) + text[at + rng.choice([0, 0, 1, 1, 3]) :]
    return text


@pytest.mark.sample(3)
@pytest.mark.parametrize("name", READERS)
def test_damaged_text(name):
    rng = random.Random(name)
    read, samples = READERS[name]
    for _ in range(TRIALS):
        text = damaged(rng, rng.choice(samples))
        with suppress(SceneError):
            found = read(text)
            for array in found.values() if isinstance(found, dict) else [found]:
                assert (np.abs(array) <= 2 * limits.LARGEST_NUMBER).all(), text


def test_values_of_any_type():
    rng = random.Random(0)
    leaves = [1, 2.5, "1", "1 2", "1,5", "", None, True, {}, b"1", 1j, 10**400, np.float32(1), np.array(1)]
    leaves += [np.ones(2), np.ones((2, 2)), np.ones((1, 1, 1)), np.zeros((0, 2)), np.array(["a"]), object()]

    def value(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice(leaves)
        return [value(depth - 1) for _ in range(rng.randint(0, 2))]

    for _ in range(TRIALS):
        given, size = value(3), rng.choice([None, 1, 2])
        with suppress(SceneError):
            found = tables.vector(given, length=size)
            assert found.shape == (size or len(found),)
        with suppress(SceneError):
            found = tables.matrix(given, size)
            assert found.ndim == 2 and size in (None, found.shape[1])
        with suppress(SceneError):
            inequalities.parse(given, 2)


def test_any_bytes():
    rng = random.Random(0)
    for _ in range(TRIALS):
        data = b"".join(rng.choices([b"\0", b"a", b"\xff\xfe", b"\xfe\xff", b"\xd8", b"\x81", b"\r"], k=6))
        with suppress(SceneError):
            assert "\r" not in decoding.decode(data)
