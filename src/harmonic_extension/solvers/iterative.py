"""The sparse solver: multigrid-preconditioned CG in single precision, refined in double."""

import warnings
from functools import cached_property

import numpy as np
from scipy.sparse import csgraph

from harmonic_extension.core.lanes import WIDTH, panel
from harmonic_extension.core.threads import blocks, serial_blas
from harmonic_extension.core.types import Array
from harmonic_extension.graph.laplacian import Laplacian
from harmonic_extension.solvers.base import System
from harmonic_extension.solvers.direct import DirectSolver
from harmonic_extension.solvers.krylov import ConjugateGradients, Hierarchy

_PATIENCE = 600  # steps before a factorisation is considered
_LAST_RESORT = 20_000  # steps where no factorisation is affordable
_AFFORDABLE_BANDWIDTH = 6000  # the largest dense block that sparse LU is expected to form
_SINGLE_DROP = 1e-4  # what a round in single precision can be trusted to gain
_SINGLE_STEPS = 150


class IterativeSolver(DirectSolver):
    """Solves until the estimated error of every entry is below `tol` times the largest.

    With `max_iter=None`, a system on which iteration stalls is factorised if that is affordable.
    Stalls come with strongly indefinite systems, such as PIM's when many anchors are adjacent.
    """

    def __init__(self, laplacian: Laplacian, tol: float, max_iter: int | None = None) -> None:
        super().__init__(laplacian)
        self.tol, self.max_iter = tol, max_iter
        self.hierarchy = Hierarchy(laplacian)

    def _potential(self, system: System) -> Array:
        self.steps = 0
        x, error = self._iterate(system, self.max_iter or _PATIENCE)
        if error > self.tol and self.max_iter is None:
            if self._bandwidth <= _AFFORDABLE_BANDWIDTH:
                return super()._potential(system)
            x, error = self._iterate(system, _LAST_RESORT)
        if error > self.tol:
            from sklearn.exceptions import ConvergenceWarning

            warnings.warn(
                f"The solver did not converge in {self.steps} iterations: the estimated error is "
                f"{error:.1e} and tol is {self.tol:.1e}. "
                + ("Raise max_iter or tol. " if self.max_iter else "")
                + "With many boundary points, 'glm' is better conditioned than 'pim'.",
                ConvergenceWarning,
                stacklevel=2,
            )
        return x

    @cached_property
    def _bandwidth(self) -> int:
        links = self.laplacian.links
        rank = np.argsort(csgraph.reverse_cuthill_mckee(links, symmetric_mode=True))
        gaps = np.repeat(rank, np.diff(links.indptr)) - rank[links.indices]
        return int(gaps.max(initial=0))

    def _iterate(self, system: System, limit: int) -> tuple[Array, float]:
        rank, n = self.hierarchy.fine.rank, self.hierarchy.fine.n
        errors, x = [], np.empty((n, system.values.shape[1]))
        for columns in blocks(x.shape[1], WIDTH):
            sources = system.sources
            if sources is not None:
                sources = sources[:, columns].take(self.hierarchy.fine.order, axis=0)
            part = System(
                rank[system.anchors], system.values[:, columns], system.compliance, sources
            )
            free, shift, rhs, start = part.shifted_form(n)
            solution = panel(n, float, start)
            with serial_blas(), np.errstate(over="ignore", invalid="ignore"):
                errors.append(self._refine(free, shift, rhs, solution, limit))
            x[:, columns] = solution.take(rank, axis=0)[:, : start.shape[1]]
        return x, max(errors)

    def _refine(self, free: Array, shift: Array, rhs: Array, x: Array, limit: int) -> float:
        """Improve x in place by rounds of CG on its true residual. Returns the relative error."""
        diagonal = self.nodes.stiffness[self.hierarchy.fine.order] + np.abs(shift)
        single = diagonal.min() > 1e-12 and diagonal.max() < 1e12
        cg = ConjugateGradients(self.hierarchy, free, shift, np.float32 if single else float)
        gate, residual, used = -1.0 * free, panel(len(x), float), 0
        rows = np.flatnonzero(free & rhs.any(axis=1))
        # Columns are solved at size 1, which single precision can hold.
        size = _largest(x)
        size[: rhs.shape[1]] += _largest(rhs[rows] / diagonal[rows, None])
        size[size == 0] = 1
        x /= size
        rhs = rhs[rows] / size[: rhs.shape[1]]
        error = np.inf
        while True:
            self.hierarchy.fine.apply(x, gate, gate * shift, residual)
            residual[rows, : rhs.shape[1]] += rhs
            budget = min(limit - used, _SINGLE_STEPS) if single else limit - used
            drop = _SINGLE_DROP if single else 1e-13
            change, estimate, steps = cg.solve(residual, self.tol, drop, budget)
            previous, error, used = error, float(estimate.max()), used + steps
            if steps == 0:
                break
            stalled = error > previous / 2
            if np.isfinite(change.sum()):
                x += change
            if single and (stalled or steps == _SINGLE_STEPS):
                cg, single, error = (
                    ConjugateGradients(self.hierarchy, free, shift, float),
                    False,
                    np.inf,
                )
            elif stalled:
                break
        x *= size
        self.steps = max(self.steps, used)
        return error if np.isfinite(error) else np.inf


def _largest(matrix: Array) -> Array:
    return np.abs(matrix[matrix.any(axis=1)]).max(axis=0, initial=0)
