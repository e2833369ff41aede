"""Merging equal rows, and putting rows in an order that does not depend on the one given."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array, Matrix


def fingerprints(X: Matrix) -> Array:
    """A fixed random projection: equal for equal rows, and ordered alike at any scale."""
    direction = np.random.default_rng(0).uniform(0.5, 1, X.shape[1]) / X.shape[1]
    if sparse.issparse(X):
        return sparse.csr_array(X).sorted_indices() @ direction
    # Not BLAS, whose rounding depends on where in the matrix a row stands.
    return np.concatenate(
        [np.multiply(X[rows], direction, order="C").sum(axis=1) for rows in blocks(len(X), 256)]
    )


def rows_equal(left: Matrix, left_rows: Array, right: Matrix, right_rows: Array) -> Array:
    equal = np.zeros(len(left_rows), bool)
    for part in blocks(len(equal), 4096):
        equal[part] = (left[left_rows[part]] != right[right_rows[part]]).sum(axis=1) == 0
    return equal


def distinct_rows(X: Matrix) -> tuple[Array, Array, Array]:
    """The distinct rows in canonical order, each row's position among them, and their keys."""
    keys = fingerprints(X)
    order = np.argsort(keys, kind="stable")
    suspects = np.flatnonzero(np.diff(keys[order]) == 0) + 1
    repeated = np.zeros(len(order), bool)
    repeated[suspects] = rows_equal(X, order[suspects], X, order[suspects - 1])
    position = np.empty_like(order)
    position[order] = np.cumsum(~repeated) - 1
    return order[~repeated], position, keys[order[~repeated]]


def coarsened(X: Matrix) -> Matrix:
    """X rounded to about ten digits of its extent."""
    if sparse.issparse(X):
        return X
    step = np.ldexp(1.0, np.frexp(np.ptp(X, axis=0).max())[1] - 34)
    return np.round(X / step) * step
