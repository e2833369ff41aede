"""Keeping small classes among the predictions.

Where the labels say little, every row's likeliest class is the largest one, although the
probabilities themselves expect many rows of the others. That maximises accuracy, and is useless.
"""

import numpy as np
from scipy.special import softmax

from harmonic_extension.core.types import Array

_LEAST_PART = 0.4  # of its expected rows, that a class is given; chosen by trial on the suite
_PASSES = 3  # raising one class can leave another with too few rows


def rescuing_offsets(logits: Array) -> Array:
    """What to add to (rows, classes) logits so that each class wins a fair part of the rows."""
    classes = logits.shape[1]
    wanted = np.floor(_LEAST_PART * softmax(logits, axis=1).sum(axis=0))
    offsets = np.zeros(classes)
    for _ in range(_PASSES):
        won = np.bincount((logits + offsets).argmax(axis=1), minlength=classes)
        for starved in np.flatnonzero(won < wanted):
            raised = logits + offsets
            deficits = np.delete(raised, starved, axis=1).max(axis=1) - raised[:, starved]
            offsets[starved] += max(_threshold(deficits, wanted[starved]), 0)
    return offsets


def _threshold(values: Array, count: float) -> float:
    """A number with about `count` of the values below it, and none on it; 0 if all are equal."""
    distinct, copies = np.unique(values.round(9), return_counts=True)
    if len(distinct) < 2:
        return 0.0
    last = np.abs(np.cumsum(copies[:-1]) - count).argmin()
    return float(distinct[last] + distinct[last + 1]) / 2
