"""Yu, Wang, Xu, Han, Cao and Wang, "Parallel adjustment mechanism for large aperture telescope based on
flexible hinges", 2023, doi:10.37188/OPE.20233103.0352. The Problem's defaults are its Tables 1 and 2.

Figures that the paper does not print were worked out from those tables apart from this code. Unless a test
says otherwise, the tolerance is half of the figure's last digit.
"""

import numpy as np
import pytest
from pytest import approx

from problems import Hexapod
from synth import Study

N_PER_UM = 1e6
PAPERS_JOINT = 321.5 * N_PER_UM  # axial stiffness, by its finite elements


def test_leg_length():
    assert Hexapod().leg_length == approx(0.41844, abs=5e-6)


def test_stiffness_per_unit_leg_stiffness():
    built = Hexapod(payload_height=[0, 0.2])
    assert built.lateral_stiffness / built.leg_stiffness == approx([0.77735, 0.68815], abs=5e-6)
    assert built.axial_stiffness / built.leg_stiffness == approx([4.4411, 4.4411], abs=5e-5)


def test_measured_lateral_stiffness_implies_legs_of_127_n_per_um():
    # A calibration, not a validation. The two measurements are 0.5 % apart, which sets the tolerance.
    for built in (
        Hexapod().given({"leg_stiffness": 127 * N_PER_UM}),
        Hexapod().given({"joint_axial_stiffness": PAPERS_JOINT}),
    ):
        assert built.lateral_stiffness / np.array([98.75, 98.27]) == approx(N_PER_UM, rel=5e-3)


def test_the_papers_joints_cap_lateral_stiffness_at_125_n_per_um():
    rigid_drives = Hexapod(drive_stiffness=1e18).given({"joint_axial_stiffness": PAPERS_JOINT})
    assert rigid_drives.lateral_stiffness / N_PER_UM == approx(125, abs=0.5)


def test_largest_hinge_angle():
    assert np.degrees(Hexapod(workspace=["axes", "combined"]).hinge_angle) == approx([1.19, 4.13], abs=5e-3)


def test_the_built_hexapod_meets_its_requirements_but_hits_its_stops_in_the_corners():
    designs = Study("hexapod").evaluate({"workspace": ["axes", "combined"]})
    assert designs.feasible.tolist() == [True, False]
    assert "stop_angle" in designs.reasons(1)[0]


def test_one_blade():
    assert Hexapod().blade_axial_stiffness / N_PER_UM == approx(397.5, abs=0.05)
    assert Hexapod().blade_bending_stiffness == approx(303.6, abs=0.05)


def test_equation_5_with_two_blades_and_with_four():
    assert Hexapod(model="beam", blades_per_axis=[2, 4]).joint_bending_stiffness == approx(
        [607, 1214], abs=0.5
    )


@pytest.mark.parametrize("printed", [1159, 1167, 1125, 1118], ids=["theory", "FE", "test x", "test y"])
def test_the_printed_bending_stiffness_fits_four_blades_and_not_two(printed):
    # By the paper's own equation 5; 10 % tells the two counts apart, which differ twofold.
    two, four = Hexapod(model="beam", blades_per_axis=[2, 4]).joint_bending_stiffness
    assert four == approx(printed, rel=0.1)
    assert two < 0.6 * printed


def test_pose_error_from_the_hinges_is_of_the_size_that_the_paper_simulated():
    # Its joints' stiffness, and rigid drives as in its simulation. That also had gravity on masses which it
    # does not give, so only the size can be compared: within a factor of two.
    simulated = Hexapod(drive_stiffness=1e18).given(
        {"joint_axial_stiffness": PAPERS_JOINT, "joint_bending_stiffness": 1167}
    )
    assert 0.5 < simulated.hinge_position_error / 4.501e-6 < 2
    assert 0.5 < simulated.hinge_angle_error / np.radians(1.223 / 3600) < 2
