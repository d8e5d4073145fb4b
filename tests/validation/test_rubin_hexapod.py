"""The Vera C. Rubin Observatory's hexapod.

Figures from github.com/lsst-ts/ts_mthexapod, tests/test_simple_hexapod.py, where the expected values come
from the observatory's controller model. There the points named "base" move, those named "mirror" are fixed,
and R = Rx Ry Rz. The pose is beyond the real struts' travel, which makes it a sharp test of the conventions.
"""

import numpy as np
import pytest

from synth.mechanics.stewart import Stewart

MOVING = 1e-6 * np.array(
    [
        [209440, 664260, -555000],
        [-209440, 664260, -555000],
        [-679990, -150750, -555000],
        [-470550, -513510, -555000],
        [470550, -513510, -555000],
        [679990, -150750, -555000],
    ]
)
FIXED = 1e-6 * np.array(
    [
        [470550, 513510, -125000],
        [-470550, 513510, -125000],
        [-679990, 150750, -125000],
        [-209440, -664260, -125000],
        [209440, -664260, -125000],
        [679990, 150750, -125000],
    ]
)
PIVOT = (0, 0, -2.7584)
POSE = [-0.0603, 0.1045, -0.0109, -0.0355, -0.0205, -0.0004]
LEG_CHANGES = [0.15205, 0.07204, -0.04667, 0.13381, 0.02959, -0.07292]
TOLERANCE = 1.5e-5  # The observatory's own: the changes are printed to 10 µm.

HEXAPOD = Stewart(FIXED, MOVING, PIVOT, order="xyz")
HOME_LENGTHS = np.linalg.norm(MOVING - FIXED, axis=1)


def test_inverse_kinematics():
    assert HEXAPOD.inverse_kinematics(POSE) - HOME_LENGTHS == pytest.approx(LEG_CHANGES, abs=TOLERANCE)


def test_forward_kinematics_from_the_printed_leg_changes():
    # The legs' rounding, carried through the Jacobian, bounds each coordinate's error.
    bound = TOLERANCE * np.abs(HEXAPOD.at(POSE).inverse_jacobian).sum(axis=1)
    assert (np.abs(HEXAPOD.forward_kinematics(HOME_LENGTHS + LEG_CHANGES) - POSE) < bound).all()


def test_forward_kinematics_undoes_inverse_kinematics():
    assert HEXAPOD.forward_kinematics(HEXAPOD.inverse_kinematics(POSE)) == pytest.approx(POSE, abs=1e-9)
