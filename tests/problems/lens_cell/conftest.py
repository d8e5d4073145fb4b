import csv
from pathlib import Path

import pytest

from problems import LensCell

_SI = {"mm": 1e-3, "um": 1e-6, "N": 1.0}
_METRICS = ("decentre", "axial_sag", "thermal_force")


def _rows():
    lines = Path(__file__).with_name("independent-fe.csv").read_text(encoding="utf-8").splitlines()
    for row in csv.DictReader(lines[1:]):
        cells = ((*header.rstrip("]").split(" ["), value) for header, value in row.items())
        yield {name: float(value) * _SI[unit] for name, unit, value in cells}


@pytest.fixture(params=list(_rows()), ids=["default", "thin", "large"])
def reference(request):
    """A design, and what independent finite elements found for it."""
    row = dict(request.param)
    expected = {name: row.pop(name) for name in _METRICS}
    return LensCell(**row), expected
