"""The lens as a rigid body on three elastic supports."""

from functools import cached_property

import numpy as np

from problems.lens_cell import support
from problems.lens_cell.cell import BLADE_ANGLES, Cell
from synth import Array
from synth.mechanics.frames import frame, local_motion, move_stiffness, rotation_about
from synth.mechanics.linalg import apply, inverse, stack
from synth.mechanics.modes import frequencies, rigid_mass

_TURNS = frame(rotation=rotation_about("z", BLADE_ANGLES))[:, None]
_RIDING = 0.1  # share of the blades' mass that acts as if it were the lens's; fitted to finite elements


class Spatial:
    """Arrays of the supports have the blade first: (3, n, ...)."""

    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        thickness = cell.each("blade_thickness").T
        # One blade serves for all three when they are equal.
        self.thickness = thickness[:1] if (thickness == thickness[0]).all() else thickness
        self.frames = _TURNS @ frame(stack(0, cell.flat_radius, 0))
        self.supports = inverse(support.compliance(cell, self.thickness))
        self.stiffness = move_stiffness(self.supports, self.frames).sum(axis=0)
        self.compliance = inverse(self.stiffness)
        blades = 3 * cell.blade_thickness * cell.blade_width * (cell.blade_length + cell.bond_size)
        self.mass = cell.lens_mass + _RIDING * cell.material.density * blades

    @cached_property
    def sag(self) -> Array:
        """The lens's motion (n, 6, 3) per unit acceleration along x, y and z."""
        return self.compliance[..., :3] * self.mass[:, None, None]

    def loads(self, motion: Array) -> Array:
        """Load (3, n, 6) of the lens on each support, on the support's axes, when it moves by `motion`."""
        return apply(self.supports, local_motion(motion, self.frames))

    @cached_property
    def shock_loads(self) -> Array:
        """Loads (3 axes, blades, n, 6) per unit acceleration along each of a support's own axes."""
        count = len(self.thickness)
        motions = np.moveaxis(self.sag @ _TURNS[:count, :, :3, :3], -1, 0)
        return apply(self.supports, local_motion(motions, self.frames[:count]))

    @cached_property
    def _misfit_loads(self) -> Array:
        return apply(self.supports, support.thermal_misfit(self.cell, self.thickness))

    @cached_property
    def drift(self) -> Array:
        """The lens's motion (n, 6) per kelvin."""
        total = apply(np.roll(self.frames, 3, axis=(-2, -1)), self._misfit_loads).sum(axis=0)
        return apply(self.compliance, total)

    @cached_property
    def thermal_loads(self) -> Array:
        """Per kelvin."""
        return self.loads(self.drift) - self._misfit_loads

    @property
    def thermal_forces(self) -> Array:
        return self.thermal_loads[..., 1]

    @cached_property
    def gravity_loads(self) -> Array:
        """Loads (3, n, 6) that the lens's weight puts on the bonds."""
        weight = self.cell.gravity * self.cell.lens_mass[:, None]
        return self.loads(apply(self.compliance[..., :3], weight))

    @property
    def gravity_forces(self) -> Array:
        return np.asarray(np.linalg.norm(self.gravity_loads[..., :3], axis=-1))

    @property
    def resonance(self) -> Array:
        return np.minimum(self.lens_mode, self.blade_mode)

    @cached_property
    def lens_mode(self) -> Array:
        cell = self.cell
        polar = self.mass * cell.lens_diameter**2 / 8
        tilt = polar / 2 + self.mass * cell.lens_thickness**2 / 12
        return frequencies(self.stiffness, rigid_mass(self.mass, tilt, tilt, polar))[:, 0]

    @cached_property
    def blade_mode(self) -> Array:
        """The thinnest blade ringing between its root and the bond: 22.37 sqrt(EI / rho A) / (2 pi l^2)."""
        cell, thickness = self.cell, self.thickness.min(axis=0)
        span = cell.blade_length + cell.fillet_radius + 2 * support.peel_length(cell, thickness)
        speed = np.sqrt(cell.material.youngs_modulus / cell.material.density)
        return np.asarray(22.37 / (2 * np.pi * np.sqrt(12)) * speed * thickness / span**2)
