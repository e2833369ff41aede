"""What each column is: a word, part of an embedding, a table's, or of no use.

This is decided here alone, and from the values, so the storage of X changes nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.space import squared_norms

_VOCABULARY, _FILLED = 300, 0.1  # words are more columns than this, and fill less of them
_LARGEST_TABLE = 2 * 10**8  # entries; sparse data with more would not fit in memory as a table
_ROUNDING = 1e-4  # of a squared length that counts as 1; single precision stays within it


@dataclass(frozen=True)
class Part:
    """The columns of X that make one view: a text, or all that is not text."""

    columns: Array | None  # None is all of X
    is_text: bool = False  # words, or an embedding
    are_words: bool = False

    def of(self, X: Matrix) -> Matrix:
        return X if self.columns is None else X[:, self.columns]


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


def split_columns(X: Matrix, groups: Mapping[str, Array] | None, cosine: bool) -> list[Part]:
    """A part for each text among the `groups`, and one for all other columns that matter."""
    if sparse.issparse(X):
        X = sparse.csc_array(X)  # all that follows works by columns
    lowest, highest = (_flat(extreme(axis=0)) for extreme in (X.min, X.max))
    # A constant changes no distance, but it does change an angle.
    used = np.flatnonzero((lowest < highest) | (cosine & (highest != 0)))
    if len(used) == 0:
        return [Part(None)]
    named = [group for group in (groups or {}).values() if len(group) > 1]
    loose = _beside_table(X, reduce(np.setdiff1d, named, used))  # these may be words too
    parts = []
    others = used
    for group in *named, loose:
        columns = np.intersect1d(group, used)
        are_words = _are_words(X, columns)
        if are_words or (group is not loose and len(columns) and _is_embedding(X[:, group])):
            parts.append(Part(columns, is_text=True, are_words=are_words))
            others = np.setdiff1d(others, columns)
    if len(others):
        parts.append(Part(None if len(others) == X.shape[1] else others))
    return parts


def _are_words(X: Matrix, columns: Array) -> bool:
    """Words are many and rare. So are the levels of categories, but every row has as many."""
    if not _are_many_and_rare(X, columns):
        return False
    if X.shape[0] * len(columns) > _LARGEST_TABLE:
        return True
    group = sparse.csc_array(X[:, columns])
    is_flag = (group != 0).sum(axis=0) == (group == 1).sum(axis=0)
    raised = group @ is_flag.astype(float)
    # Among independent rare flags, the number that a row raises has a variance equal to its mean.
    are_levels = raised.max() <= 1 or raised.var() < raised.mean() / 4
    return not (is_flag.mean() > 0.5 and are_levels)


def _are_many_and_rare(X: Matrix, columns: Array) -> bool:
    if len(columns) <= _VOCABULARY:
        return False
    return bool((X != 0).sum(axis=0)[columns].mean() < _FILLED * X.shape[0])


def _is_embedding(group: Matrix) -> bool:
    """Rows of unit length, other than those of one category."""
    is_one_hot = (group != 0).sum(axis=1).max() <= 1
    return not is_one_hot and _are_unit(squared_norms(group))


def _beside_table(X: Matrix, columns: Array) -> Array:
    """The `columns`, less a few at either end without which the rows have unit length."""
    if not _are_many_and_rare(X, columns):
        return columns
    squared_lengths = squared_norms(X[:, columns])
    if _are_unit(squared_lengths):
        return columns
    for order in columns, columns[::-1]:
        outer = sparse.csc_array(X[:, order[:_VOCABULARY]])
        remaining = squared_lengths
        for count in range(_VOCABULARY):
            remaining = remaining - np.square(_flat(outer[:, count]))
            if _are_unit(remaining):
                return np.sort(order[count + 1 :])
    return columns


def _are_unit(squared_lengths: Array) -> bool:
    """Whether some are 1, and the others 0, as that of an empty text is."""
    is_one = np.abs(squared_lengths - 1) < _ROUNDING
    return bool(is_one.any() and (is_one | (np.abs(squared_lengths) < _ROUNDING)).all())


def _flat(values: Matrix) -> Array:
    return np.ravel(values.toarray() if sparse.issparse(values) else values)
