"""The kinds of graph. Each says how far apart, and how strongly tied, two points are.

A graph holds sqrt(t) as its `width`, so that the weight exp(-d^2 / 4t) is formed from a ratio
of lengths and is the same at any scale of the features.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Matrix, Sparse
from harmonic_extension.graph.geodesics import all_geodesics, nearest_source
from harmonic_extension.graph.neighbors import Neighbors
from harmonic_extension.graph.space import Space


class Graph(ABC):
    width: float
    edges: Sparse  # their lengths
    positive_definite = False  # whether W is sure to be

    @abstractmethod
    def weights(self) -> Matrix:
        """A new W, diagonal included."""

    def log_weights(self) -> Matrix:
        """A new log W, in which Gaussians do not underflow. Absent sparse entries are -inf."""
        weights = self.weights()
        entries = weights.data if sparse.issparse(weights) else weights
        with np.errstate(divide="ignore"):
            np.log(entries, out=entries)
        return weights

    def nearest(self, sources: Array, limit: float = np.inf) -> Array:
        """For each point, the position in `sources` of the nearest one within `limit`, or -1."""
        return nearest_source(self.edges, sources, limit)


class PointGraph(Graph):
    """A graph on points, which can therefore weigh new points too."""

    def __init__(self, neighbors: Neighbors, width: float | None = None) -> None:
        self.neighbors = neighbors
        self.width = neighbors.bandwidth() if width is None else width

    @property
    def reach(self) -> float:
        """A query farther than this from all points, whose weights are below 1e-4, has none."""
        return 6 * self.width

    @cached_property
    def edges(self) -> Sparse:
        return self.neighbors.edges()

    def log_kernel(self, distances: Array) -> Array:
        """-d^2 / 4t, in place."""
        distances /= 2 * self.width
        distances *= distances
        return np.negative(distances, out=distances)

    def query_log_weights(self, queries: Matrix, near: Neighbors) -> tuple[Array | None, Array]:
        """The points that each embedded query is tied to (None: all), and log w of those ties."""
        return near.indices, self.log_kernel(near.distances.copy())


class KnnGraph(PointGraph):
    """Gaussian weights on the union of the k-NN edges, and w_ii = 1."""

    def log_weights(self) -> Sparse:
        logs = self.edges.copy()
        self.log_kernel(logs.data)
        return logs

    def weights(self) -> Sparse:
        links = self.log_weights()
        np.exp(links.data, out=links.data)
        return links + sparse.eye_array(links.shape[0], format="csr")


class SelfTunedGraph(PointGraph):
    """w_ij = exp(-4 d^2 / r_i^2), r_i the distance to i's k-th neighbour, averaged with w_ji.

    These are the weights of Calder, Cook, Thorpe and Slepcev (2020), with w_ii = 1.
    """

    def weights(self) -> Sparse:
        directed = self.neighbors.directed(np.exp(_self_tuned_logs(self.neighbors.distances)))
        return (directed + directed.T) / 2 + sparse.eye_array(directed.shape[0], format="csr")

    def query_log_weights(self, queries: Matrix, near: Neighbors) -> tuple[Array | None, Array]:
        return near.indices, _self_tuned_logs(near.distances)


class DenseGraph(PointGraph):
    """Gaussian weights between all pairs."""

    @abstractmethod
    def distances(self) -> Array: ...

    def log_weights(self) -> Array:
        logs = self.distances()
        threaded(lambda rows: self.log_kernel(logs[rows]), blocks(len(logs), 8))
        return logs

    def weights(self) -> Array:
        logs = self.log_weights()
        threaded(lambda rows: np.exp(logs[rows], out=logs[rows]), blocks(len(logs), 64))
        return logs


class GeodesicGraph(DenseGraph):
    """Distance is the shortest path along k-NN edges: the graph of the paper's experiments."""

    def distances(self) -> Array:
        return all_geodesics(self.edges)

    def query_log_weights(self, queries: Matrix, near: Neighbors) -> tuple[Array | None, Array]:
        # Queries join as points that paths can leave but not enter.
        count, k = near.indices.shape
        n = self.edges.shape[0]
        steps = near.distances.ravel(), near.indices.ravel(), np.arange(count + 1) * k
        joined = sparse.vstack([self.edges, sparse.csr_array(steps, shape=(count, n))], "csr")
        joined.resize(n + count, n + count)
        return None, self.log_kernel(csgraph.dijkstra(joined, indices=n + np.arange(count))[:, :n])


class FullGraph(DenseGraph):
    """Distance is direct."""

    positive_definite = True

    def __init__(self, space: Space, neighbors: Neighbors, width: float | None = None) -> None:
        super().__init__(neighbors, width)
        self.space = space

    def distances(self) -> Array:
        distances = self.space.distances(self.space.points)
        np.fill_diagonal(distances, 0)
        return distances

    def nearest(self, sources: Array, limit: float = np.inf) -> Array:
        distances = self.space.distances(self.space.points, sources)
        closest = distances.min(axis=1)
        position = np.where(np.isfinite(closest) & (closest <= limit), distances.argmin(axis=1), -1)
        position[sources] = np.arange(len(sources))
        return position

    def query_log_weights(self, queries: Matrix, near: Neighbors) -> tuple[Array | None, Array]:
        return None, self.log_kernel(self.space.distances(queries))


class TruncatedGraph(FullGraph):
    """The full Euclidean graph less its weights below `cutoff`: sparse, in a few dimensions."""

    cutoff = 1e-8

    def weights(self) -> Sparse:
        from sklearn.neighbors import radius_neighbors_graph  # slow to import

        reach = 2 * self.width * np.sqrt(-np.log(self.cutoff))
        points = self.space.points * self.space.unit
        pairs = radius_neighbors_graph(points, reach, mode="distance", include_self=True)
        pairs.data = np.exp(self.log_kernel(pairs.data))
        return sparse.csr_array(pairs)


class GivenGraph(Graph):
    """The user's own W.

    Where distances are needed, a kernel matrix (unit diagonal, other weights lower) is read as
    exp(-d^2 / 4t). In any other matrix each edge has length sqrt(t).
    """

    def __init__(self, matrix: Matrix, width: float = 1.0) -> None:
        self.matrix, self.width = matrix, width

    def weights(self) -> Matrix:
        return self.matrix.copy()

    @cached_property
    def edges(self) -> Sparse:
        lengths = sparse.csr_array(self.matrix, copy=True)
        weights = lengths.data
        if np.allclose(lengths.diagonal(), 1) and weights.min() < 1 - 1e-9 < 2 - weights.max():
            lengths.data = 2 * self.width * np.sqrt(np.abs(np.log(weights)))
        else:
            lengths.data = np.full(len(weights), self.width)
        return lengths


def _self_tuned_logs(distances: Array) -> Array:
    reach = distances[:, -1:]
    return -4 * (distances / np.where((reach > 0) & np.isfinite(reach), reach, 1)) ** 2
