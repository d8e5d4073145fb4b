"""The dimensioned drawing of one frame with its stack."""

import math

from problems.rhombic_amplifier.geometry import Frame
from synth.drawing import Dimension, Drawing, Label, Line, Shape, View, rectangle
from synth.drawing.shapes import Item


def draw(frame: Frame) -> Drawing:
    (back, block_top, _), (seat, _, radius), (pad, arm_top, _), (_, top, _) = frame.outer_corners()
    underside, half_stack, depth = frame.pad_underside[0], frame.stack_width[0] / 2, frame.depth[0]
    middle = ((seat + pad) / 2, (block_top + arm_top) / 2)
    arm = f"arm_width {frame.arm_width[0] * 1e3:.4g} at angle {math.degrees(frame.angle[0]):.4g}°"
    face: list[Item] = [
        Shape(frame.contours()),
        Shape([rectangle((-seat, -half_stack), (seat, half_stack))], "accent"),
        Line([(0, -1.08 * top), (0, 1.08 * top)], "centre"),
        Dimension((-seat, 0), (seat, 0), "stack_length", 0.0),
        Dimension((-pad, top), (pad, top), "pad_length"),
        Dimension((back, block_top), (back, -block_top), "block_height"),
        Dimension((-back, -half_stack), (-back, half_stack), "stack_width"),
        Line([(-back, half_stack), (-seat, half_stack)], "hidden"),
        Line([(-back, -half_stack), (-seat, -half_stack)], "hidden"),
        Dimension((back, -block_top), (seat, -block_top), "block_thickness", 0.1),
        Label(middle, arm, (0.06, 0.1)),
        Label((-pad, arm_top), f"fillet_radius {radius * 1e3:.4g}, 16 corners", (-0.14, 0.06)),
    ]
    end: list[Item] = [
        Shape([rectangle((0, -top), (depth, top))]),
        *(Line([(0, z), (depth, z)]) for z in (block_top, -block_top)),
        *(Line([(0, z), (depth, z)], "hidden") for z in (underside, -underside)),
        Dimension((0, top), (depth, top), "depth"),
        Dimension((depth, top), (depth, underside), "pad_thickness"),
        Dimension((0, -top), (0, top), "envelope_height"),
    ]
    return Drawing([View("Frame and stack", face), View("End view", end)])
