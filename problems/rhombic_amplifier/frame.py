"""The bare frame: its dimensions, what finite elements can measure of it, and whether it can be cut."""

from dataclasses import fields
from functools import cached_property

import numpy as np

from problems.rhombic_amplifier.elasticity import Ports, three_beams
from problems.rhombic_amplifier.geometry import Frame
from problems.rhombic_amplifier.response import SMALLEST_FILLET, Response
from synth import Array, Choice, Real, metric, validity
from synth.mechanics.materials import METALS
from synth.mechanics.stacks import STACKS
from synth.verify import SolidProblem


def _assumed(default: str, low: str, high: str, doc: str, follows: str | None = None) -> Real:
    """A dimension that the paper does not print, with the range over which the model was checked."""
    return Real(default, allowed="> 0", checked=(low, high), follows=follows, assumed=True, doc=doc)


class AmplifierFrame(SolidProblem):
    """A wire-cut rhombus: four arms join two blocks, which seat the stack, to two output pads."""

    angle = Real(
        "10 deg",
        between=("3 deg", "25 deg"),
        step="0.1 deg",
        allowed=("> 0 deg", "< 90 deg"),
        checked=("3 deg", "25 deg"),
        doc="Slope of an arm to the stack's axis",
    )
    arm_width = Real(
        "1.2 mm",
        between=("0.5 mm", "2 mm"),
        step="0.05 mm",
        allowed="> 0",
        checked=("0.5 mm", "2 mm"),
        doc="Width of an arm, square to its length",
    )
    fillet_radius = Real(
        "0 mm",
        between=("0.2 mm", "0.7 mm"),
        step="0.1 mm",
        allowed=">= 0",
        assumed=True,
        doc="Radius of the four inner corners of each arm",
    )
    depth = _assumed("7 mm", "5 mm", "12 mm", "Thickness of the plate that the frame is cut from")
    pad_length = _assumed("6 mm", "4 mm", "10 mm", "Length of an output pad, along the stack")
    pad_thickness = _assumed("4 mm", "3 mm", "5 mm", "Height of an output pad")
    block_height = _assumed("11 mm", "10 mm", "14 mm", "Height of an end block")
    block_thickness = _assumed("4 mm", "3 mm", "6 mm", "Thickness of an end block, along the stack")
    material = Choice("60Si2Mn", among=METALS, doc="The frame's metal")
    stack = Choice("P-882.91", among=STACKS, doc="The piezo stack")
    stack_length = Real(
        "36 mm",
        allowed="> 0",
        checked=("18 mm", "54 mm"),
        follows="stack.length",
        doc="Distance between the blocks. If given, the stack is scaled to it",
    )
    stack_width = _assumed(
        "7 mm",
        "5 mm",
        "7 mm",
        "Height of the stack's seat. If given, the stack is scaled to it",
        "stack.width",
    )
    model = Choice(
        "solid",
        among=("solid", "beam", "fe"),
        doc="solid: fitted to 3D finite elements; beam: the paper's energy method; fe: finite elements",
    )

    @cached_property
    def _frame(self) -> Frame:
        return Frame(*(getattr(self, each.name) for each in fields(Frame)))

    @cached_property
    def _response(self) -> Response:
        return Response(self._frame, self.material.poisson_ratio)

    @cached_property
    def _as_in_paper(self) -> Array:
        return np.asarray(self.model == "beam")

    @cached_property
    def _unit_ports(self) -> Ports:
        solid = self._response.ports
        if not self._as_in_paper.any():
            return solid
        # Where the default model has no value, there is no frame for the paper's to describe.
        beam = np.where(np.isnan(solid), np.nan, three_beams(self._frame))
        return Ports(*np.where(self._as_in_paper, beam, solid))

    @metric("")
    def amplification(self) -> Array:
        """Closing of the pads per extension of the stack, output free."""
        return self._unit_ports.cross / self._unit_ports.input

    @metric("N/um")
    def input_stiffness(self) -> Array:
        """Stiffness of the bare frame between the stack's seats, output free."""
        return self.material.youngs_modulus / self._unit_ports.input

    @metric("N/um")
    def output_stiffness(self) -> Array:
        """Stiffness of the bare frame between the pads, input free."""
        return self.material.youngs_modulus / self._unit_ports.output

    @metric("g")
    def mass(self) -> Array:
        """Mass of the frame, without the stack."""
        return self.material.density * self._response.volume

    @metric("Hz")
    def amplifier_resonance(self) -> Array:
        """Working mode of the bare frame, one pad clamped. Not its lowest: sway and rocking modes lie below.

        The pads open and close: the lowest mode that is symmetric along the stack and through the depth, and
        the third mode of Fang et al. 2016. Their model is √(output_stiffness / (mass / 3)) / 2π (eq. 32).
        """
        solid = self._response.working_mode * np.sqrt(self.material.youngs_modulus / self.material.density)
        return np.where(self._as_in_paper, np.sqrt(3 * self.output_stiffness / self.mass), solid) / (
            2 * np.pi
        )

    @metric("MPa/N")
    def stress_per_force(self) -> Array:
        """Peak von Mises stress per newton of stack force, output free.

        The paper gives no stress, so this is the default model's in both. A corner sharper than 0.05 arm
        widths is given the stress of that radius.
        """
        return self._response.stress

    @metric("mm")
    def envelope_length(self) -> Array:
        """Overall size along the stack."""
        return self.stack_length + 2 * self.block_thickness

    @metric("mm")
    def envelope_height(self) -> Array:
        """Overall size along the output."""
        return 2 * (self._frame.pad_underside + self.pad_thickness)

    @validity(">= 0 mm")
    def seat_clearance(self) -> Array:
        """The stack must seat on the flat of the block, clear of the arms and fillets: raise block_height."""
        f = self._frame
        return (f.block_height - f.stack_width) / 2 - f.root_height - f.fillet_reach

    @validity(">= 0 mm")
    def fillet_room(self) -> Array:
        """An arm's fillets must end on the pad and the block: enlarge those, or shrink fillet_radius."""
        f = self._frame
        flat = np.minimum(f.pad_length / 2, f.block_thickness) - f.shallow_fillet_reach
        return np.minimum(f.pad_thickness - f.root_height - f.fillet_reach, flat)

    @validity(">= 2")
    def free_arm_ratio(self) -> Array:
        """An arm must be two widths long between its fillets to act as one: shorten pad_length."""
        f = self._frame
        return (f.arm_length - f.fillet_reach - f.shallow_fillet_reach) / f.arm_width

    @validity("> 1")
    def reciprocity_ratio(self) -> Array:
        """No frame has input_stiffness below amplification² × output_stiffness: check any corrections.

        The ratio of the two is the δ of Fang et al. 2016, eq. 27.
        """
        return self.input_stiffness / (self.amplification**2 * self.output_stiffness)

    @validity(">= 5", warn=True)
    def arm_slenderness(self) -> Array:
        """The model was checked for arms at least five widths long."""
        return self._frame.arm_length / self.arm_width

    @validity(f">= {SMALLEST_FILLET}", warn=True)
    def fillet_ratio(self) -> Array:
        """Stress at a sharp corner has no bound; that given is for a fillet_radius of 0.05 arm widths."""
        return self.fillet_radius / self.arm_width

    @validity("<= 1.5", warn=True)
    def fillet_size(self) -> Array:
        """The model was checked for a fillet_radius of up to 1.5 arm widths."""
        return self.fillet_ratio
