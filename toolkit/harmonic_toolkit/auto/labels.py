"""The labelled rows, and how they are held out."""

from dataclasses import dataclass

import numpy as np

from harmonic_extension.core.types import Array

_FOLDS = 5
_SAMPLE, _SAMPLE_PER_CLASS = 500, 20  # rows that stand for all, for speed; whichever is more


@dataclass(frozen=True)
class Labels:
    """The labelled rows."""

    rows: Array  # (labels,) positions in X
    codes: Array  # (labels,) their classes, from 0
    classes: int  # how many there are

    @property
    def counts(self) -> Array:
        """For each label, how many its class has."""
        return np.bincount(self.codes)[self.codes]

    @property
    def testable(self) -> Array:
        """Which labels can be held out: a class cannot be predicted without its only label."""
        return self.counts > 1

    @property
    def weights(self) -> Array:
        """Each class weighs the same, however many labels it has."""
        return len(self.rows) / self.classes / self.counts

    @property
    def targets(self) -> Array:
        """The (labels, classes) indicators, less their mean over the classes."""
        return np.eye(self.classes)[self.codes] - 1 / self.classes

    @property
    def turns(self) -> Array:
        """Each label's position within its class."""
        order = np.argsort(self.codes, kind="stable")
        class_starts = np.searchsorted(self.codes[order], self.codes[order])
        turns = np.empty_like(self.codes)
        turns[order] = np.arange(len(order)) - class_starts
        return turns

    @property
    def folds(self) -> Array:
        """The fold that hides each label, or -1. Each hides a fifth of each class."""
        return np.where(self.testable, self.turns % _FOLDS, -1)

    def only(self, chosen: Array) -> "Labels":
        return Labels(self.rows[chosen], self.codes[chosen], self.classes)


class Folds:
    """Cross-validation within a fit.

    A learner that is fitted in a fold scores the rows whose labels the fold hides, and then a
    sample of all rows.

    Attributes
    ----------
    labels : all of them.
    tested : those that some fold hides, fold after fold.
    sample : positions of rows, which do not depend on the order of X.
    known, rows : for each fold, the labels that it keeps and the rows that it scores.
    """

    def __init__(self, labels: Labels, node_of_row: Array) -> None:
        self.labels = labels
        fold = labels.folds
        self.tested = labels.only(np.argsort(fold, kind="stable")[np.sum(fold < 0) :])
        size = max(_SAMPLE, _SAMPLE_PER_CLASS * labels.classes)
        self.sample = np.argsort(node_of_row, kind="stable")[:: len(node_of_row) // size + 1]
        numbers = range(fold.max() + 1)
        self.known = [labels.only(fold != number) for number in numbers]
        self.rows = [np.append(labels.rows[fold == number], self.sample) for number in numbers]

    def with_held_out(self, values: Array, in_folds: list[Array]) -> Array:
        """A copy of the `values` at all rows, in which a tested row has that of its fold."""
        values = values.copy()
        if in_folds:
            values[self.tested.rows] = np.concatenate([v[: -len(self.sample)] for v in in_folds])
        return values
