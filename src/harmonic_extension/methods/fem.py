"""Finite-element weights on a line, with which GLM is exact."""

import numpy as np
from scipy import sparse

from harmonic_extension.core.types import Array, Sparse


def fem_weights(x: Array) -> Sparse:
    """w = 1 / (x_(i+1) - x_i) between consecutive points: the stiffness of hat functions."""
    order = np.argsort(x)
    gaps = np.diff(x[order])
    if not (gaps > 0).all():
        raise ValueError("Finite elements need distinct, finite points.")
    upper = sparse.csr_array((1 / gaps, (order[:-1], order[1:])), shape=(len(x), len(x)))
    return upper + upper.T
