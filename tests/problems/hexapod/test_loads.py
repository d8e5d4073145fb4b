import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import eigh, expm
from scipy.optimize import brentq

from problems import Hexapod

layouts = st.fixed_dictionaries(
    {
        "platform_radius": st.floats(0.25, 0.5),
        "height": st.floats(0.15, 0.6),
        "platform_angle": st.floats(1.0, 1.9),
        "payload_height": st.floats(-0.3, 0.5),
        "pivot_height": st.floats(-1, 1),
        "gyration_radius": st.floats(0.1, 1.2),
    }
)


def leg_lines(design):
    """Each leg's unit force and its moment about the payload's centre, at home."""
    base, top = design.stewart.base[0], design.stewart.platform[0]
    directions = (top - base) / np.linalg.norm(top - base, axis=1, keepdims=True)
    centre = [0, 0, design.height[0] + design.payload_height[0]]
    return np.hstack([directions, np.cross(base - centre, directions)])


@given(layouts)
def test_stiffness_and_resonance_match_the_full_matrices(values):
    design = Hexapod(**values)
    lines = leg_lines(design)
    stiffness = design.leg_stiffness[0] * lines.T @ lines
    compliance = np.diag(np.linalg.inv(stiffness))
    assert design.lateral_stiffness * compliance[:2] == approx(1)
    assert design.axial_stiffness * compliance[2] == approx(1)
    assert design.decentre == approx(1200 * 9.80665 * compliance[0])
    mass = 1200 * np.diag([1, 1, 1, *(values["gyration_radius"] ** 2 * np.array([1, 1, 2]))])
    assert design.resonance == approx(np.sqrt(eigh(stiffness, mass, eigvals_only=True)[0]) / (2 * np.pi))


def test_a_heavy_leg_sets_the_resonance():
    design = Hexapod(leg_mass=500, payload_mass=1)
    two_springs = np.sqrt(2 * design.joint_sway_stiffness / 500) / (2 * np.pi)
    assert design.resonance == approx(two_springs, rel=2e-3)


@given(layouts)
def test_drive_force_is_the_worst_over_every_direction_of_gravity(values):
    design = Hexapod(**values, translation=0, rotation=0)
    elevation, clocking = np.meshgrid(np.radians(np.arange(0, 91)), np.radians(np.arange(0, 360)))
    down = [np.cos(elevation) * np.cos(clocking), np.cos(elevation) * np.sin(clocking), np.sin(elevation)]
    forces = np.linalg.inv(leg_lines(design).T)[:, :3] @ np.reshape(down, (3, -1)) * 1200 * 9.80665
    assert design.drive_force == approx(np.abs(forces).max(), rel=1e-3)


def slender(**values):
    """Blades so near uniform that plain beam-column theory holds."""
    return Hexapod(
        model="beam", hinge_thickness=0.002, hinge_radius=1e-5, screw_lead=0, leg_mass=1e-9, **values
    )


def transfers(design, tension):
    """Of (y, slope, moment, shear) along part of a blade, and from end to end of a blade-rod-blade leg."""
    rigidity = 2 * 196e9 * 0.022 * 0.002**3 / 12
    length = design.hinge_length[0]

    def over(distance, flexibility=1 / rigidity):
        return expm(
            distance * np.array([[0, 1, 0, 0], [0, 0, flexibility, 0], [0, tension, 0, 1], [0, 0, 0, 0]])
        )

    return over, over(length) @ over(design.leg_length[0] - length, 0) @ over(length)


def test_buckling_load_is_the_first_of_a_leg_clamped_at_both_ends():
    design = slender()

    def determinant(thrust):
        return np.linalg.det(transfers(design, -thrust)[1][:2, 2:])

    # The leg sways and rocks at nearly the same load, so the steps must be fine enough to part the two.
    thrusts = design.buckling_load[0] * np.linspace(0.01, 1.05, 900)
    first = np.flatnonzero(np.diff(np.sign([determinant(each) for each in thrusts])))[0]
    assert design.buckling_load == approx(brentq(determinant, *thrusts[first : first + 2]), rel=2e-3)


@pytest.mark.parametrize(("payload_mass", "least_gain"), [(1, 1.0), (1200, 1.3), (3600, 1.9), (7000, 4)])
def test_bending_stress_is_that_of_the_exact_beam_column_or_a_little_more(payload_mass, least_gain):
    # Pure translation turns both of a leg's joints alike. The stress per moment is set to one.
    design = slender(payload_mass=payload_mass, rotation=0, translation=1e-4)
    design = design.given({"stress_per_force": 0, "stress_per_angle": design.joint_bending_stiffness})
    angle, half = design.hinge_angle[0], design.hinge_length[0] / 2
    moments = []
    for tension in design.drive_force[0] * np.array([1, -1]):
        over, whole = transfers(design, tension)
        start, end = angle * np.array([-half, 1]), angle * np.array([half, 1])
        state = np.concatenate([start, np.linalg.solve(whole[:2, 2:], end - whole[:2, :2] @ start)])
        moments += [abs((over(x) @ state)[2]) for x in np.linspace(0, 2 * half, 11)]
    assert 0.999 < design.stress / max(moments) < (1.06 if design.buckling_safety > 3 else 1.15)
    assert max(moments) > least_gain * design.joint_bending_stiffness * angle


def test_stress_at_rest_is_that_of_the_leg_force_the_screws_torque_and_the_legs_weight():
    design = Hexapod(translation=0, rotation=0).given({"buckling_load": 1e15})
    torque = design.drive_force * 0.002 / (2 * np.pi * 0.8)
    sagging = 12 * 9.80665 / 2 * 0.033 / 2 * design.stress_per_angle / design.joint_bending_stiffness
    expected = design.drive_force * design.stress_per_force + torque * design.stress_per_torque + sagging
    assert design.stress == approx(expected)
