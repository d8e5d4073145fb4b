import numpy as np
import pytest
from scipy.linalg import eigh

from synth.mechanics.frames import frame, move_stiffness
from synth.mechanics.modes import frequencies, modes, rigid_mass


def test_modes_agree_with_scipy():
    a, b = np.random.default_rng(0).normal(size=(2, 5, 6, 9))
    stiffness, mass = a @ a.mT, b @ b.mT
    found, shapes = modes(stiffness, mass)
    squares = np.array([eigh(k, m, eigvals_only=True) for k, m in zip(stiffness, mass, strict=True)])
    np.testing.assert_allclose(found, np.sqrt(squares) / (2 * np.pi))
    np.testing.assert_allclose(frequencies(stiffness, mass), found)
    np.testing.assert_allclose(stiffness @ shapes, mass @ shapes * squares[:, None], atol=1e-9)


def test_moved_mass_obeys_the_parallel_axis_theorem():
    moved = move_stiffness(rigid_mass(2, 3, 4, 5), frame((0, 0, 10)))
    np.testing.assert_allclose(np.diag(moved), [2, 2, 2, 203, 204, 5])


def test_bad_designs_give_nan_and_a_free_body_gives_zero():
    unit = np.eye(2)
    found = frequencies(
        np.stack([unit, unit * np.nan, -unit, 0 * unit, unit]), np.stack([unit] * 4 + [-unit])
    )
    assert found[:, 0] == pytest.approx([1 / (2 * np.pi), np.nan, np.nan, 0, np.nan], nan_ok=True)
