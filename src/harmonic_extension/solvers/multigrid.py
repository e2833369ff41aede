"""The coarse part of the preconditioner: a V-cycle over the aggregated graphs."""

from typing import Any

import numpy as np
from scipy import linalg

from harmonic_extension.core.lanes import panel
from harmonic_extension.core.types import Array
from harmonic_extension.solvers.aggregation import Level
from harmonic_extension.solvers.operator import Operator

_DAMPING = 0.8


class VCycle:
    """Approximates the inverse of K + diag(shift) on the first of `levels`, for shift >= 0."""

    def __init__(
        self, levels: list[Level], operators: list[Operator], shift: Array, dtype: Any
    ) -> None:
        links = levels[0].links
        diagonal = links.sum(axis=1) + shift
        self.coarser: VCycle | None = None
        if len(levels) == 1:
            scale = np.outer(diagonal**-0.5, diagonal**-0.5)
            matrix = scale * (np.diag(diagonal * (1 + 1e-14)) - links.toarray())
            self.inverse = scale * linalg.lu_solve(linalg.lu_factor(matrix), np.eye(len(matrix)))
            return
        self.operator, self.restrict = operators[0], levels[1].restrict.astype(dtype)
        self.prolong = self.restrict.T.tocsr()
        self.coarser = VCycle(levels[1:], operators[1:], levels[1].restrict @ shift, dtype)
        self.jacobi = (_DAMPING / diagonal).astype(dtype)[:, None]
        self.gate, self.shift = np.ones(len(shift), dtype), shift.astype(dtype)
        self.x, self.image = panel(len(shift), dtype), panel(len(shift), dtype)

    def __call__(self, rhs: Array) -> Array:
        if self.coarser is None:
            return (self.inverse @ rhs).astype(rhs.dtype)
        np.multiply(self.jacobi, rhs, out=self.x)
        self.x += self.prolong @ self.coarser(self.restrict @ self._residual(rhs))
        self.x += self.jacobi * self._residual(rhs)
        return self.x

    def _residual(self, rhs: Array) -> Array:
        self.operator.apply(self.x, self.gate, self.shift, self.image)
        return np.subtract(rhs, self.image, out=self.image)
