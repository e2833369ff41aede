"""Distances between sparse rows, such as texts, at a cost that follows their entries."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import kernel
from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Sparse

_Parts = tuple[Array, Array, Array]  # the indptr, indices and data of a CSR array
_BLOCK = 512  # queries that a thread takes at once


def sparse_nearest(queries: Sparse, points: Sparse, count: int, skip_own: bool) -> Array:
    """The (queries, count) nearest points. With `skip_own`, query i is point i and not its own."""
    by_query, by_column = _parts(queries), _parts(points.T)
    halves = points.astype(float).power(2).sum(axis=1) / 2

    def search(rows: slice) -> Array:
        return _nearest(by_query, by_column, halves, rows.start, rows.stop, count, skip_own)

    return np.vstack(threaded(search, blocks(queries.shape[0], _BLOCK)))


def sparse_chords(queries: Sparse, points: Sparse, indices: Array) -> Array:
    """|queries[i] - points[indices[i, j]]|, by subtraction."""
    return _chords(_parts(queries), _parts(points), indices.astype(np.int64))


def _parts(X: Sparse) -> _Parts:
    """Always of the same types, so that the kernels are compiled once."""
    X = sparse.csr_array(X, dtype=float, copy=True)
    X.sum_duplicates()  # which sorts each row too
    return X.indptr.astype(np.int64), X.indices.astype(np.uint32), X.data


@kernel
def _nearest(
    queries: _Parts, columns: _Parts, halves: Array, start: int, stop: int, count: int, own: bool
) -> Array:
    """For one x, the nearest y have the least |y|^2 / 2 - x.y."""
    query_starts, words, weights = queries
    column_starts, users, uses = columns
    found = np.zeros((stop - start, count), np.int64)
    for i in range(start, stop):
        gaps = halves.copy()
        for entry in range(query_starts[i], query_starts[i + 1]):
            word, weight = words[entry], weights[entry]
            for at in range(np.uint64(column_starts[word]), np.uint64(column_starts[word + 1])):
                gaps[users[at]] -= weight * uses[at]
        if own:
            gaps[i] = np.inf
        _keep_least(gaps, found[i - start])
    return found


@kernel
def _keep_least(values: Array, found: Array) -> None:
    """Fill `found` with the positions of the least values, by insertion; of equals, the first."""
    least = np.full(len(found), np.inf)
    for position, value in enumerate(values):
        if value < least[-1]:
            at = len(found) - 1
            while at > 0 and value < least[at - 1]:
                least[at], found[at] = least[at - 1], found[at - 1]
                at -= 1
            least[at], found[at] = value, position


@kernel
def _chords(queries: _Parts, points: _Parts, indices: Array) -> Array:
    """Walk along both sorted rows at once."""
    x_starts, x_columns, x = queries
    y_starts, y_columns, y = points
    squares = np.zeros(indices.shape)
    for i, j in np.ndindex(indices.shape):
        a, a_stop = x_starts[i], x_starts[i + 1]
        b, b_stop = y_starts[indices[i, j]], y_starts[indices[i, j] + 1]
        total = 0.0
        while a < a_stop and b < b_stop:
            in_x, in_y = x_columns[a] <= y_columns[b], y_columns[b] <= x_columns[a]
            total += (in_x * x[a] - in_y * y[b]) ** 2
            a += in_x
            b += in_y
        for rest in x[a:a_stop], y[b:b_stop]:
            for value in rest:
                total += value**2
        squares[i, j] = total
    return np.sqrt(squares)
