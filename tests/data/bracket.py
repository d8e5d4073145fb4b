"""Small Problems with solids, for the tests of verification and export."""

import os
import time

import numpy as np

from synth import Choice, Problem, Real, metric, validity
from synth.drawing import Drawing, Shape, View, rectangle
from synth.mechanics.materials import METALS
from synth.verify import MM, Analysis, AnalysisError, Extra, Part, SolidProblem


class Cantilever(SolidProblem):
    """A clamped bar whose fast model is too stiff by the factor `optimism`."""

    length = Real("60 mm", between=("40 mm", "80 mm"), step="1 mm", allowed="> 0")
    thickness = Real("2 mm", between=("1.5 mm", "4 mm"), step="0.01 mm", allowed="> 0")
    width = Real("4 mm")
    load = Real("2 N")
    optimism = Real(1)
    material = Choice("Ti-6Al-4V", among=METALS)
    model = Choice("beam", among=("beam", "fe"))
    fault = Choice("none", among=("none", "crash", "hang", "raise", "nan", "stray", "crash if long"))

    objectives = {"mass": "min", "length": "max"}
    requirements = {"deflection": "<= 0.6 mm", "mass": "<= 10 g"}

    @metric("N/mm")
    def stiffness(self):
        return (
            self.optimism
            * self.material.youngs_modulus
            * self.width
            * (self.thickness / self.length) ** 3
            / 4
        )

    @metric("mm")
    def deflection(self):
        return self.load / self.stiffness

    @metric("g")
    def mass(self):
        return self.material.density * self.length * self.width * self.thickness

    @metric("Hz")
    def resonance(self):
        return 1.875104**2 * np.sqrt(self.stiffness / (3 * self.mass)) / (2 * np.pi)

    @validity(">= 5")
    def slenderness(self):
        return self.length / self.thickness

    def drawing(self):
        length, thickness = self.length.item(), self.thickness.item()
        return Drawing([View("Side", [Shape([rectangle((0, 0), (length, thickness))])])])

    def solid(self):
        from netgen import occ

        if self.fault == "crash" or (self.fault == "crash if long" and self.length > 0.0795):
            print("Segmentation fault in the mesher", flush=True)
            os._exit(139)
        if self.fault == "hang":
            time.sleep(600)
        if self.fault == "raise":
            raise AnalysisError("the fillets overlap")
        length, width, thickness = (each.item() / MM for each in (self.length, self.width, self.thickness))
        bar = occ.Box((0, -width / 2, -thickness / 2), (length, width / 2, thickness / 2))
        bar.faces.Min(occ.X).name, bar.faces.Max(occ.X).name = "root", "tip"
        return [Part("bar", bar, self.material)]

    def finite_elements(self, fineness):
        from synth.verify import fe

        body = fe.Body(self.solid(), fineness, size=4e-3, symmetry={"side": (0, 1, 0)})
        held = fe.Structure(body, fe.Clamped("root"), fe.Sliding("side"))
        bent, mode = held.solve(fe.Force("tip", (0, 0, self.load / 2))), held.modes()[0]
        metrics = {"stiffness": self.load / bent.translation("tip")[2], "resonance": mode.frequency}
        metrics |= {"nan": {"resonance": np.nan}, "stray": {"damping": 1}}.get(self.fault.item(), {})
        slope = Extra(-bent.rotation("tip")[1], "mrad", "Slope at the tip")
        return Analysis(metrics, {"slope": slope}, stress=bent, mode=mode)


class Lever(Problem):
    """A lever whose fast model assumes a small angle."""

    arm = Real("100 mm", between=("50 mm", "150 mm"))
    angle = Real("30 deg")

    objectives = {"arm": "min"}
    requirements = {"lift": ">= 51 mm"}
    tolerances = {"arm": "1 mm"}

    @metric("mm")
    def lift(self):
        return self.arm * self.angle

    def cross_check(self):
        """Exact trigonometry."""
        return Analysis({"lift": self.arm * np.sin(self.angle)})

    def joint_coordinates(self):
        return {"pivot": (0, 0, 0), "end": (self.arm, 0, 0.01)}


class Bare(Problem):
    """Nothing to verify."""

    side = Real("1 mm")

    @metric("mm^2")
    def area(self):
        return self.side**2
