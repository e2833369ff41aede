"""Finite-element weights on a straight line, with which GLM is exact.

For sorted points, w_(i,i+1) = 1 / (x_(i+1) - x_i), and all other weights are zero. These are the
weights that Shi, Sun and Tian (2015) derive from hat functions. With them L u = 0 says that the
slopes on both sides of a point are equal, so u is the piecewise linear interpolant.
"""

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Sparse


def fem_weights(x: Array) -> Sparse:
    """The weights 1 / (x_(i+1) - x_i) between consecutive points.

    Parameters
    ----------
    x : ndarray of shape (n,)
        Distinct positions, in any order.

    Returns
    -------
    sparse array of shape (n, n)
    """
    order = np.argsort(x)
    gaps = np.diff(x[order])
    if not (gaps > 0).all():
        raise ValueError("Finite elements need distinct, finite points.")
    upper = sparse.csr_array((1 / gaps, (order[:-1], order[1:])), shape=(len(x), len(x)))
    return upper + upper.T
