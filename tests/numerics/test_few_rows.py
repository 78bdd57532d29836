"""The short cuts for a few rows, against the general methods."""

import numpy as np
import pytest

from drviz.core.arrays import unit
from drviz.numerics.linear import pseudo_inverse, split_space
from drviz.numerics.piecewise.atlas import Atlas
from drviz.numerics.piecewise.piece import Piece


@pytest.mark.parametrize("count", [1, 2, 3, 5])
@pytest.mark.parametrize("spread", [1.0, 0.3, 1e-5, 0.0])
def test_the_pseudo_inverse_is_numpys(count, spread):
    random = np.random.default_rng(count)
    for _ in range(50):
        rows = unit(random.normal(size=3) + spread * random.normal(size=(count, 3)))
        expected = np.linalg.pinv(rows, 1e-12)
        assert np.abs(pseudo_inverse(rows) - expected).max() <= 1e-14 * np.abs(expected).max()


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize(("thickness", "lost"), [(1.0, 0), (1e-7, 0), (1e-14, 1), (0.0, 1)])
def test_nearly_flat_rows_have_the_rank_of_their_singular_values(n, thickness, lost):
    random = np.random.default_rng(n)
    for _ in range(50):
        turn = np.linalg.qr(random.normal(size=(n, n)))[0]
        rows = unit(random.normal(size=(6, n)) * [*[1] * (n - 1), thickness]) @ turn
        assert [len(part) for part in split_space(rows)] == [n - lost, lost]


def test_a_full_atlas_forgets_its_oldest_pieces():
    asked = []

    def stair(w):
        asked.append(level := np.floor(w[0]))
        return Piece(
            np.zeros((1, 1)), np.array([level]), np.array([[1.0], [-1]]), np.array([level + 1, -level])
        )

    atlas = Atlas(stair, 1.0)
    for level in [*range(300), *range(299, 43, -1), 43]:
        assert atlas.locate(np.array([level + 0.5])).q == [level]
    assert asked == [*range(300), 43]
