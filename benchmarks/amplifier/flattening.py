"""What the linear model misses as preload and stroke flatten the rhombus: large-deflection plane stress.

python benchmarks/amplifier/flattening.py
"""

import ngsolve as ng
import numpy as np
from extruded import ORDER, plane_mesh
from sample import frame_of

from problems import RhombicAmplifier
from problems.rhombic_amplifier.geometry import Frame
from synth.verify import MM

DESIGNS = [(10, 1.2, 200), (13, 0.9, 200), (10, 0.75, 200), (6, 0.8, 200), (10, 1.2, 1200)]  # deg, mm, N


def stroke_and_stiffness(design, *, large):
    """Stroke, stiffness between the pads at half voltage, and peak stack force; in mm and N."""
    sizes = {name: getattr(design, name) / MM for name in Frame.__dataclass_fields__}
    frame = frame_of(sizes | {"angle": np.degrees(design.angle)})
    space = ng.VectorH1(
        plane_mesh(frame, 4.0, both_sides=False),
        order=ORDER,
        dirichletx="mid_length",
        dirichlety="mid_height",
    )
    u, v = space.TnT()
    ratio, modulus = design.material.poisson_ratio[0], design.material.youngs_modulus[0] * MM**2
    strain = ng.Sym(ng.Grad(u)) + (ng.Grad(u).trans * ng.Grad(u) / 2 if large else 0 * ng.Id(2))
    energy = ng.InnerProduct(strain, strain) + ratio / (1 - ratio) * ng.Trace(strain) ** 2
    form = ng.BilinearForm(space, symmetric=True)
    form += ng.Variation((modulus * frame.depth[0] / (2 + 2 * ratio) * energy).Compile() * ng.dx)
    # Each vector is a quadrant's share of one newton; four times its work is the end-to-end motion.
    seat = ng.LinearForm(v[0] / frame.stack_width[0] * ng.ds("seat")).Assemble().vec
    pad = ng.LinearForm(-v[1] / frame.pad_length[0] * ng.ds("pad")).Assemble().vec
    state, residual = ng.GridFunction(space).vec, seat.CreateVector()

    def settle(force):
        """Newton's method. Returns the extension, the closing and the tangent compliance."""
        for _ in range(6):
            form.Apply(state, residual)
            form.AssembleLinearization(state)
            inverse = form.mat.Inverse(space.FreeDofs())
            state.data += inverse * (force * seat - residual)
        tangent = [[4 * a.InnerProduct((inverse * b).Evaluate()) for a in (seat, pad)] for b in (seat, pad)]
        return 4 * seat.InnerProduct(state), 4 * pad.InnerProduct(state), np.array(tangent)

    give, free = 1 / (design.stack.stiffness[0] * MM), design.stack_stroke[0] / MM
    preload = force = design.preload[0]
    start = end = settle(preload)
    for _ in range(3):
        force += (free - (end[0] - start[0]) - (force - preload) * give) / (end[2][0, 0] + give)
        end = settle(force)
    middle = settle((preload + force) / 2)[2]
    return np.array(
        [end[1] - start[1], 1 / (middle[1, 1] - middle[0, 1] ** 2 / (middle[0, 0] + give)), force]
    )


if __name__ == "__main__":
    ng.SetNumThreads(1)
    print("| angle, arm_width, preload | flattening | stroke | actuator_stiffness | stack_force |")
    print("|---|---|---|---|---|")
    for angle, width, preload in DESIGNS:
        design = RhombicAmplifier(angle=np.radians(angle), arm_width=width * MM, preload=preload)
        change = stroke_and_stiffness(design, large=True) / stroke_and_stiffness(design, large=False) - 1
        cells = [f"{angle}°, {width} mm, {preload} N", f"{design.flattening[0]:.3f}"]
        print("| " + " | ".join(cells + [f"{each:+.1%}" for each in change]) + " |")
