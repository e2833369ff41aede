"""Many explicit steps of the heat equation, for the price of a few."""

from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from harmonic_extension.core.lanes import WIDTH, kernel, load, panel, store
from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, CsrParts
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.solvers.operator import Operator, laplacian_row


class Diffusion:
    """`steps` times u <- u - dt (K u - f), with dt = 1 / max degree.

    The result is p(K) u + q(K) f for two polynomials. Their Chebyshev series decay like a
    Gaussian, so about sqrt(steps) products give them to `tol`. Arrays are in the operator's order.
    """

    def __init__(self, laplacian: Laplacian, operator: Operator, steps: int, tol: float) -> None:
        self.operator = operator
        degrees = laplacian.nodes.stiffness
        dt = 1 / degrees.max()
        # Gershgorin's bound on the spectrum, after a similarity by the degrees.
        self.bound = float((degrees + laplacian.links @ degrees / degrees).max())

        def series(weights: Array) -> Array:
            polynomial = np.polynomial.Polynomial(weights)
            fit = Chebyshev.interpolate(lambda s: polynomial(1 - dt * s), steps, (0, self.bound))
            tails = np.abs(fit.coef[::-1]).cumsum()[::-1]
            return fit.coef[: max(np.count_nonzero(tails > tol * tails[0]), 2)]

        self._decay, self._forcing = series(np.eye(steps + 1)[-1]), series(np.full(steps, dt))
        self._work = [panel(operator.n, np.float32) for _ in range(3)]

    def decay(self, u: Array) -> Array:
        """Where u ends without sources."""
        return self._evaluate(self._decay, u)

    def forced(self, sources: Array) -> Array:
        """Where 0 ends under `sources`."""
        return self._evaluate(self._forcing, sources)

    def _evaluate(self, coefficients: Array, u: Array) -> Array:
        """Clenshaw's recurrence b_k = c_k u + 2 T b_(k+1) - b_(k+2), with T = 2 K / bound - I."""
        result, parts = np.empty(u.shape, np.float32), self.operator.parts(np.float32)
        for columns in blocks(u.shape[1], WIDTH):
            start, current, later = self._work
            start[:, : columns.stop - columns.start] = u[:, columns]
            np.multiply(start, np.float32(coefficients[-1]), out=current)
            later[:] = 0
            for k in reversed(range(len(coefficients) - 1)):
                numbers = coefficients[k], 2.0 if k else 1.0, 2 / self.bound
                self._step(parts, numbers, (start, current, later))
                current, later = later, current
            result[:, columns] = current[:, : columns.stop - columns.start]
        return result

    def _step(self, *arguments: Any) -> None:
        threaded(lambda rows: _clenshaw(rows.start, rows.stop, *arguments), self.operator.blocks)


@kernel
def _clenshaw(start: int, stop: int, csr: CsrParts, numbers: Any, panels: Any) -> None:
    (coefficient, factor, scale), (u, current, later) = numbers, panels
    for i in range(start, stop):
        image = scale * laplacian_row(csr, current, i) - load(current, i)
        store(later, i, coefficient * load(u, i) + factor * image - load(later, i))
