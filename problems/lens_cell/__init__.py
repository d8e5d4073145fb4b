"""A bonded lens on three tangential blades."""

from problems.lens_cell.problem import LensCell

__all__ = ["LensCell"]
