import math
from fractions import Fraction

import numpy as np
import pytest

from drviz.core.errors import SceneError
from drviz.notation.numbers import exact_text, number

READ = {
    0.5: ["1/2", "½", "0,5", " .5 ", "sin(30°)", "2^-1", "50%", r"\frac{1}{2}", "5E-1", Fraction(1, 2)],
    -2.0: ["−2", "–2", "-(1 + 1)", "2 × −1", -2, np.int8(-2), np.array(-2.0), "np.float64(-2.0)"],
    8.0: ["2^3", "2**3", "2³", "2(1 + 3)", "(1 + 1)(2 + 2)", "√64", "sqrt 64", "SQRT(64)", "８"],
    0.7071067811865476: ["sqrt(2)/2", "√2/2", "math.cos(np.pi/4)", "1/√2"],
    6.283185307179586: ["2pi", "2π", "2 * Pi", "2·π"],
    1234.5: ["1234,5", "1,234.5", "1.234,5", "1\u202f234,5", "1'234.5", "1234½", "1_234.5"],
    0.125: ["0,125", "1,25e-1", "1" + "0" * 400 + "/8" + "0" * 400],
    -4.0: ["-2^2"],
    512.0: ["2^3^2"],
    30.0: ["30°", "30 deg"],
    0.0: ["cos(pi/2)", "sin(180°)", "1e-999"],
}
REFUSED = {
    "ambiguous": ["1,234", "-12,345", "1,234/2", "1/2pi"],
    "expected a number": [True, np.True_, None, [1], {}, 1j, "", math.nan],
    "finite": ["inf", -math.inf],
    "limit": ["9^9^9^9", "1e999", "1e101", 10**5000, "1e200*1e200", "(" * 999 + "1", "√" * 999, "2^" * 999],
    "zero": ["1/0"],
    "not a real number": ["sqrt(-1)", "(-8)^(1/3)", "log(0)"],
    "undefined": ["inf - inf", "tan(pi/2)", "nan"],
    "unknown": ["x", "exit()"],
    "cannot read": ["1 2", "1 3/2", "1e", "(1", "1)", "2 +", "1.2.3", "cos pi", "__import__('os')"],
    "comma": ["1,2,3"],
}


@pytest.mark.parametrize("expected", READ)
def test_read(expected):
    for value in READ[expected]:
        assert number(value) == pytest.approx(expected, rel=1e-15, abs=0), value


@pytest.mark.parametrize("cause", REFUSED)
def test_refused(cause):
    for value in REFUSED[cause]:
        with pytest.raises(SceneError, match=cause):
            number(value)


def test_infinity_must_be_meant():
    assert [number(x, infinite=True) for x in ("inf", "-∞", "+Infinity")] == [math.inf, -math.inf, math.inf]
    for text in ("1e999", "1e200*1e200", "1e308 + 1e308", "1/0"):
        with pytest.raises(SceneError):
            number(text, infinite=True)


def test_exact_text():
    values = [2.0, -0.0, 0.1, 1e-5, 1e22, -math.inf, np.float64(1.5)]
    assert [exact_text(x) for x in values] == ["2", "-0", "0.1", "1e-5", "1e22", "-inf", "1.5"]
    rng = np.random.default_rng(0)
    for x in [-0.0, *(rng.normal(size=2000) * 10.0 ** rng.integers(-320, 99, 2000))]:
        assert number(exact_text(x)).hex() == x.hex()
