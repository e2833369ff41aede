"""Recognising a row of X, in any batch, in any layout and on any machine.

Coordinates cannot serve for that, since their rounding depends on all three.
"""

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Matrix

_BLOCK = 2**15  # entries that are hashed at once, which fit in the processor's cache
_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, whose bits have no pattern


def row_keys(X: Matrix) -> Array:
    """A 64-bit hash of each row's values: the sum of those of its entries, of which 0 adds 0."""
    n, d = X.shape
    odd_numbers = 2 * np.arange(d, dtype=np.uint64) + 1
    of_columns = _mixed(_mixed(odd_numbers)) | np.uint64(1)
    if sparse.issparse(X):
        X = sparse.csr_array(X, copy=True)
        X.sum_duplicates()
        running = np.zeros(X.nnz + 1, np.uint64)
        np.cumsum(_hashed(X.data, of_columns[X.indices]), out=running[1:])
        return np.diff(running[X.indptr])
    step = max(_BLOCK // d, 1)
    keys = [_hashed(X[at : at + step], of_columns).sum(axis=1) for at in range(0, n, step)]
    return np.concatenate(keys)


def _hashed(values: Array, of_columns: Array) -> Array:
    bits = np.add(values, 0.0, dtype=float).view(np.uint64)  # adding 0 turns -0.0 into 0.0
    return _mixed(_mixed(bits) * of_columns)


def _mixed(bits: Array) -> Array:
    """A one-to-one scrambling, which carries high bits down and low bits up."""
    bits = (bits ^ (bits >> np.uint64(32))) * _ODD
    return bits ^ (bits >> np.uint64(29))
