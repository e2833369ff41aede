"""Shortest-path distances along a sparse graph."""

import numpy as np
from scipy.sparse import csgraph

from harmonic_extension.core.lanes import WIDTH, any_less, kernel, load, minimum, panel, store
from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Sparse


def all_geodesics(edges: Sparse) -> Array:
    """The dense matrix of shortest-path lengths; infinite between components.

    Bellman-Ford on WIDTH sources at once gives Dijkstra's lengths to the last bit, several times
    faster. Sweeping up and down a bandwidth-reducing order keeps the sweeps few.
    """
    n = edges.shape[0]
    order = csgraph.reverse_cuthill_mckee(edges, symmetric_mode=True)
    rank = np.argsort(order)
    banded = edges[order][:, order]
    structure = banded.indptr.astype(np.uint64), banded.indices.astype(np.uint32), banded.data
    result = np.empty((n, n))

    def fill(rows: slice) -> None:
        sources = np.arange(rows.start, rows.stop)
        lengths = panel(n, float)
        lengths[:] = np.inf
        lengths[sources, sources - rows.start] = 0
        _relax(*structure, sources, lengths)
        result[order[rows]] = lengths.take(rank, axis=0).T[: len(sources)]

    threaded(fill, blocks(n, WIDTH))
    return result


def nearest_source(edges: Sparse, sources: Array, limit: float = np.inf) -> Array:
    """For each point, the position in `sources` of the nearest one within `limit`, or -1."""
    origin = csgraph.dijkstra(
        edges, indices=sources, min_only=True, return_predecessors=True, limit=limit
    )[2]
    position = np.full(edges.shape[0], -1)
    position[sources] = np.arange(len(sources))
    return np.where(origin >= 0, position[origin.clip(0)], -1)


def hop_diameter(edges: Sparse) -> float:
    """About the most edges on any shortest path: from each component's first point, and back."""
    components = csgraph.connected_components(edges, connection="strong")[1]
    starts = np.unique(components, return_index=True)[1]
    for _ in range(2):
        hops = csgraph.dijkstra(edges, indices=starts, unweighted=True, min_only=True)
        order = np.argsort(-hops, kind="stable")
        starts = order[np.unique(components[order], return_index=True)[1]]
    return max(float(hops.max()), 1.0)


@kernel
def _relax(starts: Array, columns: Array, steps: Array, sources: Array, lengths: Array) -> None:
    n = len(lengths)
    stale = np.zeros(n, np.bool_)
    for source in sources:
        stale[columns[starts[source] : starts[source + 1]]] = True
    upwards = True
    while stale.any():
        for visit in range(n):
            i = visit if upwards else n - 1 - visit
            if stale[i]:
                stale[i] = False
                before = after = load(lengths, i)
                for edge in range(starts[i], starts[i + 1]):
                    after = minimum(steps[edge] + load(lengths, columns[edge]), after)
                if any_less(after, before):
                    store(lengths, i, after)
                    for edge in range(starts[i], starts[i + 1]):
                        stale[columns[edge]] = True
        upwards = not upwards
