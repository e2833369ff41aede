"""The graph Laplacian K = D - W, in the pieces that solvers need."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.components import split_components

SMALLEST_WEIGHT = 1e-250  # below it, products and reciprocals leave the range of doubles


@dataclass(frozen=True)
class Nodes:
    """What is known of each point once the weights are summed."""

    coupling: Array  # sum of w_ij over j != i: the diagonal of K, free of cancellation
    loops: Array  # w_ii
    volumes: Array  # quadrature weights already folded into W; 1 unless density-weighted
    components: Array

    @property
    def degrees(self) -> Array:
        return self.coupling + self.loops

    @property
    def stiffness(self) -> Array:
        """The scale of each row of K; 1 for an isolated point, whose row is zero."""
        return np.where(self.coupling > 0, self.coupling, 1.0)

    def connected_to(self, points: Array) -> Array:
        return np.isin(self.components, self.components[points])

    def component_means(self, rows: Array, values: Array, weights: Array) -> Array:
        """For every point, the weighted mean of `values` over the `rows` in its component."""
        shape = self.components.max() + 1, len(rows)
        sums = sparse.csr_array((weights, (self.components[rows], np.arange(len(rows)))), shape)
        totals = sums.sum(axis=1)
        return (sums @ values / np.where(totals > 0, totals, 1)[:, None])[self.components]


@dataclass(frozen=True)
class Laplacian:
    links: Matrix  # W without its diagonal
    nodes: Nodes

    @classmethod
    def from_weights(
        cls, weights: Matrix, density: bool = False, self_loops: bool = True
    ) -> "Laplacian":
        """Take over `weights`: a dense matrix is changed in place.

        With `density`, point j counts as a volume v_j proportional to 1/degree_j. Scaling row i
        by v_i as well changes no solution, and keeps the matrix symmetric.
        """
        volumes = np.ones(weights.shape[0])
        if density:  # a point counts towards its own density, whether or not it has a loop
            volumes = 1 / weights.sum(axis=1)
            volumes /= volumes.mean()
            weights = _scale_both_sides(weights, volumes)
        loops = weights.diagonal().copy()
        if sparse.issparse(weights):
            links = (weights - sparse.diags_array(loops)).tocsr()
            links.data[links.data < SMALLEST_WEIGHT] = 0
            links.eliminate_zeros()
        else:
            links = weights
            np.fill_diagonal(links, 0)
            np.putmask(links, links < SMALLEST_WEIGHT, 0)
        components = split_components(links)
        return cls(links, Nodes(links.sum(axis=1), loops * self_loops, volumes, components))

    def apply(self, x: Array, rows: Array) -> Array:
        """(K x)[rows]."""
        return self.nodes.coupling[rows, None] * x[rows] - self.links[rows] @ x


def _scale_both_sides(matrix: Matrix, scales: Array) -> Matrix:
    if sparse.issparse(matrix):
        return (sparse.diags_array(scales) @ matrix @ sparse.diags_array(scales)).tocsr()
    matrix *= scales
    matrix *= scales[:, None]
    return matrix
