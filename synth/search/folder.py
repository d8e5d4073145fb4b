"""Beginning a run folder, or taking one up again, without harming anything that is there."""

from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from platform import python_version
from typing import Any

import tomli_w

from synth import __version__
from synth.errors import InputError
from synth.files import write_text
from synth.search import checkpoint
from synth.search.executors import Evaluator
from synth.search.plan import Plan, identity, make_plan
from synth.search.run import EVALUATIONS, FORMAT_VERSION, LOCK, NewerFormatError, Run

LEDGER = "recent.jsonl"
_PLAN = "plan.json"
_LIBRARIES = ("numpy", "scipy", "pymoo", "optuna", "moocore", "pyarrow")


def make_folder(run: Run) -> None:
    """Make the folder, unless it holds something other than a run."""
    if run.path.exists() and not run.path.is_dir():
        raise InputError(f"{run.path} is a file. Give --out a new or empty folder.")
    names = {each.name for each in run.path.glob("*") if each.name != LOCK and each.suffix != ".partial"}
    try:
        if names:
            run.manifest  # noqa: B018 (refuses what is not a run folder)
    except NewerFormatError:
        raise
    except InputError:
        # A torn manifest is rebuilt, if the rest shows that the folder is ours.
        if not {_PLAN, "problem.json", "manifest.json"} <= names:
            raise InputError(
                f"{run.path} holds other files, and nothing is overwritten. Give --out a new or empty folder."
            ) from None
    run.path.mkdir(parents=True, exist_ok=True)


def take_up(run: Run, evaluator: Evaluator) -> Plan:
    """The folder's plan if its study is this one; a new plan if the folder holds no work yet."""
    study = run.study
    wanted = identity(study)
    has_work = any((run.path / name).exists() for name in (*checkpoint.FILES, LEDGER, "front.csv"))
    if has_work:
        stored = run.read_json(_PLAN) or {}
        if changed := [
            name for name, digest in wanted.items() if stored.get("identity", {}).get(name) != digest
        ]:
            # Pinning a variable changes both tables; name the one that says most.
            changed = [name for name in changed if name != "[parameters]" or "[variables]" not in changed]
            raise InputError(
                f"{run.path} holds a run of a different study: {' and '.join(changed)} changed. "
                "It is left as it is. Give --out another folder, or delete this one to start again."
            )
        plan = Plan(**stored["plan"])
    else:
        plan = make_plan(study, evaluator)
        # First, since it is what marks the folder as a run.
        write_manifest(run, plan, checkpoint.Tally(), "running")
        run.write_json(_PLAN, {"identity": wanted, "plan": asdict(plan)})
    run.write_json("problem.json", study.description.to_json())
    write_text(run.path / "study.toml", tomli_w.dumps(study.document(run.path)))
    (run.path / EVALUATIONS).mkdir(exist_ok=True)
    return plan


def write_manifest(
    run: Run, plan: Plan, tally: checkpoint.Tally, status: str, reason: str = "", front: int = 0
) -> None:
    search = run.study.search
    counts = {
        name: getattr(tally, name) for name in ("evaluations", "feasible", "failed", "non_finite", "logged")
    }
    manifest: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "problem": run.study.source.name,
        "status": status,
        "reason": reason,
        "engine": plan.engine,
        "seed": search.seed,
        "budget": {"evaluations": search.evaluations, "seconds": search.time},
        "seconds": round(tally.seconds, 3),
        "counts": counts | {"non_dominated": front},
        "first_error": tally.first_error,
        "versions": _versions(),
    }
    run.write_json("manifest.json", manifest)


@cache
def _versions() -> dict[str, str]:
    versions = {"synth": __version__, "python": python_version()}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions
