"""Approximate neighbours of sparse rows: an inverted index that keeps each word's best entries.

Common words cause nearly all the work of a full product, and with TF-IDF weights decide little.
"""

import numpy as np
from scipy import sparse
from sparse_dot_topn import sp_matmul_topn

from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Sparse

_LENGTHS = (64, 128, 256, 512)  # of a word's list of rows, in the order tried
_CANDIDATES = 3  # for each neighbour
_ENOUGH_RECALL, _LEAST_RECALL = 0.9, 0.6


def search_postings(points: Sparse, k: int, sample: Array, truth: Array) -> Array:
    """Candidates for each row's k nearest others; -1 where the row needs an exact search.

    `truth` holds the true neighbours of the rows in `sample`, to choose the lists' length.
    """
    n = points.shape[0]
    count, words = min(_CANDIDATES * k, n - 1), sparse.csr_array(points.T)
    word = np.repeat(np.arange(words.shape[0]), np.diff(words.indptr))
    place = np.empty(words.nnz, int)  # of each entry in its word's list, the largest first
    place[np.lexsort((-np.abs(words.data), word))] = np.arange(words.nnz) - words.indptr[word]
    for length in _LENGTHS:
        index = sparse.csr_matrix(words, copy=True)
        index.data[place >= length] = 0
        index.eliminate_zeros()
        found = np.column_stack([sample, _best(points, sample, index, count)])
        recall = (found[:, None] == truth[:, 1:, None]).any(axis=2).mean()
        if recall >= _ENOUGH_RECALL:
            break
    if recall < _LEAST_RECALL:  # here a large product does not mean a small distance
        return np.full((n, k), -1)
    rows = np.arange(n)
    return np.vstack(
        threaded(lambda part: _best(points, rows[part], index, count), blocks(n, 2048))
    )


def _best(points: Sparse, rows: Array, index: Sparse, count: int) -> Array:
    """The other rows with the largest products."""
    top = sp_matmul_topn(sparse.csr_matrix(points[rows]), index, count + 1, sort=True)
    found = np.full((len(rows), count + 1), -1)
    found[np.arange(count + 1) < np.diff(top.indptr)[:, None]] = top.indices
    return others(found, rows)


def others(found: Array, rows: Array) -> Array:
    """Each row's list less one entry: the row itself, or else the last."""
    own_last = np.argsort(found == rows[:, None], axis=1, kind="stable")
    return np.take_along_axis(found, own_last[:, :-1], 1)
