"""What follows a search: the front to show, the candidates, and their files."""

from typing import TYPE_CHECKING

from synth.decide.front import thin
from synth.decide.scatter import Evaluate, inputs
from synth.decide.selector import select
from synth.files import write_csv

if TYPE_CHECKING:
    from synth.search.run import Run


def conclude(run: "Run", evaluate: Evaluate, slow: bool) -> None:
    front = thin(run.archive())
    if len(front) and not slow:
        front = front.with_metrics(evaluate(inputs(front)).metrics)
        front = front.take(front.feasible)
    picks = select(front, len(front))
    candidates = front.take([each.row for each in picks])
    ranks = {"rank": range(1, len(picks) + 1), "reason": [each.reason for each in picks]}
    run.save_designs("front", front)
    run.save_designs("candidates", candidates)
    write_csv(run.path / "front.csv", front.shown())
    write_csv(run.path / "candidates.csv", candidates.shown() | ranks)
    records = zip(*ranks.values(), candidates.records(), strict=True)
    run.write_json("candidates.json", [{"rank": n, "reason": why, **each} for n, why, each in records])
