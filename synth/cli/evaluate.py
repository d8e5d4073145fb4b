"""`synth evaluate`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from synth.cli.common import JsonOption, SetOption, StudyArgument, open_study
from synth.cli.output import harmless, note, number, print_json, print_table, say
from synth.errors import InputError, known, located

if TYPE_CHECKING:
    from synth.designs import Designs
    from synth.study import Study

_MOST_MESSAGES = 20


def evaluate(
    target: StudyArgument,
    settings: SetOption = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV or Excel table with one design on each row.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Evaluate one design, or each row of a table, with every requirement's margin."""
    study = open_study(target, settings)
    if table:
        _evaluate_table(study, table, settings or [], as_json)
        return
    designs = study.evaluate()
    if designs.errors[0]:
        raise InputError(f"the design cannot be evaluated: {designs.errors[0]}")
    for warning in designs.warnings(0):
        note(f"warning: {warning}")
    print_json(designs.records()[0]) if as_json else _print_design(designs)


def _print_design(designs: "Designs") -> None:
    study, description = designs.study, designs.study.description
    varied = {each.name for each in study.space.variables}
    rows = [
        [name, description.parameters[name].show(column[0]), "the default; a variable" * (name in varied)]
        for name, column in designs.parameters.items()
    ]
    print_table(["parameter", "value", ""], rows)
    say()

    def shown(name: str) -> str:
        unit = description.unit(name)
        return f"{number(designs[name][0] / unit.factor, 5)} {unit.symbol}"

    print_table(["metric", "value"], [[name, shown(name)] for name in designs.metric_names])
    if designs.checks:
        rows = [
            [
                f"{check}{' (validity)' * (check.kind == 'validity')}",
                shown(check.name),
                f"{number(100 * margin, 3)} %" if check.limit else shown(check.name),
                "ok" if check.holds(designs[check.name][0]) else "FAILS",
            ]
            for check, margin in zip(designs.checks, designs.margins[0], strict=True)
        ]
        say()
        print_table(["requirement", "value", "margin", ""], rows)
    say("\nFeasible." if designs.feasible[0] else "\nInfeasible:\n  " + "\n  ".join(designs.reasons(0)))
    if study.required_yield:
        note(f"This judges the design as drawn. `synth tolerance` checks {study.required_yield}.")


def _evaluate_table(study: "Study", path: Path, settings: list[str], as_json: bool) -> None:
    import numpy as np

    from synth.evaluation import columns_of, evaluate_rows, unevaluated
    from synth.files import csv_text
    from synth.tables import read_table

    with located(str(path)):
        table = read_table(path, study.description)
    overridden = {
        known(each.partition("=")[0].strip(), study.description.parameters, "parameter") for each in settings
    }
    for text in table.notes + [
        f"--set replaces the column {name}" for name in table.columns if name in overridden
    ]:
        note(f"note: {text}")
    count = len(table.numbers)
    values = {
        name: np.full(count, study.pinned[name]) if name in overridden else each
        for name, each in table.columns.items()
    }
    columns = columns_of(study, values)
    designs = unevaluated(study, columns, study.metric_names())
    unread = np.array(table.errors, dtype=object) != ""
    designs.errors[unread] = np.array(table.errors, dtype=object)[unread]
    evaluate_rows(designs, columns)
    bad = np.flatnonzero(designs.errors != "")
    designs.errors[bad] = [f"row {table.numbers[row]}: {designs.errors[row]}" for row in bad]
    # What stood in for a cell that could not be read must not be shown as if it were the user's.
    blanked = {
        name: np.where(unread, "" if each.dtype.kind == "U" else np.nan, each)
        for name, each in values.items()
    }
    designs = replace(designs, parameters={**designs.parameters, **blanked})
    for row in bad[:_MOST_MESSAGES]:
        note(f"error: {path}: {designs.errors[row]}")
    if len(bad):
        note(f"{len(bad):,} of {count:,} rows could not be evaluated.")
    warnings = [designs.warnings(row) for row in range(count)]
    if warned := [row for row in range(count) if warnings[row]]:
        note(
            f"warning: row {table.numbers[warned[0]]}: {warnings[warned[0]][0]}; {len(warned):,} rows have warnings."
        )
    if len(bad) == count:
        raise typer.Exit(2)
    if as_json:
        print_json([{"row": row} | each for row, each in zip(table.numbers, designs.records(), strict=True)])
        return
    margins = {
        f"margin [% of {check}]": 100 * each
        for check, each in zip(designs.checks, designs.margins.T, strict=True)
    }
    verdicts = {
        "feasible": ["yes" if each else "no" for each in designs.feasible],
        "reasons": [
            "" if each else "; ".join(designs.reasons(row)) for row, each in enumerate(designs.feasible)
        ],
        "warnings": ["; ".join(each) for each in warnings],
    }
    sys.stdout.write(harmless(csv_text({"row": table.numbers, **designs.shown(), **margins, **verdicts})))
