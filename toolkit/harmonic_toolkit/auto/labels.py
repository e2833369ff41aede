"""The labelled rows, and how they are held out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from harmonic_extension.core.types import Array

_FOLDS = 5
_HALF_EVIDENCE = 30  # held-out labels that are trusted as much as a prior; chosen by trial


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
    def evidence(self) -> float:
        """From 0 to 1, as there are more labels that can be held out."""
        weights = self.weights[self.testable]
        if len(weights) == 0:
            return 0.0
        tested = weights.sum() ** 2 / np.square(weights).sum()  # the effective sample size
        return float(tested / (tested + _HALF_EVIDENCE))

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

    def only(self, chosen: Array) -> "Labels":
        return Labels(self.rows[chosen], self.codes[chosen], self.classes)

    def held_out(self, predict: Callable[["Labels", Array], Array]) -> Array:
        """The (labels, classes) scores of cross-validation; 0 for a label that is not testable.

        `predict(known, rows)` scores the `rows` of X from the labels `known`.
        """
        folds = np.where(self.testable, self.turns % _FOLDS, -1)
        scores = np.zeros((len(self.rows), self.classes))
        for fold in range(folds.max() + 1):
            hidden = folds == fold
            scores[hidden] = predict(self.only(~hidden), self.rows[hidden])
        return scores
