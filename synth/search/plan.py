"""What is fixed when a run begins: the study's identity, the engine, and how slow the model is."""

import hashlib
import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from synth.description import YIELD
from synth.errors import InputError
from synth.search.executors import Evaluator
from synth.study import Study

# Above this an optuna sampler's own time per design no longer matters, and its thrift does.
_SLOW_SECONDS = 0.03
# Above this the extras after a search, which take some 100,000 evaluations, are left out.
_COSTLY_SECONDS = 0.003


@dataclass(frozen=True)
class Plan:
    engine: str
    why: str
    # The engine proposes small batches.
    slow: bool
    # Each evaluation is worth keeping: all its metrics are stored, and it is written down at once.
    costly: bool
    # The metrics stored for each design.
    metrics: list[str]
    first_budget: int | None


def make_plan(study: Study, evaluator: Evaluator) -> Plan:
    engine = study.search.engine
    # A named engine behaves alike on every machine; only "auto" depends on a stopwatch.
    slow = study.one_at_a_time
    seconds = np.inf if slow and engine != "auto" else _seconds_each(study, evaluator)
    why = "as asked"
    if engine == "auto":
        slow = seconds > _SLOW_SECONDS
        engine = "optuna-tpe" if slow else "archive-de"
        timing = f" ({seconds:.2g} s each)" if slow and np.isfinite(seconds) else ""
        why = f"chosen because evaluations are {'slow' if slow else 'cheap'}{timing}"
    costly = study.one_at_a_time or seconds > _COSTLY_SECONDS
    metrics = study.metric_names(None if costly else ()) + [YIELD] * bool(study.required_yield)
    return Plan(engine, why, bool(slow), bool(costly), metrics, study.search.evaluations)


def _seconds_each(study: Study, evaluator: Evaluator) -> float:
    """The least of a few timings, since the first may include the model's own start-up."""
    random = np.random.default_rng(0)
    least = np.inf
    for count in (1, 1, 1) if study.one_at_a_time else (1, 2, 16, 128):
        evaluator(study.space.values(study.space.points(random.random((count, len(study.space.levels))))), ())
        least = min(least, evaluator.seconds_each)
        if least < _COSTLY_SECONDS / 3 or 1 < least * count < np.inf:
            break
    return float(least) if np.isfinite(least) or study.one_at_a_time else 0.0


def check_searchable(study: Study) -> None:
    missing = []
    if not study.space.variables:
        missing.append('[variables]: nothing varies. Add one, as in NAME = { min = "1 mm", max = "2 mm" }.')
    if not study.objectives:
        missing.append('[objectives]: there is none. Add one, as in NAME = "min" or NAME = "max".')
    if missing:
        raise InputError(*missing)


def identity(study: Study) -> dict[str, str]:
    """A digest of each thing that decides the search's course. Budgets and [select] may change freely."""
    declared = study.description.declared
    parts: dict[str, Any] = {
        "the Problem's code": study.source.fingerprint(),
        "[catalogue]": study.tables.get("catalogue", {}),
        "[parameters]": {name: each.default for name, each in declared.items() if not each.follows}
        | study.pinned
        | dict.fromkeys(study.tables["variables"]),
        "[variables]": [
            (each.name, each.levels, each.listed, each.start, each.step) for each in study.space.variables
        ],
        "[objectives]": [asdict(each) for each in study.objectives],
        "[requirements]": [str(each) for each in (*study.checks, study.required_yield)],
        "[tolerances]": [asdict(each) for each in study.tolerances if study.required_yield],
        "[corrections]": study.corrections,
        "the engine": study.search.engine,
        "the seed": study.search.seed,
        "the batch size": study.search.batch,
    }
    return {
        name: hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()[:16]
        for name, part in parts.items()
    }
