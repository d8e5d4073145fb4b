"""Small Problems with closed-form answers, written as a user would."""

import os
import time
from pathlib import Path

import numpy as np

from synth import Choice, Integer, Problem, Real, metric, validity
from synth.mechanics.materials import METALS


class LeafGuide(Problem):
    """Parallel clamped-guided leaves."""

    length = Real(
        "40 mm", between=("20 mm", "80 mm"), allowed="> 0", checked=("20 mm", "80 mm"), doc="Length"
    )
    thickness = Real("0.4 mm", between=("0.1 mm", "1 mm"), step="0.05 mm", allowed="> 0", copies=2)
    leaves = Integer(2, allowed=">= 1")
    payload = Real("0.2 kg")
    slope = Real("0 deg")
    material = Choice("Ti-6Al-4V", among=METALS)
    objectives = {"stress": "min", "resonance": "max"}
    requirements = {"resonance": ">= 20 Hz"}

    @metric("N/mm")
    def stiffness(self):
        """n E b (t/L)^3 with b = 15 mm."""
        return self.leaves * self.material.youngs_modulus * 0.015 * (self.thickness / self.length) ** 3

    @metric("Hz")
    def resonance(self):
        return np.sqrt(self.stiffness / self.payload) / (2 * np.pi)

    @metric("MPa")
    def stress(self):
        """3 E t d / L^2 at d = 1 mm."""
        return 3 * self.material.youngs_modulus * self.thickness * 1e-3 / self.length**2

    @validity(">= 25")
    def slenderness(self):
        """Beam theory needs a slender leaf."""
        return self.length / self.thickness


class Arc(Problem):
    """Its front is y = 0: far = (1 - near)^2."""

    x = Real(0.5, between=(0, 1))
    y = Real(0.5, between=(0, 1))
    pause = Real("0 s")
    fault = Choice("none", among=("none", "nan", "raise", "hang", "exit", "always"))
    objectives = {"near": "min", "far": "min"}

    @metric("")
    def near(self):
        time.sleep(np.max(self.pause))
        return self.x

    @metric("")
    def far(self):
        if np.any((self.fault == "raise") & (self.y > 0.7) | (self.fault == "always")):
            raise RuntimeError("no licence")
        return np.where((self.fault == "nan") & (self.y > 0.7), np.nan, (1 - self.x) ** 2 + self.y)


class Solver(Arc):
    """The same, one design at a time, as if by an outside solver that logs its calls."""

    batched = False

    @metric("")
    def far(self):
        print("solver chatter")
        if "CALL_LOG" in os.environ:
            with Path(os.environ["CALL_LOG"]).open("a", encoding="utf-8") as log:
                log.write(f"{os.getpid()}\n")
        if self.y > 0.7 and self.fault == "hang":
            time.sleep(600)
        if self.y > 0.7 and self.fault == "exit":
            os._exit(3)
        return super().far
