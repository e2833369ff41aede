"""The classes' shares of the rows, which learners that weigh each class alike do not know."""

import numpy as np
from scipy.special import softmax

from harmonic_extension.auto.learners import Labels
from harmonic_extension.core.types import Array

_SPREAD = 0.6  # of the shares' prior, at full evidence; 1 is that of a single draw of a class
_BY_LABELS = 0.2  # how far its mean moves from equal shares to those of the labels
_IMAGINED = 2  # labels of each class, which behave as the learners expect


def likely_shares(logits: Array, held_out: Array, labels: Labels) -> Array:
    """The mean prediction is a mixture of the classes' mean predictions, weighted by the shares.

    Held-out labels estimate the latter, with noise. This is the shares' posterior mean, if all
    is Gaussian.
    """
    counts, identity = np.bincount(labels.codes), np.eye(labels.classes)
    by_labels = _BY_LABELS * labels.evidence
    prior = (1 - by_labels) / labels.classes + by_labels * counts / counts.sum()
    beliefs, tested = softmax(logits, axis=1), np.where(counts > 1, counts, 0)
    expected = beliefs.T @ beliefs / (beliefs.sum(axis=0)[:, None] + 1e-100)
    seen = (identity[labels.codes] * (tested > 0)).T @ softmax(held_out[labels.rows], axis=1)
    confusion = (seen + _IMAGINED * expected) / (tested + _IMAGINED)[:, None]

    noise = np.cov(beliefs.T, ddof=0) * (prior**2 / (tested + 1)).sum() + 1e-6 * identity
    spread = _SPREAD * labels.evidence * (np.diag(prior) - np.outer(prior, prior))
    surprise = beliefs.mean(axis=0) - prior @ confusion
    gain = spread @ confusion
    shares = prior + gain @ np.linalg.solve(confusion.T @ gain + noise, surprise)
    return np.maximum(shares, 0.1 / labels.classes)
