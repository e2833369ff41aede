"""The one scorer: how well a method labels the rows whose labels it was not shown."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from harmonic_extension.core.types import Array

# From labels, with -1 where they are hidden, to each row's probabilities.
Learner = Callable[[Array], Array]
Row = dict[str, str | float]

_CALIBRATION_BINS = 10


def score(learner: Learner, y: Array, labelled: Array) -> Row:
    """Show the learner the labels of the rows `labelled`, and measure it on the others."""
    shown = only(y, labelled)
    is_tested = (shown < 0) & (y >= 0)
    with tolerating_doubts():
        scores = learner(shown)
    return measure(scores[is_tested], y[is_tested])


def only(y: Array, labelled: Array) -> Array:
    """The labels of the rows `labelled`, and -1 for all others."""
    shown = np.full_like(y, -1)
    shown[labelled] = y[labelled]
    return shown


@contextmanager
def tolerating_doubts() -> Iterator[None]:
    """Hide warnings, since a collapse shows in the measures; but stop if our solver fails."""
    with warnings.catch_warnings(action="ignore"):
        warnings.filterwarnings("error", "(The solver|LGC) did not converge")
        yield


def measure_classes(predicted: Array, truth: Array, n_classes: int) -> Row:
    """The "accuracy"; "balanced_accuracy" and "worst_recall", the mean and the least of the
    classes' recalls; and "macro_f1", the mean of their F1. A class counts only if `truth` has it.
    """
    pairs = np.bincount(truth * n_classes + predicted, minlength=n_classes**2)
    confusion = pairs.reshape(n_classes, n_classes)
    occurs = confusion.any(axis=1)
    hits, sizes = confusion.diagonal()[occurs], confusion.sum(axis=1)[occurs]
    return {
        "accuracy": hits.sum() / len(truth),
        "balanced_accuracy": np.mean(hits / sizes),
        "macro_f1": np.mean(2 * hits / (sizes + confusion.sum(axis=0)[occurs])),
        "worst_recall": np.min(hits / sizes),
    }


def measure(scores: Array, truth: Array) -> Row:
    """Measure probabilities of shape (n, n_classes) against the true classes.

    Returns
    -------
    dict
        That of `measure_classes`; the mean "confidence"; "calibration_error", the expected one in
        ten equal bins; "near_90", the rows with a confidence from 0.85 to 0.95; and
        "right_near_90", how many of those are right.
    """
    predicted = scores.argmax(axis=1)
    confidence = scores.max(axis=1)
    is_right = predicted == truth
    bins = np.minimum((_CALIBRATION_BINS * confidence).astype(int), _CALIBRATION_BINS - 1)
    expected_hits = np.bincount(bins, weights=confidence)
    actual_hits = np.bincount(bins, weights=is_right)
    is_near_90 = np.abs(confidence - 0.9) <= 0.05
    return measure_classes(predicted, truth, max(scores.shape[1], truth.max() + 1)) | {
        "confidence": confidence.mean(),
        "calibration_error": np.abs(expected_hits - actual_hits).sum() / len(truth),
        "near_90": np.count_nonzero(is_near_90),
        "right_near_90": np.count_nonzero(is_right & is_near_90),
    }
