"""A Problem's fast model against its independent check, as a Markdown table.

    python benchmarks/accuracy.py rhombic-amplifier --designs 20
    python benchmarks/accuracy.py runs/fsm-amplifier --each

For a Problem or a study, the designs are the first valid ones of a Sobol sequence over its variables. For a
run, they are its candidates. Results are kept in --cache as they come, so a mended fast model is compared
again at once. After changing the solid or its load cases, give a new --revision.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from scipy.stats import qmc

from synth import InputError, Study, load_run
from synth.verify import AnalysisError
from synth.verify.measuring import MESHES, measure, method
from synth.verify.verdict import judge

DRAWS_LOG2 = 13


def spread(study, count, seed):
    """Designs that keep the validity conditions, whether or not they meet the requirements."""
    if not study.space.variables:
        return [{}]
    fractions = qmc.Sobol(len(study.space.variables), seed=seed).random_base2(DRAWS_LOG2)
    unjudged, found = study.replace(requirements={}), []
    for batch in np.split(fractions, 32):
        values = study.space.values(study.space.points(batch))
        valid = np.flatnonzero(unjudged.evaluate(values).feasible)
        found += [{name: column[row].item() for name, column in values.items()} for row in valid]
        if len(found) >= count:
            break
    return found[:count]


def open_designs(arguments):
    target = Path(arguments.target)
    if (target / "manifest.json").is_file():
        run = load_run(target)
        study = run.study
        designs = [each["parameters"] for each in run.designs("candidates").records()][: arguments.designs]
    else:
        study = Study.load(target) if target.suffix == ".toml" else Study(arguments.target)
        designs = None
    study = study.pin(dict(each.split("=", 1) for each in arguments.set))
    if "model" in study.description.parameters and study.pinned.get("model") == "fe":
        study = study.pin({"model": study.description.parameters["model"].default})
    return study, designs or spread(study, arguments.designs, arguments.seed)


def percent(value, sign="+"):
    return "" if value is None else f"{100 * value:{sign}.1f} %"


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")


def summarise(verdicts, everything):
    by_name = {}
    for verdict in verdicts:
        for each in verdict.comparison:
            if (each.measured or everything) and each.difference is not None:
                by_name.setdefault(each.name, []).append(each)
    rows = []
    for name, comparisons in by_name.items():
        errors = np.array([each.difference for each in comparisons])
        mesh = [each.mesh_error for each in comparisons if each.mesh_error is not None]
        cells = [percent(np.median(abs(errors)), "-"), percent(errors.min()), percent(errors.max())]
        rows.append([f"`{name}`", str(len(errors)), *cells, *([percent(max(mesh), "-")] if mesh else [])])
    header = ["metric", "designs", "median size of error", "lowest", "highest", "largest mesh error"]
    print_table(header[: max(map(len, rows))], rows)


def list_each(study, verdicts):
    variables = [each.parameter for each in study.space.variables]
    names = list(dict.fromkeys(name for verdict in verdicts for name in verdict.measured))
    rows = []
    for verdict in verdicts:
        errors = {each.name: each.difference for each in verdict.comparison}
        shown = [each.show(verdict.parameters[each.name]) for each in variables]
        rows.append(shown + [percent(errors.get(name)) for name in names])
    print_table([each.name for each in variables] + names, rows)
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("target", help="a Problem's name, a study file or a run folder")
    parser.add_argument("--designs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--mesh", choices=MESHES, default="normal")
    parser.add_argument("--convergence", action="store_true", help="also solve on the next coarser mesh")
    parser.add_argument("--each", action="store_true", help="list every design's errors")
    parser.add_argument("--derived", action="store_true", help="include metrics derived from measured ones")
    parser.add_argument("--cache", type=Path, default=Path("runs/accuracy"))
    parser.add_argument("--revision", default="", help="any text; another one starts the cache afresh")
    arguments = parser.parse_args()

    study, designs = open_designs(arguments)
    against = method(study)
    meshes = MESHES[arguments.mesh][: 2 if arguments.convergence else 1]
    verdicts = []
    for number, values in enumerate(designs, 1):
        try:
            found = [
                measure(study, values, each, folder=arguments.cache, revision=arguments.revision)
                for each in meshes
            ]
            verdicts.append(judge(study, values, *found))
            print(f"{number}/{len(designs)}: {found[0].cpu_seconds:.1f} s of CPU", file=sys.stderr)
        except AnalysisError as error:
            print(f"{number}/{len(designs)}: {error}: {values}", file=sys.stderr)
    print(f"{against}: {len(verdicts)} of {len(designs)} designs analysed. Error is fast / verified - 1.\n")
    if verdicts:
        if arguments.each:
            list_each(study, verdicts)
        summarise(verdicts, arguments.derived)
    return 0 if len(verdicts) == len(designs) > 0 else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as mistake:
        sys.exit(str(mistake))
