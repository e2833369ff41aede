"""F = (I - alpha S)^-1 Y with S = D^-1/2 W D^-1/2, accurate in every row however small.

With a narrow kernel the rows of F span hundreds of orders of magnitude, and a residual norm
says nothing of the small ones. Both solvers here only ever add non-negative terms.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from harmonic_extension.core.lanes import WIDTH, panel
from harmonic_extension.core.threads import blocks, threaded
from harmonic_extension.core.types import Array, CsrParts, Matrix, Sparse
from harmonic_extension.graph.geodesics import all_geodesics
from harmonic_extension.solvers.inverse import invert_in_place
from harmonic_extension.solvers.sweeps import ROUNDING, gauss_seidel, scaled_matrix, sweep_in_logs

_BACKBONE = 10
_SPARSE_SHARE = 0.04  # of all pairs; with more entries a dense inverse is cheaper over many solves
_MAX_ROUNDS = 2000


@dataclass(frozen=True)
class DenseSpreader:
    inverse: Array

    def spread(self, rows: Array, values: Array) -> tuple[Array, Array]:
        """log of each row's sum of F (-inf where nothing arrives), and F over that sum."""
        scores = self.inverse[rows].T @ values
        totals = scores.sum(axis=1)
        with np.errstate(divide="ignore"):
            return np.log(totals), scores / np.where(totals > 0, totals, 1)[:, None]


@dataclass(frozen=True)
class SparseSpreader:
    costs: Sparse  # -log(alpha S), positive
    tol: float = 1e-11
    max_iter: int | None = None

    def spread(self, rows: Array, values: Array) -> tuple[Array, Array]:
        """As `DenseSpreader.spread`, by Gauss-Seidel sweeps outwards from the sources."""
        costs, n = self.costs, self.costs.shape[0]
        # In order of the best path, the first sweep already carries each row's leading term.
        logs = -csgraph.dijkstra(costs, indices=rows, min_only=True)
        order = np.argsort(-logs, kind="stable")[: np.isfinite(logs).sum()]
        sources, shares = np.zeros((n, values.shape[1])), np.zeros((n, values.shape[1]))
        sources[rows] = values
        logs[:] = -np.inf
        parts = costs.indptr.astype(np.uint64), costs.indices.astype(np.uint32), costs.data
        order = order.astype(np.uint32)
        limit = self.max_iter or _MAX_ROUNDS
        for _ in range(limit):
            growth = sweep_in_logs(parts, order, sources, logs, shares)
            if growth <= self.tol:
                return logs, shares
            if np.isfinite(growth):
                self._sweep_at_fixed_scale(parts, order, sources, logs, shares)
        from sklearn.exceptions import ConvergenceWarning

        message = f"LGC did not converge in {limit} iterations. Raise max_iter, or lower alpha."
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return logs, shares

    def _sweep_at_fixed_scale(
        self, parts: CsrParts, order: Array, sources: Array, logs: Array, shares: Array
    ) -> None:
        """Once the rows' sizes are roughly known, more sweeps need no exponentials."""
        scaled = scaled_matrix(parts, order, logs)
        rows = np.flatnonzero(sources.any(axis=1))
        own, result = np.zeros_like(sources), np.empty_like(shares)
        own[rows] = sources[rows] * np.exp(-logs[rows, None])
        for columns in blocks(shares.shape[1], WIDTH):
            x, b = (panel(len(logs), float, part[:, columns]) for part in (shares, own))
            gauss_seidel(scaled, order, b, x, self.tol)
            result[:, columns] = x[:, : columns.stop - columns.start]
        totals = result.sum(axis=1)
        if np.isfinite(totals).all():  # else the sizes were far off, and the slow sweeps go on
            totals[totals == 0] = 1
            logs += np.log(totals)
            np.divide(result, totals[:, None], out=shares)


Spreader = DenseSpreader | SparseSpreader


def make_spreader(
    log_weights: Matrix, alpha: float, tol: float, max_iter: int | None, progress: bool = False
) -> Spreader:
    """Take over `log_weights`, whose diagonal is ignored."""
    if sparse.issparse(log_weights):
        return SparseSpreader(_sparse_costs(log_weights, alpha), tol, max_iter)
    costs = _dense_costs(log_weights, alpha)
    kept = _entries_that_matter(costs)
    if kept is not None:
        return SparseSpreader(kept, tol, max_iter)
    for rows in blocks(len(costs), 64):
        costs[rows] = -np.exp(-costs[rows])
    np.fill_diagonal(costs, 1)
    return DenseSpreader(invert_in_place(costs, progress=progress))


def _sparse_costs(log_weights: Sparse, alpha: float) -> Sparse:
    entries = log_weights.tocoo()
    off = entries.row != entries.col
    rows, columns, logs = entries.row[off], entries.col[off], entries.data[off]
    log_degrees = np.full(entries.shape[0], -np.inf)
    np.logaddexp.at(log_degrees, rows, logs)
    costs = np.abs((log_degrees[rows] + log_degrees[columns]) / 2 - logs) - np.log(alpha)
    return sparse.csr_array((costs, (rows, columns)), shape=entries.shape)


def _dense_costs(logs: Array, alpha: float) -> Array:
    np.fill_diagonal(logs, -np.inf)
    peaks = logs.max(axis=1)
    linked, halves = np.isfinite(peaks), np.zeros(len(logs))
    for i in np.flatnonzero(linked):
        terms = logs[i][logs[i] > peaks[i] - 2 * ROUNDING]
        halves[i] = (peaks[i] + np.log(np.exp(terms - peaks[i]).sum())) / 2

    def convert(rows: slice) -> None:
        logs[rows] = np.abs(halves[rows, None] + halves - logs[rows]) - np.log(alpha)

    threaded(convert, blocks(len(logs), 4))
    return logs


def _entries_that_matter(costs: Array) -> Sparse | None:
    """The entries that can change a sum in double precision; None if they are too many.

    F sums over walks. If some path from i to j outweighs the step i -> j by e^40, each walk that
    takes the step is lost in the rounding of the one that takes the path.
    """
    n = len(costs)
    k = min(_BACKBONE, n - 1)
    columns = np.array([np.argpartition(row, k)[:k].copy() for row in costs], np.int32)
    steps = np.take_along_axis(costs, columns, 1).ravel()
    backbone = sparse.csr_array((steps, columns.ravel(), np.arange(n + 1) * k), shape=(n, n))
    detours = all_geodesics(backbone.maximum(backbone.T))
    budget, kept = max(_SPARSE_SHARE * n, 4 * _BACKBONE) * n, []
    for row, detour in zip(costs, detours, strict=True):
        kept.append(np.flatnonzero(row < detour + ROUNDING).astype(np.int32))
        budget -= len(kept[-1])
        if budget < 0:
            return None
    values = np.concatenate([row[columns] for row, columns in zip(costs, kept, strict=True)])
    starts = np.cumsum([0, *map(len, kept)], dtype=np.int32)
    return sparse.csr_array((values, np.concatenate(kept), starts), shape=(n, n))
