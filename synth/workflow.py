"""The whole job: search, select and report."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from synth.decide.conclude import conclude
from synth.decide.robust import estimate_yield
from synth.errors import InputError
from synth.report import write_report
from synth.search.driver import INTERRUPTED, Search
from synth.search.executors import Evaluator
from synth.search.folder import make_folder, take_up
from synth.search.plan import check_searchable
from synth.search.run import Run
from synth.study import Study


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM stopped the search. The results so far are in `run`, and it can be resumed."""

    def __init__(self, run: Run) -> None:
        super().__init__(f"the results so far are in {run.path}")
        self.run = run


def default_folder(study: Study) -> Path:
    return Path("runs", study.name)


def run_study(
    study: Study,
    out: str | PathLike[str] | None = None,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[Search], None] = lambda search: None,
) -> Run:
    check_searchable(study)
    if study.one_at_a_time and study.description.batched:
        from synth.verify.isolation import require_extra

        require_extra("ngsolve")
    run = Run(default_folder(study) if out is None else Path(out), study)
    try:
        with closing(Evaluator(study, workers, scheduler)) as evaluator:
            make_folder(run)
            with run.locked(), _stop_requests() as requested:
                search = Search(run, take_up(run, evaluator), evaluator, estimate_yield)
                reason = search.go(requested.is_set, on_progress)
                if search.tally.evaluations:
                    conclude(run, evaluator, search.plan.costly)
                search.write_manifest("interrupted" if reason == INTERRUPTED else "finished", reason)
                if search.tally.evaluations:
                    write_report(run)
    except OSError as error:
        raise InputError(
            f"cannot write to {run.path}: {error.strerror or error}. Free some disk space, or close "
            "any program that holds its files, then give the same command again: the run resumes."
        ) from error
    if requested.is_set():
        raise Interrupted(run)
    return run


def to_pymoo(study: Study) -> Any:
    from synth.search import adapters

    return adapters.to_pymoo(study, estimate_yield)


def to_optuna(study: Study) -> Any:
    from synth.search import adapters

    return adapters.to_optuna(study, estimate_yield)


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C or SIGTERM into a request; a second one stops at once."""
    requested = threading.Event()

    def handle(*_: object) -> None:
        if requested.is_set():
            raise KeyboardInterrupt
        requested.set()

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield requested
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
