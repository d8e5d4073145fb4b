"""The frame as beams, by Castigliano's theorem on one quadrant.

A quadrant carries P, half the stack's push, and Q, half of a load that closes the pads. With ξ towards
the pad and ζ upwards from the middle of the arm, the bending moment is M₀ + P ζ + Q ξ; the redundant M₀
minimises the energy, since neither plane of symmetry turns. Everything is for a Young's modulus of 1.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from problems.rhombic_amplifier.geometry import Frame
from synth.units import Array

_GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)
_SHEAR_FACTOR = 1.2
_ROOT_ROTATION = 16.67 / np.pi  # θ E d w² / M of a beam built into a half-plane (O'Donnell, 1960)
_FILLET_STIFFENING = 0.4  # the share of a fillet's reach over which the arm is taken as rigid


class Ports(NamedTuple):
    """Compliances between the stack's seats and the pads' tops, end to end."""

    input: Array
    cross: Array
    output: Array

    @property
    def blocked(self) -> Array:
        """Input compliance with the output held."""
        return self.input - self.cross**2 / self.output

    @property
    def lever(self) -> Array:
        """Input motion per output motion when the output drives."""
        return self.cross / self.output


@dataclass
class Quadrant:
    """Complementary energy, gathered as a sum of squares: so it is reciprocal and positive definite."""

    _bending: list[tuple[Array, Array, Array]] = field(default_factory=list)
    _direct: list[tuple[Array, Array | float, Array | float]] = field(default_factory=list)

    def bend(self, compliance: Array, per_push: Array, per_load: Array) -> None:
        """Add a rotational compliance that carries M₀ + P per_push + Q per_load."""
        self._bending.append((compliance, per_push, per_load))

    def stretch(self, compliance: Array, per_push: Array | float, per_load: Array | float) -> None:
        """Add an axial or shear compliance that carries P per_push + Q per_load."""
        self._direct.append((compliance, per_push, per_load))

    def redundant_moment(self) -> tuple[Array, Array]:
        """M₀ per unit P and per unit Q."""
        compliance, push, load = (np.array(column) for column in zip(*self._bending, strict=True))
        share = compliance / compliance.sum(axis=0)
        return -(share * push).sum(axis=0), -(share * load).sum(axis=0)

    def ports(self) -> Ports:
        """Four quadrants under half of each force store what one does under the whole."""
        moment_push, moment_load = self.redundant_moment()
        terms = [
            (c, push + moment_push, load + moment_load) for c, push, load in self._bending
        ] + self._direct
        zero = np.zeros_like(moment_push)
        return Ports(
            sum((c * push**2 for c, push, _ in terms), zero),
            sum((c * push * load for c, push, load in terms), zero),
            sum((c * load**2 for c, _, load in terms), zero),
        )


def three_beams(frame: Frame) -> Quadrant:
    """The paper's model (Fang et al. 2016, eq. 1 to 19): half a pad, an arm and half a block.

    Euler-Bernoulli beams joined end to end, with point loads on the planes of symmetry; no shear.
    """
    f, quadrant = frame, Quadrant()
    half_pad, half_block = f.pad_length / 2, f.block_height / 2
    for t in _GAUSS:
        quadrant.bend(6 * f.arm_length / (f.depth * f.arm_width**3), (t - 0.5) * f.rise, (t - 0.5) * f.run)
        quadrant.bend(6 * half_pad / (f.depth * f.pad_thickness**3), f.rise / 2, f.run / 2 + t * half_pad)
        quadrant.bend(
            6 * half_block / (f.depth * f.block_thickness**3), -f.rise / 2 - t * half_block, -f.run / 2
        )
    quadrant.stretch(f.arm_length / (f.depth * f.arm_width), f.cos, -f.sin)
    quadrant.stretch(half_pad / (f.depth * f.pad_thickness), 1, 0)
    quadrant.stretch(half_block / (f.depth * f.block_thickness), 0, 1)
    return quadrant


def solid_frame(frame: Frame, poisson_ratio: Array) -> Quadrant:
    """Timoshenko arms on elastic roots, with blocks and pads as deep beams under uniform pressure."""
    f, quadrant = frame, Quadrant()
    shear = _SHEAR_FACTOR * 2 * (1 + poisson_ratio)

    free = f.arm_length / (1 + 2 * _FILLET_STIFFENING * f.fillet_reach / f.arm_length)
    # A deep, short arm cannot curl across its depth, and tends to plane strain.
    plate = 1 - poisson_ratio**2 * f.depth / (f.depth + 0.7 * f.arm_length)
    for t in _GAUSS:
        along = (t - 0.5) * free
        quadrant.bend(6 * plate * free / (f.depth * f.arm_width**3), along * f.sin, along * f.cos)
    root = _ROOT_ROTATION * (1 - poisson_ratio**2) / (f.depth * f.arm_width**2)
    for along in (-free / 2, free / 2):
        quadrant.bend(root, along * f.sin, along * f.cos)
    # Each root stretches and shears about as much as one more width of arm.
    slenderness = (free + 2 * f.arm_width) / (f.depth * f.arm_width)
    quadrant.stretch(slenderness, f.cos, -f.sin)
    quadrant.stretch(shear * slenderness, f.sin, f.cos)

    # The block, from the stack's axis to the middle of the arm's root; the stack presses on its first part.
    span = block_span(f)
    seat = np.minimum(f.stack_width / 2, span)
    bending, section = 12 / (f.depth * f.block_thickness**3), f.depth * f.block_thickness
    axis, behind = -f.rise / 2 - span, -(f.run + f.block_thickness) / 2
    for t in _GAUSS:
        quadrant.bend(bending * seat / 2, axis + seat * (1 + t**2) / 2, behind)
    quadrant.bend(bending * (span - seat), axis + (seat + span) / 2, behind)
    quadrant.stretch(shear * (span - 2 * seat / 3) / section + f.block_thickness / (3 * f.depth * seat), 1, 0)
    quadrant.stretch(span / section, 0, 1)

    half_pad, section = f.pad_length / 2, f.depth * f.pad_thickness
    above = (f.rise + f.pad_thickness - f.root_height) / 2
    for t in _GAUSS:
        quadrant.bend(
            6 * half_pad / (f.depth * f.pad_thickness**3), above, f.run / 2 + half_pad * (1 - t**2) / 2
        )
    quadrant.stretch(half_pad / section, 1, 0)
    quadrant.stretch((shear * half_pad / section + f.pad_thickness / (f.depth * half_pad)) / 3, 0, 1)
    return quadrant


def block_span(frame: Frame) -> Array:
    """Height of the middle of the arm's root above the stack's axis; positive even for an absurd frame."""
    return np.maximum(frame.block_height - frame.root_height, frame.root_height) / 2
