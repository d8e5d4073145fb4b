import numpy as np
import pytest

from problems.architectures.limbs import limb_types
from problems.architectures.synthesis import constraint_fault
from synth.mechanics.chains import Joint

X, Y, Z = np.eye(3)
BASE, TOP = 0.14 * X, 0.1 * X + 0.29 * Z
BALL = Joint("S", TOP, (X, Y, Z))


def test_five_freedoms_split_as_1_1_3_or_1_2_2():
    names = limb_types()
    assert len(set(names)) == len(names) == 3 * 2 * 2 + 3 * 2 * 2 * 2


@pytest.mark.parametrize(
    ("limb", "fault"),
    [
        ((Joint("P", BASE, (Z,)), Joint("R", BASE, (Y,)), BALL), None),
        ((Joint("P", BASE, (Z,)), Joint("R", TOP, (Y,)), BALL), "its joints are not independent"),
        # Three radial forces meet at the centre.
        ((Joint("P", BASE, (Y,)), Joint("P", BASE, (Z,)), BALL), "the three constraints are not independent"),
        # Three upright forces leave a planar mechanism.
        ((Joint("P", BASE, (X,)), Joint("P", BASE, (Y,)), BALL), "are not tip, tilt and focus"),
        # Parallel outer axes make Tsai's translating 3-UPU, whose limbs each give a couple.
        (
            (Joint("U", BASE, (X, Y)), Joint("P", BASE, (Z,)), Joint("U", TOP, (Y, X))),
            "its constraint is not a pure force",
        ),
    ],
)
def test_a_limb_is_judged_by_its_geometry_not_its_name(limb, fault):
    found = constraint_fault(limb)
    assert found is None if fault is None else found.endswith(fault)
