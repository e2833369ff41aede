"""The one description of how points become a graph, whoever the caller is."""

from collections.abc import Callable
from dataclasses import dataclass

from harmonic_extension.core.checks import check_choice, check_count, check_number
from harmonic_extension.graph import kinds
from harmonic_extension.graph.neighbors import SEARCHES, Neighbors
from harmonic_extension.graph.space import METRICS, Space

_ON_NEIGHBORS: dict[str, type[kinds.PointGraph]] = {
    "knn": kinds.KnnGraph,
    "self_tuned": kinds.SelfTunedGraph,
    "geodesic": kinds.GeodesicGraph,
}
GRAPHS = (*_ON_NEIGHBORS, "full", "precomputed")
EXTENSION_GRAPHS = (*GRAPHS, "voronoi")
DENSE_GRAPHS = ("geodesic", "full")


@dataclass(frozen=True)
class Recipe:
    graph: str = "knn"
    n_neighbors: int = 10
    metric: str = "euclidean"
    t: float | None = None  # None is t_scale h^2, with h the mean neighbour distance
    t_scale: float = 1
    self_loops: bool = True
    density: bool = False
    truncated: bool = False  # drop the full graph's weights below 1e-8
    merge_equal: bool = False  # make equal rows one node
    search: str = "exact"
    seed: int = 0
    tol: float = 1e-11  # of the iterative solvers
    max_iter: int | None = None
    dimension: int | None = None  # of the manifold under Voronoi weights; None estimates it

    def __post_init__(self) -> None:
        check_choice("graph", self.graph, EXTENSION_GRAPHS)
        check_choice("metric", self.metric, METRICS)
        check_choice("search", self.search, SEARCHES)
        check_count("n_neighbors", self.n_neighbors)
        check_number("t", self.t, optional=True)
        check_number("tol", self.tol, below=1)
        if self.dimension is not None:
            check_count("dimension", self.dimension)
        if self.max_iter is not None:
            check_count("max_iter", self.max_iter)

    @property
    def is_dense(self) -> bool:
        return self.graph in DENSE_GRAPHS and not self.truncated

    def weigh(self, neighbors: Neighbors, space: Callable[[], Space]) -> kinds.PointGraph:
        width = neighbors.bandwidth() * self.t_scale**0.5 if self.t is None else self.t**0.5
        if self.graph == "full":
            full = kinds.TruncatedGraph if self.truncated else kinds.FullGraph
            return full(space(), neighbors, width)
        return _ON_NEIGHBORS[self.graph](neighbors, width)
