"""Merging equal rows, and putting rows in an order that does not depend on the one given.

Each row gets one number, its fingerprint. Sorting by it brings equal rows together, so that only
adjacent rows with equal fingerprints need to be compared in full.
"""

import numpy as np
from scipy import sparse

from harmonic_extension.core.threads import blocks
from harmonic_extension.core.types import Array, Matrix


def fingerprints(X: Matrix) -> Array:
    """A fixed random projection of each row: equal for equal rows, and ordered alike at any scale.

    Parameters
    ----------
    X : ndarray or sparse array of shape (n, d)

    Returns
    -------
    ndarray of shape (n,)
    """
    d = X.shape[1]
    direction = np.random.default_rng(0).uniform(0.5, 1, d) / d  # so that no sum overflows
    if sparse.issparse(X):
        return sparse.csr_array(X).sorted_indices() @ direction
    # Not BLAS, whose rounding depends on where in the matrix a row stands.
    terms = (np.multiply(X[rows], direction, order="C") for rows in blocks(len(X), 256))
    return np.concatenate([block.sum(axis=1) for block in terms])


def rows_equal(left: Matrix, left_rows: Array, right: Matrix, right_rows: Array) -> Array:
    """For each i, whether left[left_rows[i]] equals right[right_rows[i]] in every column."""
    equal = np.zeros(len(left_rows), bool)
    for part in blocks(len(equal), 4096):
        differs = left[left_rows[part]] != right[right_rows[part]]
        equal[part] = differs.sum(axis=1) == 0
    return equal


def distinct_rows(X: Matrix) -> tuple[Array, Array, Array]:
    """Find the distinct rows of X, in the order of their fingerprints.

    Parameters
    ----------
    X : ndarray or CSR array of shape (n, d)

    Returns
    -------
    kept : ndarray of shape (m,)
        The first of each set of equal rows.
    position : ndarray of shape (n,)
        Where each row is among those, so that X[kept][position] is X.
    keys : ndarray of shape (m,)
        The fingerprints of X[kept], ascending.
    """
    keys = fingerprints(X)
    order = np.argsort(keys, kind="stable")
    suspects = np.flatnonzero(np.diff(keys[order]) == 0) + 1
    is_repeat = np.zeros(len(order), bool)
    is_repeat[suspects] = rows_equal(X, order[suspects], X, order[suspects - 1])

    kept = order[~is_repeat]
    position = np.empty_like(order)
    position[order] = np.cumsum(~is_repeat) - 1
    return kept, position, keys[kept]
