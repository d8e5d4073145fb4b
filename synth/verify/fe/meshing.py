"""From parts to a mesh of curved tetrahedra."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import NgException

from synth.units import Array
from synth.verify.parts import MM, AnalysisError, Fineness, Part, Shape

# Corners, then the middles of the edges, of NGSolve's reference tetrahedron, as pairs of its corners.
NODE_PAIRS = np.array([(0, 0), (1, 1), (2, 2), (3, 3), (0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])
_NODES = np.eye(4, 3)[NODE_PAIRS].mean(axis=1)

# A coarse element bent onto a fillet can turn inside out; smaller elements on curved faces mend that.
_CURVATURE_STEPS = (1.0, 1.3, 1.7, 2.3)
_VOLUME_TOLERANCE = 0.005


def at_nodes(mesh: Any, function: Any) -> Array:
    """A coefficient function at the ten nodes of each element: (elements, 10, components)."""
    rule = ng.IntegrationRule([tuple(node) for node in _NODES], [0.0] * len(_NODES))
    return np.asarray(function(mesh.MapToAllElements(rule, ng.VOL))).reshape(mesh.ne, len(_NODES), -1)


def assemble(parts: Sequence[Part], patches: Mapping[str, Shape], symmetry: Mapping[str, Array]) -> Shape:
    """The parts bonded together, with patches printed on them, and cut by the planes of symmetry."""
    for part in parts:
        if not len(part.shape.solids) or part.mass <= 0:
            raise AnalysisError(f"part {part.name!r} is not a solid")
        part.shape.solids.name = part.name
    for name, patch in patches.items():
        patch.faces.name = name
    shapes = [part.shape for part in parts] + list(patches.values())
    whole = occ.Compound(list(occ.Glue(shapes).solids)) if len(shapes) > 1 else shapes[0]

    reach = 4 * max(abs(corner[axis]) for corner in whole.bounding_box for axis in range(3))
    for name, normal in symmetry.items():
        kept = occ.Cylinder(occ.Pnt(0, 0, 0), occ.Dir(*normal), r=reach, h=reach)
        kept.faces.Nearest(occ.Pnt(0, 0, 0)).name = name
        whole = whole * kept
    return whole


def generate(
    shape: Shape,
    fineness: Fineness,
    size: float,
    refine: Mapping[str, float],
    curvature: float,
    grading: float,
) -> Any:
    """A mesh that fills the shape's volume and has no element turned inside out."""
    for name, local_size in refine.items():
        named = [
            each
            for each in (*shape.solids, *shape.faces, *shape.edges)
            if re.fullmatch(name, each.name or "")
        ]
        if not named:
            raise AnalysisError(f"no part, face or edge named {name!r} to refine")
        for each in named:
            each.maxh = local_size * fineness.size / MM

    volume = sum(solid.mass for solid in shape.solids)
    fault = ""
    for step in _CURVATURE_STEPS:
        try:
            mesh = ng.Mesh(
                occ.OCCGeometry(shape).GenerateMesh(
                    maxh=size * fineness.size / MM / step**0.5,
                    curvaturesafety=curvature * step / fineness.size,
                    grading=grading,
                    segmentsperedge=0.5,
                    closeedgefac=None,
                )
            )
            mesh.Curve(max(fineness.order, 3))
        except NgException as error:
            fault = str(error)
            continue
        if not mesh.ne or abs(ng.Integrate(1, mesh) / volume - 1) > _VOLUME_TOLERANCE:
            fault = "the elements do not fill the solid"
            continue
        jacobians = at_nodes(mesh, ng.Det(ng.specialcf.JacobianMatrix(3)))
        if (jacobians / jacobians.mean(axis=1, keepdims=True)).min() > 0.02:
            return mesh
        fault = "elements on a curved face turn inside out"
    raise AnalysisError(f"the mesher failed: {fault}. Look for slivers or overlaps in the exported solid")
