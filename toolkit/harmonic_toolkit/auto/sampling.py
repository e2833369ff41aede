"""Whether the labels were drawn at random, so that their counts tell the sizes of the classes.

A random sample is spread over the data as all rows are. Labels whose counts someone chose are not,
unless those counts happen to follow the sizes. The test is the maximum mean discrepancy between
the labelled rows and the others.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit
from sklearn.metrics.pairwise import euclidean_distances

from harmonic_extension.core.types import Array
from harmonic_toolkit.auto.labels import Folds

_COMPARED = 300  # rows of each kind, at most
# These were chosen by trial on the suite.
_KERNEL_RATE = 1.5  # over the root of the total variance
_EVEN_ODDS, _STEEPNESS = 1.8, 2  # the discrepancy at which the chance is a half, and how it falls


def chance_of_random(coordinates: Callable[[], Array], folds: Folds) -> float:
    """The chance that the labels are a random sample of the rows, given their coordinates."""
    labels = folds.labels
    if np.ptp(labels.counts) == 0:  # chance seldom gives equal counts
        return 0.0
    others = folds.sample[~np.isin(folds.sample, labels.rows)]
    if len(others) < 2:
        return 1.0
    points = coordinates()
    samples = (points[rows[:: len(rows) // _COMPARED + 1]] for rows in (labels.rows, others))
    return float(expit(_STEEPNESS * (_EVEN_ODDS - discrepancy(*samples))))


def discrepancy(first: Array, second: Array) -> float:
    """How unlike two samples of points are. From one source, it has mean 0 and variance 1."""
    points = np.vstack([first, second])
    spread = np.sqrt(points.var(axis=0).sum()) + 1e-100
    kernel = np.exp(-_KERNEL_RATE * euclidean_distances(points - points.mean(axis=0)) / spread)
    # A point's likeness to itself says nothing, so it counts as that to the others.
    np.fill_diagonal(kernel, (kernel.sum(axis=0) - 1) / (len(points) - 1))
    kernel -= kernel.mean(axis=0)
    kernel -= kernel.mean(axis=1, keepdims=True)
    np.fill_diagonal(kernel, 0)
    signs = np.repeat([1 / len(first), -1 / len(second)], [len(first), len(second)])
    deviation = np.sqrt(2 * np.square(kernel).mean()) * (signs @ signs)
    return float(signs @ kernel @ signs / (deviation + 1e-100))
