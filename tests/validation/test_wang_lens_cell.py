"""Wang et al., "Optimized design of high precision flexure-support barrel for reference sphere".

The paper prints its materials and equations but no dimensions, so its equations are checked to rounding and
its one figure only in order of magnitude.
"""

import numpy as np
import pytest

from problems import LensCell

SPRING = 70.6e9 * 0.02 * (1.5 / 30) ** 3 / 4  # eq. 1


def test_radial_springs_follow_equations_1_4_and_5():
    cell = LensCell(model="radial-springs", temperature_change="0.1 K")
    mass = cell.lens_mass.item()
    assert cell.decentre.item() == pytest.approx(mass * 9.80665 / (1.5 * SPRING))
    assert cell.thermal_force.item() == pytest.approx(SPRING * 0.05 * (22.4e-6 - 3.5e-6) * 0.1)
    assert cell.resonance.item() == pytest.approx(np.sqrt(1.5 * SPRING / mass) / (2 * np.pi))


def test_spring_force_is_a_cosine_of_the_clocking_angle():
    """Its figure 7."""
    angles = np.linspace(0, 2 * np.pi, 12)
    cell = LensCell(model="radial-springs", clocking_angle=angles)
    np.testing.assert_allclose(cell.blade_force_1, 2 / 3 * cell.lens_mass * 9.80665 * abs(np.cos(angles)))


def test_one_stiffer_spring_follows_equation_9():
    """With k1 = c k, the lens moves along that spring by (c - 1) / (c + 1/2) of the mismatch."""
    cell = LensCell(model="radial-springs", blade_thickness_error_1="1.5 mm")
    assert cell.thermal_decentre.item() / (0.05 * 18.9e-6) == pytest.approx(7 / 8.5)


def test_only_the_spatial_model_has_the_order_of_the_papers_finite_elements():
    """They give 0.114 um. A factor of three allows for the unknown dimensions."""
    spatial, springs = LensCell(model=["spatial", "radial-springs"]).decentre / 0.114e-6
    assert 1 / 3 < spatial < 3
    assert springs > 100
