import pytest
from pytest import approx

from synth import InputError
from synth.mechanics.stacks import STACKS, Stack


@pytest.mark.parametrize("name", STACKS)
def test_each_row_is_a_plausible_ceramic(name):
    """Catches a slip of unit or column: soft PZT strains by 0.1 % and has a modulus of some tens of GPa."""
    stack = STACKS[name]
    assert 0.6e-3 < stack.stroke / stack.length < 1.8e-3
    assert 30e9 < stack.stiffness * stack.length / stack.face_area < 50e9
    assert stack.source


def test_drive_stiffness_never_promises_more_than_the_blocking_force():
    assert STACKS["SA070742"].drive_stiffness == approx(1800 / 70e-6)
    assert STACKS["P-882.91"].drive_stiffness == approx(50e6)
    assert STACKS["P-887.31"].drive_stiffness == approx(130e6)


def test_the_end_face_is_square_unless_a_depth_is_given():
    assert Stack(width="5 mm").face_area == approx(25e-6)
    assert Stack(width="5 mm", depth="3 mm").face_area == approx(15e-6)


def test_a_negative_stroke_is_refused():
    with pytest.raises(InputError, match="stroke"):
        Stack(stroke="-3 um")
