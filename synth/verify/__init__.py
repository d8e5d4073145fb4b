"""Solids, finite-element verification and CAD files. Importing this does not need the `fe` extra."""

from synth.verify.hooks import SolidProblem
from synth.verify.parts import COARSE, FINE, MM, NORMAL, Analysis, AnalysisError, Extra, Fineness, Part

__all__ = [
    "COARSE",
    "FINE",
    "MM",
    "NORMAL",
    "Analysis",
    "AnalysisError",
    "Extra",
    "Fineness",
    "Part",
    "SolidProblem",
]
