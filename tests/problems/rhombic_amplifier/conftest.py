from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from problems import RhombicAmplifier

_TO_SI = {"deg": np.pi / 180, "mm": 1e-3, "N/um": 1e6, "g": 1e-3, "": 1}


@pytest.fixture(scope="session")
def independent():
    """Sixteen sharp-cornered steel frames, and their metrics by 3D finite elements converged to 0.2 %.

    The project's owner supplied these with the specification. Nothing here was fitted to them.
    """
    columns = {}
    for heading, column in pd.read_csv(Path(__file__).with_name("independent-fe.csv")).items():
        name, _, unit = heading.rstrip("]").partition(" [")
        columns[name] = column.to_numpy() * _TO_SI[unit]
    metrics = {name: columns.pop(name) for name in RhombicAmplifier.description.metrics if name in columns}
    return RhombicAmplifier(**columns), metrics
