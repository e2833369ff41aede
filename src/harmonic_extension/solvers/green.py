"""One Green's matrix a graph, after which a system costs only what its anchors cost.

G inverts K on vectors that sum to 0 over each component. So x = G[:, B] flux + constants,
and the anchors' conditions are a small bordered system for the flux and the constants.
"""

import numpy as np
from scipy import linalg

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array
from harmonic_extension.graph.laplacian import Laplacian, Nodes
from harmonic_extension.solvers.base import Solver, System
from harmonic_extension.solvers.inverse import invert_in_place
from harmonic_extension.solvers.submatrix import combine_rows, solve_principal


def green_matrix(laplacian: Laplacian, progress: bool = False) -> Array:
    """G = (K + sum over components of q q^T)^-1. It takes the memory of `laplacian.links`.

    Any q outside K's range would do. The degrees keep each row at its own scale.
    """
    nodes, matrix = laplacian.nodes, laplacian.links
    q = nodes.stiffness / np.sqrt(np.bincount(nodes.components, nodes.stiffness))[nodes.components]
    for rows in blocks(len(matrix), 16):
        together = nodes.components[rows, None] == nodes.components
        np.subtract(q[rows, None] * q * together, matrix[rows], out=matrix[rows])
    matrix[np.diag_indices_from(matrix)] += nodes.coupling

    probe = np.random.default_rng(0).standard_normal(len(matrix))
    image = matrix @ probe
    green = invert_in_place(matrix, progress=progress)
    error = np.abs(green @ image - probe).max()
    if not error < 1e-6:
        raise np.linalg.LinAlgError(
            f"The graph is too weakly connected for a Green's matrix (error {error:.1e}). "
            "Use a larger t, or sparse weights."
        )
    return green


class GreenSolver(Solver):
    def __init__(self, green: Array, nodes: Nodes) -> None:
        self.green, self.nodes = green, nodes

    def _solve(self, system: System) -> tuple[Array, Array]:
        anchors, components = system.anchors, self.nodes.components
        border = np.equal.outer(components[anchors], np.arange(components.max() + 1)).astype(float)
        x = np.zeros((len(components), system.values.shape[1]))
        net_sources = np.zeros((border.shape[1], x.shape[1]))
        if system.sources is not None:
            rows = np.flatnonzero(system.sources.any(axis=1))
            x = combine_rows(self.green, rows, system.sources[rows])
            np.add.at(net_sources, components[rows], system.sources[rows])

        # (G_BB + C) flux + border constants = values - x_B,  border^T flux = -net sources
        rhs = np.hstack([system.values - x[anchors], border])
        solved = solve_principal(self.green, anchors, system.compliance, rhs)
        particular, response = np.hsplit(solved, [x.shape[1]])
        constants = linalg.solve(border.T @ response, border.T @ particular + net_sources)
        flux = particular - response @ constants
        return x + combine_rows(self.green, anchors, flux) + constants[components], flux
