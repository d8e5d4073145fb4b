import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from synth.cli.main import main

# Before numpy loads: the tests run side by side, and thread pools would only fight.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# Hypothesis also draws numbers found in the modules imported so far, which would make the examples depend on
# the order of the tests. It has no setting for that.
providers._get_local_constants = providers.Constants


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not strict JSON"))


@pytest.fixture
def synth(capsys):
    """The command line, in this process."""

    def call(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(each) for each in arguments])
        return Result(stop.value.code or 0, *capsys.readouterr())

    return call


@pytest.fixture
def workbench(tmp_path, monkeypatch):
    """A scratch working folder that holds the small Problems of tests/data/stages.py."""
    shutil.copy(Path(__file__).parent / "data" / "stages.py", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path
