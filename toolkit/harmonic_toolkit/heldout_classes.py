"""How often a classifier is wrong, judged by hiding labels and fitting it to the others."""

import warnings
from collections.abc import Callable

import numpy as np

from harmonic_extension.core.types import Array
from harmonic_toolkit.auto.labels import Labels
from harmonic_toolkit.heldout import HeldOutError, TooFewValuesError

_FEW = 20  # with fewer hidden labels, chance alone can move their accuracy by 20 points
_ENOUGH = 1000  # hidden labels; more would change the figure little
_WORK = 10**7  # rows times hidden labels, at which a large table stops early


def cross_validate_classes(
    predict: Callable[[Array], Array], codes: Array, seed: int
) -> HeldOutError:
    """Hide each fifth of each class's labels in turn, and count how many are then predicted wrong.

    Parameters
    ----------
    predict : callable
        From the rows whose labels it may see to the class of every row, by a whole new fit.
    codes : ndarray of shape (n,)
        Each row's class, from 0; or -1 if it has no label.
    seed : int
        Decides the folds.
    """
    rows = np.random.default_rng(seed).permutation(np.flatnonzero(codes >= 0))
    labels = Labels(rows, codes[rows], codes.max() + 1)
    if not labels.testable.any():
        raise TooFewValuesError("It takes two labels of one class to predict one from the others.")

    enough = np.clip(_WORK // len(codes), _FEW, _ENOUGH)
    folds = labels.folds
    predicted = np.full(len(rows), -1)
    for fold in range(folds.max() + 1):
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # given once already
            predicted[folds == fold] = predict(np.sort(rows[folds != fold]))[rows[folds == fold]]
        if np.sum(predicted >= 0) >= enough:
            break

    truth, predicted = labels.codes[predicted >= 0], predicted[predicted >= 0]
    commonest = np.bincount(labels.codes).argmax()
    error, baseline = float(np.mean(predicted != truth)), float(np.mean(commonest != truth))
    caveat = f"Only {len(truth)} label(s) were hidden." if len(truth) < _FEW else None
    return HeldOutError(error, baseline, len(truth), caveat)
