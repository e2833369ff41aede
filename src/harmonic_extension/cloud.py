"""The unlabelled half of a fitted classifier: its distinct points, their graph, and queries."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.build import (
    DENSE_GRAPHS,
    check_memory,
    check_weights_sign,
    given_graph,
    point_graph,
)
from harmonic_extension.graph.duplicates import distinct_rows, fingerprints, rows_equal
from harmonic_extension.graph.neighbors import find_neighbors, query_neighbors
from harmonic_extension.graph.space import Space
from harmonic_extension.methods.interpolation import interpolate

_FAR = 6.0  # in units of sqrt(t); beyond it a query's weights are all below 1e-4


class PointCloud:
    """Equal rows are one node: copies would crowd all else out of each other's neighbours."""

    def __init__(
        self, X: Matrix, kind: str, k: int, metric: str, width: float | None, search: str, seed: int
    ) -> None:
        check_memory(kind, X.shape[0])
        self.space, self.kind, self.k = Space(X, metric), kind, k
        kept, self.node_of_row, self.keys = distinct_rows(self.space.points)
        self.space.keep(kept)
        neighbors = find_neighbors(self.space, k, search, seed)
        self.graph, self.recall = point_graph(kind, self.space, neighbors, width), neighbors.recall

    def evaluate(self, X: Matrix, at_nodes: Array, between: Array, default: Array) -> Array:
        """`at_nodes` for a query that is a node, else the interpolation of `between`."""
        queries = self.space.embed(X)
        keys = fingerprints(queries)
        twins = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        result = at_nodes[twins]
        new = np.flatnonzero(~rows_equal(queries, np.arange(len(keys)), self.space.points, twins))
        chunk = max(10**7 // len(self.keys), 1) if self.kind in DENSE_GRAPHS else 2**16
        for part in blocks(len(new), chunk):
            result[new[part]] = self._interpolate(queries[new[part]], at_nodes, between, default)
        return result

    def _interpolate(
        self, queries: Matrix, at_nodes: Array, between: Array, default: Array
    ) -> Array:
        near = query_neighbors(self.space, queries, self.k)
        gap, result = near.distances[:, 0], at_nodes[near.indices[:, 0]]
        result[np.isinf(gap)] = default  # no direction, under the cosine metric
        inside = (gap > 0) & (gap < _FAR * self.graph.width)
        if inside.any():
            points, logs = self.graph.query_log_weights(queries, near)
            result[inside] = interpolate(
                logs[inside], None if points is None else points[inside], between
            )
        return result


class WeightCloud:
    """Points known only by their weights. A query is a row of weights to the fitted points."""

    space, recall = None, 1.0

    def __init__(self, weights: Matrix, width: float | None) -> None:
        self.graph = given_graph(weights, width)
        self.node_of_row = np.arange(weights.shape[0])

    def evaluate(self, X: Matrix, at_nodes: Array, between: Array, default: Array) -> Array:
        check_weights_sign(X)
        weights = sparse.csr_array(X, dtype=float) if sparse.issparse(X) else X
        totals = weights.sum(axis=1)[:, None]
        return np.where(totals > 0, weights @ between / np.where(totals > 0, totals, 1), default)
