"""Points under a metric, held so that Euclidean geometry on them is accurate at any scale.

Both metrics are functions of a chord, the Euclidean length between two embedded points:

    euclidean:  embed(x) = x / unit - origin,   distance = unit * chord
    cosine:     embed(x) = x / |x|,             distance = 1 - cos = chord^2 / 2

So one search for neighbours serves both.
"""

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import kernel
from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Matrix, Sparse
from harmonic_extension.graph.sparse_rows import sparse_chords

_FARTHEST_QUERY = 1e12  # in units of the data's extent: beyond it only the direction matters
_ORIGIN_SAMPLE = 1000  # rows, roughly; the origin need only lie amid the data


class Space:
    """Points, rescaled and centred so that their squares neither overflow nor cancel.

    Parameters
    ----------
    X : ndarray or sparse array of shape (n, d)
        Floating-point numbers. They are copied.
    metric : {"euclidean", "cosine"}

    Attributes
    ----------
    points : ndarray or CSR array of shape (n, d)
        The embedded rows.
    blank : ndarray of shape (n,)
        Marks the all-zero rows under the cosine metric. They have no direction, and so no
        neighbours.
    unit : float
        The length, in the units of X, that is 1 between embedded points.
    origin : ndarray of shape (d,)
        Zero for sparse rows, which a shift would fill.
    """

    def __init__(self, X: Matrix, metric: str = "euclidean") -> None:
        self.metric = metric
        self.is_sparse = sparse.issparse(X)
        self.dtype = X.dtype
        self.unit = 1.0
        self.origin = np.zeros(X.shape[1], X.dtype)
        if metric == "euclidean":
            self.unit = _power_of_two_below(max(X.max(), -X.min()))  # which divides exactly
            if not self.is_sparse:
                self.origin = _rough_median(X) / self.unit  # outliers would drag a mean away
        self.points = self.embed(X)
        self.blank = self.is_blank(self.points)

    def __len__(self) -> int:
        return self.points.shape[0]

    def keep(self, rows: Array) -> None:
        """Drop all points but `rows`, and put them in that order."""
        self.points = self.points[rows]
        self.blank = self.blank[rows]

    def embed(self, X: Matrix) -> Matrix:
        """A copy of the rows of X in the coordinates, the layout and the precision of `points`."""
        if self.is_sparse:
            X = _canonical_csr(X)
            extent = abs(X).max(axis=1).toarray().ravel()
        else:
            X = np.ascontiguousarray(X.toarray() if sparse.issparse(X) else X)
            extent = np.maximum(X.max(axis=1), -X.min(axis=1))
        if self.metric == "cosine":
            X = _divide_rows(X, extent)  # first, so that the squares stay in range
            X = _divide_rows(X, np.sqrt(squared_norms(X)))
        else:  # a query that is farther than _FARTHEST_QUERY is drawn in to there
            X = _divide_rows(X, np.maximum(extent / _FARTHEST_QUERY, self.unit))
        X = X.astype(self.dtype, copy=False)
        if not self.is_sparse:
            X -= self.origin
        return X

    def is_blank(self, embedded: Matrix) -> Array:
        """A mask of the embedded rows that have no distance to anything."""
        if self.metric == "cosine":
            return squared_norms(embedded) == 0
        return np.zeros(embedded.shape[0], bool)

    def distance(self, chord: Array) -> Array:
        """Turn Euclidean lengths between embedded points into the metric's, in place."""
        if self.metric == "cosine":
            chord *= chord / 2
        else:
            chord *= self.unit
        return chord

    def distances(self, queries: Matrix, targets: Array | slice = slice(None)) -> Array:
        """The matrix of distances from embedded queries to `targets`; infinite for blank rows."""
        from sklearn.metrics.pairwise import euclidean_distances  # slow to import

        points = self.points[targets].astype(float, copy=False)
        result = np.empty((queries.shape[0], points.shape[0]))
        for rows in blocks(len(result), 1024):
            result[rows] = self.distance(euclidean_distances(queries[rows].astype(float), points))
        result[self.is_blank(queries)] = np.inf
        result[:, self.blank[targets]] = np.inf
        return result


def chords(queries: Matrix, points: Matrix, indices: Array) -> Array:
    """Measure |queries[i] - points[indices[i, j]]| by subtraction, so that copies give exactly 0.

    Parameters
    ----------
    queries : ndarray or CSR array of shape (q, d)
    points : ndarray or CSR array of shape (n, d)
    indices : ndarray of shape (q, k)

    Returns
    -------
    ndarray of shape (q, k)
        In double precision.
    """
    if sparse.issparse(points):
        return sparse_chords(queries, points, indices)
    parts = threaded(
        lambda rows: _chords(queries[rows], points, indices[rows]), blocks(len(indices), 4096)
    )
    return np.concatenate(parts)


@kernel
def _chords(queries: Array, points: Array, indices: Array) -> Array:
    squares = np.zeros(indices.shape)
    for i in range(len(indices)):
        for axis in range(points.shape[1]):  # outermost, so that the sums run side by side
            for j in range(indices.shape[1]):
                squares[i, j] += (np.float64(queries[i, axis]) - points[indices[i, j], axis]) ** 2
    return np.sqrt(squares)


def _power_of_two_below(value: float) -> float:
    """The largest power of two that is at most `value`; 1/2 for 0."""
    _, exponent = np.frexp(value)
    return float(np.ldexp(1.0, exponent - 1))


def _rough_median(X: Array) -> Array:
    """The median of each column over evenly spaced rows. It is always one of the entries."""
    step = max(len(X) // _ORIGIN_SAMPLE, 1)
    return np.quantile(X[::step], 0.5, axis=0, method="lower")


def with_int32_indices(matrix: Sparse) -> Sparse:
    """The same matrix, changed in place to the index type of the solvers and of csgraph."""
    matrix.indices = matrix.indices.astype(np.int32, copy=False)
    matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def _canonical_csr(X: Matrix) -> Sparse:
    """A CSR copy with each entry stored once, and with 32-bit indices."""
    X = sparse.csr_array(X, copy=True)
    X.sum_duplicates()
    return with_int32_indices(X)


def squared_norms(X: Matrix) -> Array:
    """|x|^2 for each row."""
    return X.multiply(X).sum(axis=1) if sparse.issparse(X) else np.einsum("ij,ij->i", X, X)


def _divide_rows(X: Matrix, divisors: Array) -> Matrix:
    """Each row over its divisor, unless that is 0. A sparse X is changed in place."""
    divisors = np.where(divisors > 0, divisors, 1).astype(X.dtype)
    if sparse.issparse(X):
        X.data = X.data / np.repeat(divisors, np.diff(X.indptr))
        return X
    return X / divisors[:, None]
