"""The joint's solid and its load cases. Importing this needs the `fe` extra."""

import ngsolve as ng
import numpy as np
from netgen import occ

from problems.hexapod.shape import JointShape
from synth.drawing.shapes import along, edges
from synth.verify import MM, Analysis, AnalysisError, Fineness, Part, fe
from synth.verify.parts import Shape, scalar

_QUARTERS = 4
# Fillets are built as strips, so that elements can be long along them without turning inside out.
_STRIPS = 4
_FLIP = occ.Axis((0, 0, 0), occ.Dir(1, 1, 0))


def cut_faces(shape: JointShape, pieces: int = 1) -> list[Shape]:
    """The two sides of the cut along x, as flat faces in the plane x = 0, with each arc in `pieces`."""
    faces = []
    for side in (1 / MM, -1 / MM):
        wire = []
        for start, end, bulge in edges(shape.cut().tolist()):
            path = [along(start, end, bulge, share) for share in np.linspace(0, 1, 2 * pieces + 1)]
            points = [occ.Pnt(0, side * each.real, each.imag / MM) for each in path]
            if bulge:
                wire += [occ.ArcOfCircle(*points[i : i + 3]) for i in range(0, 2 * pieces, 2)]
            else:
                wire.append(occ.Segment(points[0], points[-1]))
        faces.append(occ.Face(occ.Wire(wire)))
    return faces


def joint_solid(shape: JointShape) -> Shape:
    """The joint about its centre, with the faces "foot", "head", "blade" and "fillet" named."""
    if not scalar(shape.length) > 2 * scalar(shape.radius):
        raise AnalysisError("the fillets of a blade overlap: make hinge_length more than twice hinge_radius")
    side, bore, top = (scalar(each) / MM / 2 for each in (shape.side, shape.bore, shape.height))
    solid = occ.Box((-side, -side, -top), (side, side, top))
    solid -= occ.Box((-bore, -bore, -2 * top), (bore, bore, 2 * top))
    for face in cut_faces(shape, _STRIPS):
        cut = face.Move((-2 * side, 0, 0)).Extrude(occ.Vec(4 * side, 0, 0))
        solid = solid - cut - cut.Rotate(_FLIP, 180)

    half, radius, end = (scalar(each) / MM for each in (shape.thickness / 2, shape.radius, shape.length / 2))
    for face in solid.faces:
        x, y, z = face.center
        across = min(abs(x), abs(y))
        if abs(z) > top * (1 - 1e-6):
            face.name = "head" if z > 0 else "foot"
        elif 0.999 * half < across < half + radius and abs(z) < end:
            face.name = "blade" if abs(z) < 1e-6 * end else "fillet"
    return solid


def wire_cuts(shape: JointShape) -> dict[str, Shape]:
    """What the wire removes in each of its three passes, about the joint's centre."""
    cut, bore = occ.Glue(cut_faces(shape)), scalar(shape.bore) / MM
    return {
        "bore-along-z": occ.WorkPlane().RectangleC(bore, bore).Face(),
        "slots-along-x": cut,
        "slots-along-y": cut.Rotate(_FLIP, 180),
    }


def analyse(shape: JointShape, part: Part, fineness: Fineness, angle: float, leg_mass: float) -> Analysis:
    """Pull, turn, sway and twist the head against the foot. Both are held flat, as by stiff flanges.

    A quarter is meshed. Only the foot's blades are bent, since the head's are the same upside down.
    """
    thickness, radius = scalar(shape.thickness), scalar(shape.radius)
    body = fe.Body(
        [part],
        fineness,
        size=0.75 * scalar(shape.bridge),
        refine={"blade": 1.8 * thickness, "fillet": min(2.5 * radius, 1.2 * thickness)},
        symmetry={"x": (1, 0, 0), "y": (0, 1, 0)},
        curvature=0.3,
        grading=0.9,
    )
    centre = (0, 0, 0)

    def held(*planes: fe.Sliding | fe.Antisymmetric) -> fe.Structure:
        return fe.Structure(body, fe.Clamped("foot"), fe.Clamped("head"), *planes)

    def peak(solution: fe.Solution) -> float:
        return solution.peak_stress("blade|fillet")

    stretched = held(fe.Sliding("x"), fe.Sliding("y"))
    axial = _QUARTERS * stretched.solve(fe.Moved("head", (0, 0, 1))).reaction("head")[2]
    pull = stretched.solve(fe.Moved("head", (0, 0, 1 / axial)))
    del stretched

    bent = held(fe.Sliding("x"), fe.Antisymmetric("y"))
    sway = bent.solve(fe.Moved("head", (0, 1, 0)))
    sway_force, coupling = sway.reaction("head")[1], sway.reaction_moment("head", about=centre)[0]
    # The head is let drift sideways until it carries a pure moment.
    drift = -coupling / sway_force
    turn, pictured = (bent.solve(fe.Moved("head", (0, by * drift, 0), (by, 0, 0))) for by in (1, angle))
    # A leg far outweighs its blades, so they sway in their static shape.
    frequency = np.sqrt(2 * _QUARTERS * sway_force / leg_mass) / (2 * np.pi)
    mode = fe.Mode(bent, sway.values * np.sqrt(2 * _QUARTERS / leg_mass), frequency)

    twist = held(fe.Antisymmetric("x"), fe.Antisymmetric("y")).solve(fe.Moved("head", rotation=(0, 0, 1)))
    torque = _QUARTERS * twist.reaction_moment("head", about=centre)[2]

    # Rayleigh's quotient on the sway shape; for a uniform blade it gives 10 EI/l², hence π²/10.
    slopes = ng.Grad(sway.field) / MM
    softening = body.integral(ng.InnerProduct(slopes * pull.stress_field, slopes).Compile(), part.name)
    metrics = {
        "joint_axial_stiffness": axial,
        "joint_bending_stiffness": _QUARTERS * turn.reaction_moment("head", about=centre)[0],
        "joint_sway_stiffness": _QUARTERS * sway_force,
        "buckling_load": np.pi**2 / 10 * sway_force / softening,
        "stress_per_force": peak(pull),
        "stress_per_angle": peak(turn),
        "stress_per_torque": peak(twist) / torque,
        "mass": part.mass,
    }
    return Analysis(
        {name: float(value) for name, value in metrics.items()},
        stress=pictured,
        mode=mode,
        notes=[
            "The pictures show one joint with no axial load: bent to hinge_angle, and in a leg's sway mode."
        ],
    )
