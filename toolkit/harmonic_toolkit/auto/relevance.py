"""How far the labels say that each column counts."""

import numpy as np
from scipy.special import expit

from harmonic_extension.core.types import Array
from harmonic_toolkit.auto.labels import Labels

# These were chosen by trial on the suite, and on tables with unrelated columns added.
_EFFECT = 0.5  # the variance of a telling column's class means, over that within a class
_LOG_ODDS = -1  # that a column is telling, before any label is seen
_IMAGINED = 4  # labels' worth of belief that a column varies within a class as it does overall


def column_scales(X: Array, labels: Labels, variances: Array) -> Array:
    """A factor for each column, which grows with how well it separates the labelled classes.

    Let F be the column's ratio of variances between and within the C classes, and g the F that
    a telling column is expected to add. The odds that the column is telling are then

        prior odds * exp[(C - 1) / 2 * (F g / (1 + g) - log(1 + g))].

    Its squared factor is the chance of that, times the F to expect if so. With few labels g is
    small, and the factors stay near each other. They leave the total variance as it was.

    Parameters
    ----------
    X : (labels, d) the labelled rows.
    variances : (d,) of the columns, over all rows.
    """
    m, C = len(X), labels.classes
    if C == 1 or m == C or not variances.any():
        return np.ones(X.shape[1])
    members = np.eye(C)[labels.codes]
    counts = members.sum(axis=0)
    means = members.T @ X / counts[:, None]
    between = counts @ np.square(means - X.mean(axis=0)) / (C - 1)
    residuals = np.square(X - means[labels.codes]).sum(axis=0)
    within = (residuals + _IMAGINED * variances) / (m - C + _IMAGINED)
    F = between / np.maximum(within, 1e-12 * variances.max())

    per_class = (m - counts @ counts / m) / (C - 1)  # as the analysis of variance counts them
    g = _EFFECT * per_class
    explained = F * g / (1 + g)
    log_odds = _LOG_ODDS + (C - 1) / 2 * (explained - np.log1p(g))
    squares = expit(log_odds) * (1 + explained) + 1e-100  # never all 0
    return np.sqrt(squares * variances.sum() / (squares @ variances))
