"""Moving the decision between classes until each has its known share of the points."""

import numpy as np

from harmonic_extension.core.lanes import kernel
from harmonic_extension.core.types import Array

_TOLERANCE = 5e-4  # of all points, for each class
_MAX_STEPS = 200


def match_sizes(
    scores: Array, shares: Array, counts: Array, offsets: Array | None = None, step: float = 0.1
) -> Array:
    """Offsets with which argmax(scores + offsets) gives the classes their `shares`, or nearly.

    The offsets are the multipliers of the size constraints. Each moves against its class's
    excess, by a step that grows while the excess keeps its sign and shrinks when it flips.
    """
    offsets = np.zeros(len(shares)) if offsets is None else offsets
    steps, direction = np.full(len(shares), step), np.zeros(len(shares))
    best, best_miss, total = offsets, np.inf, counts.sum()
    for _ in range(_MAX_STEPS):
        excess = np.bincount(winners(scores, offsets), counts, len(shares)) / total - shares
        miss = np.abs(excess).max()
        if miss < best_miss:
            best, best_miss = offsets, miss
        if miss <= max(_TOLERANCE, 1 / total):
            break
        previous, direction = direction, -np.sign(excess) * (np.abs(excess) > miss / 8)
        steps *= np.where(direction * previous > 0, 1.3, np.where(direction * previous < 0, 0.5, 1))
        offsets = offsets + steps * direction
    return best


@kernel
def winners(scores: Array, offsets: Array) -> Array:
    """argmax(scores + offsets) along each row."""
    result = np.empty(len(scores), np.intp)
    for i in range(len(scores)):
        winner, top = 0, -np.inf
        for c in range(len(offsets)):
            score = scores[i, c] + offsets[c]
            winner, top = c if score > top else winner, max(score, top)
        result[i] = winner
    return result
