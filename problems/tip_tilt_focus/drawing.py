"""The support at home: its first limb in elevation, and all three in plan."""

import numpy as np

from problems.tip_tilt_focus.joints import NORMAL, RADIAL, TANGENT, TURNS, Limb
from synth import Array
from synth.drawing import Dimension, Drawing, Label, Line, Shape, View, circle
from synth.drawing.shapes import Item
from synth.mechanics.rotations import unit

_JOINT_NAMES = {"P": "slide", "R": "hinge", "C": "cylindrical", "U": "universal", "S": "ball"}


def draw(limb: Limb, architecture: str, leg_diameter: float) -> Drawing:
    return Drawing(
        [
            View(f"{architecture}: first limb, with its joints' axes", _elevation(limb, leg_diameter / 2)),
            View("Plan", _plan(limb, leg_diameter / 2)),
        ]
    )


def _elevation(limb: Limb, radius: float) -> list[Item]:
    foot, head = limb.foot[::2], limb.head[::2]
    height, axis_top = head[1], np.array([0, head[1]])
    items: list[Item] = [
        Line([(0, -2 * radius), (0, height + 2 * radius)], "centre"),
        Line([(-foot[0] / 2, 0), foot], "thick"),
        Line([(-head[0] / 2, height), head], "thick"),
        _bar(foot, head, radius),
    ]
    for number, joint in enumerate(limb.joints):
        is_leg = number == limb.driven == 1
        at = (foot + head) / 2 if is_leg else joint.centre[::2]
        # A slider and the joint it carries share a centre, so the slider is drawn back along its rail.
        at = at - 2.5 * radius * joint.axes[0][::2] if number == limb.driven == 0 else at
        if joint.kind in "PC":
            reach = radius * joint.axes[0][::2]
            items.append(_bar(at - reach, at + reach, radius * (1.25 if is_leg else 0.5), "accent"))
        else:
            items.append(Shape([circle(at, radius * 0.6)], "accent"))
        in_view = [axis[::2] for axis in joint.axes if joint.kind != "S" and abs(axis @ TANGENT) < 0.5]
        items += [Line([at - 2.5 * radius * axis, at + 2.5 * radius * axis], "centre") for axis in in_view]
        text = f"{joint.kind} {_JOINT_NAMES[joint.kind]}{', driven' if number == limb.driven else ''}"
        items.append(Label(at, text, (0.14, -0.04 if number == 0 else 0.05)))
    return [
        *items,
        Dimension((-foot[0] / 2, 0), (-foot[0] / 2, height), "height"),
        Dimension(axis_top, head, "radius", 0.16),
        Dimension((0, 0), foot, "radius", -0.28),
    ]


def _plan(limb: Limb, radius: float) -> list[Item]:
    feet, heads = ((TURNS @ end)[:, :2] for end in (limb.foot, limb.head))
    items: list[Item] = [Line([*feet, feet[0]], "hidden"), Shape([list(heads)], "other")]
    for foot, head in zip(feet, heads, strict=True):
        items.append(Shape([circle(foot, radius)]))
        items += [] if np.allclose(foot, head) else [_bar(foot, head, radius)]
        items.append(Shape([circle(head, radius)], "accent"))
    edge = max(limb.foot @ RADIAL, limb.head @ RADIAL) + 1.5 * radius
    return [
        *items,
        Line([(-edge, 0), (edge, 0)], "centre"),
        Line([(0, -edge), (0, edge)], "centre"),
        Label(feet[0], "limb 1, on x", (0.02, 0.16)),
        Dimension(heads[1] - radius * RADIAL[:2], heads[1] + radius * RADIAL[:2], "leg_diameter", 0.22),
    ]


def _bar(start: Array, end: Array, half_width: float, style: str = "part") -> Shape:
    side = half_width * np.cross(NORMAL, unit(np.append(end - start, 0)))[:2]
    return Shape([[start - side, end - side, end + side, start + side]], style)
