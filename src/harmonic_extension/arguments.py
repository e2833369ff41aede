"""The arguments that `extend` and `HarmonicClassifier` share."""

from harmonic_extension.core.checks import check_choice, check_count, check_number
from harmonic_extension.graph.build import GRAPHS
from harmonic_extension.graph.space import METRICS


def check_shared(
    graph: str, n_neighbors: int, metric: str, t: float | None, mu: float | None, radius: float
) -> None:
    check_choice("graph", graph, GRAPHS)
    check_choice("metric", metric, METRICS)
    check_count("n_neighbors", n_neighbors)
    check_number("radius", radius, zero=True)
    for name, value in ("t", t), ("mu", mu):
        if value is not None:
            check_number(name, value)
