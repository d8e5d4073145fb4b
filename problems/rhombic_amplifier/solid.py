"""The frame's solid and load cases: x along the stack, y through the depth, z along the output."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from netgen import occ

from problems.rhombic_amplifier.geometry import Vertex
from synth.drawing.shapes import along, edges
from synth.verify import MM, Analysis, AnalysisError, Extra, Fineness, Part, fe

if TYPE_CHECKING:
    from problems.rhombic_amplifier.amplifier import RhombicAmplifier

_MIDPLANES = {"mid_length": (1, 0, 0), "mid_depth": (0, 1, 0)}
_SHARP = (
    "The corners are sharp, where elastic stress has no bound, so stress was not verified: it is the fast "
    "model's, for a radius of 0.05 arm widths. Set fillet_radius to what will be cut."
)


def wire(contour: Sequence[Vertex], y: float) -> Any:
    """A closed wire of lines and true arcs, in millimetres."""

    def point(at: complex) -> Any:
        return occ.Pnt(at.real / MM, y / MM, at.imag / MM)

    return occ.Wire(
        [
            occ.ArcOfCircle(point(start), point(along(start, end, bulge, 0.5)), point(end))
            if bulge
            else occ.Segment(point(start), point(end))
            for start, end, bulge in edges(contour)
            if abs(end - start) > 1e-9  # a fillet may take up the whole of a face
        ]
    )


def part(design: "RhombicAmplifier") -> Part:
    frame = design._frame
    if (
        min(
            design.fillet_room[0],
            design.free_arm_ratio[0],
            design.seat_clearance[0] + frame.stack_width[0] / 2,
        )
        < 0
    ):
        raise AnalysisError(
            "the frame's outline crosses itself: see fillet_room, free_arm_ratio and seat_clearance"
        )
    depth = frame.depth[0]
    outline, window = (occ.Face(wire(contour, -depth / 2)) for contour in frame.contours())
    shape = (outline - window).Extrude(depth / MM * occ.Y)
    top = design.envelope_height[0] / 2 / MM
    shape.faces.Nearest(occ.Pnt(0, 0, top)).name = "pad"
    shape.faces.Nearest(occ.Pnt(0, 0, -top)).name = "base"
    for x, z, radius in frame.outer_corners()[1:3] + frame.inner_corners():
        corner = occ.Pnt(x / MM, 0, z / MM)
        (shape.faces if radius else shape.edges).Nearest(corner).name = "root"
    return Part("frame", shape, design.material)


def analyse(design: "RhombicAmplifier", fineness: Fineness, *, parasitic_modes: bool = True) -> Analysis:
    """Statics on an eighth of the frame, and modes on a quarter with one pad clamped."""
    if design.seat_clearance[0] < 0:
        raise AnalysisError("the stack does not fit between the arms: see seat_clearance")
    eighth = _eighth(design, fineness)
    # The eighth carries a quarter of each force, and moves half of each end-to-end distance.
    driven = eighth.solve(fe.Force("seat", (0.25, 0, 0)))
    loaded = eighth.solve(fe.Force("pad", (0, 0, -0.25)))
    extension = 2 * driven.translation("seat")[0]
    metrics = {
        "amplification": -2 * driven.translation("pad")[2] / extension,
        "input_stiffness": 1 / extension,
        "output_stiffness": -0.5 / loaded.translation("pad")[2],
        "mass": eighth.body.parts[0].mass,
    }
    sharp = design.fillet_radius[0] == 0
    if not sharp:
        metrics["stress_per_force"] = driven.peak_stress()
    working_load = fe.Force("seat", (design.given(metrics).stack_force[0] / 4, 0, 0))

    quarter = fe.Body([part(design)], fineness, size=_largest(design), symmetry=_MIDPLANES, curvature=0.3)

    def lowest(lengthwise: Any, depthwise: Any) -> fe.Mode:
        supports = fe.Clamped("base"), lengthwise("mid_length"), depthwise("mid_depth")
        return fe.Structure(quarter, *supports).modes(1)[0]

    working = lowest(fe.Sliding, fe.Sliding)
    others = {
        "rocking_mode": (fe.Antisymmetric, fe.Sliding, "rocking in its own plane"),
        "sway_mode": (fe.Sliding, fe.Antisymmetric, "swaying out of its plane"),
        "twist_mode": (fe.Antisymmetric, fe.Antisymmetric, "twisting about the output axis"),
    }
    extras = {
        name: Extra(lowest(*planes).frequency, "Hz", f"The bare frame on one clamped pad, {motion}")
        for name, (*planes, motion) in others.items()
        if parasitic_modes
    }
    return Analysis(
        metrics | {"amplifier_resonance": working.frequency},
        extras,
        stress=eighth.solve(working_load),
        mode=working,
        notes=[_SHARP] if sharp else [],
    )


def _largest(design: "RhombicAmplifier") -> float:
    return float(min(design.block_thickness[0], 3 * design.arm_width[0]))


def _eighth(design: "RhombicAmplifier", fineness: Fineness) -> fe.Structure:
    x, y, z = (each[0] / 2 for each in (design.stack_length, design.depth, design.stack_width))
    corners = [occ.Pnt(x / MM, b / MM, c / MM) for b, c in ((-y, -z), (y, -z), (y, z), (-y, z))]
    seat = occ.Face(occ.Wire([occ.Segment(corners[i - 1], corners[i]) for i in range(4)]))
    width, radius = design.arm_width[0], design.fillet_radius[0]
    body = fe.Body(
        [part(design)],
        fineness,
        size=_largest(design),
        refine={"root": min(0.5 * radius, 0.4 * width) if radius else 0.15 * width},
        patches={"seat": seat},
        symmetry=_MIDPLANES | {"mid_height": (0, 0, 1)},
    )
    return fe.Structure(body, *(fe.Sliding(name) for name in body.symmetry))
