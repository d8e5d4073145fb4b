"""The search itself: what each batch is made of."""

import math
from collections.abc import Mapping
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from synth.search.engines import Array, IntArray, State, Task
from synth.search.engines.de.archive import Archive, evenly
from synth.search.engines.de.climbers import Climbers
from synth.search.engines.de.moves import front_moves
from synth.search.engines.de.part import Part
from synth.search.engines.de.scouts import Scouts
from synth.search.engines.lattice import Lattice

# Small batches waste fewer evaluations early on; large ones spread the overhead later.
FIRST_BATCH, LEAST_BATCH, MOST_BATCH, GROWTH = 256, 128, 2000, 2.0
LEADERS = 80
# The scouts' share of a batch, once there is a front or a single best design.
SCOUTING, SINGLE_SCOUTING = 0.12, 0.7
# The climbers' evaluations, as a share of the rest of the batch, and limits on their number.
CLIMBING, MOST_CLIMBERS, SINGLE_CLIMBERS, MOST_CLIMBED_AXES = 0.4, 40, 4, 50
# Batches before the first climb, and the fewest and most between one and the next.
FIRST_REST, REST, MOST_REST = 10, 3, 100
# A climb pays if it advances the front this many times as far as the other moves do meanwhile.
PAYS = 0.7


class Evolution(Part):
    """Each batch holds moves from the front, the scouts' children, and now and then the climbers' steps."""

    saved = ("told", "rest", "waiting", "lead")

    def __init__(self, task: Task) -> None:
        self.task = task
        self.lattice = Lattice(task)
        self.archive = Archive(task)
        self.scouts = Scouts(task, self.lattice)
        self.climbers = Climbers(task, self.lattice)
        self.told = 0
        self.rest, self.waiting, self.lead = REST, FIRST_REST, 0.0

    def ask(self) -> IntArray:
        # Seeding each batch afresh leaves no random state to save.
        rng = self._rng = np.random.default_rng([self.task.seed, self.told])
        count = self._batch_size()
        share = SCOUTING if self.task.objectives > 1 else SINGLE_SCOUTING
        scouting = count
        if len(self.archive) and self.told >= self.scouts.size:
            scouting = int(share * count + rng.random())
        with np.errstate(all="ignore"):
            parts = [self.scouts.propose(scouting, rng)]
            if scouting < count:
                scaled = self.archive.scaled()[0]
                leaders = evenly(scaled, LEADERS, rng)
                moves = front_moves(
                    self.lattice, self.archive.X, scaled, leaders, self.scouts.X, count - scouting, rng
                )
                parts.append(moves)
            if self._climb_is_due():
                self._start_climb(rng)
            if len(self.climbers):
                parts.append(self.climbers.propose(rng))
        self._scouting, self._first_climber = scouting, count
        points, self._rows = self.lattice.fresh(
            self.lattice.snap(np.concatenate(parts)), rng, spare=0 if self.task.fixed_batch else count // 5
        )
        return points

    def tell(self, points: IntArray, F: Array, G: Array) -> None:
        self.lattice.visit(points)
        self.told += len(points)
        X, rows = points.astype(float), self._rows[: len(points)]
        scouted, climbed = np.searchsorted(rows, [self._scouting, self._first_climber])
        violation = np.maximum(G, 0).sum(axis=1)
        feasible = np.flatnonzero(violation == 0)
        before = self.archive.F
        with np.errstate(all="ignore"):
            entered = feasible[self.archive.add(X[feasible], F[feasible], G[feasible], self._rng)]
            useful = bool((entered < scouted).any())
            self.scouts.learn(
                rows[:scouted], X[:scouted], F[:scouted], violation[:scouted], useful, self._rng
            )
            if len(self.climbers):
                self.climbers.learn(
                    rows[climbed:] - self._first_climber, X[climbed:], F[climbed:], G[climbed:]
                )
                by_climbers = entered >= climbed
                self._judge_climb(before, F[entered[~by_climbers]], F[entered[by_climbers]])
            else:
                self.waiting -= 1

    def state(self) -> State:
        parts = (self.lattice, self.archive, self.scouts, self.climbers)
        return super().state() | {name: array for part in parts for name, array in part.state().items()}

    def restore(self, state: Mapping[str, NDArray[Any]]) -> None:
        super().restore(state)
        for part in (self.lattice, self.archive, self.scouts, self.climbers):
            part.restore(state)

    def _batch_size(self) -> int:
        if self.task.fixed_batch:
            return self.task.fixed_batch
        return min(int(LEAST_BATCH + GROWTH * math.sqrt(self.told)), MOST_BATCH) if self.told else FIRST_BATCH

    def _climb_is_due(self) -> bool:
        possible = (
            not self.task.fixed_batch
            and 0 < len(self.climbers.axes) <= MOST_CLIMBED_AXES
            and self.scouts.ready
        )
        return possible and self.waiting <= 0 and not len(self.climbers)

    def _start_climb(self, rng: np.random.Generator) -> None:
        """Climb to each end of the front, from that end and from a scout, and outwards from gaps between."""
        objectives, archive, scouts = self.task.objectives, self.archive, self.scouts
        if objectives == 1:
            count = ends = SINGLE_CLIMBERS
        else:
            ends = 2 * objectives
            room = int(CLIMBING * self._batch_size()) // (len(self.climbers.axes) + 1)
            count = max(ends + 4, min(room, MOST_CLIMBERS))
        chosen = np.resize(rng.permutation(scouts.size), count)
        X, anchor, span, limit = scouts.X[chosen], scouts.F[chosen], scouts.span, np.full(count, 0.2)
        mix = np.tile(np.eye(objectives) + 0.01, (count, 1, 1))
        aims = np.eye(objectives)[np.arange(ends) % objectives] + 10 ** rng.uniform(-3, -1.5, (ends, 1))
        mix[:ends] = aims[:, None]
        if len(archive):
            scaled, archive_span = archive.scaled()
            span = archive_span if len(archive) > 1 else span
            best = (aims[:objectives] @ scaled).argmin(axis=1)
            X[:objectives], anchor[:objectives], limit[:objectives] = archive.X[best], archive.F[best], 0.1
            X[ends:], anchor[ends:] = self._along_front(scaled, count - ends, rng)
            limit[ends:] = 0.1
            # Another category seldom looks good until the other variables have been fitted to it.
            switched = self.lattice.categorical & (rng.random(X.shape) < 0.3)
            X = np.where(switched, self.lattice.spread(count, rng), X)
        self.climbers.start(X, mix / span, anchor, limit, rng)

    def _along_front(self, scaled: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Objectives evenly spaced along the line through the leaders, and the nearest leader's X to each."""
        leaders = evenly(scaled, LEADERS, rng)
        distance = np.cumsum(np.abs(np.diff(scaled[:, leaders], prepend=scaled[:, leaders[:1]])).sum(axis=0))
        wanted = (np.arange(count) + rng.random()) * distance[-1] / max(count, 1)
        place = np.interp(wanted, distance, np.arange(len(leaders)))
        before, after = (self.archive.F[leaders[side(place).astype(int)]] for side in (np.floor, np.ceil))
        nearest = leaders[np.rint(place).astype(int)]
        return self.archive.X[nearest], before + (place % 1)[:, None] * (after - before)

    def _judge_climb(self, front: Array, moved: Array, climbed: Array) -> None:
        """Compare how far the moves and the climbers advanced `front`; rest longer after a poor climb."""
        self.lead += _advance(front, climbed) - PAYS * _advance(front, moved)
        if not len(self.climbers):
            paid = self.lead > 0 or not len(self.archive)
            self.waiting = self.rest = REST if paid else min(4 * self.rest, MOST_REST)
            self.lead = 0.0


def _advance(front: Array, newcomers: Array) -> float:
    """The farthest that a sample of newcomers lies beyond a front, as a share of their joint extent."""
    if not len(front) or not len(newcomers):
        return float(len(newcomers) > 0)
    newcomers = newcomers[:: len(newcomers) // 32 + 1]
    if front.shape[1] == 1:
        return float((front.min() - newcomers.min()) / (abs(front.min()) + abs(newcomers.min())))
    span = np.ptp(np.concatenate([front[:: len(front) // 100 + 1], newcomers]), axis=0)
    span[span == 0] = 1
    return min(float(moocore.epsilon_additive(front / span, ref=newcomers / span)), 1.0)
