"""Checking a user's own weights."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.memory import require_dense
from harmonic_extension.core.types import Matrix
from harmonic_extension.graph.kinds import GivenGraph


def given_graph(weights: Matrix, width: float = 1.0) -> GivenGraph:
    """Check a user's W, and hold it in the faster of the two layouts."""
    n = weights.shape[0]
    if weights.shape[1] != n:
        raise ValueError(f"A precomputed graph must be square, but X has shape {weights.shape}.")
    if sparse.issparse(weights) or np.count_nonzero(weights) < n * n / 20:
        weights = sparse.csr_array(weights, dtype=float)
    else:
        require_dense(n, copies=4)
        weights = weights.astype(float, copy=False)
    check_weights_sign(weights)
    mirrored = weights.T.tocsr() if sparse.issparse(weights) else weights.T
    gaps = abs(weights - mirrored)
    if gaps.max() > 1e-6 * weights.max():  # leaves room for single-precision rounding
        i, j = np.unravel_index(gaps.argmax(), gaps.shape)
        raise ValueError(
            f"A precomputed graph must be symmetric, but W[{i}, {j}] = {weights[i, j]:g} and "
            f"W[{j}, {i}] = {weights[j, i]:g}. Pass (W + W.T) / 2."
        )
    if _holds_distances(weights):
        raise ValueError(
            "X looks like distances, but graph='precomputed' takes similarities, which are large "
            "for near points. Pass np.exp(-(X / s) ** 2), with s a typical distance between "
            "neighbours, or pass the points themselves."
        )
    symmetric = weights + mirrored
    symmetric /= 2
    if sparse.issparse(symmetric):
        symmetric.indices = symmetric.indices.astype(np.int32, copy=False)
        symmetric.indptr = symmetric.indptr.astype(np.int32, copy=False)
    return GivenGraph(symmetric, width)


def check_weights_sign(weights: Matrix) -> None:
    if weights.min() < 0:
        i, j = np.unravel_index(weights.argmin(), weights.shape)
        raise ValueError(
            f"Negative values in data: a precomputed graph cannot have negative weights, "
            f"but W[{i}, {j}] = {weights[i, j]:g}."
        )


def _holds_distances(matrix: Matrix) -> bool:
    """Zero on the diagonal, hardly anywhere else, and low between points with like rows."""
    rows = np.arange(matrix.shape[0])[:: matrix.shape[0] // 200 + 1]
    part = matrix[rows][:, rows]
    part, n = part.toarray() if sparse.issparse(part) else part, len(rows)
    if n < 6 or part.diagonal().max() > 1e-6 * part.max() or np.mean(part > 0) < 0.75:
        return False
    # Once centred, similarities are mostly positive definite and distances mostly negative.
    filled = part / part.max()
    filled += np.diag(filled.sum(axis=1) / (n - 1))
    filled -= filled.mean(axis=0)
    values = np.linalg.eigvalsh(filled - filled.mean(axis=1, keepdims=True))
    roots = np.sqrt(part)  # squared distances, and 1 - cos, are metrics after this
    is_metric = all((roots <= 1.001 * (row[:, None] + row)).all() for row in roots[:20])
    return is_metric and -values[0] > max(1.5 * values[-1], 1e-6)
