import numpy as np
import pytest

from synth.mechanics.linalg import diagonal, inverse, solve

GOOD = np.array([[2.0, 1, 0], [0, 3, 1], [1, 0, 4]])


@pytest.mark.parametrize(
    "bad",
    [
        np.zeros((3, 3)),
        np.full((3, 3), np.nan),
        np.diag([1, np.inf, 1]),
        np.arange(9).reshape(3, 3) / 7 + 0.1,
    ],
)
def test_one_bad_matrix_spoils_only_itself(bad):
    found = solve(np.stack([GOOD, bad]), np.array([4.0, 9, 13]))
    np.testing.assert_allclose(found[0], [1, 2, 3])
    assert np.isnan(found[1]).all()
    assert np.isnan(inverse(bad)).all()


def test_mixed_units_are_not_taken_for_singularity():
    units = diagonal(1e-9, 1, 1e9)
    expected = np.linalg.inv(GOOD)
    np.testing.assert_allclose(units @ inverse(units @ GOOD @ units) @ units, expected)
