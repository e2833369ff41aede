"""Game-theoretic p-Laplace learning (Flores, Calder and Lerman 2019), as one file.

    u_i = a (the weighted mean of u around i) + (1 - a) (its maximum + its minimum) / 2   off B,

with a = 1 / (p - 1), and u = g on B. It is the form that GraphLearning solves by default. At p = 2
it is GLM. A larger p heeds the extreme neighbours, so that a single label still reaches far.

Copy this file into src/harmonic_extension/methods to make it one of the library's methods, or name
it under `own_methods`. docs/development.md and docs/compare.md show how.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from harmonic_extension.core.lanes import kernel
from harmonic_extension.core.types import Array
from harmonic_extension.methods.problem import Domain, Extension, Options, method


@method("p-Laplace", factorisation=None)
def p_laplace(
    domain: Domain,
    boundary: Array,
    g: Array,
    options: Options,
    *,
    p: float = 10.0,
    tol: float = 1e-4,
    max_sweeps: int = 100_000,
) -> Extension:
    """Extend g, of shape (m, c), from the m points `boundary`, to within `tol`.

    A sweep keeps the order of two functions. So those from the largest and the smallest value of
    g close in on the solution from both sides, and their gap bounds the error.
    """
    if p < 2:
        raise ValueError(f"p must be at least 2, not {p}.")
    W = domain.laplacian.links
    if not sparse.issparse(W):  # among all points, the extremes would be the same everywhere
        W = (domain.graph.edges > 0).multiply(W)
    W = sparse.csr_array(W)
    W.eliminate_zeros()
    _, components = connected_components(W)
    defined = np.isin(components, components[boundary])
    free = np.setdiff1d(np.flatnonzero(defined), boundary)

    upper = np.tile(g.max(axis=0)[:, None], len(defined))  # a row for each class
    lower = np.tile(g.min(axis=0)[:, None], len(defined))
    upper[:, boundary] = lower[:, boundary] = g.T
    for above, below in zip(upper, lower, strict=True):
        for _ in range(max_sweeps):
            if np.all(above[free] - below[free] <= 2 * tol):
                break
            for u in above, below:
                _sweep(W.indptr, W.indices, W.data, free, 1 / (p - 1), u)
        else:
            raise ValueError(f"p-Laplace did not converge in {max_sweeps} sweeps.")
    return Extension((upper + lower).T / 2, defined)


@kernel
def _sweep(starts: Array, columns: Array, weights: Array, free: Array, a: float, u: Array) -> None:
    """Give each free point in turn the value that the equation asks for."""
    for i in free:
        total, degree, highest, lowest = 0.0, 0.0, -np.inf, np.inf
        for edge in range(starts[i], starts[i + 1]):
            value = u[columns[edge]]
            total += weights[edge] * value
            degree += weights[edge]
            highest = max(highest, value)
            lowest = min(lowest, value)
        u[i] = a * total / degree + (1 - a) * (highest + lowest) / 2
