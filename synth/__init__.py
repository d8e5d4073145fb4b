"""Optimisation-driven synthesis of precision flexure and parallel mechanisms."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

if TYPE_CHECKING:
    from synth.errors import InputError
    from synth.metrics import metric, validity
    from synth.parameters import Choice, Integer, Real
    from synth.problem import Problem
    from synth.records import Property, Record
    from synth.search.run import Run, load_run
    from synth.study import Study
    from synth.units import Array

__all__ = [
    "Array",
    "Choice",
    "InputError",
    "Integer",
    "Problem",
    "Property",
    "Real",
    "Record",
    "Run",
    "Study",
    "load_run",
    "metric",
    "validity",
]

_HOMES = {
    "errors": ("InputError",),
    "metrics": ("metric", "validity"),
    "parameters": ("Choice", "Integer", "Real"),
    "problem": ("Problem",),
    "records": ("Property", "Record"),
    "search.run": ("Run", "load_run"),
    "study": ("Study",),
    "units": ("Array",),
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `synth --help` imports neither numpy nor pint.
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"synth.{module}"), name)
    raise AttributeError(f"module 'synth' has no attribute {name!r}")
