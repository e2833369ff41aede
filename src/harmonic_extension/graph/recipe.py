"""The one description of how points become a graph, whoever the caller is."""

from dataclasses import dataclass

from harmonic_extension.core.checks import check_choice, check_count, check_number

METRICS = ("euclidean", "cosine")
SEARCHES = ("auto", "exact", "approximate")
GRAPHS = ("knn", "self_tuned", "geodesic", "full", "precomputed")
EXTENSION_GRAPHS = (*GRAPHS, "voronoi")
DENSE_GRAPHS = ("geodesic", "full")


@dataclass(frozen=True)
class Recipe:
    """The choices behind a graph, and behind the solver on it. They are checked when it is made.

    Parameters
    ----------
    graph : {"knn", "self_tuned", "geodesic", "full", "precomputed", "voronoi"}
        The kind of weights; see `graph.kinds`. "voronoi" gives those of finite elements.
    n_neighbors : int
        k. The paper takes 10.
    metric : {"euclidean", "cosine"}
    t : float, optional
        Of the weights exp(-d^2 / 4t). The default is `t_scale` h^2, with h the mean distance to
        a neighbour.
    t_scale : float
    self_loops : bool
        False sets w_ii = 0.
    density : bool
        Whether each point is weighed by 1 / degree, to correct for uneven sampling.
    truncated : bool
        Whether the full graph drops its weights below 1e-8, and so becomes sparse.
    merge_equal : bool
        Whether equal rows become one node.
    search : {"exact", "approximate", "auto"}
        How the neighbours are found; see `find_neighbors`.
    seed : int
        Of the approximate search.
    tol : float
        The tolerance of the iterative solvers.
    max_iter : int, optional
        A limit on their steps. By default each solver sets its own.
    dimension : int, optional
        Of the manifold under Voronoi weights. By default it is estimated.
    """

    graph: str = "knn"
    n_neighbors: int = 10
    metric: str = "euclidean"
    t: float | None = None
    t_scale: float = 1
    self_loops: bool = True
    density: bool = False
    truncated: bool = False
    merge_equal: bool = False
    search: str = "exact"
    seed: int = 0
    tol: float = 1e-11
    max_iter: int | None = None
    dimension: int | None = None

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
        """Whether W is held as a dense n by n matrix."""
        return self.graph in DENSE_GRAPHS and not self.truncated
