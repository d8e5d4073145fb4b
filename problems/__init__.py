"""The built-in mechanisms. Each is registered through the `synth.problems` entry-point group."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from problems.axial_adjuster import AxialAdjuster
    from problems.hexapod import Hexapod
    from problems.lens_cell import LensCell
    from problems.rhombic_amplifier import RhombicAmplifier
    from problems.tip_tilt_focus import TipTiltFocus

__all__ = ["AxialAdjuster", "Hexapod", "LensCell", "RhombicAmplifier", "TipTiltFocus"]

_HOMES = {
    "AxialAdjuster": "axial_adjuster",
    "Hexapod": "hexapod",
    "LensCell": "lens_cell",
    "RhombicAmplifier": "rhombic_amplifier",
    "TipTiltFocus": "tip_tilt_focus",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a command pays only for the mechanism it works on.
    if name in _HOMES:
        return getattr(import_module(f"problems.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'problems' has no attribute {name!r}")
