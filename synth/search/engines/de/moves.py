"""Differential-evolution moves from the designs on the front."""

import numpy as np

from synth.search.engines import Array, IntArray
from synth.search.engines.lattice import Lattice

# Shares of the moves. The rest of them change one variable of the parent.
NEAR, LINE, FAR, SWAP = 0.2, 0.2, 0.2, 0.2
# Share of the parents that are ends of the front.
ENDS = 0.15


def front_moves(
    lattice: Lattice,
    X: Array,
    scaled: Array,
    leaders: IntArray,
    others: Array,
    count: int,
    rng: np.random.Generator,
) -> Array:
    """`count` children, x + f (a - b), of designs X with `scaled` objectives.

    The parent x is one of the `leaders`, which are listed along the front, or an end of the front.

    - near: a and b are its neighbours, so the step follows the front and shrinks as that converges;
    - line: b is x, so the child lies towards or away from a neighbour, and fills a gap;
    - far: a and b are any leaders or `others`, and only some variables move;
    - swap: some variables are copied from another leader, which carries a discovery along the front.
    """
    place_draw, reach_draw, a_draw, b_draw, step_draw, share_draw, category_draw = rng.random((7, count))
    # Where each kind of move begins. Rounding at random gives every kind its turn in a small batch.
    line, far, swap, single = (count * np.cumsum([NEAR, LINE, FAR, SWAP]) + rng.random()).astype(int).tolist()

    place = (place_draw * len(leaders)).astype(np.int64)
    parent = leaders[place]
    if len(leaders) > 1:
        ends, their_places = _ends(scaled, leaders, rng)
        rows = rng.integers(count, size=int(ENDS * count + rng.random()))
        which = rng.integers(len(ends), size=len(rows))
        parent[rows], place[rows] = ends[which], their_places[which]
    x = X[parent]

    # Each child draws a and b from its own stretch of the donors.
    donors = np.concatenate([X[leaders], others])
    reach = (2 * max(len(leaders) / 2, 1) ** (0.6 * reach_draw)).astype(np.int64)
    first, last = np.maximum(place - reach, 0), np.minimum(place + reach + 1, len(leaders))
    first[far:], last[far:swap], last[swap:] = 0, len(donors), len(leaders)
    if len(leaders) < 10:
        # So few leaders span too few directions.
        few = a_draw * 1000 % 10 >= len(leaders)
        first[few], last[few] = 0, len(donors)
    width = last - first
    offset = (a_draw * width).astype(np.int64)
    a = donors[first + offset]
    b = donors[first + (offset + 1 + (b_draw * (width - 1)).astype(np.int64)) % width]
    b[line:far], b[swap:] = x[line:far], x[swap:]

    step = 0.3 + 0.7 * step_draw
    step[line:far], step[far:swap], step[swap:] = 2 * step_draw[line:far] - 1, 0.03 ** step_draw[far:swap], 1
    children: Array = x + step[:, None] * (a - b)
    if lattice.categorical.any():
        copied = category_draw < 0.3
        copied[swap:] = True
        children = np.where(lattice.categorical, np.where(copied[:, None], a, x), children)

    share_draw[swap:] *= 0.5
    some = slice(far, single)
    children[some] = crossed(x[some], children[some], share_draw[some], rng)
    children[single:] = lattice.nudged(x[single:], 1.0, rng)
    return children


def crossed(parents: Array, mutants: Array, share: Array, rng: np.random.Generator) -> Array:
    """Binomial crossover: a child takes about its `share` of variables from the mutant, and at least one."""
    taken = rng.random(parents.shape) < share[:, None]
    taken[np.arange(len(parents)), rng.integers(parents.shape[1], size=len(parents))] = True
    return np.where(taken, mutants, parents)


def _ends(scaled: Array, leaders: IntArray, rng: np.random.Generator) -> tuple[IntArray, IntArray]:
    """The best design in each objective, and the place of the nearest leader.

    The other objectives count a little, or an end could be a poor design that is best by a hair.
    """
    ends = (scaled + scaled.sum(axis=0) * 10 ** rng.uniform(-4, -1)).argmin(axis=1)
    return ends, np.abs(scaled[:, leaders, None] - scaled[:, None, ends]).sum(axis=0).argmin(axis=0)
