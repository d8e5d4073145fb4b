"""Printing a run's outcome."""

from typing import TYPE_CHECKING

from synth.cli.output import print_json, print_table

if TYPE_CHECKING:
    from synth.search.run import Run


def print_outcome(run: "Run", as_json: bool) -> bool:
    """Print the candidates, or else the nearest miss and advice. Returns whether there are candidates."""
    records = run.read_json("candidates.json") or []
    if as_json:
        print_json(records)
    elif records:
        shown = run.designs("candidates").shown()
        print_table(["", *(each["rank"] for each in records)], [[name, *row] for name, row in shown.items()])
    return bool(records)
