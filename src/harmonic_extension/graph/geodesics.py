"""Shortest-path distances along a sparse graph.

The paper (Shi, Sun and Tian 2015) measures distance along the neighbour graph, to follow the
manifold. The distances D_i from one source s satisfy Bellman's equations,

    D_s = 0,    D_i = min_j (l_ij + D_j)  for i != s,

where j runs over the neighbours of i, and l_ij is the length of their edge. Throughout, `edges` is
the symmetric CSR array of those lengths.
"""

import numpy as np
from scipy.sparse import csgraph

from harmonic_extension.core.lanes import WIDTH, any_less, kernel, load, minimum, panel, store
from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, Sparse


def all_geodesics(edges: Sparse) -> Array:
    """Find the length of the shortest path between every two points.

    Bellman-Ford on WIDTH sources at once gives Dijkstra's lengths to the last bit, several times
    faster. The points are renumbered so that neighbours have close numbers. A sweep then carries
    a distance along many edges, and few sweeps are needed.

    Parameters
    ----------
    edges : CSR array of shape (n, n)

    Returns
    -------
    ndarray of shape (n, n)
        Infinite between components.
    """
    n = edges.shape[0]
    order = csgraph.reverse_cuthill_mckee(edges, symmetric_mode=True)
    new_number = np.argsort(order)
    renumbered = edges[order][:, order]
    # With unsigned indices, numba need not test for negative ones.
    starts = renumbered.indptr.astype(np.uint64)
    columns = renumbered.indices.astype(np.uint32)
    result = np.empty((n, n))

    def fill(rows: slice) -> None:
        sources = np.arange(rows.start, rows.stop)
        distances = panel(n, float)  # a column for each source
        distances[:] = np.inf
        distances[sources, sources - rows.start] = 0
        _relax(starts, columns, renumbered.data, sources, distances)
        result[order[rows]] = distances.take(new_number, axis=0).T[: len(sources)]

    threaded(fill, blocks(n, WIDTH))
    return result


def nearest_source(edges: Sparse, sources: Array, limit: float) -> Array:
    """For each point, the position in `sources` of the nearest one within `limit`, or -1."""
    _, _, source = csgraph.dijkstra(
        edges, indices=sources, min_only=True, return_predecessors=True, limit=limit
    )
    position = np.full(edges.shape[0], -1)
    position[sources] = np.arange(len(sources))
    is_reached = source >= 0
    return np.where(is_reached, position[source.clip(0)], -1)


@kernel
def _relax(starts: Array, columns: Array, lengths: Array, sources: Array, distances: Array) -> None:
    """Apply Bellman's equations to `distances`, in place, until none of them changes.

    The sweeps go up and down in turn. They visit only the stale points, which are those with a
    neighbour that has changed since their last visit.
    """
    n = len(distances)
    is_stale = np.zeros(n, np.bool_)
    for source in sources:
        is_stale[columns[starts[source] : starts[source + 1]]] = True
    upwards = True
    while is_stale.any():
        for visit in range(n):
            i = visit if upwards else n - 1 - visit
            if not is_stale[i]:
                continue
            is_stale[i] = False
            before = load(distances, i)
            after = before
            for edge in range(starts[i], starts[i + 1]):
                after = minimum(lengths[edge] + load(distances, columns[edge]), after)
            if any_less(after, before):
                store(distances, i, after)
                for edge in range(starts[i], starts[i + 1]):
                    is_stale[columns[edge]] = True
        upwards = not upwards
