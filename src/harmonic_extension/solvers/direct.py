"""One LU factorisation a system: for a dense graph that is solved on once or twice."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from harmonic_extension.core.types import Array
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.solvers.base import Solver, System


class DirectSolver(Solver):
    def __init__(self, laplacian: Laplacian) -> None:
        self.laplacian, self.nodes = laplacian, laplacian.nodes

    def _solve(self, system: System) -> tuple[Array, Array]:
        x = self._potential(system)
        flux = self.laplacian.apply(x, system.anchors)
        return x, flux if system.sources is None else flux - system.sources[system.anchors]

    def _potential(self, system: System) -> Array:
        links, coupling = self.laplacian.links, self.nodes.coupling
        free, shift, rhs, x = system.shifted_form(len(coupling))
        if not free.any():
            return x
        # Rows of like size let pivoting see outliers, whose weights are tiny.
        scale = 1 / (coupling + np.abs(shift))[free]
        diagonal, rhs = scale * (coupling + shift)[free], scale[:, None] * (rhs + links @ x)[free]
        if sparse.issparse(links):
            matrix = sparse.diags_array(diagonal) - sparse.diags_array(scale) @ links[free][:, free]
            factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
            x[free] = factors.solve(rhs)
            x[free] += factors.solve(rhs - matrix @ x[free])  # repairs the relaxed pivoting
        else:
            matrix = links[np.ix_(free, free)]
            matrix *= -scale[:, None]
            np.fill_diagonal(matrix, diagonal)
            factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
            x[free] = linalg.lu_solve(factors, rhs, trans=1, check_finite=False)
        return x
