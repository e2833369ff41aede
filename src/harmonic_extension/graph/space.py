"""Points under a metric, held so that Euclidean geometry on them is accurate at any scale."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import kernel
from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Matrix

METRICS = ("euclidean", "cosine")
_FARTHEST_QUERY = 1e12  # in units of the data's extent: beyond it only the direction matters


class Space:
    """Points, rescaled so that squares neither overflow nor cancel.

    The cosine distance 1 - cos is half the squared chord between unit vectors, so one search
    serves both metrics. An all-zero row has no direction: it is `blank`, and nobody's neighbour.
    """

    def __init__(self, X: Matrix, metric: str = "euclidean") -> None:
        self.metric, self.is_sparse, self.dtype = metric, sparse.issparse(X), X.dtype
        self.unit, self.origin = 1.0, np.zeros(X.shape[1], X.dtype)
        if metric == "euclidean":
            # A power of two divides exactly, and the median ignores outliers.
            self.unit = float(np.ldexp(1.0, np.frexp(max(X.max(), -X.min()))[1] - 1))
            if not self.is_sparse:
                sample = X[:: max(len(X) // 1000, 1)]
                self.origin = np.quantile(sample, 0.5, axis=0, method="lower") / self.unit
        self.points = self.embed(X)
        self.blank = self.is_blank(self.points)

    def __len__(self) -> int:
        return self.points.shape[0]

    def keep(self, rows: Array) -> None:
        self.points, self.blank = self.points[rows], self.blank[rows]

    def embed(self, X: Matrix) -> Matrix:
        """Rows of X in the coordinates of `points`."""
        if self.is_sparse:
            X = sparse.csr_array(X, copy=True)
            X.sum_duplicates()
            X.indices, X.indptr = X.indices.astype(np.int32), X.indptr.astype(np.int32)
            extent = abs(X).max(axis=1).toarray().ravel()
        else:
            X = np.ascontiguousarray(X.toarray() if sparse.issparse(X) else X)
            extent = np.maximum(X.max(axis=1), -X.min(axis=1))
        if self.metric == "cosine":
            X = _divide_rows(X, extent)
            X = _divide_rows(X, np.sqrt(_squared_norms(X)))
        else:
            X = _divide_rows(X, np.maximum(extent / _FARTHEST_QUERY, self.unit))
        X = X.astype(self.dtype, copy=False)
        if not self.is_sparse:
            X -= self.origin
        return X

    def is_blank(self, embedded: Matrix) -> Array:
        if self.metric == "cosine":
            return _squared_norms(embedded) == 0
        return np.zeros(embedded.shape[0], bool)

    def distance(self, chord: Array) -> Array:
        """Turn Euclidean lengths between embedded points into the metric's, in place."""
        chord *= chord / 2 if self.metric == "cosine" else self.unit
        return chord

    def distances(self, queries: Matrix, targets: Array | slice = slice(None)) -> Array:
        """From every embedded query to every target point; infinite for blank rows."""
        from sklearn.metrics.pairwise import euclidean_distances  # slow to import

        points = self.points[targets].astype(float, copy=False)
        result = np.empty((queries.shape[0], points.shape[0]))
        for rows in blocks(len(result), 1024):
            result[rows] = self.distance(euclidean_distances(queries[rows].astype(float), points))
        result[self.is_blank(queries)] = np.inf
        result[:, self.blank[targets]] = np.inf
        return result


def chords(queries: Matrix, points: Matrix, indices: Array) -> Array:
    """|queries[i] - points[indices[i, j]]| by subtraction, so that duplicates give exactly 0."""
    if sparse.issparse(points):
        squares = [_squared_norms(queries - points[column]) for column in indices.T]
        return np.sqrt(np.column_stack(squares), dtype=float)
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


def _squared_norms(X: Matrix) -> Array:
    return X.multiply(X).sum(axis=1) if sparse.issparse(X) else np.einsum("ij,ij->i", X, X)


def _divide_rows(X: Matrix, divisors: Array) -> Matrix:
    divisors = np.where(divisors > 0, divisors, 1).astype(X.dtype)
    if sparse.issparse(X):
        X.data = X.data / np.repeat(divisors, np.diff(X.indptr))
        return X
    return X / divisors[:, None]
