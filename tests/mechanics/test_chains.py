import numpy as np
import pytest

from synth.mechanics.chains import Joint, assemble, carry, limb_twists, three_limbs

X, Y, Z = np.eye(3)
RADIUS, HEIGHT, LINK = 0.1, 0.3, 0.5


def slider_limbs():
    """3-PRS with radial rails: a 3-4-5 triangle at home."""
    foot, head = (RADIUS + 0.4) * X, RADIUS * X + HEIGHT * Z
    joints = [Joint("P", foot, (X,)), Joint("R", foot, (Y,)), Joint("S", head, (X, Y, Z))]
    return three_limbs(limb_twists(joints))


def test_a_rise_draws_the_sliders_in_by_pythagoras():
    state = assemble(slider_limbs(), HEIGHT * Z, np.array([0.1]), np.zeros(3))
    assert state.values[0, :, 0] == pytest.approx([-0.1] * 3, abs=1e-11)
    assert state.values[0, :, 1] == pytest.approx([np.arcsin(0.8) - np.arcsin(0.6)] * 3, abs=1e-11)


def test_a_tilt_shifts_the_centre_by_half_the_versine():
    """Limb 1 is free in x and limbs 2 and 3 keep their planes, so x = r (cos β − 1) / 2."""
    state = assemble(slider_limbs(), HEIGHT * Z, np.array(0.0), 0.3 * Y)
    expected = [RADIUS * (np.cos(0.3) - 1) / 2, 0, HEIGHT]
    assert carry(state.platform, HEIGHT * Z) == pytest.approx(expected, abs=1e-11)


def test_a_pose_out_of_reach_is_nan_and_spares_the_others():
    state = assemble(slider_limbs(), HEIGHT * Z, np.array([0.1, LINK - HEIGHT + 0.01]), np.zeros(3))
    assert np.isfinite(state.values[0]).all()
    assert np.isnan(state.values[1]).all()


def test_a_cylindrical_joint_slides_and_turns_on_one_line():
    slide, turn = Joint("C", X, (Z,)).twists
    assert list(slide) == [0, 0, 1, 0, 0, 0]
    assert list(turn) == [0, -1, 0, 0, 0, 1]
