import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from problems.axial_adjuster import Linkage, highest_lift, ideal_lift, ideal_ratio, tilt_free_commands
from synth import InputError

LINKAGE = Linkage(joint_radius=0.058, joint_spacing=0.008, leg_run=0.010, leg_rise=0.014)
INWARDS = -np.array([[np.cos(a), np.sin(a), 0] for a in np.radians([0, 0, 120, 120, 240, 240])])
runs, rises = st.floats(0.005, 0.02), st.floats(0.005, 0.025)


@given(runs, rises, st.floats(0, 1))
def test_travel_solves_equation_6_and_gives_the_lift_back(run, rise, share):
    lift = share * highest_lift(run, rise)
    travel = lift * ideal_ratio(lift, run, rise)
    assert travel**2 - np.sqrt(3) * run * travel + lift**2 + 2 * rise * lift == pytest.approx(0, abs=1e-16)
    assert travel <= np.sqrt(3) / 2 * run * (1 + 1e-12)
    assert ideal_lift(travel, run, rise) == pytest.approx(lift, abs=1e-15)


def test_joints_keep_equation_2():
    ring, slider = LINKAGE.ring_joints[1], LINKAGE.slider_joints[1]
    assert np.hypot(*ring[:2]) == pytest.approx(0.058)
    assert slider[1] == pytest.approx(0.004)
    assert ring[1] - slider[1] == pytest.approx(0.010 * np.sin(np.pi / 6))
    assert slider[0] - ring[0] == pytest.approx(0.010 * np.cos(np.pi / 6))


@given(st.lists(st.floats(-5e-4, 5e-4), min_size=3, max_size=3))
def test_every_leg_keeps_its_length_at_the_solved_pose(travels):
    pose, both = LINKAGE.pose(travels), np.repeat(travels, 2)
    ring = Rotation.from_euler("ZYX", pose[3:]).apply(LINKAGE.ring_joints) + pose[:3] + [0, 0, 0.014]
    sliders = LINKAGE.slider_joints + both[:, None] * INWARDS
    assert np.linalg.norm(ring - sliders, axis=1) == pytest.approx(np.hypot(0.010, 0.014), rel=1e-12)
    assert LINKAGE.leg_travels(pose) == pytest.approx(both, abs=1e-14)


def test_equal_travels_give_the_pure_lift_of_equation_8():
    travels = np.array([0, 1e-4, 3e-3])
    expected = np.outer(ideal_lift(travels, 0.010, 0.014), [0, 0, 1, 0, 0, 0])
    assert LINKAGE.pose(np.outer(travels, np.ones(3))) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize("azimuth", [0, np.pi / 3, 0.4])
def test_transmission_matrix_recovers_small_travels_from_the_sensors(azimuth):
    travels, angles = np.array([3e-8, -1e-8, 2e-8]), azimuth + np.radians([0, 120, 240])
    sensors = 0.05 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    pose = LINKAGE.pose(travels)
    readings = Rotation.from_euler("ZYX", pose[3:]).apply(sensors)[:, 2] + pose[2]
    matrix = LINKAGE.transmission_matrix(0.05, azimuth)
    assert matrix @ readings == pytest.approx(travels, rel=1e-4)
    assert matrix.sum(axis=1) == pytest.approx(0.014 / (0.010 * np.cos(np.pi / 6)))


def test_tilt_free_commands_raise_every_sensor_alike():
    matrix = np.array([[2.7, -0.4, -0.5], [-0.5, 2.5, -0.4], [-0.3, -0.4, 2.6]])
    commands = tilt_free_commands(matrix, np.array([1e-5, 6e-5]))
    assert pytest.approx(np.outer([1e-5, 6e-5], np.ones(3))) == np.linalg.solve(matrix, commands.T).T


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: ideal_ratio(0.003, 0.010, 0.014), "highest_lift"),
        (lambda: LINKAGE.leg_travels([0, 0, 60, 0, 0, 0]), "metres"),
        (lambda: LINKAGE.leg_travels([0, 0, 6e-5]), "six"),
        (lambda: LINKAGE.pose([60, 60, 60]), "metres"),
        (lambda: LINKAGE.pose([-0.02, -0.02, -0.02]), "reach"),
        (lambda: LINKAGE.pose([1e-5, 1e-5]), "three sliders"),
        (lambda: LINKAGE.transmission_matrix(0), "sensor_radius"),
        (lambda: tilt_free_commands(np.eye(2), 1e-5), "3 by 3"),
        (lambda: Linkage(0.005, 0.008, 0.010, 0.014), "joint_radius"),
        (lambda: Linkage(0.058, 0.008, -0.010, 0.014), "positive"),
    ],
)
def test_bad_input_says_what_to_mend(call, advice):
    with pytest.raises(InputError, match=advice):
        call()
