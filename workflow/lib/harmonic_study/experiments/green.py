"""One Green's matrix a graph, after which a system costs only what its anchors cost.

K is singular: it sends a constant on any component to 0. Its Green's matrix G inverts it on the
vectors that sum to 0 over each component. With B the anchors, the system of
`harmonic_extension.solvers.base` therefore has

    x = G sources + G(X, B) flux + a constant for each component.

The flux and the constants follow from a small system. Write C = diag(compliance), and let
Z(i, k) be 1 if anchor i lies in component k. Then

    (G(B, B) + C) flux + Z constants = values - (G sources)(B)   the anchors' conditions,
    Z^T flux = -(the sources summed over each component)         so that G does invert K.

docs/equations.md has the derivation.
"""

import numpy as np
from scipy import linalg

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array
from harmonic_extension.graph.laplacian import Laplacian, Nodes
from harmonic_extension.solvers.base import Solver, System
from harmonic_extension.solvers.inverse import invert_in_place
from harmonic_study.experiments.submatrix import combine_rows, solve_principal

_ROWS_AT_ONCE = 16  # so that no second n x n matrix is ever held
_LARGEST_ERROR = 1e-6  # with which G may recover a random vector whose entries are of size 1


def green_matrix(laplacian: Laplacian, progress: bool = False) -> Array:
    """G = (K + the sum over components of q q^T)^-1.

    Any q that lives on its component, and does not sum to 0, would do. One proportional to the
    diagonal of K keeps each row at its own scale.

    Parameters
    ----------
    laplacian : Laplacian
        Dense. G takes the memory of its `links`, which are lost.
    progress : bool
        Whether to show a bar on standard error.

    Returns
    -------
    (n, n) array

    Raises
    ------
    numpy.linalg.LinAlgError
        If rounding has spoilt the inverse.
    """
    matrix = _regularise_in_place(laplacian)
    probe = np.random.default_rng(0).standard_normal(len(matrix))
    image = matrix @ probe
    green = invert_in_place(matrix, progress=progress)
    error = np.abs(green @ image - probe).max()
    if not error < _LARGEST_ERROR:  # NaN fails too
        raise np.linalg.LinAlgError(
            f"The graph is too weakly connected for a Green's matrix (error {error:.1e}). "
            "Use a larger t, or sparse weights."
        )
    return green


def _regularise_in_place(laplacian: Laplacian) -> Array:
    """Turn `laplacian.links` into K + the sum over components of q q^T."""
    nodes = laplacian.nodes
    totals = np.bincount(nodes.components, weights=nodes.stiffness)
    q = nodes.stiffness / np.sqrt(totals)[nodes.components]
    matrix = laplacian.links
    for rows in blocks(len(matrix), _ROWS_AT_ONCE):
        outer = q[rows, None] * q
        outer[nodes.components[rows, None] != nodes.components] = 0
        np.subtract(outer, matrix[rows], out=matrix[rows])
    matrix[np.diag_indices_from(matrix)] += nodes.coupling
    return matrix


class GreenSolver(Solver):
    """A `Solver` that needs O(m^3 + n m) operations for m anchors.

    Parameters
    ----------
    green : (n, n) array
        From `green_matrix`. Only the rows of anchors and sources are read.
    nodes : Nodes
        Of the same graph.
    """

    def __init__(self, green: Array, nodes: Nodes) -> None:
        self.green = green
        self.nodes = nodes

    def _solve(self, system: System) -> tuple[Array, Array]:
        anchors = system.anchors
        components = self.nodes.components
        Z = np.equal.outer(components[anchors], np.arange(components.max() + 1)).astype(float)
        from_sources, net_sources = self._effect_of_sources(system)

        # The first equation gives flux = particular - response @ constants.
        rhs = np.hstack([system.values - from_sources[anchors], Z])
        solved = solve_principal(self.green, anchors, system.compliance, rhs)
        particular, response = np.hsplit(solved, [system.values.shape[1]])
        # The second then gives the constants.
        constants = linalg.solve(Z.T @ response, Z.T @ particular + net_sources)
        flux = particular - response @ constants

        x = from_sources + combine_rows(self.green, anchors, flux) + constants[components]
        return x, flux

    def _effect_of_sources(self, system: System) -> tuple[Array, Array]:
        """G sources, and the sources summed over each component."""
        components = self.nodes.components
        c = system.values.shape[1]
        net_sources = np.zeros((components.max() + 1, c))
        if system.sources is None:
            return np.zeros((len(components), c)), net_sources
        rows = np.flatnonzero(system.sources.any(axis=1))
        np.add.at(net_sources, components[rows], system.sources[rows])
        return combine_rows(self.green, rows, system.sources[rows]), net_sources
