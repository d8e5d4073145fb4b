"""Linear elasticity on solids, with NGSolve. Importing this needs the `fe` extra.

    body = Body(parts, fineness, size=2e-3)
    structure = Structure(body, Clamped("root"))
    structure.solve(Force("tip", (0, 0, 1))).translation("tip")
    structure.modes()[0].frequency

Shapes are in millimetres. Every other number, in or out, is SI.
"""

from synth.verify.fe.body import Body
from synth.verify.fe.conditions import (
    Antisymmetric,
    Bed,
    Clamped,
    Force,
    Gravity,
    Mass,
    Moment,
    Moved,
    Pressure,
    Sliding,
    Spring,
    Temperature,
    Traction,
)
from synth.verify.fe.solution import Mode, Solution, surface_error, von_mises
from synth.verify.fe.structure import Structure

__all__ = [
    "Antisymmetric",
    "Bed",
    "Body",
    "Clamped",
    "Force",
    "Gravity",
    "Mass",
    "Mode",
    "Moment",
    "Moved",
    "Pressure",
    "Sliding",
    "Solution",
    "Spring",
    "Structure",
    "Temperature",
    "Traction",
    "surface_error",
    "von_mises",
]
