"""Near-best, really different designs, for a front too small to fill a short list."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from synth.decide.front import thin
from synth.decide.selector import shortfalls, unlike
from synth.description import YIELD
from synth.designs import Designs

_TRIED = 600
# A design that performs no better must differ the more to be worth a place.
_FARTHER = 2.0


def without_yield(designs: Designs) -> Designs:
    return replace(designs, metrics={name: each for name, each in designs.metrics.items() if name != YIELD})


def alternatives(
    evaluated: Designs, taken: Designs, count: int, assess: Callable[[Designs], Designs] | None = None
) -> Designs:
    """Up to `count` feasible designs, best first, unlike each other and unlike those `taken`.

    `assess` estimates yields, which a search does only for designs that might join its front.
    """
    passing = (without_yield(evaluated) if assess else evaluated).feasible
    others = evaluated.take(passing)
    pool = Designs.join([taken, others])
    free = np.logical_and.reduce([unlike(pool, row, _FARTHER) for row in range(len(taken))])
    others = others.take(free[len(taken) :])
    if not len(others):
        return others
    behind = shortfalls(others.costs, thin(taken, 10).costs).max(axis=1)
    others = others.take(np.argsort(behind, kind="stable"))
    if assess:
        # The best few, and ever fewer of the rest.
        tried = others.feasible.copy()
        tried[np.geomspace(1, len(others), _TRIED).astype(int) - 1] = True
        others = assess(others.take(tried))
    rows: list[int] = []
    free = others.feasible.copy()
    while len(rows) < count and free.any():
        rows.append(int(free.argmax()))
        free &= unlike(others, rows[-1], _FARTHER)
    return others.take(np.array(rows, dtype=np.intp))
