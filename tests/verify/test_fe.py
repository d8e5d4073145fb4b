"""The finite-element layer against closed forms. Poisson's ratio is 0, so a clamp does not stiffen a beam."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

pytest.importorskip("ngsolve")

from netgen import occ

from synth.verify import COARSE, NORMAL, AnalysisError, Fineness, Part, fe

E, RHO, ALPHA = 200e9, 7800.0, 12e-6
L, B, T = 60e-3, 6e-3, 2e-3
AREA, INERTIA = B * T, B * T**3 / 12
TIP_STIFFNESS = 1 / (L**3 / (3 * E * INERTIA) + L / (5 / 6 * E / 2 * AREA))  # Timoshenko
FIRST_MODE = 1.875104**2 / (2 * np.pi) * np.sqrt(E * INERTIA / (RHO * AREA * L**4))


def metal(**changes):
    return SimpleNamespace(
        **{"youngs_modulus": E, "poisson_ratio": 0, "density": RHO, "expansion": ALPHA} | changes
    )


def bar(name="beam", start=0, end=60, ends=("root", "tip"), **material):
    box = occ.Box((start, -3, -1), (end, 3, 1))
    box.faces.Min(occ.X).name, box.faces.Max(occ.X).name = ends
    box.faces.Max(occ.Z).name = "top"
    return Part(name, box, metal(**material))


@pytest.fixture(scope="module")
def beam():
    return fe.Body([bar()], NORMAL, size=5e-3)


@pytest.fixture(scope="module")
def cantilever(beam):
    return fe.Structure(beam, fe.Clamped("root"))


def test_cantilever_under_a_tip_force(cantilever):
    bent = cantilever.solve(fe.Force("tip", (0, 0, 2)))
    assert bent.translation("tip")[2] == approx(2 / TIP_STIFFNESS, rel=1e-3)
    assert bent.rotation("tip")[1] == approx(-2 * L**2 / (2 * E * INERTIA), rel=1e-3)
    assert bent.peak_stress() == approx(2 * L * T / 2 / INERTIA, rel=0.02)
    assert bent.reaction("root") == approx([0, 0, -2], abs=1e-5)
    assert bent.reaction_moment("root") == approx([0, 2 * L, 0], abs=1e-6)


def test_stress_can_be_read_clear_of_a_clamp(cantilever):
    bent = cantilever.solve(fe.Force("tip", (0, 0, 1)))
    assert bent.peak_stress(clear_of="root", by=L / 2) == approx(L / 2 * T / 2 / INERTIA, rel=0.09)


def test_cantilever_modes(cantilever):
    first, second = cantilever.modes(2)
    assert first.frequency == approx(FIRST_MODE, rel=2e-3)
    assert second.frequency == approx(FIRST_MODE * B / T, rel=0.01)
    assert abs(first.translation("tip")[2]) == approx(2 / np.sqrt(RHO * AREA * L), rel=3e-3)


def test_moment_weight_and_pressure(cantilever):
    def tip(load):
        return cantilever.solve(load).translation("tip")[2]

    assert tip(fe.Moment("tip", (0, -1, 0))) == approx(L**2 / (2 * E * INERTIA), rel=1e-6)
    assert tip(fe.Gravity((0, 0, -10))) == approx(-10 * RHO * AREA * L**4 / (8 * E * INERTIA), rel=2e-3)
    assert tip(fe.Pressure("top", 1e3)) == approx(-1e3 * B * L**4 / (8 * E * INERTIA), rel=2e-3)
    assert cantilever.solve(fe.Gravity((0, 0, -10))).reaction("root")[2] == approx(10 * RHO * AREA * L)


def test_work_of_a_bending_traction(cantilever):
    unit_moment = fe.Traction("tip", lambda x, y, z: (z / INERTIA, 0, 0))
    assert cantilever.work(unit_moment, cantilever.solve(unit_moment)) == approx(L / (E * INERTIA), rel=1e-6)


def test_a_force_on_a_rigid_extension(cantilever):
    far = (2 * L, 0, 0)
    bent = cantilever.solve(fe.Force("tip", (0, 0, 1), at=far))
    assert bent.translation("tip", at=far)[2] == approx(7 * L**3 / (3 * E * INERTIA), rel=1e-3)


@pytest.mark.parametrize("spring", [fe.Spring, fe.Bed])
def test_a_spring_and_a_heavy_mass_at_the_tip(beam, spring):
    loaded = fe.Structure(beam, fe.Clamped("root"), spring("tip", (0, 0, 1), 5e3), fe.Mass("tip", 0.5))
    stiffness = TIP_STIFFNESS + 5e3
    assert loaded.solve(fe.Force("tip", (0, 0, 1))).translation("tip")[2] == approx(1 / stiffness, rel=1e-3)
    assert loaded.solve(fe.Gravity((0, 0, 1))).translation("tip")[2] == approx(0.5 / stiffness, rel=0.01)
    assert loaded.modes()[0].frequency == approx(np.sqrt(stiffness / 0.5) / (2 * np.pi), rel=3e-3)


def test_a_guided_end(beam):
    guided = fe.Structure(beam, fe.Clamped("root|tip")).solve(fe.Moved("tip", translation=(0, 0, 1e-4)))
    assert guided.reaction("tip")[2] == approx(12 * E * INERTIA / L**3 * 1e-4, rel=5e-3)


def test_two_materials_heated_between_walls():
    parts = [bar("a", 0, 30, ("root", "joint")), bar("b", 30, 60, ("joint", "tip"), youngs_modulus=E / 4)]
    body = fe.Body(parts, COARSE, size=6e-3)
    walls = fe.Structure(body, fe.Clamped("root"), fe.Sliding("tip"))
    heated = walls.solve(fe.Temperature(10), fe.Moved("root", growth=10 * ALPHA))
    stress = 10 * ALPHA * 2 / (1 / E + 4 / E)
    assert heated.peak_stress("a") == approx(stress, rel=1e-4)
    assert heated.stress("b")[:, 0, 0] == approx(-stress, rel=1e-4)
    assert heated.reaction("joint", on="b")[0] == approx(stress * AREA, rel=1e-4)


def test_symmetry_planes_at_any_angle():
    turned = Part("beam", bar().shape.Rotate(occ.Axis((0, 0, 0), occ.Z), 30), metal())
    planes = {"side": (-0.5, np.sqrt(0.75), 0), "middle": (0, 0, 1)}
    quarter = fe.Body([turned], NORMAL, size=5e-3, symmetry=planes)
    held = fe.Structure(quarter, fe.Clamped("root"), fe.Sliding("side"), fe.Antisymmetric("middle"))
    assert held.solve(fe.Force("tip", (0, 0, 0.25))).translation("tip")[2] == approx(
        1 / TIP_STIFFNESS, rel=1e-3
    )
    assert held.modes()[0].frequency == approx(FIRST_MODE, rel=2e-3)


def test_a_patch_takes_a_load_on_part_of_a_face():
    patch = occ.WorkPlane(occ.Axes((29, -3, 1), n=occ.Z, h=occ.X)).Rectangle(2, 6).Face()
    body = fe.Body([bar()], NORMAL, size=5e-3, patches={"pad": patch}, symmetry={"side": (0, 1, 0)})
    assert body.extent("pad") == approx(6e-6)
    bent = fe.Structure(body, fe.Clamped("root"), fe.Sliding("side")).solve(fe.Force("pad", (0, 0, 0.5)))
    assert bent.translation("tip")[2] == approx(5 * L**3 / (48 * E * INERTIA), rel=3e-3)


def test_stress_at_a_hole_is_kirschs():
    """A hole a twentieth of the plate's width: 3 times the remote stress, and 0.3 % for the finite width."""
    plate = occ.Box((-30, -20, -0.25), (30, 20, 0.25))
    plate.faces.Max(occ.X).name = "end"
    drill = occ.Cylinder((0, 0, -1), occ.Z, r=1, h=2)
    drill.faces.name = "hole"
    planes = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}
    body = fe.Body(
        [Part("plate", plate - drill, metal())], size=6e-3, refine={"hole": 0.3e-3}, symmetry=planes
    )
    pulled = fe.Structure(body, fe.Sliding("x|y|z")).solve(fe.Pressure("end", -1e6))
    assert pulled.peak_stress("hole") == approx(3.01e6, rel=0.02)


def test_surface_error_of_a_plate_bent_to_a_sphere():
    """A bimetal disc curves by 3 Δα ΔT / 2h (Timoshenko, 1925); a paraboloid's RMS is its sag over √12."""
    layers = [occ.Cylinder((0, 0, z), occ.Z, r=20, h=0.5) for z in (0, 0.5)]
    layers[1].faces.Max(occ.Z).name = "mirror"
    parts = [Part("under", layers[0], metal()), Part("over", layers[1], metal(expansion=0))]
    body = fe.Body(parts, NORMAL, size=5e-3, symmetry={"x": (1, 0, 0), "y": (0, 1, 0)})
    held = fe.Structure(body, fe.Sliding("x|y"), fe.Bed("mirror", (0, 0, 1), 10))
    points, areas, motion = held.solve(fe.Temperature(1)).sample("mirror")
    assert areas.sum() == approx(np.pi * 0.02**2 / 4, rel=1e-4)
    whole = np.vstack([points[:, :2] * signs for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1))])
    tilted = np.tile(motion[:, 2], 4) + 1e-3 * whole[:, 0]
    sag = 1.5 * ALPHA / 1e-3 * 0.02**2 / 2
    assert fe.surface_error(whole, np.tile(areas, 4), tilted) == approx((sag, sag / np.sqrt(12)), rel=0.02)


def test_a_mesh_whose_folded_elements_were_mended_passes_the_patch_test():
    """Pressure all round gives the same stress everywhere, whatever the shape."""
    block = occ.Box((0, 0, 0), (40, 4, 4))
    block.faces.name = "wet"
    for name, axis in zip("xyz", (occ.X, occ.Y, occ.Z), strict=True):
        block.faces.Min(axis).name = name
    drill = occ.Cylinder((20, 2, -1), occ.Z, r=1.8, h=6)
    drill.faces.name = "wet"
    body = fe.Body([Part("block", block - drill, metal())], size=2e-3, curvature=0.3, per_edge=0.1)
    assert body.mesh.deformation is not None
    assert body.extent("block") == approx((640 - np.pi * 1.8**2 * 4) * 1e-9, rel=5e-3)
    squeezed = fe.Structure(body, fe.Sliding("x|y|z")).solve(fe.Pressure("wet", 1e6))
    assert abs(squeezed.stress() + 1e6 * np.eye(3)).max() < 1e4


def test_curved_elements_turn_and_expand_without_stress():
    rod = occ.Cylinder((0, 0, 0), occ.Z, r=2, h=6)
    rod.faces.Min(occ.Z).name = "root"
    held = fe.Structure(fe.Body([Part("rod", rod, metal())], COARSE, size=2e-3), fe.Clamped("root"))
    turned = held.solve(fe.Temperature(100), fe.Moved("root", rotation=(0, 0, 1e-3), growth=100 * ALPHA))
    assert turned.rotation("rod") == approx([0, 0, 1e-3], abs=1e-9)
    assert turned.peak_stress() < 1e-6 * E * 1e-3


def test_error_falls_with_the_order():
    def error(order):
        body = fe.Body([bar()], Fineness(order=order), size=10e-3)
        return abs(fe.Structure(body, fe.Clamped("root")).modes()[0].frequency / FIRST_MODE - 1)

    assert error(1) > 10 * error(2) > 10 * error(3)


def test_mistakes_in_a_model_are_named(beam, cantilever):
    with pytest.raises(AnalysisError, match="free to move"):
        fe.Structure(beam, fe.Sliding("root|top"))
    with pytest.raises(AnalysisError, match="The body has: beam, root, tip, top"):
        fe.Structure(beam, fe.Clamped("root|tpi"))
    with pytest.raises(AnalysisError, match="must be Clamped"):
        cantilever.solve(fe.Moved("tip", translation=(1, 0, 0)))
    with pytest.raises(AnalysisError, match="to refine"):
        fe.Body([bar()], size=5e-3, refine={"fillet": 1e-3})
