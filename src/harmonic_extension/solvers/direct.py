"""(K + diag(shift)) x = rhs by LU factorisation, anew for each system.

That suits a dense graph that is solved on once or twice. `base` derives the shifted form.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from harmonic_extension.core.types import Array, Sparse
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.solvers.base import Solver, System

# Sparse LU keeps a diagonal pivot unless it is below this share of the largest in its column.
# Fewer exchanges of rows keep the factors sparse.
_PIVOT_THRESHOLD = 0.01


class DirectSolver(Solver):
    """A `Solver` that factorises each system.

    Parameters
    ----------
    laplacian : Laplacian
        Dense or sparse.
    """

    def __init__(self, laplacian: Laplacian) -> None:
        self.laplacian = laplacian
        self.nodes = laplacian.nodes

    def _solve(self, system: System) -> tuple[Array, Array]:
        x = self._potential(system)
        rows = system.anchors
        flux = self.nodes.coupling[rows, None] * x[rows] - self.laplacian.links[rows] @ x  # K x
        if system.sources is not None:
            flux = flux - system.sources[rows]
        return x, flux

    def _potential(self, system: System) -> Array:
        """x alone."""
        links = self.laplacian.links
        coupling = self.nodes.coupling
        free, shift, rhs, x = system.shifted_form(len(coupling))
        if not free.any():
            return x
        rhs = rhs + links @ x  # the fixed values move to the right-hand side

        # Rows of like size let pivoting see outliers, whose weights are tiny.
        scale = 1 / (coupling + np.abs(shift))[free]
        diagonal = scale * (coupling + shift)[free]
        rhs = scale[:, None] * rhs[free]
        if sparse.issparse(links):
            off_diagonal = sparse.diags_array(scale) @ links[free][:, free]
            x[free] = _solve_sparse(sparse.diags_array(diagonal) - off_diagonal, rhs)
        else:
            matrix = links[np.ix_(free, free)]
            matrix *= -scale[:, None]
            np.fill_diagonal(matrix, diagonal)
            x[free] = _solve_dense(matrix, rhs)
        return x


def _solve_sparse(matrix: Sparse, rhs: Array) -> Array:
    try:
        factors = splu(
            matrix.tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=_PIVOT_THRESHOLD,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        if "singular" not in str(error):
            raise
        return np.full_like(rhs, np.nan)  # as dense LU gives, and `Solver.solve` reports
    x = factors.solve(rhs)
    return x + factors.solve(rhs - matrix @ x)  # one refinement repairs the relaxed pivoting


def _solve_dense(matrix: Array, rhs: Array) -> Array:
    """Overwrites `matrix`. LAPACK stores by columns, so it takes the transpose without a copy."""
    factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
    return linalg.lu_solve(factors, rhs, trans=1, check_finite=False)
