"""Gauss-Seidel sweeps for F = Y + A F with A = exp(-costs), each row at its own scale."""

import numpy as np

from harmonic_extension.core.lanes import any_less, kernel, load, store, zeros
from harmonic_extension.core.types import Array, CsrParts

ROUNDING = 40.0  # a term e^40 times smaller than another vanishes in their sum
_SWEEPS_AT_ONE_SCALE = 30


@kernel
def sweep_in_logs(csr: CsrParts, order: Array, sources: Array, logs: Array, shares: Array) -> float:
    """F_i <- Y_i + sum_j alpha S_ij F_j, with F_i held as exp(logs_i) shares_i.

    Returns the largest relative growth of a row.
    """
    starts, columns, costs = csr
    growth, row, source_totals = 0.0, np.empty(shares.shape[1]), sources.sum(axis=1)
    for i in order:
        is_source = source_totals[i] > 0
        peak = 0.0 if is_source else -np.inf
        for edge in range(starts[i], starts[i + 1]):
            peak = max(peak, logs[columns[edge]] - costs[edge])
        if peak == -np.inf:  # a tie in the order; its turn comes in the next sweep
            growth = np.inf
            continue
        own = np.exp(-peak) if is_source else 0.0
        for c in range(len(row)):
            row[c] = own * sources[i, c] if is_source else 0.0
        for edge in range(starts[i], starts[i + 1]):
            j = columns[edge]
            exponent = logs[j] - costs[edge] - peak
            if exponent > -ROUNDING:
                term = np.exp(exponent)
                for c in range(len(row)):
                    row[c] += term * shares[j, c]
        total = row.sum()
        updated = peak + np.log(total)
        growth = max(growth, (updated - logs[i]) / max(1.0, abs(updated)))
        logs[i] = updated
        for c in range(len(row)):
            shares[i, c] = row[c] / total if row[c] > 1e-250 else 0.0  # subnormals are slow
    return growth


@kernel
def scaled_matrix(csr: CsrParts, order: Array, logs: Array) -> CsrParts:
    """CSR parts of A_ij exp(logs_j - logs_i), its rows in `order`, less what rounding hides."""
    starts, columns, costs = csr
    new_starts, used = np.zeros(len(order) + 1, starts.dtype), 0
    new_columns, weights = np.empty_like(columns), np.empty_like(costs)
    for position, i in enumerate(order):
        for edge in range(starts[i], starts[i + 1]):
            exponent = logs[columns[edge]] - costs[edge] - logs[i]
            if exponent > -ROUNDING:
                new_columns[used], weights[used] = columns[edge], np.exp(exponent)
                used += 1
        new_starts[position + 1] = used
    return new_starts, new_columns, weights


@kernel
def gauss_seidel(csr: CsrParts, order: Array, b: Array, x: Array, tol: float) -> None:
    """x <- b + A x on panels, for as long as some entry grows by more than `tol`."""
    starts, columns, weights = csr
    floor = 1e-250 + zeros(x)  # keeps out subnormal numbers, which are slow
    for _ in range(_SWEEPS_AT_ONE_SCALE):
        growing = False
        for position, i in enumerate(order):
            total = load(b, i) + floor
            for edge in range(starts[position], starts[position + 1]):
                total += weights[edge] * load(x, columns[edge])
            growing |= any_less(tol + load(x, i), total)
            store(x, i, total)
        if not growing:
            return
