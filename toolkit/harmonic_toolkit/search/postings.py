"""Approximate neighbours of sparse rows, such as documents, from a pruned inverted index.

Between unit vectors |x - y|^2 = 2 - 2 x.y, so the nearest rows are those with the largest products
x.y = sum_w x_w y_w. The index lists for each word w its postings, the rows y with y_w != 0. Common
words have long lists and cause nearly all the work, yet under TF-IDF weights they decide little.
So each list is cut to its largest entries.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Sparse

_LIST_LENGTHS = (64, 128, 256, 512)  # tried in this order, as the work grows with the length
_ENOUGH_RECALL = 0.9  # the first length that finds this share of the true neighbours is taken
# If even the longest lists find less than this, large products do not mean small distances, as
# with rows of unlike norms under the Euclidean metric. The search is then left to the exact one.
_LEAST_RECALL = 0.6
_CANDIDATES_PER_NEIGHBOR = 3  # cut lists give only part of each product, so its rank is rough


def search_postings(points: Sparse, k: int, sample: Array, truth: Array) -> Array:
    """Propose candidates for each row's k nearest others.

    Parameters
    ----------
    points : CSR array of shape (n, n_words)
    k : int
    sample : ndarray of shape (s,)
        The rows on which the length of the lists is chosen.
    truth : ndarray of shape (s, k + 1)
        Their true nearest rows, of which the first is the row itself or a copy of it.

    Returns
    -------
    ndarray of shape (n, k or more)
        A row that holds -1 has too few candidates, and needs an exact search.
    """
    n = points.shape[0]
    count = min(_CANDIDATES_PER_NEIGHBOR * k, n - 1)
    postings = sparse.csr_array(points.T)
    ranks = _ranks_in_rows(postings)
    for length in _LIST_LENGTHS:
        index = sparse.csr_matrix(postings, copy=True)
        index.data[ranks >= length] = 0
        index.eliminate_zeros()
        # Among copies of a row, `truth` may list the row itself later than first.
        found = np.column_stack([sample, _largest_products(points, sample, index, count)])
        is_found = (found[:, None] == truth[:, 1:, None]).any(axis=2)
        recall = is_found.mean()
        if recall >= _ENOUGH_RECALL:
            break
    if recall < _LEAST_RECALL:
        return np.full((n, k), -1)

    def search(rows: slice) -> Array:
        return _largest_products(points, np.arange(rows.start, rows.stop), index, count)

    return np.vstack(threaded(search, blocks(n, 2048)))


def without_self(found: Array, rows: Array) -> Array:
    """Drop one entry from each list found[i]: rows[i] if it is there, and otherwise the last."""
    self_last = np.argsort(found == rows[:, None], axis=1, kind="stable")
    return np.take_along_axis(found, self_last[:, :-1], axis=1)


def _ranks_in_rows(matrix: Sparse) -> Array:
    """For each stored entry, its rank by magnitude within its row. The largest has rank 0."""
    row = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    by_row_then_size = np.lexsort((-np.abs(matrix.data), row))
    ranks = np.empty(matrix.nnz, int)
    ranks[by_row_then_size] = np.arange(matrix.nnz) - matrix.indptr[row]
    return ranks


def _largest_products(points: Sparse, rows: Array, index: Sparse, count: int) -> Array:
    """For each of `rows`, the `count` others with the largest products; -1 where they run out."""
    queries = sparse.csr_matrix(points[rows])
    found = np.full((len(rows), count + 1), -1)
    try:
        from sparse_dot_topn import sp_matmul_topn
    except ImportError:  # it has no wheel for some machines; SciPy does the same more slowly
        products = queries @ index
        for row, (start, stop) in enumerate(pairwise(products.indptr)):
            largest = np.argsort(-products.data[start:stop])[: count + 1]
            found[row, : len(largest)] = products.indices[start + largest]
    else:
        top = sp_matmul_topn(queries, index, count + 1, sort=True)
        is_filled = np.arange(count + 1) < np.diff(top.indptr)[:, None]
        found[is_filled] = top.indices
    return without_self(found, rows)
