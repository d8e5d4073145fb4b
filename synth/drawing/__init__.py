"""To-scale drawings as plain data, and their SVG."""

from synth.drawing.shapes import Contour, Dimension, Drawing, Label, Line, Shape, View, circle, rectangle
from synth.drawing.svg import to_svg

__all__ = [
    "Contour",
    "Dimension",
    "Drawing",
    "Label",
    "Line",
    "Shape",
    "View",
    "circle",
    "rectangle",
    "to_svg",
]
