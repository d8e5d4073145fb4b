import json
import xml.etree.ElementTree as ET

import pytest

from synth.drawing import Dimension, Drawing, Label, Line, Shape, View, circle, rectangle, to_svg
from synth.drawing.shapes import along, edges

PLATE = Shape([rectangle((0, 0), (0.04, 0.03)), circle((0.02, 0.015), 0.005)])
NOTES = [Dimension((0, 0), (0.04, 0.03), "diagonal"), Label((0, 0), "<script>"), Line([(0, 0), (0, 0.03)])]
DRAWING = Drawing([View("A & B", [PLATE, *NOTES])])


def test_a_dimension_is_measured_and_text_stays_text():
    texts = [each.text for each in ET.fromstring(to_svg(DRAWING)).findall(".//{*}text")]
    assert texts == ["diagonal 50", "<script>", "A & B"]


def test_a_stored_drawing_renders_alike():
    assert to_svg(Drawing.from_json(json.loads(json.dumps(DRAWING.to_json())))) == to_svg(DRAWING)


def test_a_positive_bulge_runs_anticlockwise_round_its_circle():
    upper, _ = edges(circle((1, 1), 2))
    assert along(*upper, 0.5) == pytest.approx(1 + 3j)
    assert abs(along(*upper, 0.2) - (1 + 1j)) == pytest.approx(2)
