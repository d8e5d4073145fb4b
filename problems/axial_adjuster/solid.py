"""The one-piece solid, made as the part is: a wire-cut plate, slotted from both faces and drilled.

Shapes are in millimetres.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from netgen import occ

from problems.axial_adjuster.design import Design
from problems.axial_adjuster.layout import ALONG, TURNS
from problems.axial_adjuster.plan import Path, neck_side, openings
from synth.drawing.shapes import along
from synth.verify import MM, AnalysisError
from synth.verify.parts import Shape

_OVERRUN = 0.2e-3  # of a cutting tool beyond the metal that it removes


def profile(design: Design) -> Shape:
    """The plate's lower face as the wire cuts it."""
    _check(design)
    layout = design.layout
    level = -layout.height.item() / 2
    face = partial(_face, place=lambda point: _point(point, level))
    rim, bore = (
        occ.WorkPlane(occ.Axes(_point(0, level), occ.Z)).Circle(radius.item() / MM).Face()
        for radius in (layout.frame_radius, layout.bore_radius)
    )
    return rim - occ.Compound([bore, *map(face, openings(design))])


def build(design: Design) -> Shape:
    """The whole part."""
    layout = design.layout
    plate = profile(design).Extrude(occ.Vec(0, 0, layout.height.item() / MM))
    tools = []
    sizes = zip(TURNS, design.each("hinge_thickness")[0], design.each("hinge_height")[0], strict=True)
    for turn, thickness, height in sizes:
        for centre, level in layout.hinges:
            for flip in (np.positive, np.conjugate):
                tools += _slots(
                    design, turn * flip(centre.item()), turn * flip(ALONG), level.item(), thickness, height
                )
        start = _point(turn * (layout.window.real.item() - _OVERRUN), 0)
        radius, depth = layout.actuator_bore.item() / 2 / MM, layout.frame_radius.item() / MM
        tools.append(occ.Cylinder(start, occ.Dir(turn.real, turn.imag, 0), r=radius, h=depth))
    solids = (plate - occ.Compound(tools)).UnifySameDomain().solids
    if len(solids) != 1:
        raise AnalysisError(f"the adjuster falls into {len(solids)} pieces")
    return solids[0]


def _check(design: Design) -> None:
    """Outlines that cross would give a wrong solid in silence."""
    for name, each in Design.description.computed.items():
        value = getattr(design, name).item()
        if each.condition is not None and not each.warn and not each.condition.holds(value):
            raise AnalysisError(f"the adjuster cannot be cut: {each.condition.breach(value)}")


def _point(plan: complex, level: float) -> Shape:
    return occ.Pnt(plan.real / MM, plan.imag / MM, level / MM)


def _face(path: Path, place: Callable[[complex], Shape]) -> Shape:
    edges = []
    for (start, bulge), (end, _) in zip(path, path[1:] + path[:1], strict=True):
        middle = place(along(start, end, bulge, 0.5))
        edges.append(
            occ.ArcOfCircle(place(start), middle, place(end))
            if bulge
            else occ.Segment(place(start), place(end))
        )
    return occ.Face(occ.Wire(edges))


def _slots(
    design: Design, centre: complex, axis: complex, level: float, thickness: float, height: float
) -> list[Shape]:
    """What a corner-radius end mill removes above and below one hinge."""
    length, radius, plate = (
        design.hinge_length.item(),
        design.hinge_radius.item(),
        design.layout.height.item(),
    )
    half = 1j * axis * (thickness / 2 + radius + _OVERRUN)
    section = neck_side(0, 1, length, height, radius)
    section += [(complex(x, -plate), 0.0) for x in (length / 2, -length / 2)]

    def place(side: int, point: complex) -> Shape:
        return _point(centre - half + axis * point.real, level + side * point.imag)

    sweep = occ.Vec(2 * half.real / MM, 2 * half.imag / MM, 0)
    return [_face(section, partial(place, side)).Extrude(sweep) for side in (1, -1)]
