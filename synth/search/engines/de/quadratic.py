"""Many small quadratic programs at once."""

import numpy as np

from synth.search.engines import Array

# Fewer than eight leave steps too inexact for the climbers to converge.
ITERATIONS = 9


def minimise(H: Array, c: Array, A: Array, b: Array) -> tuple[Array, Array]:
    """Approximate y and multipliers for: minimise y H y / 2 + c y subject to A y <= b, for each of a batch.

    A few steps of the primal-dual interior-point method (Nocedal and Wright, Numerical Optimization,
    chapter 16), which is enough for problems scaled to order one. H must be positive definite.
    scipy solves one at a time, and importing it takes longer than a typical search.
    """
    problems, rows, unknowns = A.shape
    transposed = A.transpose(0, 2, 1).copy()
    y = np.zeros((problems, unknowns, 1))
    slack = np.maximum(b, 0.5)[..., None]
    residual, multiplier = slack - b[..., None], 1 / slack
    for _ in range(ITERATIONS):
        barrier = (slack * multiplier).sum(axis=1, keepdims=True) * (0.1 / rows)
        weight = multiplier / slack
        pull = barrier / slack + weight * residual
        dy = np.linalg.solve(H + transposed @ (weight * A), -(c[:, None] + H @ y + transposed @ pull))
        change = A @ dy
        d_slack, d_multiplier = -residual - change, pull + weight * change - multiplier
        fastest_fall = np.minimum(d_slack / slack, d_multiplier / multiplier).min(axis=1, keepdims=True)
        length = 1 / np.maximum(fastest_fall / -0.98, 1)
        y += length * dy
        slack += length * d_slack
        multiplier += length * d_multiplier
        residual *= 1 - length
    return y[..., 0], multiplier[..., 0]
