"""Checking a user's own weights: square, not negative, symmetric, and not distances by mistake."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.memory import require_dense
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.graph.kinds import GivenGraph
from harmonic_extension.graph.space import with_int32_indices

_ENTRIES_PER_WEIGHT = 20  # a dense matrix with fewer than one weight in so many is made sparse
_ROUNDING = 1e-6  # of the largest entry: room for a matrix that was made in single precision

# The test for distances. It is a rule of thumb, so a matrix is refused only if every part holds.
_SAMPLED_POINTS = 200  # keeps the test's cost independent of n
_FEWEST_POINTS = 6  # fewer show no pattern
_LEAST_FILLED = 0.75  # distances are zero only between copies, whereas a graph is mostly zeros
_TRIANGLE_CORNERS = 20  # the triangle inequality is tested through this many points
_TRIANGLE_SLACK = 1.001  # for distances that were rounded
_NEGATIVE_MARGIN = 1.5  # by which the lowest eigenvalue must outweigh the highest


def given_graph(weights: Matrix, width: float) -> GivenGraph:
    """Check a user's W, and hold it in the faster of the two layouts.

    Parameters
    ----------
    weights : ndarray or sparse array of shape (n, n)
        Similarities. They are not changed.
    width : float
        sqrt(t), for the methods that need distances; see `GivenGraph`.

    Raises
    ------
    ValueError
        If W is not square or not symmetric, has a negative entry, or looks like distances.
    """
    n = weights.shape[0]
    if weights.shape[1] != n:
        raise ValueError(f"A precomputed graph must be square, but X has shape {weights.shape}.")
    if sparse.issparse(weights) or np.count_nonzero(weights) < n * n / _ENTRIES_PER_WEIGHT:
        weights = sparse.csr_array(weights, dtype=float)
    else:
        require_dense(n, copies=4)
        weights = weights.astype(float, copy=False)
    check_weights_sign(weights)
    symmetric = _symmetrised(weights)
    if _holds_distances(weights):
        raise ValueError(
            "X looks like distances, but graph='precomputed' takes similarities, which are large "
            "for near points. Pass np.exp(-(X / s) ** 2), with s a typical distance between "
            "neighbours, or pass the points themselves."
        )
    return GivenGraph(symmetric, width)


def check_weights_sign(weights: Matrix) -> None:
    """Raise a ValueError that names the most negative weight, if there is one."""
    if weights.min() < 0:
        i, j = np.unravel_index(weights.argmin(), weights.shape)
        raise ValueError(
            f"Negative values in data: a precomputed graph cannot have negative weights, "
            f"but W[{i}, {j}] = {weights[i, j]:g}."
        )


def _symmetrised(weights: Matrix) -> Matrix:
    """(W + W^T) / 2, for a W that is symmetric but for rounding."""
    mirrored = weights.T.tocsr() if sparse.issparse(weights) else weights.T
    gaps = abs(weights - mirrored)
    if gaps.max() > _ROUNDING * weights.max():
        i, j = np.unravel_index(gaps.argmax(), gaps.shape)
        raise ValueError(
            f"A precomputed graph must be symmetric, but W[{i}, {j}] = {weights[i, j]:g} and "
            f"W[{j}, {i}] = {weights[j, i]:g}. Pass (W + W.T) / 2."
        )
    symmetric = weights + mirrored
    symmetric /= 2
    return with_int32_indices(symmetric) if sparse.issparse(symmetric) else symmetric


def _holds_distances(matrix: Matrix) -> bool:
    """Whether the entries between a sample of the points have every mark of distances."""
    n = matrix.shape[0]
    rows = np.arange(0, n, n // _SAMPLED_POINTS + 1)
    sample = matrix[rows][:, rows]
    if sparse.issparse(sample):
        sample = sample.toarray()
    return bool(
        len(sample) >= _FEWEST_POINTS
        and sample.diagonal().max() <= _ROUNDING * sample.max()
        and np.mean(sample > 0) >= _LEAST_FILLED
        # The roots of distances, of squared distances and of 1 - cos are all metrics.
        and _obeys_triangle_inequality(np.sqrt(sample))
        and _is_mostly_negative_definite(sample)
    )


def _obeys_triangle_inequality(lengths: Array) -> bool:
    for from_corner in lengths[:_TRIANGLE_CORNERS]:
        detours = from_corner[:, None] + from_corner
        if (lengths > _TRIANGLE_SLACK * detours).any():
            return False
    return True


def _is_mostly_negative_definite(sample: Array) -> bool:
    """Whether, once rows and columns are centred, the negative eigenvalues outweigh the positive.

    They do for distances, as in classical multidimensional scaling, and not for similarities.
    """
    centred = sample / sample.max()
    # A zero diagonal alone would make the eigenvalues negative, so it takes its row's mean.
    centred += np.diag(centred.sum(axis=1) / (len(sample) - 1))
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    lowest, *_, highest = np.linalg.eigvalsh(centred)
    return bool(-lowest > max(_NEGATIVE_MARGIN * highest, _ROUNDING))
