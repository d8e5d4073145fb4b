import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

from synth.mechanics import screws

X, Y, Z = np.eye(3)
points = st.tuples(*[st.floats(-1, 1)] * 3).map(np.array)
axes = points.map(lambda turn: Rotation.from_rotvec(2 * turn).apply(Z))


@given(points, axes)
def test_a_ball_joint_resists_just_the_forces_through_its_centre(centre, direction):
    constraints = screws.reciprocal(screws.turning(np.eye(3), centre))
    assert len(constraints) == 3
    assert screws.rank(np.vstack([constraints, screws.force(direction, centre)])) == 3
    assert screws.rank(np.vstack([constraints, screws.force(X, centre + Y)])) == 4


@given(points, axes)
def test_line_of_action_recovers_a_force(point, direction):
    found, nearest = screws.line_of_action(3 * screws.force(direction, point))
    assert found == pytest.approx(direction)
    assert nearest == pytest.approx(point - (point @ direction) * direction, abs=1e-12)


@pytest.mark.parametrize("wrench", [[0, 0, 0, 0, 0, 1], [1, 0, 0, 0.01, 0, 0]], ids=["couple", "pitched"])
def test_only_a_pure_force_has_a_line_of_action(wrench):
    assert screws.line_of_action(np.array(wrench, dtype=float)) is None


def test_no_screws_constrain_nothing():
    assert len(screws.reciprocal(np.empty((0, 6)))) == 6


@given(points, axes, st.floats(-3, 3), st.booleans())
def test_displacement_is_the_matrix_exponential(point, axis, amount, slides):
    twist = screws.sliding(axis) if slides else screws.turning(axis, point)
    (x, y, z), generator = twist[3:], np.zeros((4, 4))
    generator[:3] = np.column_stack([[[0, -z, y], [z, 0, -x], [-y, x, 0]], twist[:3]])
    assert screws.displacement(twist, np.array(amount)) == pytest.approx(expm(amount * generator), abs=1e-12)


@given(points, axes, points, points)
def test_a_moved_hinge_turns_about_its_moved_axis(point, axis, turn, shift):
    rotation, transform = Rotation.from_rotvec(turn), np.eye(4)
    transform[:3, :3], transform[:3, 3] = rotation.as_matrix(), shift
    expected = screws.turning(rotation.apply(axis), rotation.apply(point) + shift)
    assert screws.moved(screws.turning(axis, point), transform) == pytest.approx(expected, abs=1e-12)
