"""The graph Laplacian K = D - W, in the pieces that solvers need.

D is the diagonal matrix of the degrees d_i = sum_j w_ij (Shi, Sun and Tian 2015), so that

    (K u)_i = sum_j w_ij (u_i - u_j).

The loop w_ii is part of the degree, but cancels in K. It is kept apart: where the other weights
are tiny beside it, d_i - w_ii would lose them to rounding.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.components import split_components

SMALLEST_WEIGHT = 1e-250  # below it, products and reciprocals leave the range of doubles


@dataclass(frozen=True)
class Nodes:
    """What is known of each point once the weights are summed.

    Attributes
    ----------
    coupling : ndarray of shape (n,)
        The sum of w_ij over j != i, which is the diagonal of K.
    loops : ndarray of shape (n,)
        w_ii.
    volumes : ndarray of shape (n,)
        Quadrature weights, which W already includes. They are 1 without density weighting.
    components : ndarray of shape (n,)
        The connected component of each point, numbered from 0.
    """

    coupling: Array
    loops: Array
    volumes: Array
    components: Array

    @property
    def degrees(self) -> Array:
        """d_i = sum_j w_ij, loop included."""
        return self.coupling + self.loops

    @property
    def stiffness(self) -> Array:
        """The coupling, but 1 for an isolated point: a scale for each row of K, never zero."""
        return np.where(self.coupling > 0, self.coupling, 1.0)

    def connected_to(self, points: Array) -> Array:
        """A mask of all that share a component with one of `points`."""
        return np.isin(self.components, self.components[points])

    def component_means(self, rows: Array, values: Array, weights: Array) -> Array:
        """For every point, the weighted mean of `values` over the `rows` in its component.

        Parameters
        ----------
        rows : ndarray of shape (m,)
        values : ndarray of shape (m, c)
        weights : ndarray of shape (m,)

        Returns
        -------
        ndarray of shape (n, c)
            Zero in a component that has none of the rows.
        """
        shape = self.components.max() + 1, len(rows)
        places = self.components[rows], np.arange(len(rows))
        weights_by_component = sparse.csr_array((weights, places), shape)
        totals = weights_by_component.sum(axis=1)
        means = weights_by_component @ values / np.where(totals > 0, totals, 1)[:, None]
        return means[self.components]


@dataclass(frozen=True)
class Laplacian:
    """K = diag(nodes.coupling) - links.

    Attributes
    ----------
    links : ndarray or CSR array of shape (n, n)
        W without its diagonal, and without the weights that are too small to carry a value.
    nodes : Nodes
    """

    links: Matrix
    nodes: Nodes

    @classmethod
    def from_weights(
        cls, weights: Matrix, density: bool = False, self_loops: bool = True
    ) -> "Laplacian":
        """Split W into its links and its sums.

        Parameters
        ----------
        weights : ndarray or CSR array of shape (n, n)
            W with its diagonal. A dense one is overwritten, to save memory.
        density : bool
            Whether point j counts as a volume v_j proportional to 1 / d_j. Then w_ij becomes
            v_i w_ij v_j: the factor v_i changes no solution, and keeps the matrix symmetric.
        self_loops : bool
            False sets w_ii = 0.
        """
        volumes = np.ones(weights.shape[0])
        if density:  # a point counts towards its own density, whether or not it has a loop
            volumes = 1 / weights.sum(axis=1)
            volumes /= volumes.mean()
            weights = _scale_both_sides(weights, volumes)
        loops = weights.diagonal().copy()
        if not self_loops:
            loops[:] = 0
        links = _links_of(weights)
        components = split_components(links)  # this cuts links, so it comes before their sums
        coupling = links.sum(axis=1)
        return cls(links, Nodes(coupling, loops, volumes, components))


def _links_of(weights: Matrix) -> Matrix:
    """W less its diagonal and its entries below SMALLEST_WEIGHT; in place if it is dense."""
    if sparse.issparse(weights):
        links = (weights - sparse.diags_array(weights.diagonal())).tocsr()
        links.data[links.data < SMALLEST_WEIGHT] = 0
        links.eliminate_zeros()
        return links
    np.fill_diagonal(weights, 0)
    np.putmask(weights, weights < SMALLEST_WEIGHT, 0)
    return weights


def _scale_both_sides(matrix: Matrix, scales: Array) -> Matrix:
    """diag(scales) @ matrix @ diag(scales); in place if it is dense."""
    if sparse.issparse(matrix):
        return (sparse.diags_array(scales) @ matrix @ sparse.diags_array(scales)).tocsr()
    matrix *= scales
    matrix *= scales[:, None]
    return matrix
