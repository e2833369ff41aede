"""Which columns belong together, and how far the labels say that each one counts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit
from sklearn.utils.extmath import row_norms

from harmonic_extension.core.types import Array, Matrix
from harmonic_toolkit.auto.labels import Labels
from harmonic_toolkit.auto.view import WIDEST_DENSE

_SAMPLE = 2000  # rows on which a text is told from a table
_ROUNDING = 1e-4  # of a squared length that counts as 1; single precision stays within it
# These were chosen by trial on the suite, and on tables with unrelated columns added.
_EFFECT = 0.5  # the variance of a telling column's class means, over that within a class
_LOG_ODDS = -1  # that a column is telling, before any label is seen
_IMAGINED = 4  # labels' worth of belief that a column varies within a class as it does overall


@dataclass(frozen=True)
class Part:
    """The columns of X that make one view: a text, or all that is not text."""

    columns: Array | None  # None is all of X, as it was given
    is_text: bool = False

    def of(self, X: Matrix) -> Matrix:
        if self.columns is None:
            return X
        part = X[:, self.columns]
        return part.toarray() if sparse.issparse(part) and not self.is_text else part


def checked_groups(groups: Mapping[str, slice], width: int) -> dict[str, Array]:
    """The parameter `column_groups`, with the positions of each group that has any columns."""
    if not isinstance(groups, Mapping) or not all(isinstance(g, slice) for g in groups.values()):
        raise ValueError("column_groups must be a dict from names to slices of the columns of X.")
    positions = {name: np.arange(width)[group] for name, group in groups.items()}
    uses = np.zeros(width, int)
    for columns in positions.values():
        uses[columns] += 1
    if (uses != 1).any():
        column = np.argmax(uses != 1)
        raise ValueError(
            f"column_groups must hold each column of X once, but column {column} of {width} is "
            f"in {uses[column]} groups."
        )
    return {name: columns for name, columns in positions.items() if len(columns)}


def split_columns(X: Matrix, groups: Mapping[str, Array] | None) -> list[Part]:
    """A part for each text among the `groups`, and one for all other columns."""
    sample = X[:: X.shape[0] // _SAMPLE + 1]
    if groups is None:
        texts = _text_beside_table(sample)
    else:
        texts = [columns for columns in groups.values() if _is_text(sample, columns)]
    if not texts:
        return [Part(None)]
    if len(texts[0]) == X.shape[1]:
        return [Part(None, is_text=True)]
    parts = [Part(columns, is_text=True) for columns in texts]
    others = np.setdiff1d(np.arange(X.shape[1]), np.concatenate(texts))
    return [*parts, Part(others)] if len(others) else parts


def _is_text(X: Matrix, columns: Array) -> bool:
    """TF-IDF weights and embeddings have unit length, and word counts are many and sparse."""
    if len(columns) < 2:
        return False
    group = X[:, columns]
    is_one_hot = (group != 0).sum(axis=1).max() <= 1
    is_wide = sparse.issparse(group) and len(columns) > WIDEST_DENSE
    return not is_one_hot and (is_wide or bool(_is_unit(row_norms(group, squared=True)).all()))


def _text_beside_table(X: Matrix) -> list[Array]:
    """The columns of a sparse text, if a few others come before or after it.

    It shows in that the rows have unit length without those others.
    """
    if not sparse.issparse(X) or X.shape[1] <= 2 * WIDEST_DENSE:
        return []
    squared_lengths = row_norms(X, squared=True)
    if _is_unit(squared_lengths).all():
        return []
    for columns in np.arange(X.shape[1]), np.arange(X.shape[1])[::-1]:
        outer = X[:, columns[:WIDEST_DENSE]].toarray()
        remaining = squared_lengths[:, None] - np.cumsum(np.square(outer), axis=1)
        leaves_text = _is_unit(remaining).all(axis=0) & (remaining.max(axis=0) > _ROUNDING)
        if leaves_text.any():
            return [np.sort(columns[leaves_text.argmax() + 1 :])]
    return []


def _is_unit(squared_lengths: Array) -> Array:
    """Which are 1, or 0 as that of an empty text is."""
    return (np.abs(squared_lengths - 1) < _ROUNDING) | (np.abs(squared_lengths) < _ROUNDING)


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
