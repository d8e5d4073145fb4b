"""A Stewart platform on two-axis flexure joints."""

from problems.hexapod.problem import Hexapod

__all__ = ["Hexapod"]
