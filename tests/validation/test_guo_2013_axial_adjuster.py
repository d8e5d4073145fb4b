"""Guo and Gong, "Precise axial adjustment mechanism with 6-PSS type of optical elements",
Optics and Precision Engineering (2013), doi:10.3788/OPE.20132110.2648: its prototype, l_b 10 mm and b 14 mm.

The measured stroke, 74.4 µm, is not tested: the paper gives no hinge or guide to compute it from.
"""

import numpy as np
import pytest

from problems.axial_adjuster import AxialAdjuster, ideal_ratio, mobility, tilt_free_commands

EQUATION_9 = [[2.7548, -0.4006, -0.4705], [-0.4554, 2.5690, -0.4029], [-0.3879, -0.4498, 2.6093]]


def test_mobility_is_nine_with_the_six_idle_spins():
    assert mobility(11, [3] * 12 + [1] * 3) == 9


@pytest.mark.parametrize(("travel", "ratio"), [(0, 1.61658), (60e-6, 1.62924), (100e-6, 1.63784)])
def test_ideal_ratio_of_equation_8(travel, ratio):
    # Eq. 8 worked to five decimals; half of the last is the tolerance.
    assert AxialAdjuster(travel=travel).ideal_ratio == pytest.approx(ratio, abs=5e-6)


def test_ratio_grows_by_under_one_and_a_half_percent_over_100_um():
    # Section 2.4 and fig. 6. Section 3.3 reads the mean off that figure as 1.625, good to about 0.005.
    ratios = ideal_ratio(np.linspace(0, 100e-6, 11), 0.010, 0.014)
    assert 0.01 < ratios[-1] / ratios[0] - 1 < 0.015
    assert ratios.mean() == pytest.approx(1.625, abs=0.005)


def test_row_sums_of_equation_9_and_their_excess_over_ideal():
    # Sums of four-decimal entries are exact; the percentages of section 3.3 have two decimals.
    ratios = tilt_free_commands(EQUATION_9, 10e-6) / 10e-6
    assert ratios == pytest.approx([1.8837, 1.7107, 1.7716], abs=1e-12)
    assert 100 * (ratios / 1.625 - 1) == pytest.approx([15.92, 5.27, 9.02], abs=0.005)


def test_the_papers_model_is_selectable():
    ideal, elastic = AxialAdjuster(model=["ideal", "elastic"]).transmission_ratio
    assert ideal == pytest.approx(1.62924, abs=5e-6)
    assert elastic > ideal  # as every measured ratio is
