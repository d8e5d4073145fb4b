"""Plane-stress finite elements of a filleted hinge's root, against the fits in synth.mechanics.

    python benchmarks/hinge_roots.py

The neck has unit thickness, modulus and width. A root's give is the length of neck that would stretch or
bend as much as the FE exceeds beam theory by.
"""

import ngsolve as ng
import numpy as np
from netgen import occ

from synth.mechanics.flexures import _root_lengths, hinge_integrals
from synth.mechanics.strength import hinge_stress

POISSON = 0.3


def quarter(radius, straight, body):
    """A mesh from the middle of the neck to the far end of one body."""
    root = straight / 2 + radius
    end = root + 1.5 * body
    path = occ.WorkPlane().MoveTo(0, 0).LineTo(end, 0).LineTo(end, body / 2).LineTo(root, body / 2)
    if body > 1 + 2 * radius:
        path.LineTo(root, 0.5 + radius)
    path.Direction(0, -1).Arc(radius, -90)
    if straight:
        path.LineTo(0, 0.5)
    face = path.Close().Face()
    for edge in face.edges:
        if edge.center[0] < root - 1e-9 and edge.center[1] > 0.49:
            edge.maxh = min(radius, 2) / 5
    face.edges.Min(occ.X).name = "neck"
    face.edges.Max(occ.X).name = "end"
    face.edges.Min(occ.Y).name = "axis"
    mesh = ng.Mesh(occ.OCCGeometry(face, dim=2).GenerateMesh(maxh=body / 4, grading=0.5))
    mesh.Curve(4)
    return mesh


def stress(u):
    return (ng.Sym(ng.Grad(u)) + POISSON / (1 - POISSON) * ng.div(u) * ng.Id(2)) / (1 + POISSON)


def respond(mesh, body, bending):
    """Compliance of half the hinge and one body, and the stress field, under a unit force or moment."""
    held = {"dirichletx": "neck|axis"} if bending else {"dirichletx": "neck", "dirichlety": "axis"}
    space = ng.VectorH1(mesh, order=4, **held)
    u, v = space.TnT()
    # Bending leaves a sideways slide free, which the second term holds.
    stiffness = ng.BilinearForm((ng.InnerProduct(stress(u), ng.Grad(v)) + 1e-12 * u * v) * ng.dx).Assemble()
    load = ng.LinearForm((12 * ng.y / body**3 if bending else 1 / body) * v[0] * ng.ds("end")).Assemble()
    field = ng.GridFunction(space)
    field.vec.data = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * load.vec
    return 2 * ng.InnerProduct(load.vec, field.vec), stress(field)


def compare(radius, straight, body):
    mesh, length = quarter(radius, straight, body), straight + 2 * radius
    beam = hinge_integrals(length, 1.0, 1.0, radius)
    angles = np.linspace(0, 1.2, 60)
    fillet = mesh(straight / 2 + radius * np.sin(angles) + 1e-5, 0.5 + radius * (1 - np.cos(angles)) - 1e-4)
    peaks = hinge_stress(np.eye(6)[[0, 5]], length, 1.0, 1.0, radius)
    cells = []
    for bending, fitted in enumerate(_root_lengths(1.0, radius, body)):
        compliance, field = respond(mesh, body, bending)
        theory = beam.per_t3 / 2 + 1.5 / body**2 if bending else beam.per_t / 2 + 1.5
        give = compliance / (12 if bending else 1) - theory
        peak = ng.Trace(field)(fillet).max()
        cells += [f"{give:.3f}", f"{fitted:.3f}", f"{peak:.3f}", f"{peaks[bending] / peak - 1:+.1%}"]
    return cells


if __name__ == "__main__":
    columns = [
        f"{load}: {each}" for load in ("tension", "bending") for each in ("give", "fit", "peak", "error")
    ]
    print("radius", "straight", "body", *columns, sep=" | ")
    for radius in (0.1, 0.25, 0.5, 1, 2, 4, 10):
        for straight in (0, 6):
            for body in (max(1 + 2 * radius, 2), 6 + 4 * radius):
                print(radius, straight, body, *compare(radius, straight, body), sep=" | ")
