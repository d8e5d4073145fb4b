import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jv

from synth.mechanics.frames import frame, local_load
from synth.mechanics.strength import blade_stress, buckling_load, hinge_stress, lateral_buckling_load


@pytest.mark.parametrize(("axis", "modulus"), [(1, 0.01 * 0.001**2 / 6), (2, 0.001 * 0.01**2 / 6)])
def test_cantilever_root_stress(axis, modulus):
    load = local_load(np.eye(6)[axis], frame((-0.5, 0, 0)))
    assert blade_stress(load, 1.0, 0.001, 0.01) == pytest.approx(1 / modulus, rel=1e-4)


def test_end_moments_do_not_add_when_they_peak_at_opposite_ends():
    # Each cross force has its moment cancelled at a different end of a unit cube.
    load = np.array([0, 1, 1, 0, 0.5, 0.5])
    assert blade_stress(load, 1.0, 1.0, 1.0) == pytest.approx(np.sqrt(6**2 + 3 * 2))


@pytest.mark.parametrize(
    ("straight", "radius", "tension", "bending"),
    [(0, 0.25, 2.051, 1.611), (0, 2, 1.151, 1.097), (6, 0.25, 1.938, 1.482), (6, 1, 1.267, 1.146)],
)
def test_concentration_agrees_with_plane_stress_finite_elements(straight, radius, tension, bending):
    """Values from benchmarks/hinge_roots.py, for a neck of unit thickness."""
    found = hinge_stress(np.eye(6)[[0, 5]], straight + 2 * radius, 1.0, 1.0, radius)
    np.testing.assert_allclose(found, [tension, 6 * bending], rtol=0.04)


def test_buckling_is_about_the_weaker_axis():
    assert buckling_load(2.0, 3.0, 1.0, 4.0, 0.5) == pytest.approx(np.pi**2)


def test_lateral_buckling_is_the_first_root_of_prandtls_equation():
    t = 1e-4
    root = 2 * brentq(lambda x: jv(-0.25, x), 1, 3)
    expected = root * np.sqrt(t**3 / 12 * t**3 / 3 / 2.6) / 2**2
    assert lateral_buckling_load(2.0, t, 1.0, 1.0, 0.3) == pytest.approx(expected, rel=1e-3, abs=0)
