"""Differential evolution around an archive of the best designs, in plain arrays."""

from collections.abc import Mapping
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from synth.search.engines import SLOW_BATCH, Array, IntArray, State, Task
from synth.search.engines.lattice import Lattice

PARENTS = 200


class Evolution:
    """The "archive-de" engine."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.lattice = Lattice(task)
        self.told = 0
        self.X = np.empty((0, len(task.levels)))
        self.F = np.empty((0, task.objectives))
        self.violation = np.empty(0)

    def ask(self) -> IntArray:
        rng = np.random.default_rng([self.task.seed, self.told])
        count = SLOW_BATCH if self.task.slow else 500
        if not self.told:
            return self.lattice.fresh(self.lattice.spread(count, rng), rng)[0]
        base = rng.integers(len(self.X), size=count)
        reach = len(self.X) ** rng.uniform(0.3, 1, count)
        a, b = np.clip(base + reach * rng.uniform(-1, 1, (2, count)), 0, len(self.X) - 1).astype(int)
        moved = self.X[base] + rng.uniform(0.3, 1, (count, 1)) * (self.X[a] - self.X[b])
        moved = np.where(self.lattice.categorical, self.X[a], moved)
        points = self.lattice.snap(np.where(rng.random(moved.shape) < 0.9, moved, self.X[base]))
        points[::4] = self.lattice.nudged(points[::4], 1.0, rng)
        return self.lattice.fresh(points, rng, spare=count // 4)[0]

    def tell(self, points: IntArray, F: Array, G: Array) -> None:
        self.lattice.visit(points)
        self.told += len(points)
        X, F = np.vstack([self.X, points]), np.vstack([self.F, F])
        violation = np.concatenate([self.violation, np.maximum(G, 0).sum(axis=1)])
        rank = np.zeros(len(X))
        if (violation == 0).any():
            rank[violation == 0] = moocore.pareto_rank(F[violation == 0])
        kept = np.lexsort((-np.arange(len(X)), rank, violation))
        kept = kept[: np.clip(((rank == 0) & (violation == 0)).sum(), PARENTS, 10 * PARENTS)]
        kept = kept[F[kept, 0].argsort(kind="stable")]
        self.X, self.F, self.violation = X[kept], F[kept], violation[kept]

    def state(self) -> State:
        own = {"told": np.array(self.told), "X": self.X, "F": self.F, "violation": self.violation}
        return own | self.lattice.state()

    def restore(self, state: Mapping[str, NDArray[Any]]) -> None:
        self.told = int(state["told"])
        self.X, self.F, self.violation = state["X"], state["F"], state["violation"]
        self.lattice.restore(state)
