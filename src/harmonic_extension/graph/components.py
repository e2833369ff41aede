"""Connected components as floating point sees them.

Two clusters joined by a weight of 1e-50 are connected on paper, but the weight vanishes in
their degrees and no solver can pass a value across it. Such a link is cut. A lone outlier is
different: its weights are tiny but are all it has, so it stays with its strongest neighbour.
"""

import numpy as np
from scipy import sparse

from harmonic_extension.core.lanes import inner, kernel
from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array, Matrix

NEGLIGIBLE = 1e-10  # of the larger degree of an edge's two ends


def split_components(links: Matrix) -> Array:
    """Number the components of `links` (W less its diagonal) and cut, in place, between them."""
    degrees, parent = links.sum(axis=1), np.arange(links.shape[0])
    if sparse.issparse(links):
        _join_sparse(parent, degrees, links.indptr, links.indices, links.data)
    else:
        _join_dense(parent, degrees, links)
    roots, components = np.unique(_roots(parent), return_inverse=True)
    if len(roots) > 1 and sparse.issparse(links):
        links.data *= np.repeat(components, np.diff(links.indptr)) == components[links.indices]
        links.eliminate_zeros()
    elif len(roots) > 1:
        for rows in blocks(len(links), 512):
            links[rows] *= components[rows, None] == components
    return components


@inner
def _root(parent: Array, i: int) -> int:
    while parent[i] != i:
        parent[i] = parent[parent[i]]
        i = parent[i]
    return i


@kernel
def _roots(parent: Array) -> Array:
    return np.array([_root(parent, i) for i in range(len(parent))])


@kernel
def _join_row(parent: Array, degrees: Array, i: int, columns: Array, weights: Array) -> None:
    if degrees[i] == 0:
        return
    strongest, own = np.argmax(weights), _root(parent, i)
    for edge in range(len(columns)):
        j = columns[edge]
        if parent[j] != own and (
            edge == strongest or weights[edge] > NEGLIGIBLE * max(degrees[i], degrees[j])
        ):
            other = _root(parent, j)
            own, merged = min(own, other), max(own, other)
            parent[merged] = own


@kernel
def _join_sparse(parent: Array, degrees: Array, starts: Array, columns: Array, data: Array) -> None:
    for i in range(len(parent)):
        row = slice(starts[i], starts[i + 1])
        _join_row(parent, degrees, i, columns[row], data[row])


@kernel
def _join_dense(parent: Array, degrees: Array, links: Array) -> None:
    columns = np.arange(len(parent))
    for i in range(len(parent)):
        _join_row(parent, degrees, i, columns, links[i])
